#![doc = include_str!("../README.md")]

mod buckets;
mod error;
mod hash;
mod index;
mod lsh;
mod points;
mod scan;

pub use error::Error;
pub use index::{Index, Neighbour, lsh_is_faster};
pub use lsh::{Lsh, Options};
pub use scan::Scan;

/// The largest coordinate. Squared distances stay finite below it.
pub const MAX_COORDINATE: f32 = 1e15;
