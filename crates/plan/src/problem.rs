use std::sync::Arc;

use flp_graph_io::{Coordinates, ListKind, VertexList};

use crate::costs::Costs;
use crate::embedding::Embedding;
use crate::error::{Error, Result, Warning};
use crate::list::List;
use crate::objective::Objective;

/// Who is to be served, and from where, in the user's own ids. Each list is read and checked as it
/// is given. Clones share the lists.
#[derive(Clone)]
#[must_use]
pub struct Problem {
    pub(crate) costs: Costs,
    pub(crate) site_count: Option<usize>,
    pub(crate) objective: Objective,
    pub(crate) radius: Option<f64>,
    pub(crate) opening_cost: Option<f64>,
    /// `None` for every vertex.
    pub(crate) clients: Option<Arc<VertexList>>,
    has_agents: bool,
    pub(crate) capacity: Option<f64>,
    /// Where sites may open, or the sites to be evaluated.
    pub(crate) candidates: Option<Arc<VertexList>>,
    pub(crate) existing: Option<Arc<VertexList>>,
    pub(crate) embedding: Option<Embedding>,
    pub(crate) warnings: Vec<Warning>,
}

impl Problem {
    /// Every vertex is a client of weight 1, and a site may open at any. In a table, its clients
    /// and its sites take those roles. If a [`Column`](crate::Column) names weights in the input
    /// itself, its clients have those.
    pub fn new(costs: &Costs) -> Self {
        Self {
            costs: costs.clone(),
            site_count: None,
            objective: Objective::Median,
            radius: None,
            opening_cost: None,
            clients: None,
            has_agents: false,
            capacity: None,
            candidates: None,
            existing: None,
            embedding: None,
            warnings: costs.warnings().to_vec(),
        }
    }

    /// One site, where these agents meet. Their weights are optional.
    pub fn meeting(costs: &Costs, agents: impl Into<List>) -> Result<Self> {
        let mut problem = Self { has_agents: true, ..Self::new(costs).k(1) };
        problem.clients = Some(problem.read(agents.into(), ListKind::Agents)?);
        Ok(problem)
    }

    /// The number of sites, existing ones included. Without it there are as many as pay for their
    /// opening costs, if they have any, and otherwise as many as the input states.
    pub fn k(self, site_count: usize) -> Self {
        Self { site_count: Some(site_count), ..self }
    }

    /// What is minimised; otherwise the median.
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// How far from its site a client is still covered. [`Objective::Cover`] and
    /// [`Objective::Fewest`] need it, and with the others a plan tells whom it covers.
    pub fn radius(self, radius: f64) -> Self {
        Self { radius: Some(radius), ..self }
    }

    /// What each new site adds to the cost of the median, unless it has an opening cost of its own.
    pub fn opening_cost(self, cost: f64) -> Self {
        Self { opening_cost: Some(cost), ..self }
    }

    /// The clients, each with a weight and perhaps a demand.
    pub fn weights(mut self, clients: impl Into<List>) -> Result<Self> {
        self.clients = Some(self.read(clients.into(), ListKind::Weights)?);
        Ok(Self { has_agents: false, ..self })
    }

    /// Lets new sites open only at these places, which may have capacities and opening costs.
    pub fn candidates(mut self, candidates: impl Into<List>) -> Result<Self> {
        self.candidates = Some(self.read(candidates.into(), ListKind::Candidates)?);
        Ok(self)
    }

    /// Sites that are open already, which may have capacities.
    pub fn existing(mut self, existing: impl Into<List>) -> Result<Self> {
        self.existing = Some(self.read(existing.into(), ListKind::Existing)?);
        Ok(self)
    }

    /// The most demand that a site may serve, unless it has a capacity of its own.
    pub fn capacity(self, capacity: f64) -> Self {
        Self { capacity: Some(capacity), ..self }
    }

    /// Reuses an embedding of this problem's costs, in the methods that start from one.
    pub fn embedding(mut self, embedding: &Embedding) -> Self {
        self.warnings.extend(embedding.warning.clone());
        Self { embedding: Some(embedding.clone()), ..self }
    }

    /// The costs of travel.
    pub fn costs(&self) -> &Costs {
        &self.costs
    }

    /// Whether the clients are agents that meet at one site.
    pub fn is_meeting(&self) -> bool {
        self.has_agents && self.site_count == Some(1)
    }

    /// The list of clients; `None` if every vertex is one.
    pub fn client_list(&self) -> Option<&VertexList> {
        self.clients.as_deref()
    }

    /// The list of candidates, or in a plan that was evaluated, of its sites.
    pub fn candidate_list(&self) -> Option<&VertexList> {
        self.candidates.as_deref()
    }

    /// The list of existing sites.
    pub fn existing_list(&self) -> Option<&VertexList> {
        self.existing.as_deref()
    }

    /// Every list that the problem has.
    pub fn lists(&self) -> impl Iterator<Item = &VertexList> {
        [self.client_list(), self.candidate_list(), self.existing_list()].into_iter().flatten()
    }

    /// The capacity of the sites that have none of their own.
    pub fn common_capacity(&self) -> Option<f64> {
        self.capacity
    }

    /// The opening cost of the sites that have none of their own.
    pub fn common_opening_cost(&self) -> Option<f64> {
        self.opening_cost
    }

    /// What was moved, dropped or guessed so far, starting with the warnings of the costs.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What the positions of sites and clients mean. A table has those of its list of clients.
    pub fn coordinates(&self) -> Option<Coordinates> {
        self.costs.input().coordinates().or_else(|| self.client_list()?.coordinates())
    }

    /// Does what has to wait until every list has been given.
    pub(crate) fn complete(mut self) -> Result<Self> {
        self.check_objective()?;
        if self.clients.is_none() {
            self.warnings.extend(self.costs.input().weight_hint().map(Warning::new));
            self.clients = self.costs.input().own_clients()?.map(|list| self.adopt(list));
        }
        let checked = self.costs.input().check_choices(self.lists());
        checked.map_err(|error| Error::from(error).after(&self.warnings))?;
        Ok(self)
    }

    pub(crate) fn read(&mut self, list: List, kind: ListKind) -> Result<Arc<VertexList>> {
        Ok(self.adopt(self.costs.input().read_list(list.0, kind)?))
    }

    fn adopt(&mut self, list: VertexList) -> Arc<VertexList> {
        self.warnings.extend(list.warnings().iter().map(Warning::new));
        Arc::new(list)
    }
}
