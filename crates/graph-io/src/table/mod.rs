//! Rows under a header, whether they come from text, a workbook or a GIS layer.

pub(crate) mod cells;
mod delimited;
mod directions;
mod header;
mod placement;
mod read_ahead;
mod record;
mod rows;
pub(crate) mod titles;

pub(crate) use directions::DirectionColumn;
pub(crate) use header::Header;
pub(crate) use placement::Placement;
pub(crate) use record::Record;
pub(crate) use rows::{Sheet, Table};
