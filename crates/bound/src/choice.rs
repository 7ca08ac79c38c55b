//! The relaxed problem: open the sites with the largest gains.

/// The best sites for one set of multipliers, and what any other choice would lose.
#[derive(Clone, Default)]
pub(crate) struct Choice {
    pub(crate) gains: Vec<f64>,
    /// The sites, those that are chosen first.
    order: Vec<u32>,
    forced: usize,
    openings: usize,
    /// The smallest gain that is chosen freely, and the largest that is not.
    last_in: f64,
    first_out: f64,
}

impl Choice {
    /// A choice of `openings` of the sites, which has all that are `forced`.
    pub(crate) fn new(sites: usize, openings: usize, forced: &[bool]) -> Self {
        let mut order: Vec<u32> = (0..sites as u32).collect();
        order.sort_by_key(|&site| forced.get(site as usize) != Some(&true));
        let forced = forced.iter().filter(|&&forced| forced).count().min(openings);
        Self { gains: vec![0.0; sites], order, forced, openings, last_in: 0.0, first_out: 0.0 }
    }

    /// Chooses by the present gains, and returns the sum of those chosen.
    pub(crate) fn choose(&mut self) -> f64 {
        let (free, wanted) = (&mut self.order[self.forced..], self.openings - self.forced);
        let gain = |&site: &u32| self.gains[site as usize];
        // Gains are never negative, so they order by their bits.
        let rank = |site: &u32| std::cmp::Reverse(gain(site).to_bits());
        self.first_out = match wanted < free.len() {
            true => gain(free.select_nth_unstable_by_key(wanted, rank).1),
            false => f64::NEG_INFINITY,
        };
        self.last_in = free[..wanted].iter().map(gain).fold(f64::INFINITY, f64::min);
        self.chosen().map(|site| self.gains[site]).sum()
    }

    pub(crate) fn chosen(&self) -> impl Iterator<Item = usize> + '_ {
        self.order[..self.openings].iter().map(|&site| site as usize)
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
