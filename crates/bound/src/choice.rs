//! The relaxed problem: open the sites with the largest gains.

/// The best sites for one set of multipliers, and what any other choice would lose.
#[derive(Clone, Default)]
pub(crate) struct Choice {
    pub(crate) gains: Vec<f64>,
    /// The sites, those that are chosen first.
    order: Vec<u32>,
    openings: usize,
    /// The smallest gain that is chosen, and the largest that is not.
    last_in: f64,
    first_out: f64,
}

impl Choice {
    /// A choice of at least one of `sites`, but not of all.
    pub(crate) fn new(sites: usize, openings: usize) -> Self {
        let order = (0..sites as u32).collect();
        Self { gains: vec![0.0; sites], order, openings, last_in: 0.0, first_out: 0.0 }
    }

    /// Chooses by the present gains, and returns the sum of those chosen.
    pub(crate) fn choose(&mut self) -> f64 {
        // Gains are never negative, so they order by their bits.
        let rank = |&site: &u32| std::cmp::Reverse(self.gains[site as usize].to_bits());
        let (_, &mut first_out, _) = self.order.select_nth_unstable_by_key(self.openings, rank);
        self.first_out = self.gains[first_out as usize];
        self.last_in = self.chosen().map(|site| self.gains[site]).fold(f64::INFINITY, f64::min);
        self.chosen().map(|site| self.gains[site]).sum()
    }

    pub(crate) fn chosen(&self) -> impl Iterator<Item = usize> + '_ {
        self.order[..self.openings].iter().map(|&site| site as usize)
    }

    /// How much the bound rises if `site` has to open.
    pub(crate) fn loss_if_open(&self, site: usize) -> f64 {
        (self.last_in - self.gains[site]).max(0.0)
    }

    /// How much the bound rises if `site` has to stay closed.
    pub(crate) fn loss_if_closed(&self, site: usize) -> f64 {
        (self.gains[site] - self.first_out).max(0.0)
    }
}
