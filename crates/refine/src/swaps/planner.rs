//! Assigns the clients of some open sites among those sites, within their capacities.

use flp_clustering::{Effort, Share, Transport};
use flp_model::{Column, Table};

use super::landscape::Swap;
use super::open_sites::OpenSites;
use crate::Error;

/// With fewer clients than this per site, it matters whether they pack. With more, a flow that
/// splits one here and there costs nearly the same.
const PACKING_MATTERS: usize = 40;

/// The time that a flow and a packing take per option, as a number of table entries priced.
const FLOW_WORK: usize = 15;
const PACKING_WORK: usize = 30;

/// Capacities can send a client well past its horizon, so that is dearer than without them.
const PENALTY_FACTOR: f64 = 3.0;

const NONE: u32 = u32::MAX;

/// The demands of a table's clients and the capacities of its columns.
pub(crate) struct Loads {
    demands: Vec<f64>,
    /// No more than the total demand.
    capacities: Vec<f64>,
    capacities_are_alike: bool,
    /// The demand that the sites must have room for.
    needed_room: f64,
    /// Whether the clients are single ones of unequal demand, which have to be packed whole.
    packs: bool,
    /// Per client, the cost of leaving it unserved.
    penalties: Vec<f64>,
}

pub(crate) struct Planner<'a> {
    pub(crate) table: &'a Table<'a>,
    loads: &'a Loads,
    /// Per client, the cost of its entry in the column being opened. NaN between plans.
    newcomer: Vec<f64>,
    /// Per client, its position among those of the plan being made. `NONE` between plans.
    positions: Vec<u32>,
}

/// Which sites a plan is for.
pub(crate) struct Scope<'a> {
    pub(crate) open: &'a OpenSites<'a>,
    /// A swap to plan as if it had been made.
    pub(crate) swap: Option<Swap>,
    pub(crate) slots: &'a [usize],
    /// Per slot, what it serves now, and then what is unserved.
    pub(crate) portions: &'a [Vec<Portion>],
    /// Per slot, a guess of its price.
    pub(crate) prices: &'a [f64],
}

/// The part of a cell that one site serves, and what that part costs.
#[derive(Clone, Copy)]
pub(crate) struct Portion {
    pub(crate) cell: u32,
    pub(crate) part: f64,
    pub(crate) cost: f64,
}

pub(crate) struct Plan {
    /// Per slot of the scope, and then for what is left unserved. Empty for a plan that is too dear.
    pub(crate) portions: Vec<Vec<Portion>>,
    /// Per slot of the scope.
    pub(crate) prices: Vec<f64>,
    pub(crate) cost: f64,
    pub(crate) work: usize,
}

impl Loads {
    /// `are_single` says that no client stands for a group, whose demand could be split.
    /// `may_go` says that a client's fallback is what it truly costs without a site.
    pub(crate) fn new(
        table: &Table<'_>,
        demands: &[f64],
        capacities: impl Iterator<Item = f64>,
        are_single: bool,
        may_go: bool,
        site_count: usize,
    ) -> Self {
        let unit = demands.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let demands: Vec<f64> = demands.iter().map(|demand| demand / unit).collect();
        let total_demand: f64 = demands.iter().sum();
        let all_equal = are_single && demands.iter().all(|&demand| demand == 0.0 || demand == 1.0);
        let capacities = capacities.map(|capacity| (capacity / unit).min(total_demand));
        let capacities: Vec<f64> =
            capacities.map(|room| if all_equal { (room + 1e-9).floor() } else { room }).collect();
        let packs = are_single && !all_equal && demands.len() < PACKING_MATTERS * site_count;
        // A client that may not fit anywhere must not be left out just because it is light.
        let per_site = table.fallbacks.iter().sum::<f64>() / site_count as f64;
        let penalty = |(&fallback, &demand): (&f64, &f64)| match may_go {
            true => fallback,
            false => PENALTY_FACTOR * fallback + if packs && demand > 0.0 { per_site } else { 0.0 },
        };
        Self {
            penalties: table.fallbacks.iter().zip(&demands).map(penalty).collect(),
            capacities_are_alike: capacities.windows(2).all(|pair| pair[0] == pair[1]),
            demands,
            capacities,
            needed_room: if may_go { 0.0 } else { total_demand },
            packs,
        }
    }
}

impl<'a> Planner<'a> {
    pub(crate) fn new(table: &'a Table<'a>, loads: &'a Loads) -> Self {
        let count = table.fallbacks.len();
        Self { table, loads, newcomer: vec![f64::NAN; count], positions: vec![NONE; count] }
    }

    pub(crate) fn capacity(&self, column: usize) -> f64 {
        self.loads.capacities.get(column).copied().unwrap_or(0.0)
    }

    pub(crate) fn capacities_are_alike(&self) -> bool {
        self.loads.capacities_are_alike
    }

    pub(crate) fn demands(&self) -> &'a [f64] {
        &self.loads.demands
    }

    pub(crate) fn penalty(&self, cell: usize) -> f64 {
        self.loads.penalties[cell]
    }

    /// The slots where `column` would leave the sites unable to hold the total demand.
    pub(crate) fn too_large_to_replace(&self, open: &[usize], column: usize) -> Vec<usize> {
        let total: f64 = open.iter().map(|&column| self.capacity(column)).sum();
        let spare = (total - self.loads.needed_room * (1.0 - 1e-9)).max(0.0);
        let lost = |slot: usize| self.capacity(open[slot]) - self.capacity(column);
        (0..open.len()).filter(|&slot| lost(slot) > spare).collect()
    }

    /// Shares out again what the scope's slots serve, and what is unserved. The plan has no
    /// portions unless it costs less than `limit`.
    pub(crate) fn plan(&mut self, scope: &Scope<'_>, limit: f64) -> Result<Plan, Error> {
        let clients = self.gather(scope);
        let column = |slot: usize| {
            scope
                .swap
                .filter(|swap| swap.slot == slot)
                .map_or(scope.open.columns[slot], |swap| swap.column)
        };
        let unserved = scope.slots.len();
        let capacities = scope.slots.iter().map(|&slot| self.capacity(column(slot)));
        let mut transport = Transport::new(capacities.chain([f64::INFINITY]).collect::<Vec<_>>())?;
        let mut sinks = vec![NONE as usize; scope.prices.len()];
        scope.slots.iter().enumerate().for_each(|(sink, &slot)| sinks[slot] = sink);
        let new_sink =
            scope.swap.map(|swap| std::mem::replace(&mut sinks[swap.slot], NONE as usize));
        let table = self.table;
        let new_entries = || {
            scope
                .swap
                .iter()
                .flat_map(|swap| table.columns.get(swap.column))
                .flat_map(Column::entries)
        };
        new_entries().for_each(|(cell, cost)| self.newcomer[cell] = cost);

        let mut options = Vec::new();
        let mut starts = vec![0];
        for &(cell, part) in &clients {
            let start = options.len();
            let mut offer = |sink: usize, cost: f64| {
                options.extend((sink < unserved && !cost.is_nan()).then_some((sink, part * cost)));
            };
            scope.open.for_each_offer(cell, |open| offer(sinks[open.slot], open.cost));
            new_sink.inspect(|&sink| offer(sink, self.newcomer[cell]));
            options.push((unserved, part * self.penalty(cell)));
            transport
                .add_client(part * self.loads.demands[cell], options[start..].iter().copied())?;
            starts.push(options.len());
        }
        new_entries().for_each(|(cell, _)| self.newcomer[cell] = f64::NAN);

        let guesses: Vec<f64> =
            scope.slots.iter().map(|&slot| scope.prices[slot]).chain([0.0]).collect();
        let flow = transport.flow(&guesses)?;
        let prices = flow.prices()[..unserved].to_vec();
        let mut plan = Plan {
            portions: Vec::new(),
            prices,
            cost: flow.cost(),
            work: FLOW_WORK * options.len(),
        };
        let mut packing = None;
        if self.loads.packs && plan.cost < limit {
            let packed = transport.assign(flow.prices(), Effort::Quick)?;
            (plan.cost, plan.work) = (packed.cost(), plan.work + PACKING_WORK * options.len());
            packing = Some(packed);
        }
        if plan.cost >= limit {
            return Ok(plan);
        }

        let (sites, mut splits) =
            packing.as_ref().map_or((flow.sites(), flow.splits()), |packed| (packed.sites(), &[]));
        plan.portions = vec![Vec::new(); unserved + 1];
        for (client, &(cell, part)) in clients.iter().enumerate() {
            let mut serve = |site: usize, share: f64| {
                let option = options[starts[client]..starts[client + 1]]
                    .iter()
                    .find(|option| option.0 == site);
                let cost = share * option.map_or(0.0, |option| option.1);
                plan.portions[site].push(Portion { cell: cell as u32, part: share * part, cost });
            };
            let shares;
            (shares, splits) =
                splits.split_at(splits.iter().take_while(|share| share.client == client).count());
            if shares.is_empty() {
                serve(sites[client] as usize, 1.0);
            }
            let demand: f64 = shares.iter().map(|share| share.amount).sum();
            shares.iter().for_each(|&Share { site, amount, .. }| serve(site, amount / demand));
        }
        Ok(plan)
    }

    /// The cells in the scope, each with the part of it that is.
    fn gather(&mut self, scope: &Scope<'_>) -> Vec<(usize, f64)> {
        let mut clients: Vec<(usize, f64)> = Vec::new();
        for portion in scope.current() {
            let position = &mut self.positions[portion.cell as usize];
            if *position == NONE {
                *position = clients.len() as u32;
                clients.push((portion.cell as usize, 0.0));
            }
            clients[*position as usize].1 += portion.part;
        }
        clients.iter().for_each(|&(cell, _)| self.positions[cell] = NONE);
        clients
    }
}

impl Scope<'_> {
    /// What the slots serve now, and what is unserved.
    pub(crate) fn current(&self) -> impl Iterator<Item = &Portion> {
        let slots = self.slots.iter().copied().chain([self.prices.len()]);
        slots.flat_map(|slot| &self.portions[slot])
    }
}
