/// A distance that passes a radius by no more than this share is at it. Sums of lengths are rounded,
/// and differently from each end of a path.
const RADIUS_ROUNDING: f64 = 1e-12;

/// What is minimised. A client is *covered* if its site is at most the radius away.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants explain the fields")]
pub enum Objective {
    /// The sum of weight times distance, plus the opening costs.
    #[default]
    Median,
    /// The largest distance to a client of positive weight.
    Centre,
    /// The weight that is not covered. Only covered clients take up capacity.
    Cover { radius: f64 },
    /// The number of sites, when every client of positive weight is covered.
    Fewest { radius: f64 },
}

/// The greatest distance that counts as within `radius`.
#[inline]
pub fn reach_of(radius: f64) -> f64 {
    radius * (1.0 + RADIUS_ROUNDING)
}

/// What a client of this weight costs at this distance. Where no path leads that is infinite, even
/// without weight.
#[inline]
pub fn cost_of(weight: f64, distance: f64) -> f64 {
    if distance < f64::INFINITY { weight * distance } else { distance }
}

impl Objective {
    /// `median`, `centre`, `cover` or `fewest`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Median => "median",
            Self::Centre => "centre",
            Self::Cover { .. } => "cover",
            Self::Fewest { .. } => "fewest",
        }
    }

    /// The radius, if it has one.
    #[inline]
    pub fn radius(self) -> Option<f64> {
        match self {
            Self::Cover { radius } | Self::Fewest { radius } => Some(radius),
            Self::Median | Self::Centre => None,
        }
    }

    /// The greatest distance at which a site can serve a client of positive weight.
    #[inline]
    pub fn reach(self) -> f64 {
        self.radius().map_or(f64::INFINITY, reach_of)
    }

    /// A pair's entry in the cost table; infinite if the site cannot serve the client. The centre
    /// is no sum over such a table, but a search over the radius of [`Fewest`](Self::Fewest).
    #[inline]
    pub fn cost(self, weight: f64, distance: f64) -> f64 {
        match self.radius() {
            None => cost_of(weight, distance),
            Some(radius) if distance <= reach_of(radius) => 0.0,
            Some(_) => cost_of(0.0, if weight > 0.0 { f64::INFINITY } else { distance }),
        }
    }

    /// A distance beyond which a client of positive `weight` costs more than `cost`.
    #[inline]
    pub fn distance_at(self, weight: f64, cost: f64) -> f64 {
        self.radius().map_or(cost / weight, reach_of)
    }

    /// What a client costs if no site serves it; infinite if one must.
    #[inline]
    pub fn fallback(self, weight: f64) -> f64 {
        if self.lets_clients_go() { weight } else { f64::INFINITY }
    }

    /// What a client pays if its site is this far away.
    #[inline]
    pub fn paid(self, weight: f64, distance: f64) -> f64 {
        self.cost(weight, distance).min(self.fallback(weight))
    }

    /// Whether a client may be left without a site.
    #[inline]
    pub fn lets_clients_go(self) -> bool {
        matches!(self, Self::Cover { .. })
    }
}
