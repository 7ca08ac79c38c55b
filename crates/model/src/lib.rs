#![doc = include_str!("../README.md")]

mod column;
mod error;
mod instance;
mod matrix;
mod objective;
mod rows;
mod spec;
mod table;

pub use column::{Column, LANES, Tile, positive};
pub use error::Error;
pub use instance::{Instance, fits};
pub use matrix::{CostMatrix, MAX_PAIRS};
pub use objective::{Objective, cost_of, reach_of};
pub use rows::{Client, Rows, Site};
pub use spec::Spec;
pub use table::{ByClient, Table};
