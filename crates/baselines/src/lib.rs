#![doc = include_str!("../README.md")]

mod error;
mod floyd_warshall;
mod ilp;
mod meeting;
mod pam;
mod run;
mod scan;
mod swaps;
mod table;

pub use error::Error;
pub use floyd_warshall::floyd_warshall;
pub use ilp::{ILP_BACK_END, exact, ilp, ilp_unreduced};
pub use meeting::brute_force_meeting;
pub use pam::{faster_pam, pam, weighted_pam};
pub use table::all_pairs_dijkstra;

/// The most memory that a table of distances, or an ILP, may need.
const MAX_BYTES: u64 = 4_000_000_000;

/// Whether the time is up or the run is cancelled.
type Stop<'a> = &'a (dyn Fn() -> bool + Sync);
