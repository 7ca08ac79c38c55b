#![doc = include_str!("../README.md")]

mod cells;
mod clusters;
mod coarse;
mod context;
mod deprecated;
mod effort;
mod error;
mod horizon;
mod hubs;
mod improve;
mod meeting;
mod memory;
mod options;
mod pass;
mod polish;
mod regroup;
mod sampling;
mod swaps;
mod territories;

#[allow(deprecated)]
pub use deprecated::{Model, refine};
pub use error::Error;
pub use improve::{improve, improve_with};
pub use memory::Memory;
pub use options::Options;
pub use polish::polish;
pub use regroup::{regroup, suits_regrouping};
pub use swaps::descend;

type Random = rand_xoshiro::Xoshiro256PlusPlus;
