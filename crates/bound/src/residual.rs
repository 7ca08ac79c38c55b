//! What is left to choose: an instance without its capacities, and with its existing sites turned
//! into a fallback for each client.

use flp_graph::{Nearest, Searches, Space, Vertex};
use flp_model::{Instance, LANES, Objective};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::choice::Openings;
use crate::{Error, Stop, TOLERANCE};

#[derive(Clone)]
pub(crate) struct Residual<'a> {
    pub(crate) space: &'a dyn Space,
    pub(crate) stop: Stop<'a>,
    pub(crate) metric: bool,
    pub(crate) objective: Objective,
    /// Whether a single site can be chosen by comparing trees.
    is_plain: bool,
    pub(crate) clients: Vec<Client>,
    /// In order, and without the existing sites.
    pub(crate) candidates: Vec<Vertex>,
    /// Per candidate, or empty.
    opening_costs: Vec<f64>,
    pub(crate) existing: Vec<Vertex>,
    /// What the existing sites cost. Every other cost here leaves it out.
    pub(crate) settled: f64,
    /// If the count is free, the most that a solution as good as the start can have.
    pub(crate) openings: Openings,
    /// The new sites of the starting solution.
    pub(crate) start: Vec<Vertex>,
    pub(crate) start_cost: f64,
    /// The usual cost of a unit of weight in it.
    pub(crate) mean_rate: f64,
    /// Whether every cost is known to be a whole number.
    is_integral: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Client {
    pub(crate) vertex: Vertex,
    pub(crate) weight: f64,
    /// The cost at the nearest existing site, or else more than any good solution pays in all.
    pub(crate) fallback: f64,
    /// In the starting solution, the cost of a unit of its weight, and its site's number.
    pub(crate) rate: f64,
    pub(crate) owner: u32,
}

impl<'a> Residual<'a> {
    pub(crate) fn new(
        space: &'a dyn Space,
        instance: &Instance<'_>,
        start: &[Vertex],
        stop: Stop<'a>,
    ) -> Result<Self, Error> {
        let (expected, found) = (space.vertex_count(), instance.weights().len());
        if found != expected {
            return Err(flp_graph::Error::WrongCount { what: "weights", expected, found }.into());
        }
        let (objective, is_free) = (instance.objective(), instance.is_count_free());
        if objective == Objective::Centre {
            return Err(Error::NoSum);
        }
        let (existing, candidates) = (instance.existing().to_vec(), instance.places());
        let (sites, places) = (instance.site_count(), existing.len() + candidates.len());
        if !(existing.len().max(1)..=places).contains(&sites) {
            return Err(Error::BadSiteCount { sites, existing: existing.len(), places });
        }
        let mut start = start.to_vec();
        start.sort_unstable();
        start.dedup();
        start.last().map(|last| last.index_in(expected)).transpose()?;
        start.retain(|site| existing.binary_search(site).is_err());
        if start.len() + existing.len() > sites {
            return Err(Error::StartTooLarge { found: start.len() + existing.len(), sites });
        }
        let count = sites - existing.len();
        let size = if is_free { start.len().max(usize::from(existing.is_empty())) } else { count };
        let start = complete(start, &candidates, size)?;
        let priced = candidates.iter().filter(|_| instance.has_opening_costs());
        let mut problem = Self {
            space,
            stop,
            metric: space.is_metric(),
            objective,
            is_plain: instance.is_plain_median(),
            clients: Vec::new(),
            opening_costs: priced.map(|&site| instance.opening_cost(site)).collect(),
            settled: instance.opening_costs(&existing),
            openings: Openings { count, is_free },
            start_cost: instance.opening_costs(&start),
            candidates,
            existing,
            start,
            mean_rate: 0.0,
            is_integral: false,
        };
        problem.add_clients(instance.weights())?;
        if is_free && problem.least_opening_cost() > 0.0 {
            let affordable = problem.start_cost * (1.0 + TOLERANCE) / problem.least_opening_cost();
            problem.openings.count = count.min(affordable as usize);
        }
        Ok(problem)
    }

    /// Takes the start to cost `cost`, as it does under the capacities of `instance`, whose existing
    /// sites are candidates here.
    pub(crate) fn raise_start_cost(&mut self, cost: f64, instance: &Instance<'_>) {
        self.start_cost = cost;
        self.clients.iter_mut().for_each(|client| client.fallback = 2.0 * cost);
        let least = instance
            .places()
            .iter()
            .map(|&site| instance.opening_cost(site))
            .fold(f64::INFINITY, f64::min);
        if self.openings.is_free && least > 0.0 {
            let affordable = (cost * (1.0 + TOLERANCE) / least) as usize;
            self.openings.count =
                self.candidates.len().min(affordable.saturating_add(instance.existing().len()));
        }
    }

    /// The same problem for other clients.
    pub(crate) fn with_clients(&self, clients: Vec<Client>) -> Self {
        Self { clients, ..self.clone() }
    }

    /// About how many sites a good solution opens; at least 1.
    pub(crate) fn usual_openings(&self) -> usize {
        self.start.len().max(1)
    }

    /// Whether no choice of sites is better than the start, on the face of it.
    pub(crate) fn is_trivial(&self) -> bool {
        let Openings { count, is_free } = self.openings;
        self.start_cost == 0.0 || count == 0 || !is_free && count == self.candidates.len()
    }

    /// Whether it is the choice of one site for the least sum of distances.
    pub(crate) fn is_single(&self) -> bool {
        self.is_plain && self.openings.count == 1
    }

    /// The opening cost of each of `sites`, or nothing if no site has one.
    pub(crate) fn opening_costs(&self, sites: impl Iterator<Item = Vertex>) -> Vec<f64> {
        let cost = |site| self.opening_costs.get(self.candidates.binary_search(&site).ok()?);
        sites.take_while(|_| !self.opening_costs.is_empty()).filter_map(cost).copied().collect()
    }

    pub(crate) fn least_opening_cost(&self) -> f64 {
        self.opening_costs.iter().copied().reduce(f64::min).unwrap_or(0.0)
    }

    /// The least that a solution can cost if none costs less than `bound`.
    pub(crate) fn round_up(&self, bound: f64) -> f64 {
        if self.is_integral { bound.ceil() } else { bound }
    }

    /// A bound above this proves the start optimal.
    pub(crate) fn cutoff(&self) -> f64 {
        if self.is_integral { self.start_cost - 1.0 } else { self.start_cost * (1.0 - TOLERANCE) }
    }

    /// A value per client, and zeros up to a whole number of tiles.
    pub(crate) fn per_client(&self, value: impl FnMut(&Client) -> f64) -> Vec<f64> {
        let mut values: Vec<_> = self.clients.iter().map(value).collect();
        values.resize(values.len().next_multiple_of(LANES), 0.0);
        values
    }

    pub(crate) fn fallbacks(&self) -> Vec<f64> {
        self.per_client(|client| client.fallback)
    }

    /// The size of cost that matters to a client, even if it pays nothing at the start.
    pub(crate) fn typical_cost(&self, client: &Client) -> f64 {
        (client.weight * self.mean_rate).min(self.start_cost / self.usual_openings() as f64)
    }

    pub(crate) fn rounding(&self, magnitude: f64) -> f64 {
        rounding(self.clients.len() + self.start.len(), magnitude)
    }

    /// Fails if `bound` is above the start's cost by more than rounding.
    pub(crate) fn check(&self, bound: f64) -> Result<f64, Error> {
        check_bound(bound, self.start_cost)
    }

    pub(crate) fn nearest(&self, sites: &[Vertex]) -> Result<Nearest, Error> {
        Ok(Searches::new(self.space).nearest(sites)?)
    }

    /// Puts clients that are near each other next to each other, so that they fill tiles.
    pub(crate) fn sort_clients(&mut self) -> Result<(), Error> {
        if self.space.is_bipartite() {
            self.clients.sort_by_key(|client| client.owner);
            return Ok(());
        }
        let vertices: Vec<_> = self.clients.iter().map(|client| client.vertex).collect();
        let (searches, centres) =
            (Searches::new(self.space), sample(&vertices, vertices.len().div_ceil(LANES)));
        let fine = searches.nearest_roughly(&centres)?.owners;
        let coarse =
            searches.nearest_roughly(&sample(&centres, centres.len().div_ceil(LANES)))?.owners;
        self.clients.sort_by_cached_key(|client| {
            let cell = fine[client.vertex.index()];
            (coarse[centres[cell as usize].index()], cell)
        });
        Ok(())
    }

    fn add_clients(&mut self, weights: &[f64]) -> Result<(), Error> {
        let served = self.nearest(&[&self.start[..], &self.existing].concat())?;
        let is_count = matches!(self.objective, Objective::Fewest { .. });
        for (vertex, &weight) in Vertex::all(weights.len()).zip(weights).filter(|it| *it.1 > 0.0) {
            let (distance, owner) =
                (served.distances[vertex.index()], served.owners[vertex.index()]);
            let cost = self.objective.paid(weight, distance);
            if !cost.is_finite() {
                return Err(Error::Unreachable { client: vertex });
            }
            let rate = if self.objective.radius().is_some() { cost / weight } else { distance };
            let weight = if is_count { 1.0 } else { weight };
            self.start_cost += cost;
            self.clients.push(Client { vertex, weight, fallback: 0.0, rate, owner });
        }
        let sum = |term: fn(&Client) -> f64| self.clients.iter().map(term).sum::<f64>();
        self.mean_rate = match self.is_plain {
            true => sum(|client| client.rate) / self.clients.len().max(1) as f64,
            false => self.start_cost / sum(|client| client.weight),
        };
        self.is_integral = self.objective.radius().is_some()
            && sum(|client| client.weight) < 1e12
            && self.clients.iter().all(|client| client.weight.fract() == 0.0);
        let existing =
            (!self.existing.is_empty()).then(|| self.nearest(&self.existing)).transpose()?;
        for client in &mut self.clients {
            let distance = existing
                .as_ref()
                .map_or(f64::INFINITY, |nearest| nearest.distances[client.vertex.index()]);
            client.fallback =
                self.objective.paid(client.weight, distance).min(2.0 * self.start_cost);
        }
        Ok(())
    }
}

/// Up to `amount` of `items`, scattered but always the same.
pub(crate) fn sample<T: Copy>(items: &[T], amount: usize) -> Vec<T> {
    items.choose_multiple(&mut Xoshiro256PlusPlus::seed_from_u64(0), amount).copied().collect()
}

/// The most that rounding moves a sum of so many `terms` that add up to `magnitude`, with room for
/// distances that differ in the last bits from one direction to the other.
pub(crate) fn rounding(terms: usize, magnitude: f64) -> f64 {
    (terms + 4096) as f64 * f64::EPSILON * magnitude
}

/// A bound that passes the cost of a solution by more than rounding is a fault, never a proof.
pub(crate) fn check_bound(bound: f64, cost: f64) -> Result<f64, Error> {
    match bound <= cost * (1.0 + TOLERANCE) {
        true => Ok(bound.clamp(0.0, cost)),
        false => Err(Error::AboveCost { bound, cost }),
    }
}

/// Adds candidates to the sorted `start` until it has `size` sites.
fn complete(
    mut start: Vec<Vertex>,
    candidates: &[Vertex],
    size: usize,
) -> Result<Vec<Vertex>, Error> {
    if let Some(&site) = start.iter().find(|site| candidates.binary_search(site).is_err()) {
        return Err(Error::NotACandidate { site });
    }
    let mut spare = sample(candidates, size);
    spare.retain(|site| start.binary_search(site).is_err());
    start.extend(&spare[..size - start.len()]);
    Ok(start)
}
