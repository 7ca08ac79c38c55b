#![doc = include_str!("../README.md")]

mod comparison;
mod costs;
mod distances;
mod embedding;
mod error;
mod explain;
mod list;
mod objective;
mod options;
mod placement;
mod plan;
mod problem;
mod question;
mod reading;
mod site;
mod solve;
mod sweep;
mod wording;

pub use comparison::{Comparison, Trial};
pub use costs::Costs;
pub use distances::Distances;
pub use embedding::Embedding;
pub use error::{Error, ErrorKind, Warning};
pub use flp_fastmap::MAX_DIMS;
pub use flp_graph::GridRule;
pub use flp_graph_io::memory::{Frame, Matrix, Network, Points};
pub use flp_graph_io::{
    Column, Crs, DecimalMark, Encoding, Format, Layer, OsmNetwork, ReadOptions, Source,
    UnknownSpace,
};
pub use flp_solver::{Stage, Status};
pub use list::{List, Row};
pub use objective::Objective;
pub use options::{Method, Options};
pub use plan::{Client, Plan};
pub use problem::Problem;
pub use reading::{Components, Direction, Metric, Reading};
pub use site::Site;
pub use sweep::Sweep;
