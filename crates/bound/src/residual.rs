//! What is left to choose: an instance without its capacities, and with its existing sites turned
//! into a fallback for each client.

use flp_graph::{Nearest, Searches, Space, Vertex};
use flp_model::{Instance, LANES};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::{Error, Stop, TOLERANCE};

pub(crate) struct Residual<'a> {
    pub(crate) space: &'a dyn Space,
    pub(crate) stop: Stop<'a>,
    pub(crate) metric: bool,
    pub(crate) clients: Vec<Client>,
    /// In order, and without the existing sites.
    pub(crate) candidates: Vec<Vertex>,
    pub(crate) existing: Vec<Vertex>,
    /// The new sites of the starting solution: as many as there are to open.
    pub(crate) start: Vec<Vertex>,
    pub(crate) start_cost: f64,
    /// The clients' unweighted mean distance in it.
    mean_distance: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Client {
    pub(crate) vertex: Vertex,
    pub(crate) weight: f64,
    /// The cost at the nearest existing site, or else more than any good solution pays in all.
    pub(crate) fallback: f64,
    /// In the starting solution, the distance to its site and that site's number.
    pub(crate) distance: f64,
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
        let start = complete(start, &candidates, sites - existing.len())?;
        let (metric, clients) = (space.is_metric(), Vec::new());
        let mut problem = Self {
            space,
            stop,
            metric,
            clients,
            candidates,
            existing,
            start,
            start_cost: 0.0,
            mean_distance: 0.0,
        };
        problem.add_clients(instance.weights())?;
        Ok(problem)
    }

    /// The number of sites to choose.
    pub(crate) fn openings(&self) -> usize {
        self.start.len()
    }

    /// Whether no choice of sites is better than the start, on the face of it.
    pub(crate) fn is_trivial(&self) -> bool {
        self.start_cost == 0.0 || [0, self.candidates.len()].contains(&self.openings())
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
        (client.weight * self.mean_distance).min(self.start_cost / self.openings() as f64)
    }

    pub(crate) fn rounding(&self, magnitude: f64) -> f64 {
        rounding(self.clients.len() + self.openings(), magnitude)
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
        for (vertex, &weight) in Vertex::all(weights.len()).zip(weights) {
            let (distance, owner) =
                (served.distances[vertex.index()], served.owners[vertex.index()]);
            if weight > 0.0 && !distance.is_finite() {
                return Err(Error::Unreachable { client: vertex });
            } else if weight > 0.0 {
                self.start_cost += weight * distance;
                self.clients.push(Client { vertex, weight, fallback: 0.0, distance, owner });
            }
        }
        let total: f64 = self.clients.iter().map(|client| client.distance).sum();
        self.mean_distance = total / self.clients.len().max(1) as f64;
        let existing =
            (!self.existing.is_empty()).then(|| self.nearest(&self.existing)).transpose()?;
        for client in &mut self.clients {
            let distance = existing
                .as_ref()
                .map_or(f64::INFINITY, |nearest| nearest.distances[client.vertex.index()]);
            client.fallback = (client.weight * distance).min(2.0 * self.start_cost);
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
