//! The first release's way in, as adapters to [`bound`](crate::bound) and [`prove`](crate::prove).
#![allow(deprecated)]

use flp_graph::{Space, Vertex};
use flp_model::Spec;

use crate::branch::{MEMORY_LIMIT, prove_within};
use crate::lower_bound::bound_of;
use crate::residual::Residual;
use crate::{Error, LowerBound, Outcome, Stop};

/// A K-median problem. By default every vertex is a client of weight 1 and a candidate.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[must_use]
#[deprecated(note = "use `flp_model::Spec` with `bound` or `prove`")]
pub struct Problem<'a> {
    site_count: usize,
    weights: Option<&'a [f64]>,
    candidates: Option<&'a [Vertex]>,
    existing: &'a [Vertex],
    metric: bool,
    memory_limit: u64,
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
            memory_limit: MEMORY_LIMIT,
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

    fn residual<'s>(
        &self,
        space: &'s dyn Space,
        start: &[Vertex],
        stop: Stop<'s>,
    ) -> Result<Residual<'s>, Error> {
        let mut spec = Spec::new(self.site_count);
        spec.weights = self.weights.map(<[f64]>::to_vec);
        spec.candidates = self.candidates.map(<[Vertex]>::to_vec);
        spec.existing = self.existing.to_vec();
        let mut residual = Residual::new(space, &spec.check(space.vertex_count())?, start, stop)?;
        residual.metric = self.metric;
        Ok(residual)
    }
}

/// [`bound`](crate::bound) for a [`Problem`].
#[deprecated(note = "use `bound`")]
pub fn lower_bound(
    space: &dyn Space,
    problem: &Problem<'_>,
    start: &[Vertex],
    stop: Stop<'_>,
) -> Result<Option<LowerBound>, Error> {
    bound_of(problem.residual(space, start, stop)?, &|_| {})
}

/// [`prove`](crate::prove) for a [`Problem`].
#[deprecated(note = "use `prove`")]
pub fn branch_and_bound(
    space: &dyn Space,
    problem: &Problem<'_>,
    start: &[Vertex],
    stop: Stop<'_>,
) -> Result<Outcome, Error> {
    prove_within(problem.residual(space, start, stop)?, problem.memory_limit, None)
}

impl From<flp_model::Error> for Error {
    fn from(error: flp_model::Error) -> Self {
        use flp_model::Error as Model;
        match error {
            Model::BadSiteCount { sites, existing, places } => {
                Self::BadSiteCount { sites, existing, places }
            }
            Model::BadAmount { vertex, value, .. } => Self::BadWeight { vertex, weight: value },
            Model::WrongCount { expected, found, .. } => {
                flp_graph::Error::WrongCount { what: "weights", expected, found }.into()
            }
            Model::Space(error) => Self::Space(error),
            other => Self::Model(other),
        }
    }
}
