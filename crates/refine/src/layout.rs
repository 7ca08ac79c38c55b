//! The landscape without capacities: each cell goes to its cheapest open site.

use crate::Error;
use crate::anneal::{Attempt, Landscape, Swap};
use crate::offers::Offers;
use crate::standings::Standings;
use crate::table::Table;

/// Making a swap takes about as long as pricing this many.
const SWAP_WORK: usize = 10;

pub(crate) struct Layout<'a> {
    table: &'a Table,
    offers: Offers<'a>,
    standings: Standings<'a>,
    /// The work since the weakest site was last looked for.
    unchecked_work: usize,
}

impl<'a> Layout<'a> {
    pub(crate) fn new(table: &'a Table, open: &[u32]) -> Self {
        let offers = Offers::new(table, open);
        let mut standings = Standings::new(table, open);
        for (cell, &unserved) in table.unserved.iter().enumerate() {
            standings.serve(cell, offers.to(cell), unserved);
        }
        standings.find_weakest();
        Self { table, offers, standings, unchecked_work: 0 }
    }
}

impl Landscape for Layout<'_> {
    fn open(&self) -> &[u32] {
        &self.offers.open
    }

    fn is_open(&self, column: u32) -> bool {
        self.offers.is_open(column)
    }

    fn cost(&self) -> f64 {
        self.standings.served.iter().map(|served| f64::from(served.best)).sum()
    }

    fn price(&mut self, column: u32) -> Swap {
        self.standings.best_swap(column, |entry| entry.cost)
    }

    fn attempt(
        &mut self,
        Swap { column, slot, change }: Swap,
        _limit: f64,
    ) -> Result<Attempt, Error> {
        let Self { table, offers, standings, .. } = self;
        offers
            .swap(slot, column, |cell, offers| standings.serve(cell, offers, table.unserved[cell]));
        let work = SWAP_WORK * (table.columns[column as usize].entries.len() + 16);
        self.unchecked_work += work;
        if self.unchecked_work > 2 * offers.open.len() {
            standings.find_weakest();
            self.unchecked_work = 0;
        }
        Ok(Attempt { change, work })
    }
}
