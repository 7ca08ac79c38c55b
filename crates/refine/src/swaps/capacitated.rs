//! The landscape with capacities.
//!
//! The prices of the last flow over all sites bound a swap's change from below, which rules out
//! most swaps in two passes over a column. The others are tried with a flow over the sites nearby.

use flp_clustering::{Item, Load};
use flp_model::{Column, Table};

use super::landscape::{Attempt, Landscape, Swap, VACANT};
use super::open_sites::{Offer, OpenSites};
use super::planner::{Plan, Planner, Portion, Scope};
use super::service::{Regained, Service};
use crate::Error;

/// Prices are renewed after one swap for this many sites.
const SITES_PER_SWAP: usize = 16;

pub(crate) struct Capacitated<'a> {
    planner: Planner<'a>,
    open: OpenSites<'a>,
    /// From offers with the prices added.
    service: Service,
    /// Per slot, what a unit of its capacity is worth.
    prices: Vec<f64>,
    /// Per slot, what it serves. One more slot holds what is unserved.
    portions: Vec<Vec<Portion>>,
    swaps_since_pricing: usize,
    /// The first slots, which never close.
    fixed: usize,
    regained: Regained,
    /// The cells that want the column being priced.
    items: Vec<Item>,
    /// Per column, the slot in which a flow has just found it too dear.
    refused: Vec<Option<usize>>,
}

impl<'a> Capacitated<'a> {
    pub(crate) fn new(planner: Planner<'a>, open: &[usize], fixed: usize) -> Result<Self, Error> {
        let table = planner.table;
        let mut portions = vec![Vec::new(); open.len()];
        let unserved = |cell| Portion { cell, part: 1.0, cost: f64::INFINITY };
        portions.push((0..table.fallbacks.len() as u32).map(unserved).collect());
        let service = Service::new(table, open, fixed);
        let mut landscape = Self {
            planner,
            open: OpenSites::new(table, open),
            regained: service.regained(),
            service,
            prices: vec![0.0; open.len()],
            portions,
            swaps_since_pricing: 0,
            fixed,
            items: Vec::new(),
            refused: vec![None; table.columns.len()],
        };
        landscape.reprice()?;
        Ok(landscape)
    }

    fn table(&self) -> &'a Table<'a> {
        self.planner.table
    }

    fn serving_cost(&self) -> f64 {
        self.portions.iter().flatten().map(|portion| portion.cost).sum()
    }

    /// Solves the flow over all sites, and rebuilds the service with its prices.
    fn reprice(&mut self) -> Result<usize, Error> {
        let slots: Vec<usize> = (0..self.prices.len()).collect();
        let cost = self.serving_cost();
        let scope = Scope {
            open: &self.open,
            swap: None,
            slots: &slots,
            portions: &self.portions,
            prices: &self.prices,
        };
        let plan = self.planner.plan(&scope, cost)?;
        let work = plan.work;
        self.adopt_prices(&plan.prices);
        if !plan.portions.is_empty() {
            self.adopt(&slots, plan);
        }
        Ok(work)
    }

    fn adopt_prices(&mut self, prices: &[f64]) {
        let table = self.table();
        self.prices.copy_from_slice(prices);
        self.swaps_since_pricing = 0;
        self.service = Service::new(table, &self.open.columns, self.fixed);
        for (cell, &demand) in self.planner.demands().iter().enumerate() {
            let priced = |offer: Offer| offer.cost + prices[offer.slot] * demand;
            self.service.serve(cell, &self.open, priced, self.planner.penalty(cell));
        }
        for ((loss, price), &column) in
            self.service.losses.iter_mut().zip(prices).zip(&self.open.columns)
        {
            *loss += price * self.planner.capacity(column);
        }
        self.service.find_weakest();
    }

    fn adopt(&mut self, slots: &[usize], plan: Plan) {
        let unserved = self.prices.len();
        for (&slot, portions) in slots.iter().chain([&unserved]).zip(plan.portions) {
            self.portions[slot] = portions;
        }
    }

    /// What `column` would make of the cells if the site in slot `closed` were gone.
    fn best_load(&mut self, column: usize, closed: Option<usize>) -> Load {
        let (Service { nearest, seconds, .. }, demands) = (&self.service, self.planner.demands());
        self.items.clear();
        self.planner.table.columns[column].for_each_below(seconds, |cell, cost| {
            let now =
                if Some(nearest[cell].slot) == closed { seconds[cell] } else { nearest[cell].cost };
            if cost < now {
                self.items.push(Item::new(cell, demands[cell], now - cost));
            }
        });
        Load::best(&mut self.items, self.planner.capacity(column))
    }

    /// The likeliest swap for `column` at this `price` outside the `barred` slots, with a lower
    /// bound on its change.
    fn bounded_swap(&mut self, column: usize, price: f64, barred: &[usize]) -> Swap {
        let (table, demands) = (self.table(), self.planner.demands());
        let swap = self.service.without(barred, |service| {
            service.best_swap(table, column, &mut self.regained, |cell| {
                demands.get(cell).map_or(0.0, |demand| price * demand)
            })
        });
        if swap.change == f64::INFINITY {
            return swap;
        }
        let gain = self.best_load(column, Some(swap.slot)).profit - table.opening_cost(column);
        Swap { change: self.service.losses[swap.slot] - gain, ..swap }
    }

    /// The site that closes, those that could take over its cells, and those near the new one.
    fn slots_near(&self, swap: Swap) -> Vec<usize> {
        let mut near = vec![self.prices.len() <= SITES_PER_SWAP; self.prices.len() + 1];
        near[swap.slot] = true;
        for portion in &self.portions[swap.slot] {
            self.open.for_each_offer(portion.cell as usize, |offer| near[offer.slot] = true);
        }
        let cells = self.table().columns.get(swap.column).into_iter().flat_map(Column::entries);
        cells.for_each(|(cell, _)| near[self.service.nearest[cell].slot] = true);
        (0..self.prices.len()).filter(|&slot| near[slot]).collect()
    }
}

impl Landscape for Capacitated<'_> {
    fn open(&self) -> &[usize] {
        &self.open.columns
    }

    fn is_open(&self, column: usize) -> bool {
        self.open.has(column)
    }

    fn cost(&mut self) -> f64 {
        self.serving_cost() + self.table().cost_to_open(&self.open.columns)
    }

    fn price(&mut self, column: usize) -> Swap {
        let price = self.best_load(column, None).price;
        if self.planner.capacities_are_alike() {
            return self.bounded_swap(column, price, &[]);
        }
        // Where capacities differ, the prices are a poor guide to the site to close: compare two,
        // and leave out one that has just failed.
        let mut barred = self.planner.too_large_to_replace(&self.open.columns, column);
        barred.extend(self.refused[column].take());
        let first = self.bounded_swap(column, price, &barred);
        barred.push(first.slot);
        let second = self.bounded_swap(column, price, &barred);
        if second.change < first.change { second } else { first }
    }

    fn price_drop(&self, slot: usize) -> Swap {
        let swap = self.service.drop_of(slot);
        match self.planner.too_large_to_replace(&self.open.columns, VACANT).contains(&slot) {
            true => Swap { change: f64::INFINITY, ..swap },
            false => swap,
        }
    }

    fn attempt(&mut self, swap: Swap, limit: f64) -> Result<Attempt, Error> {
        let slots = self.slots_near(swap);
        let scope = Scope {
            open: &self.open,
            swap: Some(swap),
            slots: &slots,
            portions: &self.portions,
            prices: &self.prices,
        };
        let [closed, opened] =
            [self.open.columns[swap.slot], swap.column].map(|it| self.table().opening_cost(it));
        let before = scope.current().map(|portion| portion.cost).sum::<f64>() + closed - opened;
        let plan = self.planner.plan(&scope, before + limit)?;
        let (change, mut work) = (plan.cost - before, plan.work);
        if plan.portions.is_empty() {
            self.refused.get_mut(swap.column).into_iter().for_each(|it| *it = Some(swap.slot));
        } else {
            self.open.close(swap.slot, |_, _| {});
            self.open.open(swap.slot, swap.column);
            self.service.set_opening_cost(swap.slot, opened);
            self.swaps_since_pricing += 1;
            if slots.len() == self.prices.len() {
                self.adopt_prices(&plan.prices);
            }
            self.adopt(&slots, plan);
            if self.swaps_since_pricing * SITES_PER_SWAP >= self.prices.len() {
                work += self.reprice()?;
            }
        }
        Ok(Attempt { change, work })
    }
}
