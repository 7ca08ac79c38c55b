use crate::Error;

/// Stands in a slot that has no site. A swap into such a slot adds a site, and a swap for this
/// drops one.
pub(crate) const VACANT: usize = usize::MAX;

/// `open`, and enough vacant slots for one search to add sites in.
pub(crate) fn with_vacancies(open: &[usize]) -> Vec<usize> {
    [open, &vec![VACANT; open.len() / 4 + 4]].concat()
}

pub(crate) fn without_vacancies(slots: &[usize]) -> Vec<usize> {
    slots.iter().copied().filter(|&column| column != VACANT).collect()
}

/// Open columns that can price and make swaps.
pub(crate) trait Landscape {
    /// Per slot, the open column. A swap keeps its slot.
    fn open(&self) -> &[usize];

    fn is_open(&self, column: usize) -> bool;

    /// The cost, summed afresh, as are any sums that rounding wears down.
    fn cost(&mut self) -> f64;

    /// The best site to close for opening `column`. The change may be an estimate from below.
    fn price(&mut self, column: usize) -> Swap;

    /// As [`price`](Self::price), for closing the site in `slot` and opening none.
    fn price_drop(&self, slot: usize) -> Swap;

    /// Makes `swap`, which was priced under `limit`, if its true change is under `limit` too.
    fn attempt(&mut self, swap: Swap, limit: f64) -> Result<Attempt, Error>;
}

#[derive(Clone, Copy)]
pub(crate) struct Swap {
    pub(crate) column: usize,
    pub(crate) slot: usize,
    /// The change in cost.
    pub(crate) change: f64,
}

pub(crate) struct Attempt {
    pub(crate) change: f64,
    /// The time taken, as a number of table entries priced.
    pub(crate) work: usize,
}
