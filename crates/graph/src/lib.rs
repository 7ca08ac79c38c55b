#![doc = include_str!("../README.md")]

mod arcs;
mod ball_tree;
mod batches;
mod cartesian;
mod components;
mod convert;
mod cores;
mod digraph;
mod dijkstra;
mod error;
mod fingerprint;
mod flood;
mod graph;
mod grid;
mod grid_space;
mod halves;
mod map;
mod matrix;
mod points;
mod queue;
mod region;
mod round_trips;
mod searches;
mod space;
mod twins;
mod vertex;
mod wavefront;

pub use cores::{Core, CoreRequest};
pub use digraph::Digraph;
pub use error::Error;
pub use graph::Graph;
pub use grid::{Grid, GridRule};
pub use map::Map;
pub use matrix::Matrix;
pub use points::PointSet;
pub use region::Region;
pub use round_trips::RoundTrips;
pub use searches::{Searches, fill_distances};
pub use space::{Nearest, Reach, Search, Space};
pub use twins::Twins;
pub use vertex::Vertex;

/// The most vertices that a space may have, and the most cells that a map may have.
pub const MAX_VERTICES: usize = 1 << 31;

/// The largest length or coordinate. Sums of weighted path lengths stay finite below it.
pub const MAX_LENGTH: f64 = 1e100;
