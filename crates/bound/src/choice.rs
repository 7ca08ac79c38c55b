//! The relaxed problem: open the sites with the largest gains.

/// How many sites open.
#[derive(Clone, Copy, Default)]
pub(crate) struct Openings {
    pub(crate) count: usize,
    /// Whether fewer may.
    pub(crate) is_free: bool,
}

impl Openings {
    /// `site_count` of so many `places`, or any number of them.
    pub(crate) fn among(places: usize, site_count: Option<usize>) -> Self {
        Self { count: site_count.unwrap_or(places).min(places), is_free: site_count.is_none() }
    }
}

/// The best sites for one set of multipliers, and what any other choice would lose.
#[derive(Clone, Default)]
pub(crate) struct Choice {
    /// Per site, less its opening cost.
    pub(crate) gains: Vec<f64>,
    /// The sites, those that are chosen first.
    order: Vec<u32>,
    forced: usize,
    openings: Openings,
    chosen: usize,
    /// The gain that another site would displace, and that which would take a chosen one's place.
    last_in: f64,
    first_out: f64,
}

impl Choice {
    /// A choice among the sites, which has all that are `forced`.
    pub(crate) fn new(sites: usize, openings: Openings, forced: &[bool]) -> Self {
        let mut order: Vec<u32> = (0..sites as u32).collect();
        order.sort_by_key(|&site| forced.get(site as usize) != Some(&true));
        let forced = forced.iter().filter(|&&forced| forced).count().min(openings.count);
        Self { gains: vec![0.0; sites], order, forced, openings, ..Self::default() }
    }

    /// Chooses by the present gains.
    pub(crate) fn choose(&mut self) {
        let (free, most) = (&mut self.order[self.forced..], self.openings.count - self.forced);
        let gain = |&site: &u32| self.gains[site as usize];
        // What a place among the chosen gains if it stays empty.
        let vacancy = if self.openings.is_free { 0.0 } else { f64::NEG_INFINITY };
        let wanted = match self.openings.is_free {
            true => most.min(free.iter().filter(|site| gain(site) > 0.0).count()),
            false => most.min(free.len()),
        };
        let by_gain = |a: &u32, b: &u32| gain(b).total_cmp(&gain(a));
        self.first_out = match wanted < free.len() {
            true => gain(free.select_nth_unstable_by(wanted, by_gain).1).max(vacancy),
            false => vacancy,
        };
        let spare = if wanted < most { vacancy } else { f64::INFINITY };
        self.last_in = free[..wanted].iter().map(gain).fold(spare, f64::min);
        self.chosen = self.forced + wanted;
    }

    pub(crate) fn chosen(&self) -> impl Iterator<Item = usize> + '_ {
        self.order[..self.chosen].iter().map(|&site| site as usize)
    }

    /// How much the bound rises if `site`, which is not forced, has to open.
    pub(crate) fn loss_if_open(&self, site: usize) -> f64 {
        (self.last_in - self.gains[site]).max(0.0)
    }

    /// How much the bound rises if `site` has to stay closed.
    pub(crate) fn loss_if_closed(&self, site: usize) -> f64 {
        (self.gains[site] - self.first_out).max(0.0)
    }
}
