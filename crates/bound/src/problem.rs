use flp_graph::Vertex;

/// A K-median problem. By default every vertex is a client of weight 1 and a candidate.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Problem<'a> {
    pub(crate) site_count: usize,
    pub(crate) weights: Option<&'a [f64]>,
    pub(crate) candidates: Option<&'a [Vertex]>,
    pub(crate) existing: &'a [Vertex],
    pub(crate) metric: bool,
    pub(crate) memory_limit: u64,
}

impl<'a> Problem<'a> {
    /// Opens `site_count` sites, existing ones included.
    pub fn new(site_count: usize) -> Self {
        Self {
            site_count,
            weights: None,
            candidates: None,
            existing: &[],
            metric: false,
            memory_limit: 4_000_000_000,
        }
    }

    /// A weight per vertex; 0 for a vertex that is no client.
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// Where a new site may open.
    pub fn candidates(self, candidates: &'a [Vertex]) -> Self {
        Self { candidates: Some(candidates), ..self }
    }

    /// Sites that stay open. They need not be candidates.
    pub fn existing(self, existing: &'a [Vertex]) -> Self {
        Self { existing, ..self }
    }

    /// Promises that distances obey the triangle inequality, so that one search can speak for the
    /// candidates around it. That speeds up choosing one site, and gives large inputs a bound.
    /// The default is false, which is right for rounded distances.
    pub fn metric(self, metric: bool) -> Self {
        Self { metric, ..self }
    }

    /// The most bytes that branch and bound may need for distances. The default is 4 GB.
    pub fn memory_limit(self, bytes: u64) -> Self {
        Self { memory_limit: bytes, ..self }
    }
}
