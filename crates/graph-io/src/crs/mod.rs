//! Coordinate reference systems, and how a file's coordinates become positions.

pub(crate) mod code;
#[cfg_attr(not(feature = "crs"), path = "no_library.rs")]
mod library;
pub(crate) mod system;
