//! What each site would gain from the multipliers: the sum over its clients of
//! max(0, multiplier − cost), or as much of that as fits into it.

use flp_clustering::{Item, Load};
use flp_model::Column;
use multiversion::multiversion;
use rayon::prelude::*;

/// Smaller tables are not worth waking another thread for.
const PARALLEL_SIZE: usize = 1 << 19;
const COLUMNS_PER_TASK: usize = 16;

/// Filling a knapsack takes about this many times as long as adding up a column.
const KNAPSACK_WORK: usize = 16;

/// The sites of a relaxed problem.
pub(crate) struct Sites<'a> {
    pub(crate) columns: &'a [Column<'a>],
    /// A demand per client and a capacity per column.
    knapsacks: Option<[&'a [f64]; 2]>,
    work: usize,
}

impl<'a> Sites<'a> {
    pub(crate) fn new(columns: &'a [Column<'a>]) -> Self {
        Self { columns, knapsacks: None, work: columns.iter().map(Column::size).sum() }
    }

    pub(crate) fn with_capacities(self, demands: &'a [f64], capacities: &'a [f64]) -> Self {
        Self { knapsacks: Some([demands, capacities]), work: KNAPSACK_WORK * self.work, ..self }
    }

    pub(crate) fn set_gains(&self, multipliers: &[f64], gains: &mut [f64]) {
        let set = |(task, gains): (usize, &mut [f64])| {
            let (first, mut items) = (task * COLUMNS_PER_TASK, Vec::new());
            if self.knapsacks.is_none() {
                return add_up_savings(&self.columns[first..], multipliers, gains);
            }
            for (site, gain) in (first..).zip(gains) {
                *gain = self.load(site, multipliers, &mut items).profit;
            }
        };
        match self.work < PARALLEL_SIZE {
            true => set((0, gains)),
            false => gains.par_chunks_mut(COLUMNS_PER_TASK).enumerate().for_each(set),
        }
    }

    /// Takes from each client's entry the share of it that `site` would serve.
    pub(crate) fn serve(&self, site: usize, multipliers: &[f64], unserved: &mut [f64]) {
        if self.knapsacks.is_none() {
            return self.columns[site].count_down_below(multipliers, unserved);
        }
        let mut items = Vec::new();
        let shares = self.load(site, multipliers, &mut items).shares(&items);
        shares.for_each(|(client, share)| unserved[client] -= share);
    }

    /// The best load of a site that has a capacity.
    pub(crate) fn load(&self, site: usize, multipliers: &[f64], items: &mut Vec<Item>) -> Load {
        let Some([demands, capacities]) = self.knapsacks else { return Load::default() };
        items.clear();
        self.columns[site].for_each_below(multipliers, |client, cost| {
            items.push(Item::new(client, demands[client], multipliers[client] - cost));
        });
        Load::best(items, capacities[site])
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
#[allow(clippy::needless_lifetimes, reason = "the macro cannot elide it")]
fn add_up_savings<'a>(columns: &[Column<'a>], multipliers: &[f64], gains: &mut [f64]) {
    for (column, gain) in columns.iter().zip(gains) {
        *gain = column.savings(multipliers);
    }
}
