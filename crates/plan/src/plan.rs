use std::borrow::Cow;
use std::fmt;

use flp_graph::Vertex;
use flp_graph_io::Position;
use flp_solver::{Solution, Status};

use crate::costs::Costs;
use crate::error::Warning;
use crate::objective::Objective;
use crate::options::Method;
use crate::placement::{Placed, Placement};
use crate::problem::Problem;
use crate::site::{Site, name_sites};

/// Open sites, the site of each client and the true cost, in the user's own ids.
#[derive(Clone)]
pub struct Plan {
    placement: Placement,
    method: Option<Method>,
    solution: Solution,
    /// In the order of the solution's sites.
    sites: Vec<Site>,
}

/// A row of the list of clients, or without one, a vertex.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Client<'a> {
    costs: &'a Costs,
    placed: Placed<'a>,
    /// How many times its distance counts.
    pub weight: f64,
    /// The index of its site in [`Plan::sites`]; `None` if no site reaches it or has room for it,
    /// which only coverage, or a row without weight, allows.
    pub site: Option<usize>,
    /// The distance to that site; infinite if there is none.
    pub distance: f64,
    /// Whether that is within the radius, if the problem has one.
    pub covered: Option<bool>,
}

impl Plan {
    pub(crate) fn new(placement: Placement, method: Option<Method>, solution: Solution) -> Self {
        let mut sites = name_sites(&placement, &solution);
        let mut plan = Self { placement, method, solution, sites: Vec::new() };
        let mut totals = vec![(0.0, 0.0); sites.len()];
        let mut unserved = 0;
        for client in plan.clients() {
            let Some(index) = client.site else {
                unserved += usize::from(client.weight > 0.0);
                continue;
            };
            let (site, (weight, cost)) = (&mut sites[index], &mut totals[index]);
            site.clients += 1;
            site.max_distance = Some(client.distance.max(site.max_distance.unwrap_or(0.0)));
            *weight += client.weight;
            *cost += client.weight * client.distance;
        }
        for (site, (weight, cost)) in sites.iter_mut().zip(totals) {
            site.mean_distance = (weight > 0.0).then(|| cost / weight);
        }
        if unserved > 0 {
            plan.placement.problem.warnings.push(Warning::new(format_args!(
                "no site reaches, or has room for, {unserved} of the clients that are not \
                 covered: they are assigned to none"
            )));
        }
        Self { sites, ..plan }
    }

    /// The open sites.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// The clients in the order of their list, each with its site.
    pub fn clients(&self) -> impl Iterator<Item = Client<'_>> {
        let legs = self.costs().legs();
        self.placement.clients().map(move |placed| Client {
            costs: self.costs(),
            placed,
            weight: placed.row.map_or(1.0, |row| row.weight),
            site: self.site_of(placed.vertex),
            distance: legs * self.solution.distances()[placed.vertex.index()],
            covered: self.covers(placed.vertex),
        })
    }

    /// The index of the site in whose area a vertex of the input lies; `None` if none reaches it.
    #[inline]
    pub fn site_of(&self, vertex: Vertex) -> Option<usize> {
        let is_reached = self.solution.distances().get(vertex.index())?.is_finite();
        is_reached.then(|| self.solution.assignment()[vertex.index()] as usize)
    }

    /// Whether a vertex of the input is within the radius of its site, if the problem has a radius.
    #[inline]
    pub fn covers(&self, vertex: Vertex) -> Option<bool> {
        let distance = self.costs().legs() * self.solution.distances().get(vertex.index())?;
        Some(distance <= flp_model::reach_of(self.radius()?))
    }

    /// What the cost is.
    pub fn objective(&self) -> Objective {
        self.problem().objective
    }

    /// How far from its site a client is still covered.
    pub fn radius(&self) -> Option<f64> {
        self.problem().radius
    }

    /// The weight of the clients that are covered, if the problem has a radius.
    pub fn covered_weight(&self) -> Option<f64> {
        let covered = self.clients().filter(|client| client.covered == Some(true));
        self.radius().map(|_| covered.fold(0.0, |sum, client| sum + client.weight))
    }

    /// The weight of all the clients.
    pub fn total_weight(&self) -> f64 {
        self.clients().map(|client| client.weight).sum()
    }

    /// The client of positive weight that is farthest from its site; of equals, the first.
    pub fn worst_served(&self) -> Option<Client<'_>> {
        let clients = self.clients().filter(|client| client.weight > 0.0);
        clients.reduce(|worst, next| if next.distance > worst.distance { next } else { worst })
    }

    /// The value of the [`objective`](Self::objective).
    pub fn cost(&self) -> f64 {
        self.problem().cost_scale() * self.solution.cost()
    }

    /// A cost that no plan falls below, if one was proven.
    pub fn lower_bound(&self) -> Option<f64> {
        self.solution.lower_bound().map(|bound| self.problem().cost_scale() * bound)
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
        &self.placement.problem
    }

    /// The costs of travel.
    pub fn costs(&self) -> &Costs {
        self.problem().costs()
    }

    /// All that was moved, dropped or guessed, starting with the warnings of the problem.
    pub fn warnings(&self) -> &[Warning] {
        self.problem().warnings()
    }

    /// The warnings of the first of `plans`, and those that the others add.
    pub(crate) fn warnings_of<'a>(plans: impl IntoIterator<Item = &'a Self>) -> Vec<Warning> {
        let mut plans = plans.into_iter();
        let mut warnings = plans.next().map_or(&[][..], Self::warnings).to_vec();
        for warning in plans.flat_map(Self::warnings) {
            if !warnings.contains(warning) {
                warnings.push(warning.clone());
            }
        }
        warnings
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
        self.placed.row.map_or_else(|| self.costs.name(self.placed.vertex), |row| row.id.into())
    }

    /// Its row in the list of clients, from 0; `None` without a list.
    pub fn row(&self) -> Option<usize> {
        self.placed.row.map(|row| row.index)
    }

    /// Its vertex in the input; `None` if it lies between the points of a point set.
    pub fn vertex(&self) -> Option<Vertex> {
        (!self.placed.is_added).then(|| self.placed.input_vertex())
    }

    /// Where its row placed it, or else where its vertex is.
    pub fn position(&self) -> Option<Position> {
        let own = self.placed.row.and_then(|row| row.position);
        own.or_else(|| self.costs.input().position(self.vertex()?))
    }

    /// How far it was moved to reach its vertex, which [`distance`](Self::distance) leaves out:
    /// metres for longitude and latitude, and otherwise the coordinates' unit.
    pub fn snap_distance(&self) -> f64 {
        self.placed.row.filter(|_| !self.placed.is_added).map_or(0.0, |row| row.snap_distance)
    }
}
