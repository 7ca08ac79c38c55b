//! A checked problem, with its existing sites turned into a cap on each client's cost.

use flp_graph::{MAX_LENGTH, Nearest, Space, Vertex};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::table::LANES;
use crate::{Error, Problem, Stop};

pub(crate) struct Instance<'a> {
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
    pub(crate) cap: f64,
    /// In the starting solution, the distance to its site and that site's number.
    pub(crate) distance: f64,
    pub(crate) owner: u32,
}

impl<'a> Instance<'a> {
    pub(crate) fn new(
        space: &'a dyn Space,
        problem: &Problem<'_>,
        start: &[Vertex],
        stop: Stop<'a>,
    ) -> Result<Self, Error> {
        let count = space.vertex_count();
        let existing = vertex_set(problem.existing, &[], count)?;
        let candidates = match problem.candidates {
            Some(listed) => vertex_set(listed, &existing, count)?,
            None => vertex_set(&Vertex::all(count).collect::<Vec<_>>(), &existing, count)?,
        };
        let (sites, places) = (problem.site_count, existing.len() + candidates.len());
        if !(existing.len().max(1)..=places).contains(&sites) {
            return Err(Error::BadSiteCount { sites, existing: existing.len(), places });
        }
        let start = vertex_set(start, &existing, count)?;
        if start.len() + existing.len() > sites {
            return Err(Error::StartTooLarge { found: start.len() + existing.len(), sites });
        }
        let start = complete(start, &candidates, sites - existing.len())?;
        let (metric, clients) = (problem.metric, Vec::new());
        let mut instance = Self {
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
        instance.add_clients(problem.weights)?;
        Ok(instance)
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

    /// The size of cost that matters to a client, even if it pays nothing at the start.
    pub(crate) fn typical_cost(&self, client: &Client) -> f64 {
        (client.weight * self.mean_distance).min(self.start_cost / self.openings() as f64)
    }

    /// The most that rounding moves a sum over the clients whose terms add up to `magnitude`,
    /// with room for distances that differ in the last bits from one direction to the other.
    pub(crate) fn rounding(&self, magnitude: f64) -> f64 {
        (self.clients.len() + self.openings() + 4096) as f64 * f64::EPSILON * magnitude
    }

    pub(crate) fn nearest(&self, sites: &[Vertex]) -> Result<Nearest, Error> {
        let sources: Vec<_> = sites.iter().map(|&site| (site, 0.0)).collect();
        Ok(self.space.search().nearest(&sources)?)
    }

    /// Puts clients that are near each other next to each other, so that they fill tiles.
    pub(crate) fn sort_clients(&mut self) -> Result<(), Error> {
        let vertices: Vec<_> = self.clients.iter().map(|client| client.vertex).collect();
        let centres = sample(&vertices, vertices.len().div_ceil(LANES));
        let fine = self.nearest(&centres)?.owners;
        let coarse = self.nearest(&sample(&centres, centres.len().div_ceil(LANES)))?.owners;
        self.clients.sort_by_cached_key(|client| {
            let cell = fine[client.vertex.index()];
            (coarse[centres[cell as usize].index()], cell)
        });
        Ok(())
    }

    fn add_clients(&mut self, weights: Option<&[f64]>) -> Result<(), Error> {
        let expected = self.space.vertex_count();
        if let Some(found) = weights.map(<[f64]>::len).filter(|&found| found != expected) {
            return Err(flp_graph::Error::WrongCount { what: "weights", expected, found }.into());
        }
        let served = self.nearest(&[&self.start[..], &self.existing].concat())?;
        for vertex in Vertex::all(expected) {
            let weight = weights.map_or(1.0, |weights| weights[vertex.index()]);
            let (distance, owner) =
                (served.distances[vertex.index()], served.owners[vertex.index()]);
            if !(0.0..=MAX_LENGTH).contains(&weight) {
                return Err(Error::BadWeight { vertex, weight });
            } else if weight > 0.0 && !distance.is_finite() {
                return Err(Error::Unreachable { client: vertex });
            } else if weight > 0.0 {
                self.start_cost += weight * distance;
                self.clients.push(Client { vertex, weight, cap: 0.0, distance, owner });
            }
        }
        let total: f64 = self.clients.iter().map(|client| client.distance).sum();
        self.mean_distance = total / self.clients.len().max(1) as f64;
        let fallback =
            (!self.existing.is_empty()).then(|| self.nearest(&self.existing)).transpose()?;
        for client in &mut self.clients {
            let distance = fallback
                .as_ref()
                .map_or(f64::INFINITY, |nearest| nearest.distances[client.vertex.index()]);
            client.cap = (client.weight * distance).min(2.0 * self.start_cost);
        }
        Ok(())
    }
}

/// Up to `amount` of `items`, scattered but always the same.
pub(crate) fn sample<T: Copy>(items: &[T], amount: usize) -> Vec<T> {
    items.choose_multiple(&mut Xoshiro256PlusPlus::seed_from_u64(0), amount).copied().collect()
}

/// The distinct `vertices` in order, without those of the sorted `except`.
fn vertex_set(vertices: &[Vertex], except: &[Vertex], count: usize) -> Result<Vec<Vertex>, Error> {
    let mut set = vertices.to_vec();
    set.sort_unstable();
    set.dedup();
    set.last().map(|last| last.index_in(count)).transpose()?;
    set.retain(|vertex| except.binary_search(vertex).is_err());
    Ok(set)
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
