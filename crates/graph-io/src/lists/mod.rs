//! Files that name vertices of an input.

mod convert;
mod list;
mod locate;
mod pairs;
mod parse;
mod reader;
mod snap;

pub use list::{ListKind, Row, VertexList};
pub use pairs::{Endpoint, Pair, Pairs};
