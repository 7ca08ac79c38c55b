//! What it takes to price a swap in one pass over a column.
//!
//! The bookkeeping is that of Whitaker's fast interchange and of FasterPAM (Schubert and Rousseeuw,
//! 2021): each client knows its nearest and second-nearest open site, and each site its removal loss.

use std::hint::select_unpredictable;

use flp_model::{LANES, Table, positive};

use super::landscape::{Swap, VACANT};
use super::open_sites::{Offer, OpenSites};

/// Sums are kept in this many parts, so that an addition need not wait for the one before.
const PARTS: usize = 4;

/// Per slot, how much of its loss the column being priced would win back. Zero between swaps.
pub(crate) type Regained = Vec<[f64; PARTS]>;

pub(crate) struct Service {
    /// Per client, up to a whole number of tiles. The slot after the last stands for its fallback.
    pub(crate) nearest: Vec<Offer>,
    /// Per client, its cost if that site closed.
    pub(crate) seconds: Vec<f64>,
    /// Per slot, the cost of closing it. It is infinite for the fixed ones, and for the fallback.
    pub(crate) losses: Vec<f64>,
    /// Per slot, the opening cost that closing it saves, which its loss allows for.
    refunds: Vec<f64>,
    /// A slot that was the cheapest to close not long ago.
    weakest: usize,
}

impl Service {
    /// Serves nobody yet. The first `fixed` of the `open` columns never close.
    pub(crate) fn new(table: &Table<'_>, open: &[usize], fixed: usize) -> Self {
        let (clients, slots) = (table.fallbacks.len().next_multiple_of(LANES), open.len());
        let refunds: Vec<f64> = open.iter().map(|&column| table.opening_cost(column)).collect();
        let loss =
            |slot| if (fixed..slots).contains(&slot) { 0.0 - refunds[slot] } else { f64::INFINITY };
        Self {
            nearest: vec![Offer { cost: 0.0, slot: slots }; clients],
            seconds: vec![0.0; clients],
            losses: (0..=slots).map(loss).collect(),
            refunds,
            weakest: 0,
        }
    }

    /// Records that the site in `slot` now has this opening cost.
    pub(crate) fn set_opening_cost(&mut self, slot: usize, cost: f64) {
        self.losses[slot] -= cost - std::mem::replace(&mut self.refunds[slot], cost);
    }

    pub(crate) fn drop_of(&self, slot: usize) -> Swap {
        Swap { column: VACANT, slot, change: self.losses[slot] }
    }

    pub(crate) fn regained(&self) -> Regained {
        vec![[0.0; PARTS]; self.losses.len()]
    }

    /// Serves `client` from the `open` sites, whose offers cost what `priced` says, or at its
    /// `fallback`.
    #[inline]
    pub(crate) fn serve(
        &mut self,
        client: usize,
        open: &OpenSites<'_>,
        priced: impl Fn(Offer) -> f64,
        fallback: f64,
    ) {
        let mut two = (Offer { cost: fallback, slot: self.losses.len() - 1 }, fallback);
        open.for_each_offer(client, |offer| {
            two = nearest_two(two, Offer { cost: priced(offer), ..offer })
        });
        self.set(client, two);
    }

    /// Lets `client` take up one more offer.
    #[inline]
    pub(crate) fn offer(&mut self, client: usize, offer: Offer) {
        self.set(client, nearest_two((self.nearest[client], self.seconds[client]), offer));
    }

    #[inline]
    fn set(&mut self, client: usize, (nearest, second): (Offer, f64)) {
        let old = std::mem::replace(&mut self.nearest[client], nearest);
        self.losses[old.slot] -= std::mem::replace(&mut self.seconds[client], second) - old.cost;
        self.losses[nearest.slot] += second - nearest.cost;
    }

    /// Sums the losses afresh, and returns the cost.
    pub(crate) fn add_up(&mut self) -> f64 {
        let losses = self.losses.iter_mut().zip(&self.refunds);
        losses.filter(|it| it.0.is_finite()).for_each(|(loss, refund)| *loss = 0.0 - refund);
        let mut cost = self.refunds.iter().sum();
        for (nearest, second) in self.nearest.iter().zip(&self.seconds) {
            self.losses[nearest.slot] += second - nearest.cost;
            cost += nearest.cost;
        }
        self.find_weakest();
        cost
    }

    pub(crate) fn find_weakest(&mut self) {
        let by_loss = |a: &usize, b: &usize| self.losses[*a].total_cmp(&self.losses[*b]);
        self.weakest = (0..self.losses.len()).min_by(by_loss).unwrap_or(0);
    }

    /// Calls `work` as if the sites in the `barred` slots could not close.
    pub(crate) fn without<T>(&mut self, barred: &[usize], work: impl FnOnce(&Self) -> T) -> T {
        let losses: Vec<f64> = barred.iter().map(|&slot| self.losses[slot]).collect();
        barred.iter().for_each(|&slot| self.losses[slot] = f64::INFINITY);
        let result = work(self);
        barred.iter().zip(losses).for_each(|(&slot, loss)| self.losses[slot] = loss);
        result
    }

    /// The best site to close for opening `column`, where each client pays a `surcharge`.
    #[inline]
    pub(crate) fn best_swap(
        &self,
        table: &Table<'_>,
        column: usize,
        regained: &mut Regained,
        surcharge: impl Fn(usize) -> f64,
    ) -> Swap {
        let (nearest, seconds, regained) =
            (&self.nearest[..], &self.seconds[..], &mut regained[..]);
        let (seconds, mut gains) = (&seconds[..nearest.len()], [0.0; PARTS]);
        table.columns[column].for_each_near(
            seconds,
            #[inline(always)]
            |client, cost| {
                let (nearest, cost) = (nearest[client], cost + surcharge(client));
                let nearer = positive(nearest.cost - cost);
                gains[client % PARTS] += nearer;
                regained[nearest.slot][client % PARTS] += positive(seconds[client] - cost) - nearer;
            },
        );

        let mut cheapest = (f64::INFINITY, 0);
        let mut consider = |slot: usize| {
            let loss = self.losses[slot] - total(std::mem::take(&mut regained[slot]));
            if loss < cheapest.0 {
                cheapest = (loss, slot);
            }
        };
        if self.losses.len() <= table.columns[column].size() {
            (0..self.losses.len()).for_each(consider);
        } else {
            table.columns[column].entries().for_each(|(client, _)| consider(nearest[client].slot));
            consider(self.weakest);
        }
        Swap {
            column,
            slot: cheapest.1,
            change: cheapest.0 - total(gains) + table.opening_cost(column),
        }
    }
}

/// Which offer wins is a coin toss to the processor, so this has no branches.
#[inline(always)]
fn nearest_two((nearest, second): (Offer, f64), offer: Offer) -> (Offer, f64) {
    let slot = select_unpredictable(offer.cost < nearest.cost, offer.slot, nearest.slot);
    let cost = if offer.cost < nearest.cost { offer.cost } else { nearest.cost };
    let loser = if offer.cost > nearest.cost { offer.cost } else { nearest.cost };
    (Offer { cost, slot }, if loser < second { loser } else { second })
}

#[inline]
fn total([a, b, c, d]: [f64; PARTS]) -> f64 {
    (a + b) + (c + d)
}
