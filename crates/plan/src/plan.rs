use std::borrow::Cow;
use std::fmt;

use flp_graph::Vertex;
use flp_graph_io::{Position, VertexList};
use flp_solver::{Solution, Status};

use crate::costs::Costs;
use crate::error::Warning;
use crate::options::Method;
use crate::problem::Problem;

/// Open sites, the site of each client and the true cost, in the user's own ids.
#[derive(Clone)]
pub struct Plan {
    problem: Problem,
    method: Option<Method>,
    solution: Solution,
    /// In the order of the solution's sites.
    sites: Vec<Site>,
}

/// An open site, and what it serves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// The name of its vertex.
    pub id: String,
    /// Its own id, in a list that placed it by coordinates.
    pub name: Option<String>,
    /// Its vertex in the input.
    pub vertex: Vertex,
    /// Where it is, in the input's coordinates.
    pub position: Option<Position>,
    /// Whether it was open already.
    pub existing: bool,
    /// The demand that it serves.
    pub load: f64,
    /// The most demand that it may serve.
    pub capacity: Option<f64>,
    /// How many clients it serves.
    pub clients: usize,
    /// The weighted mean distance to them; `None` if it serves no weight.
    pub mean_distance: Option<f64>,
    /// The largest distance to them.
    pub max_distance: Option<f64>,
}

/// A row of the list of clients, or without one, a vertex.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Client<'a> {
    costs: &'a Costs,
    row: Option<flp_graph_io::Row<'a>>,
    /// Its vertex in the input.
    pub vertex: Vertex,
    /// How many times its distance counts.
    pub weight: f64,
    /// The index of its site in [`Plan::sites`].
    pub site: usize,
    /// The distance to that site.
    pub distance: f64,
}

impl Plan {
    pub(crate) fn new(problem: Problem, method: Option<Method>, solution: Solution) -> Self {
        let mut sites = name_sites(&problem, &solution);
        let plan = Self { problem, method, solution, sites: Vec::new() };
        let mut totals = vec![(0.0, 0.0); sites.len()];
        for client in plan.clients() {
            let (site, (weight, cost)) = (&mut sites[client.site], &mut totals[client.site]);
            site.clients += 1;
            site.max_distance = Some(client.distance.max(site.max_distance.unwrap_or(0.0)));
            *weight += client.weight;
            *cost += client.weight * client.distance;
        }
        for (site, (weight, cost)) in sites.iter_mut().zip(totals) {
            site.mean_distance = (weight > 0.0).then(|| cost / weight);
        }
        Self { sites, ..plan }
    }

    /// The open sites.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// The clients in the order of their list, each with its site.
    pub fn clients(&self) -> impl Iterator<Item = Client<'_>> {
        let list = self.problem.client_list();
        let client = move |vertex: Vertex, row: Option<_>| Client {
            costs: self.costs(),
            row,
            vertex,
            weight: row.map_or(1.0, |row| row.weight),
            site: self.solution.assignment()[vertex.index()] as usize,
            distance: self.solution.distances()[vertex.index()],
        };
        let rows = list.into_iter().flat_map(VertexList::rows);
        let unlisted = if list.is_some() { 0 } else { self.solution.assignment().len() };
        let unlisted = Vertex::all(unlisted).map(move |vertex| client(vertex, None));
        rows.map(move |row| client(row.vertex, Some(row))).chain(unlisted)
    }

    /// The index of the site in whose area a vertex of the input lies; `None` if none reaches it.
    #[inline]
    pub fn site_of(&self, vertex: Vertex) -> Option<usize> {
        let is_reached = self.solution.distances().get(vertex.index())?.is_finite();
        is_reached.then(|| self.solution.assignment()[vertex.index()] as usize)
    }

    /// The sum of weight times distance over the clients.
    pub fn cost(&self) -> f64 {
        self.solution.cost()
    }

    /// A cost that no plan falls below, if one was proven.
    pub fn lower_bound(&self) -> Option<f64> {
        self.solution.lower_bound()
    }

    /// The most that the cost can be above the optimum, as a share of the lower bound.
    pub fn gap(&self) -> Option<f64> {
        self.solution.gap()
    }

    /// Whether the plan is proven optimal, and if not, how the run ended.
    pub fn status(&self) -> Status {
        self.solution.status()
    }

    /// The method that chose the sites; `None` if they were given.
    pub fn method(&self) -> Option<Method> {
        self.method
    }

    /// The problem that this plan answers.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The costs of travel.
    pub fn costs(&self) -> &Costs {
        self.problem.costs()
    }

    /// All that was moved, dropped or guessed, starting with the warnings of the problem.
    pub fn warnings(&self) -> &[Warning] {
        self.problem.warnings()
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut plan = formatter.debug_struct("Plan");
        plan.field("cost", &self.cost()).field("sites", &self.sites).finish_non_exhaustive()
    }
}

impl<'a> Client<'a> {
    /// The id of its row, or the name of its vertex.
    pub fn id(&self) -> Cow<'a, str> {
        self.row.map_or_else(|| self.costs.name(self.vertex), |row| row.id.into())
    }

    /// Where its row placed it, or else where its vertex is.
    pub fn position(&self) -> Option<Position> {
        self.row.and_then(|row| row.position).or_else(|| self.costs.input().position(self.vertex))
    }
}

fn name_sites(problem: &Problem, solution: &Solution) -> Vec<Site> {
    let (vertices, capacities) = (solution.sites(), problem.site_capacities());
    let site = |(&vertex, &load)| Site {
        id: problem.costs.name(vertex).into_owned(),
        name: None,
        vertex,
        position: problem.costs.input().position(vertex),
        existing: false,
        load,
        capacity: capacities.get(&vertex).copied().or(problem.capacity).filter(|c| c.is_finite()),
        clients: 0,
        mean_distance: None,
        max_distance: None,
    };
    let mut sites: Vec<_> = vertices.iter().zip(solution.loads()).map(site).collect();
    for (list, existing) in [(&problem.candidates, false), (&problem.existing, true)] {
        for row in list.iter().flat_map(|list| list.rows()) {
            let Ok(slot) = vertices.binary_search(&row.vertex) else { continue };
            sites[slot].existing = existing;
            if row.id != sites[slot].id {
                sites[slot].name = Some(row.id.to_owned());
            }
        }
    }
    sites
}
