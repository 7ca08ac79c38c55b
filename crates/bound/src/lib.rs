#![doc = include_str!("../README.md")]

mod ascent;
mod branch;
mod choice;
mod error;
mod groups;
mod instance;
mod lower_bound;
mod matrix;
mod node;
mod pairs;
mod problem;
mod root;
mod single;
mod swap;
mod table;

pub use branch::{Outcome, branch_and_bound};
pub use error::Error;
pub use lower_bound::{Fixing, LowerBound, lower_bound};
pub use problem::Problem;

/// Polled often, from any thread. Once it returns true, the call ends with what it has.
pub type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// A solution is optimal if none is cheaper by this share of its cost.
const TOLERANCE: f64 = 1e-9;
