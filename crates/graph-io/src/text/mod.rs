//! Text as people save it: its encodings, lines and numbers.

mod decode;
mod lines;
pub(crate) mod number;
#[cfg(any(feature = "graphml", feature = "osm"))]
pub(crate) mod xml;

pub(crate) use decode::decode;
pub(crate) use lines::{Words, for_each_line, line_at, starts_with_ignoring_case};
