use flp_model::Table;

/// In a dense table every open site reaches every client, which lists only so many of them.
const DENSE_DEPTH: usize = 5;

/// The open columns, and for each client those of them that reach it.
pub(crate) struct OpenSites<'a> {
    table: &'a Table<'a>,
    /// Per slot, the open column.
    pub(crate) columns: Vec<usize>,
    is_open: Vec<bool>,
    /// Per client, cheapest first.
    by_client: Vec<Vec<Offer>>,
    /// Per client, a cost that no site on its list reaches and no other is well below. `None`
    /// unless the table is dense.
    cutoffs: Option<Vec<f64>>,
    /// The entries of the column in hand that are below the cutoffs.
    near: Vec<(usize, f64)>,
}

/// What an open site asks of a client.
#[derive(Clone, Copy)]
pub(crate) struct Offer {
    pub(crate) cost: f64,
    pub(crate) slot: usize,
}

impl<'a> OpenSites<'a> {
    pub(crate) fn new(table: &'a Table<'a>, columns: &[usize]) -> Self {
        let is_dense = table.columns.iter().all(|column| column.as_dense().is_some());
        let mut open = Self {
            table,
            columns: columns.to_vec(),
            is_open: vec![false; table.columns.len()],
            by_client: vec![Vec::new(); table.fallbacks.len()],
            cutoffs: is_dense.then(|| table.fallbacks.clone()),
            near: Vec::new(),
        };
        (0..columns.len()).for_each(|slot| open.add(slot, |_, _| {}));
        open
    }

    pub(crate) fn has(&self, column: usize) -> bool {
        self.is_open[column]
    }

    pub(crate) fn offers(&self, client: usize) -> &[Offer] {
        &self.by_client[client]
    }

    /// Opens `column` in place of the one in `slot`. Calls `changed` with a client and its offers
    /// each time one of its two cheapest changes.
    pub(crate) fn swap(
        &mut self,
        slot: usize,
        column: usize,
        mut changed: impl FnMut(usize, &[Offer]),
    ) {
        self.is_open[self.columns[slot]] = false;
        self.for_each_near(self.columns[slot], |open, client, _| {
            let offers = &mut open.by_client[client];
            let Some(rank) = offers.iter().position(|offer| offer.slot == slot) else { return };
            // The lists are too short for `remove`, which calls memmove.
            (rank + 1..offers.len()).for_each(|at| offers[at - 1] = offers[at]);
            offers.pop();
            if offers.len() < 2 && open.cutoffs.is_some() {
                open.relist(client);
            }
            if rank < 2 {
                changed(client, &open.by_client[client]);
            }
        });
        self.columns[slot] = column;
        self.add(slot, changed);
    }

    fn add(&mut self, slot: usize, mut changed: impl FnMut(usize, &[Offer])) {
        self.is_open[self.columns[slot]] = true;
        self.for_each_near(self.columns[slot], |open, client, cost| {
            if open.list(client, Offer { cost, slot }) < 2 {
                changed(client, &open.by_client[client]);
            }
        });
    }

    #[inline]
    fn for_each_near(&mut self, column: usize, mut visit: impl FnMut(&mut Self, usize, f64)) {
        let column = &self.table.columns[column];
        let Some(cutoffs) = &self.cutoffs else {
            return column.entries().for_each(|(client, cost)| visit(self, client, cost));
        };
        let mut near = std::mem::take(&mut self.near);
        column.for_each_below(cutoffs, |client, cost| near.push((client, cost)));
        near.drain(..).for_each(|(client, cost)| visit(self, client, cost));
        self.near = near;
    }

    /// Returns the offer's rank.
    #[inline]
    fn list(&mut self, client: usize, offer: Offer) -> usize {
        let offers = &mut self.by_client[client];
        let mut rank = offers.len();
        offers.push(offer);
        while rank > 0 && offers[rank - 1].cost > offer.cost {
            offers[rank] = offers[rank - 1];
            rank -= 1;
        }
        offers[rank] = offer;
        if let Some(cutoffs) = self.cutoffs.as_mut().filter(|_| offers.len() > DENSE_DEPTH) {
            offers.pop();
            cutoffs[client] = offers[DENSE_DEPTH - 1].cost.next_up();
        }
        rank
    }

    /// Makes the list of a client in a dense table anew, if it has been cut short.
    fn relist(&mut self, client: usize) {
        let fallback = self.table.fallbacks[client];
        let Some(cutoffs) = self.cutoffs.as_mut().filter(|all| all[client] < fallback) else {
            return;
        };
        cutoffs[client] = fallback;
        self.by_client[client].clear();
        for slot in 0..self.columns.len() {
            let costs = self.table.columns[self.columns[slot]].as_dense();
            if let Some((costs, cutoffs)) = costs.zip(self.cutoffs.as_ref())
                && self.is_open[self.columns[slot]]
                && costs[client] < cutoffs[client]
            {
                self.list(client, Offer { cost: costs[client], slot });
            }
        }
    }
}
