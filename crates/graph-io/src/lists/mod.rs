//! Files that name vertices of an input.

#[cfg(feature = "geojson")]
mod features;
mod list;
mod locate;
mod pairs;
mod parse;
mod reader;
mod snap;

pub use list::{ListKind, Row, VertexList};
pub use pairs::{Endpoint, Pair, Pairs};
