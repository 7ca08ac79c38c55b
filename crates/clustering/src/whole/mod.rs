//! Whole clients of unequal demand: round the flow, repair and improve it, then try to prove it.

mod branch;
mod contest;
mod knapsack;
mod local;
mod rounding;

use crate::numeric::load_limit;
use crate::{Error, Flow, Transport, flow};
use contest::Contest;
use local::LocalSearch;

/// Branch and bound is hopeless when more clients than this are in doubt.
const MAX_BRANCHING_CLIENTS: usize = 1500;

/// How hard [`Transport::assign`] tries when demands differ. Work is counted, never timed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Repairs the rounded flow and stops at a local optimum: for use inside a search.
    Quick,
    /// Also searches past local optima, and branches and bounds up to a limit: for final answers.
    Thorough,
}

/// A site for each whole client, within the capacities.
#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    sites: Vec<u32>,
    loads: Vec<f64>,
    cost: f64,
    prices: Vec<f64>,
    flow_cost: f64,
    is_optimal: bool,
}

impl Assignment {
    /// Each client's site.
    pub fn sites(&self) -> &[u32] {
        &self.sites
    }

    /// The demand that each site serves.
    pub fn loads(&self) -> &[f64] {
        &self.loads
    }

    /// The total cost.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// Whether it is proven that no assignment on the listed options costs less.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    /// The cost of the flow that was rounded: a lower bound.
    pub fn flow_cost(&self) -> f64 {
        self.flow_cost
    }

    /// That flow's [prices](Flow::prices). Unless an unlisted option undercuts its client's least
    /// `cost + demand * price`, only those within `cost() - flow_cost()` of it can help.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }
}

impl Transport {
    /// A cheap assignment of whole clients: the generalised assignment problem.
    ///
    /// With equal demands this is [`Self::flow`], and optimal. `prices` is as there. No load passes
    /// its capacity by more than a relative 10⁻⁹.
    ///
    /// Fails with [`Error::Overloaded`] or [`Error::NoPacking`] if there is provably none, and
    /// with [`Error::PackingNotFound`] if the search gave up.
    pub fn assign(&self, prices: &[f64], effort: Effort) -> Result<Assignment, Error> {
        self.check_prices(prices)?;
        let unit = self.common_demand().or_else(|| self.common_divisor());
        solve(self, &self.capacities_in(unit), prices, effort)
    }
}

/// What an effort may spend. Work is about the number of moves or knapsack steps looked at.
struct Budget {
    /// How many clients at each boundary between two sites take part, in successive attempts.
    depths: &'static [usize],
    repair_work: usize,
    kicks: usize,
    kick_work: usize,
    branch_work: usize,
}

impl Budget {
    fn new(effort: Effort, sites: usize) -> Self {
        match effort {
            Effort::Quick => Self {
                depths: &[6, 24],
                repair_work: 100_000 * sites,
                kicks: 0,
                kick_work: 0,
                branch_work: 200_000,
            },
            Effort::Thorough => Self {
                depths: &[12, 48, 400],
                repair_work: 30_000_000 + 1_000_000 * sites,
                kicks: 100 * sites,
                kick_work: 20_000_000 + 30_000 * sites,
                branch_work: 100_000_000,
            },
        }
    }
}

fn solve(
    transport: &Transport,
    capacities: &[f64],
    prices: &[f64],
    effort: Effort,
) -> Result<Assignment, Error> {
    let flow = flow::solve(transport, capacities, prices)?;
    if flow.splits.is_empty() {
        let Flow { sites, loads, prices, cost, .. } = flow;
        return Ok(Assignment { sites, loads, cost, prices, flow_cost: cost, is_optimal: true });
    }
    let limits: Vec<_> = capacities.iter().copied().map(load_limit).collect();
    let fits_somewhere = |(client, &demand): (usize, &f64)| {
        transport.options(client).any(|(site, _)| demand <= limits[site as usize])
    };
    if !transport.demands().iter().enumerate().all(fits_somewhere) {
        return Err(Error::NoPacking);
    }

    let budget = Budget::new(effort, capacities.len());
    let total = |sites: &[u32]| -> f64 {
        sites.iter().enumerate().map(|(client, &site)| transport.cost(client, site)).sum()
    };
    let dived = rounding::pin_heavy_clients(transport, capacities, &flow);
    let mut found = search(transport, &limits, dived.as_ref().unwrap_or(&flow), &budget);
    let cost = found.as_deref().map_or(f64::INFINITY, total);
    let mut is_proven = cost - flow.cost <= 1e-12 * flow.cost.abs();
    if !is_proven && (effort == Effort::Thorough || found.is_none()) {
        is_proven = prove(transport, &limits, &flow, cost, budget.branch_work, &mut found);
    }
    let sites = found.ok_or(if is_proven { Error::NoPacking } else { Error::PackingNotFound })?;
    Ok(Assignment {
        loads: transport.loads(&sites),
        cost: total(&sites),
        sites,
        prices: flow.prices,
        flow_cost: flow.cost,
        is_optimal: is_proven,
    })
}

/// Searches among the clients near the boundaries, and among more of them if that fails.
fn search(transport: &Transport, limits: &[f64], flow: &Flow, budget: &Budget) -> Option<Vec<u32>> {
    for &depth in budget.depths {
        let clients = rounding::near_boundaries(transport, flow, depth);
        let is_everyone = clients.len() == transport.client_count();
        let contest =
            Contest::new(transport, limits, &flow.prices, &flow.sites, clients, f64::INFINITY);
        if let Some(contest) = contest {
            let mut search = LocalSearch::new(&contest, &flow.sites);
            if search.repair(budget.repair_work) {
                search.explore(budget.kicks, budget.kick_work);
                return Some(contest.merge(search.picks(), &flow.sites));
            }
        }
        if is_everyone {
            break;
        }
    }
    None
}

/// Looks for an assignment below `cost`, that of `found`. Says whether it has seen them all.
fn prove(
    transport: &Transport,
    limits: &[f64],
    flow: &Flow,
    cost: f64,
    work: usize,
    found: &mut Option<Vec<u32>>,
) -> bool {
    let gap = cost - flow.cost + 1e-9 * cost.abs();
    let sites = found.as_deref().unwrap_or(&flow.sites);
    let is_in_doubt = |&client: &u32| {
        contest::choices(transport, &flow.prices, client as usize)
            .any(|choice| choice.site != sites[client as usize] && choice.regret <= gap)
    };
    let clients = (0..transport.client_count() as u32).filter(is_in_doubt);
    let clients: Vec<_> = clients.take(MAX_BRANCHING_CLIENTS + 1).collect();
    if clients.len() > MAX_BRANCHING_CLIENTS {
        return false;
    }
    let Some(contest) = Contest::new(transport, limits, &flow.prices, sites, clients, gap) else {
        return true;
    };
    let to_beat = found.is_some().then(|| {
        let costs = contest.clients.iter().map(|&c| transport.cost(c as usize, sites[c as usize]));
        costs.sum()
    });
    let outcome = branch::run(&contest, to_beat, work);
    if let Some(picks) = outcome.picks {
        *found = Some(contest.merge(&picks, sites));
    }
    outcome.is_complete
}
