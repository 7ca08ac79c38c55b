//! Every cost between the clients and the sites that branch and bound still considers.

use flp_graph::{Vertex, fill_distances};
use flp_model::Table;
use rayon::prelude::*;

use crate::Error;
use crate::residual::Residual;

/// Columns of the matrix, and their cost as a solution.
#[derive(Clone)]
pub(crate) struct Solution {
    pub(crate) sites: Vec<usize>,
    pub(crate) cost: f64,
}

impl Solution {
    pub(crate) fn new(matrix: &Table<'_>, sites: Vec<usize>) -> Self {
        Self { cost: matrix.cost(&sites), sites }
    }

    /// Swaps one of `sites` for one of `others`, or adds or drops one, as long as that lowers the cost.
    pub(crate) fn improved(
        problem: &Residual<'_>,
        matrix: &Table<'_>,
        mut sites: Vec<usize>,
        others: &[usize],
    ) -> Self {
        let (is_free, stop) = (problem.openings.is_free, problem.stop);
        Self { cost: flp_refine::descend(matrix, &mut sites, 0, is_free, others, stop), sites }
    }
}

/// A whole column for each of `sites`, with no cost above its client's fallback. `None` if it was
/// stopped.
pub(crate) fn measure(problem: &Residual<'_>, sites: &[Vertex]) -> Result<Option<Vec<f64>>, Error> {
    let mut clients: Vec<_> = problem.clients.iter().map(|client| client.vertex).collect();
    let (weights, fallbacks) = (problem.per_client(|it| it.weight), problem.fallbacks());
    clients.resize(weights.len(), clients[0]);
    let mut costs = vec![0.0; clients.len() * sites.len()];
    let is_whole = fill_distances(problem.space, sites, &clients, &mut costs, problem.stop)?;
    costs.par_chunks_mut(clients.len()).for_each(|column| {
        for ((cost, &weight), &fallback) in column.iter_mut().zip(&weights).zip(&fallbacks) {
            *cost = problem.objective.cost(weight, *cost).min(fallback);
        }
    });
    Ok(is_whole.then_some(costs))
}
