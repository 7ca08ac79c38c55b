//! The first release's way in, as an adapter to [`improve`].
#![allow(deprecated)]

use flp_graph::{Space, Vertex};
use flp_model::Spec;

use crate::{Error, Options, improve};

/// Whom the sites serve, and where they may go.
#[derive(Clone, Copy)]
#[deprecated(note = "use `flp_model::Spec` with `improve`")]
pub struct Model<'a> {
    weights: &'a [f64],
    candidates: Option<&'a [Vertex]>,
    existing: &'a [Vertex],
    capacities: Option<(&'a [f64], Capacity<'a>)>,
}

type Capacity<'a> = &'a (dyn Fn(Vertex) -> f64 + Sync);

impl<'a> Model<'a> {
    /// Each vertex's distance to its site counts `weights[vertex]` times.
    pub fn new(weights: &'a [f64]) -> Self {
        Self { weights, candidates: None, existing: &[], capacities: None }
    }

    /// Lets new sites open only at these vertices.
    #[must_use]
    pub fn candidates(self, candidates: &'a [Vertex]) -> Self {
        Self { candidates: Some(candidates), ..self }
    }

    /// Keeps these sites, which must be in the start, where they are.
    #[must_use]
    pub fn existing(self, existing: &'a [Vertex]) -> Self {
        Self { existing, ..self }
    }

    /// A site at a vertex serves at most `capacity(vertex)` of the `demands`, of which there is one
    /// per vertex. The sites of the start must have room for all of them.
    #[must_use]
    pub fn capacities(
        self,
        demands: &'a [f64],
        capacity: &'a (dyn Fn(Vertex) -> f64 + Sync),
    ) -> Self {
        Self { capacities: Some((demands, capacity)), ..self }
    }
}

/// [`improve`] in a connected space.
#[deprecated(note = "use `improve`")]
pub fn refine(
    space: &dyn Space,
    model: &Model<'_>,
    start: &[Vertex],
    options: &Options<'_>,
) -> Result<Vec<Vertex>, Error> {
    let (count, mut spec) = (space.vertex_count(), Spec::new(start.len()));
    spec.weights = Some(model.weights.to_vec());
    spec.candidates = model.candidates.map(<[Vertex]>::to_vec);
    spec.existing = model.existing.to_vec();
    if let Some((demands, capacity)) = model.capacities {
        let places =
            spec.check_for_any_sites(count)?.places().into_iter().chain(spec.existing.clone());
        spec.site_capacities = places.map(|site| (site, capacity(site).max(0.0))).collect();
        spec.demands = Some(demands.to_vec());
    }
    let (instance, mut tree) = (spec.check_for_any_sites(count)?, Vec::new());
    let sites = improve(space, &instance, start, options)?;
    space.search().tree(sites[0], &mut tree)?;
    match Vertex::all(count).find(|vertex| tree[vertex.index()].is_infinite()) {
        Some(lost) if sites.len() > instance.existing().len() => Err(Error::Disconnected(lost)),
        _ => Ok(sites),
    }
}

impl From<flp_model::Error> for Error {
    fn from(error: flp_model::Error) -> Self {
        use flp_model::Error as Model;
        match error {
            Model::WrongCount { what, expected, found } => {
                Self::WrongCount { what, expected, found }
            }
            Model::BadAmount { what, vertex, value } => Self::BadAmount { what, vertex, value },
            Model::Space(error) => Self::Space(error),
            other => Self::Model(other),
        }
    }
}
