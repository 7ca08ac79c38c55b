//! The geometry of a feature, and its standard encodings.

pub(crate) mod shape;
pub(crate) mod wkb;
pub(crate) mod wkt;
