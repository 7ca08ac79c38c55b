//! OpenStreetMap extracts. Every node of a kept way is a vertex.

mod blocks;
pub(super) mod pbf;
mod roads;
mod tags;
pub(super) mod xml;
