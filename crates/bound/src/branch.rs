use std::collections::BTreeMap;

use flp_graph::{Space, Vertex};
use rayon::prelude::*;

use crate::ascent::Ascent;
use crate::instance::Instance;
use crate::matrix::Matrix;
use crate::node::{Context, Node};
use crate::root::{Budget, find_root};
use crate::single::best_single;
use crate::swap::improve;
use crate::{Error, Problem, Stop, TOLERANCE};

/// The nodes that are explored side by side. The answer depends on it, so the threads do not set it.
const BATCH: usize = 8;
/// When waiting nodes take more, the search goes depth first.
const FRONTIER_BYTES: usize = 256 << 20;
/// A cost in the matrix, and as much again for its tables or its transpose.
const BYTES_PER_PAIR: u64 = 16;

/// Finds the best sites and proves it, unless `stop` comes first.
///
/// `start` is a solution to beat, with or without the existing sites; those that it lacks are
/// chosen arbitrarily. An input beyond the [memory limit](Problem::memory_limit) is refused before
/// that memory is taken. With one site to choose there is no limit.
pub fn branch_and_bound(
    space: &dyn Space,
    problem: &Problem<'_>,
    start: &[Vertex],
    stop: Stop<'_>,
) -> Result<Outcome, Error> {
    let mut instance = Instance::new(space, problem, start, stop)?;
    if instance.is_trivial() {
        return Ok(Outcome::of_start(&instance, instance.start_cost));
    }
    if instance.openings() == 1 {
        let single = best_single(&instance, usize::MAX)?;
        return Ok(Outcome::new(&instance, vec![single.site], single.cost, single.bound()));
    }
    let (clients, candidates) = (instance.clients.len(), instance.candidates.len());
    let needed_bytes = (clients as u64 * candidates as u64).saturating_mul(BYTES_PER_PAIR);
    if needed_bytes > problem.memory_limit {
        return Err(Error::TooLarge {
            clients,
            candidates,
            needed_bytes,
            limit_bytes: problem.memory_limit,
        });
    }
    instance.sort_clients()?;

    let budget =
        Budget { visits_per_pricing: f64::INFINITY, rounds: 3, small_table: 3e4, ..Budget::FULL };
    let (ascent, bound, mut sites) = match find_root(&instance, budget)? {
        Some(root) => {
            let gap = instance.start_cost - root.relaxed.bound;
            let sites = root
                .sites
                .iter()
                .enumerate()
                .filter(|&(site, _)| root.relaxed.choice.loss_if_open(site) <= gap);
            (root.ascent, root.relaxed.bound, sites.map(|(_, site)| site.vertex).collect())
        }
        None => (Ascent::new(&instance), 0.0, instance.candidates.clone()),
    };
    let unproven = Outcome::of_start(&instance, bound);
    if unproven.is_optimal() {
        return Ok(unproven);
    }
    // The start comes first in the matrix.
    sites.retain(|site| !instance.start.contains(site));
    let Some(matrix) = Matrix::new(&instance, [&instance.start[..], &sites].concat())? else {
        return Ok(unproven);
    };
    Ok(explore(&instance, &matrix, Node::root(matrix.sites.len(), ascent, bound)))
}

/// The best sites that branch and bound found.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    sites: Vec<Vertex>,
    cost: f64,
    lower_bound: f64,
}

impl Outcome {
    /// The K sites in order, existing ones included.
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

    fn new(instance: &Instance<'_>, mut sites: Vec<Vertex>, cost: f64, bound: f64) -> Self {
        sites.extend(&instance.existing);
        sites.sort_unstable();
        let lower_bound = if bound >= cost * (1.0 - TOLERANCE) { cost } else { bound.max(0.0) };
        Self { sites, cost, lower_bound }
    }

    fn of_start(instance: &Instance<'_>, bound: f64) -> Self {
        Self::new(instance, instance.start.clone(), instance.start_cost, bound)
    }
}

fn explore(instance: &Instance<'_>, matrix: &Matrix, root: Node) -> Outcome {
    let all: Vec<_> = (0..matrix.sites.len()).collect();
    let mut best = improve(matrix, all[..instance.openings()].to_vec(), &all, instance.stop);
    let integral = matrix.is_integral();
    let mut frontier = Frontier::default();
    frontier.push(root);
    let mut tables = vec![Vec::new(); BATCH];
    while !(instance.stop)() {
        let saving = (best.cost * TOLERANCE).max(if integral { 1.0 } else { 0.0 });
        let context = Context { instance, matrix, cost: best.cost, cutoff: best.cost - saving };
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
                best = improve(matrix, found.sites, &all, instance.stop);
            }
        }
    }
    let bound = if integral { frontier.bound().ceil() } else { frontier.bound() };
    let sites = best.sites.iter().map(|&site| matrix.sites[site]).collect();
    Outcome::new(instance, sites, best.cost, bound)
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
