#![doc = include_str!("../README.md")]

mod best_tree;
mod capacitated;
mod error;
mod evaluate;
mod options;
mod pipeline;
mod prepared;
mod problem;
mod prove;
mod run;
mod solution;

use flp_graph::Space;

pub use error::Error;
pub use evaluate::{evaluate, evaluate_assignment};
pub use flp_fastmap::Embedding;
pub use flp_graph::Vertex;
pub use flp_model::Instance;
pub use options::{Method, Options, Stage};
pub use prepared::{Prepared, embed};
pub use problem::Problem;
pub use solution::{Solution, Status};

/// Chooses sites for `problem` in a connected `space`, and assigns the clients to them.
///
/// The default method takes the time of a few hundred shortest-path trees, shared among the
/// threads, and memory in proportion to the vertices plus the sites.
pub fn solve(space: &dyn Space, problem: &Problem, options: &Options) -> Result<Solution, Error> {
    let (instance, stop) = (problem.check(space)?, options.stopwatch());
    // The embedding is the largest allocation, and is dropped before refinement makes its own.
    let start = Prepared::from_embedding(prepared::embed_until(space, options, &stop)?)
        .choose(&instance, options, &stop)?;
    run::Run { space, instance: &instance, options, stop: &stop }.finish(start)
}

/// Whether the time is up or the run is cancelled.
type Stop<'a> = &'a (dyn Fn() -> bool + Sync);
