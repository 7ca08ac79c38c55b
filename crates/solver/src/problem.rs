use flp_graph::{Space, Vertex};
use flp_model::{Instance, Objective, Spec};

use crate::Error;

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
///
/// Any [`Spec`] converts into one: that of a cost matrix, or of rows that share vertices.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem(pub(crate) Spec);

impl From<Spec> for Problem {
    fn from(spec: Spec) -> Self {
        Self(spec)
    }
}

impl Problem {
    /// `site_count` sites, which may open anywhere, for every vertex with weight 1.
    pub fn new(site_count: usize) -> Self {
        Self(Spec::new(site_count))
    }

    /// As many sites as pay for their [opening costs](Self::opening_cost).
    pub fn any_number() -> Self {
        Self(Spec::new(None))
    }

    /// The fewest sites that have every client of positive weight within `radius`.
    pub fn fewest(radius: f64) -> Self {
        Self::any_number().objective(Objective::Fewest { radius })
    }

    /// What is minimised, in place of the weighted distance.
    #[must_use]
    pub fn objective(self, objective: Objective) -> Self {
        self.with(|spec| spec.objective = objective)
    }

    /// What each new site adds to the cost of the median.
    #[must_use]
    pub fn opening_cost(self, cost: f64) -> Self {
        self.with(|spec| spec.opening_cost = cost)
    }

    /// Opening costs of single sites, which take the place of the common one.
    #[must_use]
    pub fn site_opening_costs(self, costs: impl IntoIterator<Item = (Vertex, f64)>) -> Self {
        self.with(|spec| spec.site_opening_costs = costs.into_iter().collect())
    }

    /// One site, where agents that start at these vertices meet. Agents may share a vertex.
    pub fn meeting(agents: impl IntoIterator<Item = Vertex>) -> Self {
        Self::new(1).with(|spec| spec.agents = Some(agents.into_iter().collect()))
    }

    /// Per vertex, how many times its distance counts.
    #[must_use]
    pub fn weights(self, weights: impl Into<Vec<f64>>) -> Self {
        self.with(|spec| (spec.weights, spec.agents) = (Some(weights.into()), None))
    }

    /// Per vertex, how much of a site's capacity it takes. Without this, its weight.
    #[must_use]
    pub fn demands(self, demands: impl Into<Vec<f64>>) -> Self {
        self.with(|spec| spec.demands = Some(demands.into()))
    }

    /// The most demand that a site may serve. A client goes whole to one site.
    #[must_use]
    pub fn capacity(self, capacity: f64) -> Self {
        self.with(|spec| spec.capacity = capacity)
    }

    /// Capacities of single sites, which take the place of the common one.
    #[must_use]
    pub fn site_capacities(self, capacities: impl IntoIterator<Item = (Vertex, f64)>) -> Self {
        self.with(|spec| spec.site_capacities = capacities.into_iter().collect())
    }

    /// Lets new sites open only at these vertices.
    #[must_use]
    pub fn candidates(self, candidates: impl IntoIterator<Item = Vertex>) -> Self {
        self.with(|spec| spec.candidates = Some(candidates.into_iter().collect()))
    }

    /// Sites that are open already. They count toward the number of sites.
    #[must_use]
    pub fn existing(self, existing: impl IntoIterator<Item = Vertex>) -> Self {
        self.with(|spec| spec.existing = existing.into_iter().collect())
    }

    fn with(mut self, change: impl FnOnce(&mut Spec)) -> Self {
        change(&mut self.0);
        self
    }

    /// Checks the problem against `space` and fills in the defaults, for a method of your own.
    /// [`solve`](crate::solve) and [`evaluate`](crate::evaluate) do this themselves.
    pub fn check(&self, space: &dyn Space) -> Result<Instance<'_>, Error> {
        if space.is_bipartite()
            && (self.0.candidates.is_none() || self.0.weights.is_none() && self.0.agents.is_none())
        {
            return Err(Error::NoRoles);
        }
        self.instance(space.vertex_count(), Spec::check)
    }

    /// The instance that `check` makes for a space of this size.
    pub(crate) fn instance(
        &self,
        vertices: usize,
        check: fn(&Spec, usize) -> Result<Instance<'_>, flp_model::Error>,
    ) -> Result<Instance<'_>, Error> {
        if vertices == 0 {
            return Err(Error::EmptySpace);
        }
        if self.0.agents.as_ref().is_some_and(Vec::is_empty) {
            return Err(Error::NoAgents);
        }
        match check(&self.0, vertices).map_err(Error::from) {
            Ok(instance) if instance.weights().iter().all(|&w| w == 0.0) => Err(Error::NoWeight),
            Err(Error::TooFewCandidates { sites, .. }) if self.0.candidates.is_none() => {
                Err(Error::TooManySites { sites, vertices })
            }
            checked => checked,
        }
    }
}
