//! The landscape with capacities.
//!
//! The prices of the last flow over all sites bound a swap's change from below, which rules out
//! most swaps in two passes over a column. The others are tried with a flow over the sites nearby.

use crate::Error;
use crate::anneal::{Attempt, Landscape, Swap};
use crate::offers::{Offer, Offers};
use crate::planner::{Plan, Planner, Portion, Scope};
use crate::standings::{Served, Standings};
use crate::table::{Entry, Table};

/// Prices are renewed after one swap for this many sites.
const SITES_PER_SWAP: usize = 16;

pub(crate) struct Loaded<'a> {
    planner: Planner<'a>,
    offers: Offers<'a>,
    /// From offers with the prices added.
    standings: Standings<'a>,
    /// Per slot, what a unit of its capacity is worth.
    prices: Vec<f64>,
    /// Per slot, what it serves. One more slot holds what is unserved.
    portions: Vec<Vec<Portion>>,
    swaps_since_pricing: usize,
    /// The gain per unit of demand, and the demand, of each cell that wants the priced column.
    bids: Vec<(f32, f32)>,
    /// Per column, the slot in which a flow has just found it too dear.
    refused: Vec<Option<usize>>,
}

impl<'a> Loaded<'a> {
    pub(crate) fn new(planner: Planner<'a>, open: &[u32]) -> Result<Self, Error> {
        let table = planner.table;
        let mut portions = vec![Vec::new(); open.len()];
        let unserved = |cell| Portion { cell, part: 1.0, cost: f64::INFINITY };
        portions.push((0..table.unserved.len() as u32).map(unserved).collect());
        let mut loaded = Self {
            planner,
            offers: Offers::new(table, open),
            standings: Standings::new(table, open),
            prices: vec![0.0; open.len()],
            portions,
            swaps_since_pricing: 0,
            bids: Vec::new(),
            refused: vec![None; table.columns.len()],
        };
        loaded.reprice()?;
        Ok(loaded)
    }

    fn table(&self) -> &'a Table {
        self.planner.table
    }

    /// Solves the flow over all sites, and rebuilds the standings with its prices.
    fn reprice(&mut self) -> Result<usize, Error> {
        let slots: Vec<usize> = (0..self.prices.len()).collect();
        let cost = self.cost();
        let scope = Scope {
            offers: &self.offers,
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
        self.standings = Standings::new(table, &self.offers.open);
        for (cell, &demand) in table.cells.demands.iter().enumerate() {
            let unserved = self.planner.penalty(cell) as f32;
            let mut cheapest = [Offer { cost: unserved, slot: prices.len() as u32 }; 2];
            for &Offer { cost, slot } in self.offers.to(cell) {
                let offer = Offer { cost: cost + (prices[slot as usize] * demand) as f32, slot };
                if offer.cost < cheapest[1].cost {
                    cheapest = if offer.cost < cheapest[0].cost {
                        [offer, cheapest[0]]
                    } else {
                        [cheapest[0], offer]
                    };
                }
            }
            self.standings.serve(cell, &cheapest, unserved);
        }
        for ((loss, price), &column) in
            self.standings.losses.iter_mut().zip(prices).zip(&self.offers.open)
        {
            *loss += price * self.planner.capacity(column);
        }
        self.standings.find_weakest();
    }

    fn adopt(&mut self, slots: &[usize], plan: Plan) {
        let unserved = self.prices.len();
        for (&slot, portions) in slots.iter().chain([&unserved]).zip(plan.portions) {
            self.portions[slot] = portions;
        }
    }

    /// The price at which `column` would just be full, and what the cells would then gain, if each
    /// is now worth `value` to its site.
    fn auction(&mut self, column: u32, value: impl Fn(Served) -> f32) -> (f32, f64) {
        let table = self.table();
        let (mut wanted, mut gain) = (0.0, 0.0);
        self.bids.clear();
        for &Entry { cell, cost } in &table.columns[column as usize].entries {
            let saving = value(self.standings.served[cell as usize]) - cost;
            if saving > 0.0 {
                let demand = table.cells.demands[cell as usize] as f32;
                self.bids.push((saving / demand, demand));
                wanted += f64::from(demand);
                gain += f64::from(saving);
            }
        }
        // Turn away the lowest bids until the rest fit.
        let mut excess = wanted - self.planner.capacity(column);
        let (mut price, mut bids) = (0.0, &mut self.bids[..]);
        while excess > 0.0 && !bids.is_empty() {
            let (low, &mut (bid, demand), high) =
                bids.select_nth_unstable_by(bids.len() / 2, |a, b| a.0.total_cmp(&b.0));
            let below: f64 = low.iter().map(|&(_, demand)| f64::from(demand)).sum();
            if below >= excess || demand == 0.0 {
                bids = low;
                continue;
            }
            let turned_away = f64::from(demand).min(excess - below);
            gain -= low.iter().map(|&(bid, demand)| f64::from(bid * demand)).sum::<f64>()
                + f64::from(bid) * turned_away;
            excess -= below + f64::from(demand);
            (price, bids) = (bid, high);
        }
        (price, gain)
    }

    /// The likeliest swap for `column` at this `price` outside the `barred` slots, with a lower
    /// bound on its change.
    fn bounded_swap(&mut self, column: u32, price: f32, barred: &[usize]) -> Swap {
        let demands = &self.table().cells.demands;
        let cost_of = |entry: Entry| entry.cost + price * demands[entry.cell as usize] as f32;
        let swap = self.standings.without(barred, |standings| standings.best_swap(column, cost_of));
        if swap.change == f64::INFINITY {
            return swap;
        }
        let closed = swap.slot as u32;
        let value =
            |served: Served| if served.slot == closed { served.second } else { served.best };
        let (_, gain) = self.auction(column, value);
        Swap { change: self.standings.losses[swap.slot] - gain, ..swap }
    }

    /// The site that closes, those that could take over its cells, and those near the new one.
    fn slots_near(&self, swap: Swap) -> Vec<usize> {
        let mut near = vec![self.prices.len() <= SITES_PER_SWAP; self.prices.len() + 1];
        near[swap.slot] = true;
        for portion in &self.portions[swap.slot] {
            self.offers
                .to(portion.cell as usize)
                .iter()
                .for_each(|offer| near[offer.slot as usize] = true);
        }
        for entry in &self.table().columns[swap.column as usize].entries {
            near[self.standings.served[entry.cell as usize].slot as usize] = true;
        }
        (0..self.prices.len()).filter(|&slot| near[slot]).collect()
    }
}

impl Landscape for Loaded<'_> {
    fn open(&self) -> &[u32] {
        &self.offers.open
    }

    fn is_open(&self, column: u32) -> bool {
        self.offers.is_open(column)
    }

    fn cost(&self) -> f64 {
        self.portions.iter().flatten().map(|portion| portion.cost).sum()
    }

    fn price(&mut self, column: u32) -> Swap {
        let (price, _) = self.auction(column, |served| served.best);
        if self.planner.capacities_are_alike {
            return self.bounded_swap(column, price, &[]);
        }
        // Where capacities differ, the prices are a poor guide to the site to close: compare two,
        // and leave out one that has just failed.
        let mut barred = self.planner.too_large_to_replace(&self.offers.open, column);
        barred.extend(self.refused[column as usize].take());
        let first = self.bounded_swap(column, price, &barred);
        barred.push(first.slot);
        let second = self.bounded_swap(column, price, &barred);
        if second.change < first.change { second } else { first }
    }

    fn attempt(&mut self, swap: Swap, limit: f64) -> Result<Attempt, Error> {
        let slots = self.slots_near(swap);
        let scope = Scope {
            offers: &self.offers,
            swap: Some(swap),
            slots: &slots,
            portions: &self.portions,
            prices: &self.prices,
        };
        let before: f64 = scope.current().map(|portion| portion.cost).sum();
        let plan = self.planner.plan(&scope, before + limit)?;
        let (change, mut work) = (plan.cost - before, plan.work);
        if plan.portions.is_empty() {
            self.refused[swap.column as usize] = Some(swap.slot);
        } else {
            self.offers.swap(swap.slot, swap.column, |_, _| {});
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
