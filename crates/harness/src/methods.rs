//! The methods whose call depends on the problem.

use anyhow::Result;
use flp_baselines::{brute_force_meeting, weighted_pam};
use flp_graph::{Matrix, Space, Vertex};
use flp_solver::{Options, Prepared, Solution, evaluate};

use crate::case::Question;

/// The paper's query on a finished embedding.
pub(crate) fn query(
    prepared: &Prepared,
    question: &Question,
    options: &Options,
) -> Result<Vec<Vertex>> {
    Ok(match question.agents[..] {
        [] => prepared.sites(&question.problem, options)?,
        _ => vec![prepared.meeting_point(&question.agents)?],
    })
}

/// The best meeting place. Having tried every vertex, it is its own lower bound.
pub(crate) fn brute_force(space: &dyn Space, question: &Question) -> Result<Solution> {
    let site = brute_force_meeting(space, &question.agents)?;
    let solution = evaluate(space, &question.problem, &[site])?;
    let cost = solution.cost();
    Ok(solution.with_lower_bound(cost))
}

pub(crate) fn pam(matrix: &Matrix, question: &Question, seed: u64) -> Result<Vec<Vertex>> {
    Ok(weighted_pam(matrix, &question.weights, question.site_count, seed)?)
}
