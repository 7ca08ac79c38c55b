//! Files that name vertices of an input.

mod list;
mod locate;
mod pairs;
mod parse;
mod snap;

pub use list::{ListKind, Row, VertexList};
pub use pairs::{Endpoint, Pair, Pairs};
