#![doc = include_str!("../README.md")]

mod aggregate;
mod ascent;
mod best;
mod branch;
mod capacitated;
mod choice;
mod deprecated;
mod error;
mod gains;
mod groups;
mod lower_bound;
mod matrix;
mod node;
mod pairs;
mod probing;
mod residual;
mod root;
mod single;

pub use best::best_bound;
pub use branch::{Outcome, check_size, decide, prove};
pub use capacitated::{Place, tighten};
#[allow(deprecated)]
pub use deprecated::{Problem, branch_and_bound, lower_bound};
pub use error::Error;
pub use lower_bound::{Fixing, LowerBound, bound};
pub use probing::probe;

/// Polled often, from any thread. Once it returns true, the call ends with what it has.
pub type Stop<'a> = &'a (dyn Fn() -> bool + Sync);

/// Is told each lower bound that is proven on the way.
type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// A solution is optimal if none is cheaper by this share of its cost.
const TOLERANCE: f64 = 1e-9;
