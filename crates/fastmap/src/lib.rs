#![doc = include_str!("../README.md")]

mod accuracy;
mod columns;
mod embed;
mod embedding;
mod error;
mod file;
mod options;
mod trees;

pub use accuracy::Accuracy;
pub use embed::{embed, embed_with_progress};
pub use embedding::Embedding;
pub use error::Error;
/// The spaces that can be embedded, so that this one dependency is enough.
pub use flp_graph;
pub use options::{Options, Transform};

/// The most dimensions that an embedding may have.
pub const MAX_DIMS: usize = 4096;

/// No coordinate is larger. The first two pivots lie 1 apart, so only distances that are nothing
/// like Euclidean ones get here.
const MAX_COORDINATE: f32 = 1e6;

/// The version of the file format that this release writes.
const VERSION: u32 = 1;
