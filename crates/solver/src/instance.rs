use std::borrow::Cow;
use std::collections::HashMap;

use flp_graph::{MAX_LENGTH, Vertex};

use crate::problem::Clients;
use crate::{Error, Problem};

/// A load may pass its capacity by this share, since sums of demands are rounded.
const LOAD_ROUNDING: f64 = 1e-9;

pub(crate) fn fits(load: f64, capacity: f64) -> bool {
    load <= capacity * (1.0 + LOAD_ROUNDING)
}

/// A [`Problem`] that has been checked against a space.
#[derive(Clone, Debug)]
pub struct Instance<'a> {
    problem: &'a Problem,
    weights: Cow<'a, [f64]>,
    candidates: Option<Vec<Vertex>>,
    existing: Vec<Vertex>,
    site_capacities: HashMap<Vertex, f64>,
    /// 0 where no capacity is given.
    total_demand: f64,
}

impl<'a> Instance<'a> {
    pub(crate) fn new(problem: &'a Problem, vertex_count: usize) -> Result<Self, Error> {
        let instance = Self::of_any_size(problem, vertex_count)?;
        let (sites, existing) = (problem.site_count, instance.existing.len());
        if sites == 0 {
            return Err(Error::NoSites);
        }
        if sites < existing {
            return Err(Error::TooManyExisting { sites, existing });
        }
        match instance.candidates.as_ref().map(|candidates| candidates.len() + existing) {
            Some(places) if sites > places => {
                return Err(Error::TooFewCandidates { sites, places });
            }
            None if sites > vertex_count => {
                return Err(Error::TooManySites { sites, vertices: vertex_count });
            }
            _ => {}
        }
        if instance.is_capacitated() {
            instance.check_room(&instance.roomiest_sites(&[]))?;
        }
        Ok(instance)
    }

    /// Checks all but the number of sites, which a caller that brings its own sites knows better.
    pub(crate) fn of_any_size(problem: &'a Problem, vertex_count: usize) -> Result<Self, Error> {
        if vertex_count == 0 {
            return Err(Error::EmptySpace);
        }
        let weights = match &problem.clients {
            Clients::Everyone => Cow::Owned(vec![1.0; vertex_count]),
            Clients::Weights(weights) => {
                Cow::Borrowed(check_amounts("weight", weights, vertex_count)?)
            }
            Clients::Agents(agents) if agents.is_empty() => return Err(Error::NoAgents),
            Clients::Agents(agents) => {
                let mut weights = vec![0.0; vertex_count];
                for agent in agents {
                    weights[agent.index_in(vertex_count)?] += 1.0;
                }
                Cow::Owned(weights)
            }
        };
        if weights.iter().all(|&weight| weight == 0.0) {
            return Err(Error::NoWeight);
        }
        if let Some(demands) = &problem.demands {
            check_amounts("demand", demands, vertex_count)?;
        }

        let existing = vertex_set(&problem.existing, vertex_count)?;
        let mut candidates =
            problem.candidates.as_deref().map(|c| vertex_set(c, vertex_count)).transpose()?;
        if let Some(candidates) = &mut candidates {
            candidates.retain(|candidate| existing.binary_search(candidate).is_err());
        }
        check_capacity(problem.capacity)?;
        let mut site_capacities = HashMap::new();
        for &(site, capacity) in &problem.site_capacities {
            site.index_in(vertex_count)?;
            if site_capacities
                .insert(site, check_capacity(capacity)?)
                .is_some_and(|old| old != capacity)
            {
                return Err(Error::TwoCapacities { site });
            }
        }
        let mut instance =
            Self { problem, weights, candidates, existing, site_capacities, total_demand: 0.0 };
        if problem.capacity.is_finite() || !problem.site_capacities.is_empty() {
            instance.total_demand = instance.demands().iter().sum();
        }
        Ok(instance)
    }

    /// K, the number of sites, existing ones included.
    pub fn site_count(&self) -> usize {
        self.problem.site_count
    }

    /// Per vertex, how many times its distance counts.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// Per vertex, how much of a site's capacity it takes.
    pub fn demands(&self) -> &[f64] {
        self.problem.demands.as_deref().unwrap_or(&self.weights)
    }

    /// The vertices that have weight or demand, in order.
    pub fn clients(&self) -> impl Iterator<Item = Vertex> + '_ {
        let amounts = Vertex::all(self.weights.len()).zip(self.weights.iter().zip(self.demands()));
        amounts
            .filter(|&(_, (&weight, &demand))| weight > 0.0 || demand > 0.0)
            .map(|(client, _)| client)
    }

    /// Where a new site may open, in order and without the existing sites; `None` for anywhere.
    pub fn candidates(&self) -> Option<&[Vertex]> {
        self.candidates.as_deref()
    }

    /// The sites that must stay open, in order.
    pub fn existing(&self) -> &[Vertex] {
        &self.existing
    }

    /// The capacity of a site at `vertex`, which may be infinite.
    pub fn capacity(&self, vertex: Vertex) -> f64 {
        self.site_capacities.get(&vertex).copied().unwrap_or(self.problem.capacity)
    }

    /// Whether some site could not serve all the demand alone.
    pub fn is_capacitated(&self) -> bool {
        let mut capacities = self.site_capacities.values().chain([&self.problem.capacity]);
        capacities.any(|&capacity| !fits(self.total_demand, capacity))
    }

    pub(crate) fn is_weighted(&self) -> bool {
        self.problem.clients != Clients::Everyone
    }

    pub(crate) fn total_demand(&self) -> f64 {
        self.total_demand
    }

    pub(crate) fn has_site_capacities(&self) -> bool {
        !self.site_capacities.is_empty()
    }

    /// Whether a new site may open at `vertex`.
    pub(crate) fn may_open(&self, vertex: Vertex) -> bool {
        match &self.candidates {
            Some(candidates) => candidates.binary_search(&vertex).is_ok(),
            None => self.existing.binary_search(&vertex).is_err(),
        }
    }

    /// The existing sites, and then the places with the most capacity; of equals, the `favourites`.
    pub(crate) fn roomiest_sites(&self, favourites: &[Vertex]) -> Vec<Vertex> {
        let wanted = self.site_count() - self.existing.len();
        let mut places = self.candidates.clone().unwrap_or_else(|| {
            let common =
                Vertex::all(self.weights.len()).filter(|v| !self.site_capacities.contains_key(v));
            common.take(self.site_count()).chain(self.site_capacities.keys().copied()).collect()
        });
        places.extend(favourites);
        places.retain(|&place| self.may_open(place));
        let mut favourites = favourites.to_vec();
        favourites.sort_unstable();
        places.sort_by_cached_key(|&place| {
            (
                std::cmp::Reverse(self.capacity(place).to_bits()),
                favourites.binary_search(&place).is_err(),
                place,
            )
        });
        places.dedup();
        self.existing.iter().chain(places.iter().take(wanted)).copied().collect()
    }

    /// Fails if the demand plainly cannot fit into `sites`.
    pub(crate) fn check_room(&self, sites: &[Vertex]) -> Result<(), Error> {
        let capacities = || sites.iter().map(|&site| self.capacity(site));
        let (capacity, demand) = (capacities().sum(), self.total_demand);
        if !fits(demand, capacity) {
            return Err(Error::TooLittleCapacity { sites: sites.len(), capacity, demand });
        }
        let capacity = capacities().fold(0.0, f64::max);
        match Vertex::all(self.weights.len())
            .zip(self.demands())
            .find(|&(_, &d)| !fits(d, capacity))
        {
            Some((client, &demand)) => Err(Error::ClientTooLarge { client, demand, capacity }),
            None => Ok(()),
        }
    }
}

fn check_amounts<'a>(
    what: &'static str,
    amounts: &'a [f64],
    expected: usize,
) -> Result<&'a [f64], Error> {
    if amounts.len() != expected {
        return Err(Error::WrongCount { what, expected, found: amounts.len() });
    }
    match Vertex::all(expected).zip(amounts).find(|(_, value)| !(0.0..=MAX_LENGTH).contains(*value))
    {
        Some((vertex, &value)) => Err(Error::BadAmount { what, vertex, value }),
        None => Ok(amounts),
    }
}

fn check_capacity(capacity: f64) -> Result<f64, Error> {
    if capacity >= 0.0 { Ok(capacity + 0.0) } else { Err(Error::BadCapacity { capacity }) }
}

fn vertex_set(vertices: &[Vertex], vertex_count: usize) -> Result<Vec<Vertex>, Error> {
    let mut set = vertices.to_vec();
    set.sort_unstable();
    set.dedup();
    set.last().map(|last| last.index_in(vertex_count)).transpose()?;
    Ok(set)
}
