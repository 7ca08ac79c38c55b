use flp_model::{LANES, Table};

use super::landscape::VACANT;

/// Few clients are reached by more open sites.
const USUAL_OFFERS: usize = 8;

/// The open columns, and for each client those of them that reach it.
pub(crate) struct OpenSites<'a> {
    table: &'a Table<'a>,
    /// Per slot, the open column.
    pub(crate) columns: Vec<usize>,
    is_open: Vec<bool>,
    /// Per client, in no order. Empty if the table is dense, and can be read as it is.
    lists: Vec<Vec<Listed>>,
    /// Per slot, each of its clients and its place on that client's list.
    places: Vec<Vec<(u32, u32)>>,
    no_limits: Vec<f64>,
}

/// What an open site asks of a client.
#[derive(Clone, Copy)]
pub(crate) struct Offer {
    pub(crate) cost: f64,
    pub(crate) slot: usize,
}

/// An offer, and its position among the places of its slot.
#[derive(Clone, Copy)]
struct Listed {
    cost: f64,
    slot: u32,
    place: u32,
}

impl<'a> OpenSites<'a> {
    pub(crate) fn new(table: &'a Table<'a>, columns: &[usize]) -> Self {
        let is_dense = table.columns.iter().all(|column| column.as_dense().is_some());
        let listed = if is_dense { 0 } else { table.fallbacks.len() };
        let mut open = Self {
            table,
            columns: columns.to_vec(),
            is_open: vec![false; table.columns.len()],
            lists: (0..listed).map(|_| Vec::with_capacity(USUAL_OFFERS)).collect(),
            places: vec![Vec::new(); columns.len()],
            no_limits: vec![f64::INFINITY; listed.next_multiple_of(LANES)],
        };
        columns.iter().enumerate().for_each(|(slot, &column)| open.open(slot, column));
        open
    }

    pub(crate) fn has(&self, column: usize) -> bool {
        column != VACANT && self.is_open[column]
    }

    /// Calls `visit` with the offer of each open site that reaches `client`.
    #[inline]
    pub(crate) fn for_each_offer(&self, client: usize, mut visit: impl FnMut(Offer)) {
        if let Some(list) = self.lists.get(client) {
            return list
                .iter()
                .for_each(|it| visit(Offer { cost: it.cost, slot: it.slot as usize }));
        }
        for (slot, &column) in self.columns.iter().enumerate().filter(|&(_, &at)| self.has(at)) {
            self.table.columns[column]
                .as_dense()
                .inspect(|costs| visit(Offer { cost: costs[client], slot }));
        }
    }

    /// Empties `slot`, and calls `visit` with each client that it reached and the cost.
    #[inline]
    pub(crate) fn close(&mut self, slot: usize, mut visit: impl FnMut(usize, f64)) {
        if self.columns[slot] == VACANT {
            return;
        }
        self.is_open[self.columns[slot]] = false;
        if let Some(costs) =
            self.table.columns[self.columns[slot]].as_dense().filter(|_| self.lists.is_empty())
        {
            return costs.iter().enumerate().for_each(|(client, &cost)| visit(client, cost));
        }
        for at in 0..self.places[slot].len() {
            let (client, place) = self.places[slot][at];
            let list = &mut self.lists[client as usize];
            let last = list[list.len() - 1];
            visit(client as usize, list.swap_remove(place as usize).cost);
            self.places[last.slot as usize][last.place as usize].1 = place;
        }
        self.places[slot].clear();
    }

    /// Opens `column` in a slot that is empty.
    pub(crate) fn open(&mut self, slot: usize, column: usize) {
        self.columns[slot] = column;
        if column == VACANT {
            return;
        }
        self.is_open[column] = true;
        let (lists, places) = (&mut self.lists[..], &mut self.places[slot]);
        if !lists.is_empty() {
            self.table.columns[column].for_each_below(&self.no_limits, |client, cost| {
                let listed = Listed { cost, slot: slot as u32, place: places.len() as u32 };
                places.push((client as u32, lists[client].len() as u32));
                lists[client].push(listed);
            });
        }
    }
}
