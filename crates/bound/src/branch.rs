use std::collections::BTreeMap;

use flp_graph::{Space, Vertex};
use flp_model::{Column, Instance, Table};
use rayon::prelude::*;

use crate::ascent::Ascent;
use crate::matrix::{Solution, measure};
use crate::node::{Context, Node};
use crate::residual::Residual;
use crate::root::{Budget, find_root};
use crate::single::best_single;
use crate::{Error, Stop, TOLERANCE};

/// The nodes that are explored side by side. The answer depends on it, so the threads do not set it.
const BATCH: usize = 8;
/// When waiting nodes take more, the search goes depth first.
const FRONTIER_BYTES: usize = 256 << 20;
/// A cost in the matrix, and as much again for its tiles.
const BYTES_PER_PAIR: u64 = 16;
pub(crate) const MEMORY_LIMIT: u64 = 4_000_000_000;

/// Finds the best sites without regard to capacities and proves it, unless `stop` comes first.
///
/// `start` is a solution to beat, with or without the existing sites; those that it lacks are
/// chosen arbitrarily. It must reach every client. What [`check_size`] refuses is refused.
pub fn prove(
    space: &dyn Space,
    instance: &Instance<'_>,
    start: &[Vertex],
    stop: Stop<'_>,
) -> Result<Outcome, Error> {
    prove_within(Residual::new(space, instance, start, stop)?, MEMORY_LIMIT, None)
}

/// As [`prove`], but it ends as soon as it has a solution that costs at most `limit`, or a lower
/// bound above that.
pub fn decide(
    space: &dyn Space,
    instance: &Instance<'_>,
    start: &[Vertex],
    limit: f64,
    stop: Stop<'_>,
) -> Result<Outcome, Error> {
    let problem = Residual::new(space, instance, start, stop)?;
    let limit = limit - problem.settled;
    prove_within(problem, MEMORY_LIMIT, Some(limit))
}

/// Fails, at once, if [`prove`] would need more than 4 GB. With one median to choose, or nothing
/// to choose, there is no limit.
pub fn check_size(instance: &Instance<'_>) -> Result<(), Error> {
    let openings = instance.site_count().saturating_sub(instance.existing().len());
    let clients = instance.weights().iter().filter(|&&weight| weight > 0.0).count();
    let least = if instance.is_plain_median() { 2 } else { 1 };
    let has_choice = (least..clients.min(instance.candidate_count())).contains(&openings);
    match has_choice || instance.is_count_free() {
        true => check_memory(clients, instance.candidate_count(), MEMORY_LIMIT),
        false => Ok(()),
    }
}

fn check_memory(clients: usize, candidates: usize, limit_bytes: u64) -> Result<(), Error> {
    let needed_bytes = (clients as u64 * candidates as u64).saturating_mul(BYTES_PER_PAIR);
    match needed_bytes <= limit_bytes {
        true => Ok(()),
        false => Err(Error::TooLarge { clients, candidates, needed_bytes, limit_bytes }),
    }
}

pub(crate) fn prove_within(
    mut problem: Residual<'_>,
    memory_limit: u64,
    limit: Option<f64>,
) -> Result<Outcome, Error> {
    if problem.is_trivial() {
        return Ok(Outcome::of_start(&problem, problem.start_cost));
    }
    if problem.is_single() {
        let single = best_single(&problem, usize::MAX)?;
        return Ok(Outcome::new(&problem, vec![single.site], single.cost, single.bound()));
    }
    check_memory(problem.clients.len(), problem.candidates.len(), memory_limit)?;
    problem.sort_clients()?;

    let budget =
        Budget { visits_per_pricing: f64::INFINITY, rounds: 3, small_table: 3e4, ..Budget::FULL };
    let (ascent, bound, mut sites) = match find_root(&problem, budget, &|_| {})? {
        Some(root) => {
            let gap = problem.start_cost - root.relaxed.bound;
            let sites = root
                .sites
                .iter()
                .enumerate()
                .filter(|&(site, _)| root.relaxed.choice.loss_if_open(site) <= gap);
            (root.ascent, root.relaxed.bound, sites.map(|(_, site)| site.vertex).collect())
        }
        None => (Ascent::from_start(&problem), 0.0, problem.candidates.clone()),
    };
    let unproven = Outcome::of_start(&problem, problem.check(problem.round_up(bound))?);
    if unproven.is_optimal() || limit.is_some_and(|limit| bound > limit) {
        return Ok(unproven);
    }
    // The start comes first in the matrix.
    sites.retain(|site| !problem.start.contains(site));
    sites.splice(..0, problem.start.iter().copied());
    let Some(costs) = measure(&problem, &sites)? else { return Ok(unproven) };
    let mut matrix = Table::dense(&costs, problem.fallbacks());
    matrix.opening_costs = problem.opening_costs(sites.iter().copied());
    Ok(explore(&problem, &matrix, &sites, Node::root(sites.len(), ascent, bound), limit))
}

/// The best sites that branch and bound found.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    sites: Vec<Vertex>,
    cost: f64,
    lower_bound: f64,
}

impl Outcome {
    /// The sites in order, existing ones included.
    pub fn sites(&self) -> &[Vertex] {
        &self.sites
    }

    /// Their cost, which is never above the start's.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// A cost that no solution beats. It equals the cost if that is optimal.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// Whether it is proven that no solution is cheaper by more than 1e-9 of the cost.
    pub fn is_optimal(&self) -> bool {
        self.lower_bound == self.cost
    }

    /// `bound` holds for the solutions other than these sites, so it may be above their cost.
    fn new(problem: &Residual<'_>, mut sites: Vec<Vertex>, cost: f64, bound: f64) -> Self {
        sites.extend(&problem.existing);
        sites.sort_unstable();
        let lower_bound = if bound >= cost * (1.0 - TOLERANCE) { cost } else { bound.max(0.0) };
        Self { sites, cost: problem.settled + cost, lower_bound: problem.settled + lower_bound }
    }

    fn of_start(problem: &Residual<'_>, bound: f64) -> Self {
        Self::new(problem, problem.start.clone(), problem.start_cost, bound)
    }
}

fn explore(
    problem: &Residual<'_>,
    matrix: &Table<'_>,
    sites: &[Vertex],
    root: Node,
    limit: Option<f64>,
) -> Outcome {
    let all: Vec<_> = (0..sites.len()).collect();
    let mut best = Solution::improved(problem, matrix, all[..problem.start.len()].to_vec(), &all);
    let entries = matrix.columns.iter().flat_map(Column::entries).map(|(_, cost)| cost);
    // With a fixed count some column is open, and none is above a fallback.
    let fallbacks = matrix.fallbacks.iter().filter(|_| problem.openings.is_free);
    let mut costs = entries.chain(fallbacks.chain(&matrix.opening_costs).copied());
    let integral = costs.all(|cost| cost == f64::from(cost as u32));
    let mut frontier = Frontier::default();
    frontier.push(root);
    let mut tables = vec![Vec::new(); BATCH];
    while !(problem.stop)() && limit.is_none_or(|limit| best.cost > limit) {
        let saving = (best.cost * TOLERANCE).max(if integral { 1.0 } else { 0.0 });
        let cutoff = (best.cost - saving).min(limit.unwrap_or(f64::INFINITY));
        let context = Context { problem, matrix, cost: best.cost, cutoff };
        let batch: Vec<_> = std::iter::from_fn(|| frontier.pop()).take(BATCH).collect();
        if batch.is_empty() {
            break;
        }
        let explored = batch.into_par_iter().zip(&mut tables).enumerate();
        let explored =
            explored.map(|(place, (node, table))| node.explore(&context, place < 1, table));
        for explored in explored.collect::<Vec<_>>() {
            explored.children.into_iter().for_each(|child| frontier.push(child));
            if let Some(found) = explored.solution.filter(|found| found.cost < best.cost) {
                best = Solution::improved(problem, matrix, found.sites, &all);
            }
        }
    }
    let bound = frontier.bound().min(limit.map_or(f64::INFINITY, f64::next_up));
    let bound = if integral { bound.ceil() } else { bound };
    let sites = best.sites.iter().map(|&site| sites[site]).collect();
    Outcome::new(problem, sites, best.cost, bound)
}

/// The waiting nodes: the lowest bound comes first, for as long as memory allows.
#[derive(Default)]
struct Frontier {
    /// By the bits of the bound, and then the latest first.
    by_bound: BTreeMap<(u64, u64), Node>,
    bytes: usize,
    pushes: u64,
    overflow: Vec<Node>,
}

impl Frontier {
    fn push(&mut self, node: Node) {
        if self.bytes > FRONTIER_BYTES || !self.overflow.is_empty() {
            return self.overflow.push(node);
        }
        self.bytes += node.bytes();
        self.pushes += 1;
        self.by_bound.insert((node.bound.max(f64::MIN_POSITIVE).to_bits(), !self.pushes), node);
    }

    fn pop(&mut self) -> Option<Node> {
        self.overflow.pop().or_else(|| {
            let (_, node) = self.by_bound.pop_first()?;
            self.bytes -= node.bytes();
            Some(node)
        })
    }

    fn bound(&self) -> f64 {
        let nodes = self.by_bound.values().chain(&self.overflow);
        nodes.map(|node| node.bound).fold(f64::INFINITY, f64::min)
    }
}
