//! What it takes to price a swap in one pass over a column.
//!
//! The bookkeeping is that of Whitaker's fast interchange and of FasterPAM: each cell knows its
//! two cheapest open sites, and each site what closing it would cost.

use crate::anneal::Swap;
use crate::offers::Offer;
use crate::table::{Entry, Table};

/// Sums are kept in this many parts, so that an addition need not wait for the one before.
const LANES: usize = 4;

pub(crate) struct Standings<'a> {
    table: &'a Table,
    pub(crate) served: Vec<Served>,
    /// Per slot, the cost of closing it; infinite for an existing site. One more slot, which never
    /// closes, stands for leaving cells unserved.
    pub(crate) losses: Vec<f64>,
    /// Per slot, how much of its loss the column being priced would win back. Zero between calls.
    regained: Vec<[f32; LANES]>,
    /// A slot that was the cheapest to close not long ago.
    weakest: usize,
}

/// A cell's cheapest two offers, and the slot of the first.
#[derive(Clone, Copy)]
pub(crate) struct Served {
    pub(crate) best: f32,
    pub(crate) second: f32,
    pub(crate) slot: u32,
}

impl<'a> Standings<'a> {
    /// Standings in which no cell is served yet.
    pub(crate) fn new(table: &'a Table, open: &[u32]) -> Self {
        let nowhere = Served { best: 0.0, second: 0.0, slot: open.len() as u32 };
        let loss =
            |&column: &u32| if table.columns[column as usize].fixed { f64::INFINITY } else { 0.0 };
        Self {
            table,
            served: vec![nowhere; table.unserved.len()],
            losses: open.iter().map(loss).chain([f64::INFINITY]).collect(),
            regained: vec![[0.0; LANES]; open.len() + 1],
            weakest: 0,
        }
    }

    /// Serves `cell` from `offers`, which come cheapest first, or at the cost `unserved`.
    #[inline]
    pub(crate) fn serve(&mut self, cell: usize, offers: &[Offer], unserved: f32) {
        let unserved = Offer { cost: unserved, slot: self.losses.len() as u32 - 1 };
        let offer = |rank: usize| offers.get(rank).copied().unwrap_or(unserved);
        let new = Served { best: offer(0).cost, second: offer(1).cost, slot: offer(0).slot };
        let old = std::mem::replace(&mut self.served[cell], new);
        self.losses[old.slot as usize] -= f64::from(old.second - old.best);
        self.losses[new.slot as usize] += f64::from(new.second - new.best);
    }

    pub(crate) fn find_weakest(&mut self) {
        let by_loss = |a: &usize, b: &usize| self.losses[*a].total_cmp(&self.losses[*b]);
        self.weakest = (0..self.losses.len()).min_by(by_loss).unwrap_or(0);
    }

    /// Calls `work` as if the sites in the `barred` slots could not close.
    pub(crate) fn without<T>(&mut self, barred: &[usize], work: impl FnOnce(&mut Self) -> T) -> T {
        let losses: Vec<f64> = barred.iter().map(|&slot| self.losses[slot]).collect();
        barred.iter().for_each(|&slot| self.losses[slot] = f64::INFINITY);
        let result = work(self);
        barred.iter().zip(losses).for_each(|(&slot, loss)| self.losses[slot] = loss);
        result
    }

    /// The best site to close for opening `column`, whose entries cost `cost_of`.
    pub(crate) fn best_swap(&mut self, column: u32, cost_of: impl Fn(Entry) -> f32) -> Swap {
        let entries = &self.table.columns[column as usize].entries;
        let (served, regained) = (&self.served[..], &mut self.regained[..]);
        let mut gain = [0.0; LANES];
        let mut price = |lane: usize, entry: Entry| {
            let (Served { best, second, slot }, cost) =
                (served[entry.cell as usize], cost_of(entry));
            let nearer = positive(best - cost);
            gain[lane] += nearer;
            regained[slot as usize][lane] += positive(second - cost) - nearer;
        };
        let (whole, rest) = entries.as_chunks::<LANES>();
        for chunk in whole {
            (0..LANES).for_each(|lane| price(lane, chunk[lane]));
        }
        rest.iter().for_each(|&entry| price(0, entry));

        let mut cheapest = (f64::INFINITY, 0);
        let mut consider = |slot: usize| {
            let loss = self.losses[slot] - total(std::mem::take(&mut regained[slot]));
            if loss < cheapest.0 {
                cheapest = (loss, slot);
            }
        };
        if self.losses.len() <= entries.len() {
            (0..self.losses.len()).for_each(consider);
        } else {
            entries.iter().for_each(|entry| consider(served[entry.cell as usize].slot as usize));
            consider(self.weakest);
        }
        Swap { column, slot: cheapest.1, change: cheapest.0 - total(gain) }
    }
}

/// `value.max(0.0)` without the care for NaN, which costs three more instructions.
#[inline]
fn positive(value: f32) -> f32 {
    if value > 0.0 { value } else { 0.0 }
}

#[inline]
fn total([a, b, c, d]: [f32; LANES]) -> f64 {
    f64::from((a + b) + (c + d))
}
