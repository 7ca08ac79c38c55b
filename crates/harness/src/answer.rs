//! What a method claims, and a check of it that shares no code with the solver's evaluator.

use anyhow::{Result, ensure};
use flp_graph::{Space, Vertex};
use flp_solver::{Solution, Status};

use crate::case::Question;

/// Two costs this close, as a share of either, differ only by rounding.
pub(crate) const ROUNDING: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) struct Answer {
    pub(crate) sites: Vec<Vertex>,
    /// Per vertex, a position in `sites`.
    pub(crate) assignment: Vec<u32>,
    pub(crate) cost: f64,
    pub(crate) lower_bound: Option<f64>,
    pub(crate) hit_limit: bool,
}

impl Answer {
    /// Fails unless the answer is feasible and costs what it says. Takes a search per site.
    pub(crate) fn check(&self, space: &dyn Space, question: &Question) -> Result<()> {
        let mut distinct = self.sites.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let wanted = question.site_count;
        ensure!(
            distinct.len() == wanted && self.sites.len() == wanted,
            "infeasible: {} sites, {} of them distinct, in place of {wanted}",
            self.sites.len(),
            distinct.len()
        );
        ensure!(
            self.assignment.len() == question.weights.len()
                && self.assignment.iter().all(|&slot| (slot as usize) < wanted),
            "infeasible: not every vertex has a site"
        );

        let (mut search, mut distances, mut cost) = (space.search(), Vec::new(), 0.0);
        for (slot, &site) in (0..).zip(&self.sites) {
            search.tree(site, &mut distances)?;
            let served = (0..distances.len()).filter(|&vertex| self.assignment[vertex] == slot);
            let (load, capacity) =
                (served.clone().count(), question.capacity.unwrap_or(usize::MAX));
            ensure!(load <= capacity, "infeasible: site {site} serves {load}, above {capacity}");
            cost += served.map(|vertex| question.weights[vertex] * distances[vertex]).sum::<f64>();
        }
        ensure!(
            (self.cost - cost).abs() <= ROUNDING * cost,
            "the stated cost is {}, but the true cost is {cost}",
            self.cost
        );
        Ok(())
    }
}

impl From<Solution> for Answer {
    fn from(solution: Solution) -> Self {
        Self {
            sites: solution.sites().to_vec(),
            assignment: solution.assignment().to_vec(),
            cost: solution.cost(),
            lower_bound: solution.lower_bound(),
            hit_limit: solution.status() == Status::TimeLimit,
        }
    }
}

/// Whether `low` is at most `high`, but for rounding. False if either is NaN.
pub(crate) fn at_most(low: f64, high: f64) -> bool {
    low <= high * (1.0 + ROUNDING)
}

/// How far `cost` is above `base`, in percent.
pub(crate) fn percent_above(cost: f64, base: f64) -> f64 {
    if (cost - base).abs() <= ROUNDING * base { 0.0 } else { 100.0 * (cost / base - 1.0) }
}
