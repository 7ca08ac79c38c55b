#![doc = include_str!("../README.md")]

mod deprecated;
mod error;
mod floyd_warshall;
mod ilp;
mod meeting;
mod pam;
mod run;
mod table;

#[allow(deprecated)]
pub use deprecated::exact;
pub use error::Error;
pub use floyd_warshall::floyd_warshall;
pub use ilp::{ILP_BACK_END, ilp, ilp_unreduced, prove};
pub use meeting::brute_force_meeting;
pub use pam::{faster_pam, pam, weighted_pam};
pub use table::all_pairs_dijkstra;

/// Whether the time is up or the run is cancelled.
type Stop<'a> = &'a (dyn Fn() -> bool + Sync);
