use flp_graph::{Space, Vertex};

use crate::{Error, Instance};

/// Where do K sites go, so that the weighted distance from each client to its site is least?
///
/// The paper's four problems are all this one:
///
/// ```
/// use flp_solver::{Problem, Vertex};
///
/// let meeting = Problem::meeting([3, 8, 8].map(Vertex::new));
/// let k_median = Problem::new(2);
/// let weighted = Problem::new(2).weights([1.0, 0.0, 4.5]);
/// let capacitated = Problem::new(2).capacity(100.0);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub(crate) site_count: usize,
    pub(crate) clients: Clients,
    pub(crate) demands: Option<Vec<f64>>,
    pub(crate) capacity: f64,
    pub(crate) site_capacities: Vec<(Vertex, f64)>,
    pub(crate) candidates: Option<Vec<Vertex>>,
    pub(crate) existing: Vec<Vertex>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Clients {
    Everyone,
    Weights(Vec<f64>),
    Agents(Vec<Vertex>),
}

impl Problem {
    /// `site_count` sites, which may open anywhere, for every vertex with weight 1.
    pub fn new(site_count: usize) -> Self {
        Self {
            site_count,
            clients: Clients::Everyone,
            demands: None,
            capacity: f64::INFINITY,
            site_capacities: Vec::new(),
            candidates: None,
            existing: Vec::new(),
        }
    }

    /// One site, where agents that start at these vertices meet. Agents may share a vertex.
    pub fn meeting(agents: impl IntoIterator<Item = Vertex>) -> Self {
        Self { clients: Clients::Agents(agents.into_iter().collect()), ..Self::new(1) }
    }

    /// Per vertex, how many times its distance counts.
    #[must_use]
    pub fn weights(self, weights: impl Into<Vec<f64>>) -> Self {
        Self { clients: Clients::Weights(weights.into()), ..self }
    }

    /// Per vertex, how much of a site's capacity it takes. Without this, its weight.
    #[must_use]
    pub fn demands(self, demands: impl Into<Vec<f64>>) -> Self {
        Self { demands: Some(demands.into()), ..self }
    }

    /// The most demand that a site may serve. A client goes whole to one site.
    #[must_use]
    pub fn capacity(self, capacity: f64) -> Self {
        Self { capacity, ..self }
    }

    /// Capacities of single sites, which take the place of the common one.
    #[must_use]
    pub fn site_capacities(self, capacities: impl IntoIterator<Item = (Vertex, f64)>) -> Self {
        Self { site_capacities: capacities.into_iter().collect(), ..self }
    }

    /// Lets new sites open only at these vertices.
    #[must_use]
    pub fn candidates(self, candidates: impl IntoIterator<Item = Vertex>) -> Self {
        Self { candidates: Some(candidates.into_iter().collect()), ..self }
    }

    /// Sites that are open already. They count toward the number of sites.
    #[must_use]
    pub fn existing(self, existing: impl IntoIterator<Item = Vertex>) -> Self {
        Self { existing: existing.into_iter().collect(), ..self }
    }

    /// Checks the problem against `space` and fills in the defaults, for a method of your own.
    /// [`solve`](crate::solve) and [`evaluate`](crate::evaluate) do this themselves.
    pub fn check(&self, space: &dyn Space) -> Result<Instance<'_>, Error> {
        Instance::new(self, space.vertex_count())
    }
}
