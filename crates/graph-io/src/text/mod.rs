//! Text as people save it: its encodings, lines, numbers and tables.

pub(crate) mod columns;
mod decode;
mod lines;
pub(crate) mod number;
mod table;

pub(crate) use decode::decode;
pub(crate) use lines::{Words, for_each_line, line_at, starts_with_ignoring_case};
pub(crate) use table::{Record, Table};
