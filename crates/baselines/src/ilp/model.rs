//! The variables and coefficients of the ILP, free of any back end.

use flp_bound::{Fixing, Place};
use flp_graph::Vertex;
use flp_model::{Column, Objective, Table};
use flp_solver::Solution;
use rayon::prelude::*;

use crate::error::{Error, MAX_BYTES};
use crate::run::Run;
use crate::table::Axes;

/// An answer is proven once nothing can be cheaper by this share of its cost.
pub(super) const PROOF_GAP: f64 = 4e-10;

/// What a back end holds for one pair: a column, a row, and their share of the factors.
const BYTES_PER_PAIR: u64 = 1500;

/// The evaluator lets a load pass its capacity by this share.
const LOAD_ROUNDING: f64 = 1e-9;

pub(super) struct Model {
    /// `None` if any number may open.
    pub(super) site_count: Option<usize>,
    pub(super) clients: Vec<Vertex>,
    /// Per client; whole numbers if the real demands are whole or all alike.
    pub(super) demands: Vec<f64>,
    pub(super) places: Vec<Place>,
    /// A column per place, with the clients that it may serve. A client whose fallback is finite
    /// may go without a site.
    pub(super) table: Table<'static>,
    /// The best solution so far. The model holds every solution that costs no more.
    pub(super) start: Option<Answer>,
    /// The cost of `start`, and without one a cost above any solution's.
    pub(super) ceiling: f64,
    /// Whether every solution's cost is a whole number.
    pub(super) whole_costs: bool,
    /// Whether a site that is partly open has only that part of its capacity.
    pub(super) linked_capacities: bool,
}

/// Sites and an assignment.
#[derive(Clone)]
pub(super) struct Answer {
    pub(super) sites: Vec<Vertex>,
    /// Each client and its site, in order.
    pub(super) assignment: Vec<(Vertex, Vertex)>,
}

impl Answer {
    pub(super) fn site_of(&self, client: Vertex) -> Option<Vertex> {
        let at = self.assignment.binary_search_by_key(&client, |&(client, _)| client).ok()?;
        Some(self.assignment[at].1)
    }
}

impl Model {
    /// The model of `objective` without the variables that `fixing` rules out; `None` if the run is stopped.
    pub(super) fn new(
        run: &Run<'_>,
        objective: Objective,
        best: Option<&Solution>,
        fixing: Option<Fixing<'_>>,
    ) -> Result<Option<Self>, Error> {
        let instance = &run.instance;
        let mut axes = Axes::unchecked(instance);
        axes.places.retain(|&place| fixing.is_none_or(|fixing| fixing.can_open(place)));
        // Fixing leaves a place at least about the clients that a site has.
        check_size(axes.places.len() * axes.clients.len() / instance.site_count())?;
        let Some(table) = axes.measure(run.space, run.stop)? else { return Ok(None) };

        let Axes { places, clients } = axes;
        let real_demands: Vec<f64> =
            clients.iter().map(|client| instance.demands()[client.index()]).collect();
        let unit = whole_unit(&real_demands);
        let demands: Vec<f64> =
            real_demands.iter().map(|demand| demand / unit.unwrap_or(1.0)).collect();
        let capacity = |place| match unit {
            Some(unit) => (instance.capacity(place) / unit * (1.0 + LOAD_ROUNDING)).floor(),
            None => instance.capacity(place) * (1.0 + LOAD_ROUNDING),
        };
        let pairs = |row: usize| {
            let (place, capacity) = (places[row], capacity(places[row]));
            let (clients, demands) = (&clients, &demands);
            let distances = table[row * clients.len()..][..clients.len()].iter().enumerate();
            distances.filter_map(move |(client, &distance)| {
                let cost = objective.cost(instance.weights()[clients[client].index()], distance);
                let allowed = cost.is_finite()
                    && demands[client] <= capacity
                    && fixing
                        .is_none_or(|fixing| fixing.can_serve(clients[client], place, distance));
                allowed.then_some((client, cost))
            })
        };
        check_size((0..places.len()).into_par_iter().map(|row| pairs(row).count()).sum())?;
        let columns = (0..places.len()).into_par_iter().map(|row| pairs(row).collect()).collect();
        let fallback = |client: &Vertex| objective.fallback(instance.weights()[client.index()]);
        let mut table = Table::new(columns, clients.iter().map(fallback).collect());
        table.opening_costs = places.iter().map(|&place| instance.opening_cost(place)).collect();
        let place = |&vertex: &Vertex| {
            let exists = instance.existing().binary_search(&vertex).is_ok();
            Place::new(
                vertex,
                capacity(vertex),
                exists || fixing.is_some_and(|it| it.must_open(vertex)),
            )
        };
        let places = places.iter().map(place).collect();

        let costs = || {
            let entries = table.columns.iter().flat_map(Column::entries).map(|(_, cost)| cost);
            entries.chain(table.fallbacks.iter().copied().filter(|cost| cost.is_finite()))
        };
        let above_all = || {
            let serving = clients.len() as f64 * costs().fold(0.0, f64::max);
            (2.0 * (serving + table.opening_costs.iter().sum::<f64>())).max(1e-200)
        };
        let start = best.map(|best| {
            let is_served = |at: &&Vertex| {
                let weight = instance.weights()[at.index()];
                objective.cost(weight, best.distances()[at.index()]).is_finite()
            };
            let site_of = |&client: &Vertex| {
                (client, best.sites()[best.assignment()[client.index()] as usize])
            };
            let assignment = clients.iter().filter(is_served).map(site_of).collect();
            Answer { sites: best.sites().to_vec(), assignment }
        });
        let whole_costs = costs().chain(table.opening_costs.clone()).all(|it| it.fract() == 0.0);
        Ok(Some(Self {
            site_count: instance.spec().site_count,
            ceiling: best.map_or_else(above_all, Solution::cost),
            whole_costs,
            linked_capacities: false,
            start,
            clients,
            demands,
            places,
            table,
        }))
    }

    /// Whether the solutions that cost at least `bound` hold none that is cheaper than `cost`.
    #[cfg(not(feature = "highs"))]
    pub(super) fn rules_out(&self, bound: f64, cost: f64) -> bool {
        self.round_up(bound) >= cost * (1.0 - PROOF_GAP)
    }

    /// The least that a solution can cost if none costs less than `bound`.
    pub(super) fn round_up(&self, bound: f64) -> f64 {
        if self.whole_costs { bound.max((bound - 1e-7 * self.ceiling).ceil()) } else { bound }
    }

    /// Each place, and the clients that it may serve with their costs.
    pub(super) fn pairs(
        &self,
    ) -> impl Iterator<Item = (&Place, impl Iterator<Item = (usize, f64)> + Clone)> {
        self.places.iter().zip(self.table.columns.iter().map(Column::entries))
    }

    /// The clients that may go without a site.
    pub(super) fn optional_clients(&self) -> impl Iterator<Item = usize> {
        (0..self.clients.len()).filter(|&client| self.table.fallbacks[client].is_finite())
    }

    /// Removes what probing rules out of any solution as good as `best`. Probing knows no capacities,
    /// so it is left out where they add to that cost.
    pub(super) fn probe(&mut self, best: &Solution, run: &Run<'_>) {
        let is_open = |&at: &usize| best.sites().contains(&self.places[at].vertex);
        let open: Vec<usize> = (0..self.places.len()).filter(is_open).collect();
        if self.table.cost(&open) >= best.cost() * (1.0 - PROOF_GAP) {
            let start = self.costs_in(best, run);
            let Self { table, places, site_count, .. } = self;
            flp_bound::probe(table, places, *site_count, &start, best.cost(), run.stop);
        }
    }

    /// What each client costs in `solution`.
    fn costs_in(&self, solution: &Solution, run: &Run<'_>) -> Vec<f64> {
        let (objective, weights) = (run.instance.objective(), run.instance.weights());
        let cost =
            |at: &Vertex| objective.paid(weights[at.index()], solution.distances()[at.index()]);
        self.clients.iter().map(cost).collect()
    }

    /// Removes what the capacities rule out of any solution as good as `best`, and returns a bound.
    pub(super) fn tighten(&mut self, best: &Solution, run: &Run<'_>) -> Result<f64, Error> {
        let start = self.costs_in(best, run);
        let enough = self.ceiling * (1.0 - PROOF_GAP) - if self.whole_costs { 0.5 } else { 0.0 };
        let Self { table, places, demands, site_count, .. } = self;
        let bound = flp_bound::tighten(
            table,
            places,
            demands,
            *site_count,
            &start,
            best.cost(),
            enough,
            run.stop,
        )?;
        Ok(self.round_up(bound))
    }
}

/// An amount of which every demand is a whole multiple, where that is plain. Capacities can then
/// be rounded down to it, which spares the search the fractions that are left over.
fn whole_unit(demands: &[f64]) -> Option<f64> {
    let least = demands.iter().copied().filter(|&demand| demand > 0.0).reduce(f64::min)?;
    [least, 1.0]
        .into_iter()
        .find(|unit| demands.iter().all(|demand| (demand / unit).fract() == 0.0))
}

pub(super) fn check_size(variables: usize) -> Result<(), Error> {
    let bytes = (variables as u64).saturating_mul(BYTES_PER_PAIR);
    if bytes <= MAX_BYTES { Ok(()) } else { Err(Error::IlpTooLarge { variables, bytes }) }
}
