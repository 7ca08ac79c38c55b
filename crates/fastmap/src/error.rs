use flp_graph::Vertex;

use crate::{MAX_DIMS, VERSION};

/// Why an embedding could not be made, saved or used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    #[error("cannot embed in {dims} dimensions: use 1 to {MAX_DIMS}")]
    BadDims { dims: usize },
    #[error("ε is {epsilon}: use a number from 0 to below 1")]
    BadEpsilon { epsilon: f64 },
    #[error("0 pivot hops cannot find two pivots: use 1 or more")]
    NoHops,
    #[error("the space has no vertices to embed")]
    Empty,
    #[error("no path leads from vertex {from} to vertex {to}: embed one connected component")]
    Disconnected { from: Vertex, to: Vertex },
    #[error("there is no memory for {vertices} vertices in {dims} dimensions: use fewer")]
    OutOfMemory { vertices: usize, dims: usize },
    #[error("this is not an embedding file: it does not start as one")]
    NotAnEmbedding,
    #[error(
        "the embedding file has format version {version}, and this release reads up to \
         {VERSION}: use a newer release, or embed again"
    )]
    Newer { version: u32 },
    #[error("the embedding file is cut short: embed again")]
    Truncated,
    #[error("the embedding file is damaged ({reason}): embed again")]
    Damaged { reason: &'static str },
    #[error(
        "the embedding was made for another graph, with {embedded} vertices where this one has \
         {found}: embed this one"
    )]
    OtherSize { embedded: usize, found: usize },
    #[error(
        "the embedding was made for another graph or metric (fingerprint {embedded:016x}, not \
         {found:016x}): embed this one"
    )]
    OtherSpace { embedded: u64, found: u64 },
    #[error(transparent)]
    Space(#[from] flp_graph::Error),
    #[error(transparent)]
    Io(#[from] std::io::Error),
}
