//! The landscape without capacities: each client goes to its cheapest open site.

use flp_model::Table;

use super::landscape::{Attempt, Landscape, Swap, VACANT};
use super::open_sites::{Offer, OpenSites};
use super::service::{Regained, Service};
use crate::Error;

/// Making a swap takes about as long as pricing this many.
const SWAP_WORK: usize = 10;

pub(crate) struct Uncapacitated<'a> {
    table: &'a Table<'a>,
    open: OpenSites<'a>,
    pub(super) service: Service,
    regained: Regained,
    /// Room for the clients that a swap affects, each with a cost.
    affected: Vec<(usize, f64)>,
    /// The work since the weakest site was last looked for.
    unchecked_work: usize,
}

impl<'a> Uncapacitated<'a> {
    /// The first `fixed` of the `open` columns never close.
    pub(crate) fn new(table: &'a Table<'a>, open: &[usize], fixed: usize) -> Self {
        let mut service = Service::new(table, open, fixed);
        let open = OpenSites::new(table, open);
        for (client, &fallback) in table.fallbacks.iter().enumerate() {
            service.serve(client, &open, |offer| offer.cost, fallback);
        }
        service.find_weakest();
        let affected = vec![(0, 0.0); table.fallbacks.len() + 1];
        Self { table, open, affected, regained: service.regained(), service, unchecked_work: 0 }
    }

    pub(super) fn swap(&mut self, slot: usize, column: usize) {
        let Self { table, open, service, affected, .. } = self;
        let mut count = 0;
        open.close(slot, |client, cost| {
            affected[count].0 = client;
            count += usize::from(cost <= service.seconds[client]);
        });
        for &(client, _) in &affected[..count] {
            service.serve(client, open, |offer| offer.cost, table.fallbacks[client]);
        }
        open.open(slot, column);
        service.set_opening_cost(slot, table.opening_cost(column));
        let Some(opened) = table.columns.get(column) else { return };
        count = 0;
        opened.for_each_below(&service.seconds, |client, cost| {
            affected[count] = (client, cost);
            count += 1;
        });
        affected[..count]
            .iter()
            .for_each(|&(client, cost)| service.offer(client, Offer { cost, slot }));
    }
}

impl Landscape for Uncapacitated<'_> {
    fn open(&self) -> &[usize] {
        &self.open.columns
    }

    fn is_open(&self, column: usize) -> bool {
        self.open.has(column)
    }

    fn cost(&mut self) -> f64 {
        self.service.add_up()
    }

    fn price(&mut self, column: usize) -> Swap {
        self.service.best_swap(self.table, column, &mut self.regained, |_| -0.0)
    }

    fn price_drop(&self, slot: usize) -> Swap {
        self.service.drop_of(slot)
    }

    fn attempt(&mut self, swap: Swap, _limit: f64) -> Result<Attempt, Error> {
        let moved = if swap.column == VACANT { self.open.columns[swap.slot] } else { swap.column };
        self.swap(swap.slot, swap.column);
        let work = SWAP_WORK * (self.table.columns[moved].size() + 16);
        self.unchecked_work += work;
        if self.unchecked_work > 2 * self.open.columns.len() {
            self.service.find_weakest();
            self.unchecked_work = 0;
        }
        Ok(Attempt { change: swap.change, work })
    }
}
