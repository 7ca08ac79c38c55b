//! What graphs and grids supply to the searches that they share.

use crate::arcs::Arcs;

/// A space with edges, which brings the queue that suits its lengths.
pub(crate) trait Flood: Sync {
    type Queue: Default + Send;

    /// Lowers `distances` to those from `sources`, which come in order of distance.
    fn flood(
        &self,
        queue: &mut Self::Queue,
        sources: &[Source],
        distances: &mut [f64],
        visitor: &mut impl Visitor,
    );

    /// Its two halves, if few arcs join them.
    fn seam(&self) -> Option<Seam>;

    /// Its arcs, if they are stored and paths may pass every vertex.
    fn arcs(&self) -> Option<&Arcs> {
        None
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Source {
    pub(crate) vertex: usize,
    pub(crate) distance: f64,
    pub(crate) label: u32,
}

/// Watches and prunes a flood.
pub(crate) trait Visitor {
    /// `source` has become the best way to its own vertex.
    #[inline]
    fn start(&mut self, _source: Source) {}

    /// The way through `from` has replaced the distance `old` of `to`.
    #[inline]
    fn improve(&mut self, _from: usize, _to: usize, _old: f64) {}

    /// Whether to follow the edges of `vertex`.
    #[inline]
    fn expand(&mut self, _vertex: usize, _distance: f64) -> bool {
        true
    }
}

/// Where a space falls into two.
pub(crate) struct Seam {
    /// The first vertex of the second half.
    pub(crate) middle: usize,
    /// At least those with an arc into the other half.
    pub(crate) vertices: Vec<usize>,
}
