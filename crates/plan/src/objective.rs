/// What a plan's cost is. A client is *covered* if its site is at most the radius away.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The sum of weight times distance, plus the opening costs.
    #[default]
    Median,
    /// The largest distance to a client of positive weight.
    Centre,
    /// The weight that is not covered.
    Cover,
    /// The number of sites, when every client of positive weight is covered.
    Fewest,
}

impl Objective {
    /// `median`, `centre`, `cover` or `fewest`.
    pub fn name(self) -> &'static str {
        self.with_radius(0.0).name()
    }

    pub(crate) fn with_radius(self, radius: f64) -> flp_model::Objective {
        match self {
            Self::Median => flp_model::Objective::Median,
            Self::Centre => flp_model::Objective::Centre,
            Self::Cover => flp_model::Objective::Cover { radius },
            Self::Fewest => flp_model::Objective::Fewest { radius },
        }
    }
}
