#![doc = include_str!("../README.md")]

mod best_tree;
mod capacitated;
mod covering;
mod error;
mod evaluate;
mod memory;
mod on_core;
mod options;
mod pipeline;
mod prepared;
mod problem;
mod reach;
mod reduction;
mod run;
mod sampling;
mod set_cover;
mod solution;
mod solve;
mod start;
mod sweep;
mod symmetric;

pub use error::Error;
pub use evaluate::{evaluate, evaluate_assignment};
pub use flp_fastmap::Embedding;
pub use flp_graph::Vertex;
pub use flp_model::{Instance, Objective};
pub use options::{Method, Options, Stage};
pub use prepared::{Prepared, embed};
pub use problem::Problem;
pub use sampling::sample_sites;
pub use solution::{Solution, Status};
pub use solve::{exact, solve};
pub use sweep::Sweep;

/// Whether the time is up or the run is cancelled.
type Stop<'a> = &'a (dyn Fn() -> bool + Sync);
