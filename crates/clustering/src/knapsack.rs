//! The fractional knapsack problem: what a site of limited capacity can earn if it may split a
//! client.

/// Something to pack.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    /// The caller's number for it.
    pub(crate) id: usize,
    pub(crate) size: f64,
    pub(crate) profit: f64,
    pub(crate) density: f64,
}

impl Item {
    /// An item whose `profit` is above 0. `id` is the caller's number for it.
    #[inline]
    pub fn new(id: usize, size: f64, profit: f64) -> Self {
        Self { id, size, profit, density: profit / size }
    }
}

/// The best load of a knapsack, in which one item may be cut.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Load {
    /// What it earns.
    pub profit: f64,
    /// What one more unit of capacity would earn.
    pub price: f64,
    /// So many items, the first, are taken whole, and this share of the next.
    whole: usize,
    share: f64,
}

impl Load {
    /// The best load in linear time. It moves the items that it takes to the front.
    pub fn best(items: &mut [Item], capacity: f64) -> Self {
        let size = |items: &[Item]| items.iter().map(|item| item.size).sum::<f64>();
        let (mut undecided, mut room) = (&mut *items, capacity);
        if size(undecided) > room {
            while !undecided.is_empty() {
                let by_density = |a: &Item, b: &Item| b.density.total_cmp(&a.density);
                let (better, middle, worse) =
                    undecided.select_nth_unstable_by(undecided.len() / 2, by_density);
                let with_middle = size(better) + middle.size;
                (undecided, room) =
                    if with_middle > room { (better, room) } else { (worse, room - with_middle) };
            }
        }
        Self::in_order(items, capacity)
    }

    /// The load that takes `items` in turn until one has to be cut.
    #[inline]
    pub(crate) fn in_order(items: &[Item], capacity: f64) -> Self {
        let (mut room, mut profit) = (capacity.max(0.0), 0.0);
        for (whole, item) in items.iter().enumerate() {
            if item.size > room {
                let (price, share) = (item.density, room / item.size);
                return Self { profit: profit + share * item.profit, price, whole, share };
            }
            (room, profit) = (room - item.size, profit + item.profit);
        }
        Self { profit, price: 0.0, whole: items.len(), share: 0.0 }
    }

    /// The id of each of the `items` that it takes, and how much of it.
    pub fn shares(self, items: &[Item]) -> impl Iterator<Item = (usize, f64)> {
        let shares = std::iter::repeat_n(1.0, self.whole).chain([self.share]);
        items.iter().map(|item| item.id).zip(shares)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn selection_earns_what_sorting_does() {
        let random = &mut rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0);
        for count in (0..400).map(|case| case % 20) {
            let mut number = |low| f64::from(random.gen_range(low..6));
            let mut items: Vec<_> =
                (0..count).map(|id| Item::new(id, number(0), number(1))).collect();
            let capacity = number(0) * number(0);
            let load = Load::best(&mut items, capacity);
            let size: f64 =
                load.shares(&items).zip(&items).map(|((_, share), it)| share * it.size).sum();
            items.sort_by(|a, b| b.density.total_cmp(&a.density));
            assert!((load.profit - Load::in_order(&items, capacity).profit).abs() < 1e-9);
            assert!(size <= capacity + 1e-9);
        }
    }
}
