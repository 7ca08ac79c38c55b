#![doc = include_str!("../README.md")]

mod any_angle;
mod anya;
mod bits;
mod cone;
mod error;
mod goal;
mod labels;
mod lattice;
mod path;
mod prune;
mod queue;
mod sweep;

pub use any_angle::AnyAngle;
pub use anya::{Anya, Tree};
pub use error::Error;
pub use flp_graph::Map;
pub use path::{Path, Point};
