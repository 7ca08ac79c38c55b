use flp_graph::Vertex;

use crate::Objective;

/// A problem on the vertices of a space, not yet checked: where do the sites go, so that the
/// objective is least?
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spec {
    /// What is minimised.
    pub objective: Objective,
    /// K, existing sites included; `None` lets the opening costs, or the objective, decide.
    pub site_count: Option<usize>,
    /// Per vertex, how many times its distance counts; `None` for once each.
    pub weights: Option<Vec<f64>>,
    /// Clients of weight 1, which may share a vertex. They take the place of the weights.
    pub agents: Option<Vec<Vertex>>,
    /// Per vertex, how much of a site's capacity it takes; `None` for its weight.
    pub demands: Option<Vec<f64>>,
    /// The most demand that a site may serve. A client goes whole to one site.
    pub capacity: f64,
    /// Capacities of single sites, which take the place of the common one.
    pub site_capacities: Vec<(Vertex, f64)>,
    /// What each new site adds to the cost of the median.
    pub opening_cost: f64,
    /// Opening costs of single sites, which take the place of the common one.
    pub site_opening_costs: Vec<(Vertex, f64)>,
    /// Where a new site may open; `None` for anywhere.
    pub candidates: Option<Vec<Vertex>>,
    /// Sites that are open already.
    pub existing: Vec<Vertex>,
}

impl Spec {
    /// `site_count` sites, which may open anywhere, at no cost, for every vertex with weight 1.
    pub fn new(site_count: impl Into<Option<usize>>) -> Self {
        Self {
            objective: Objective::Median,
            site_count: site_count.into(),
            opening_cost: 0.0,
            site_opening_costs: Vec::new(),
            weights: None,
            agents: None,
            demands: None,
            capacity: f64::INFINITY,
            site_capacities: Vec::new(),
            candidates: None,
            existing: Vec::new(),
        }
    }
}
