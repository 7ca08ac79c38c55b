use crate::table::{Entry, Table};

/// The open columns, and for each cell those of them that reach it.
pub(crate) struct Offers<'a> {
    table: &'a Table,
    /// Per slot, the open column.
    pub(crate) open: Vec<u32>,
    is_open: Vec<bool>,
    /// Per cell, cheapest first.
    by_cell: Vec<Vec<Offer>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Offer {
    pub(crate) cost: f32,
    pub(crate) slot: u32,
}

impl<'a> Offers<'a> {
    pub(crate) fn new(table: &'a Table, open: &[u32]) -> Self {
        let is_open = vec![false; table.columns.len()];
        let by_cell = vec![Vec::new(); table.unserved.len()];
        let mut offers = Self { table, open: open.to_vec(), is_open, by_cell };
        (0..open.len()).for_each(|slot| offers.add(slot, |_, _| {}));
        offers
    }

    pub(crate) fn is_open(&self, column: u32) -> bool {
        self.is_open[column as usize]
    }

    pub(crate) fn to(&self, cell: usize) -> &[Offer] {
        &self.by_cell[cell]
    }

    /// Opens `column` in place of the one in `slot`. Calls `changed` with a cell and its offers
    /// each time one of its two cheapest changes.
    pub(crate) fn swap(
        &mut self,
        slot: usize,
        column: u32,
        mut changed: impl FnMut(usize, &[Offer]),
    ) {
        let closed = std::mem::replace(&mut self.open[slot], column);
        self.is_open[closed as usize] = false;
        for entry in &self.table.columns[closed as usize].entries {
            let offers = &mut self.by_cell[entry.cell as usize];
            let Some(rank) = offers.iter().position(|offer| offer.slot as usize == slot) else {
                continue;
            };
            // The lists are too short for `remove`, which calls memmove.
            for at in rank + 1..offers.len() {
                offers[at - 1] = offers[at];
            }
            offers.pop();
            if rank < 2 {
                changed(entry.cell as usize, offers);
            }
        }
        self.add(slot, changed);
    }

    fn add(&mut self, slot: usize, mut changed: impl FnMut(usize, &[Offer])) {
        let column = self.open[slot] as usize;
        self.is_open[column] = true;
        for &Entry { cell, cost } in &self.table.columns[column].entries {
            let offers = &mut self.by_cell[cell as usize];
            let offer = Offer { cost, slot: slot as u32 };
            let mut rank = offers.len();
            offers.push(offer);
            while rank > 0 && offers[rank - 1].cost > cost {
                offers[rank] = offers[rank - 1];
                rank -= 1;
            }
            offers[rank] = offer;
            if rank < 2 {
                changed(cell as usize, offers);
            }
        }
    }
}
