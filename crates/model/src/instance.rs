use std::borrow::Cow;
use std::collections::HashMap;

use flp_graph::{MAX_LENGTH, Vertex};

use crate::{Error, Spec};

/// A problem that has been checked against the size of a space. Every method reads this.
#[derive(Clone, Debug)]
pub struct Instance<'a> {
    spec: &'a Spec,
    weights: Cow<'a, [f64]>,
    candidates: Option<Vec<Vertex>>,
    existing: Vec<Vertex>,
    site_capacities: HashMap<Vertex, f64>,
    /// 0 where no capacity is given.
    total_demand: f64,
}

/// What a client of this weight costs at this distance. Where no path leads that is infinite, even
/// without weight.
#[inline]
pub fn cost_of(weight: f64, distance: f64) -> f64 {
    if distance < f64::INFINITY { weight * distance } else { distance }
}

/// Whether a site can bear `load`. Sums of demands are rounded, so one part in 10⁹ is forgiven.
pub fn fits(load: f64, capacity: f64) -> bool {
    load <= capacity * (1.0 + 1e-9)
}

impl Spec {
    /// Checks the problem for a space of `vertex_count` vertices, and fills in the defaults.
    pub fn check(&self, vertex_count: usize) -> Result<Instance<'_>, Error> {
        let instance = self.check_for_any_sites(vertex_count)?;
        let (sites, existing) = (self.site_count, instance.existing.len());
        let places = existing + instance.candidate_count();
        if !(existing.max(1)..=places).contains(&sites) {
            return Err(Error::BadSiteCount { sites, existing, places });
        }
        if instance.is_capacitated() {
            instance.check_room(&instance.roomiest_sites(&[]))?;
        }
        Ok(instance)
    }

    /// Checks all but the number of sites, which a caller that brings its own sites knows better.
    pub fn check_for_any_sites(&self, vertex_count: usize) -> Result<Instance<'_>, Error> {
        let weights = match (&self.agents, &self.weights) {
            (Some(agents), _) => {
                let mut weights = vec![0.0; vertex_count];
                for agent in agents {
                    weights[agent.index_in(vertex_count)?] += 1.0;
                }
                Cow::Owned(weights)
            }
            (_, Some(weights)) => Cow::Borrowed(check_amounts("weight", weights, vertex_count)?),
            _ => Cow::Owned(vec![1.0; vertex_count]),
        };
        if let Some(demands) = &self.demands {
            check_amounts("demand", demands, vertex_count)?;
        }

        let existing = vertex_set(&self.existing, vertex_count)?;
        let mut candidates =
            self.candidates.as_deref().map(|c| vertex_set(c, vertex_count)).transpose()?;
        if let Some(candidates) = &mut candidates {
            candidates.retain(|candidate| existing.binary_search(candidate).is_err());
        }
        check_capacity(self.capacity)?;
        let mut site_capacities = HashMap::new();
        for &(site, capacity) in &self.site_capacities {
            site.index_in(vertex_count)?;
            if site_capacities
                .insert(site, check_capacity(capacity)?)
                .is_some_and(|old| old != capacity)
            {
                return Err(Error::TwoCapacities { site });
            }
        }
        let mut instance = Instance {
            spec: self,
            weights,
            candidates,
            existing,
            site_capacities,
            total_demand: 0.0,
        };
        if self.capacity.is_finite() || !self.site_capacities.is_empty() {
            instance.total_demand = instance.demands().iter().sum();
        }
        Ok(instance)
    }
}

impl Instance<'_> {
    /// K, the number of sites, existing ones included.
    pub fn site_count(&self) -> usize {
        self.spec.site_count
    }

    /// Per vertex, how many times its distance counts.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// Per vertex, how much of a site's capacity it takes.
    pub fn demands(&self) -> &[f64] {
        self.spec.demands.as_deref().unwrap_or(&self.weights)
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

    /// The vertices where a new site may open, in order.
    pub fn places(&self) -> Vec<Vertex> {
        let anywhere = || Vertex::all(self.weights.len()).filter(|&v| self.may_open(v)).collect();
        self.candidates.clone().unwrap_or_else(anywhere)
    }

    /// The number of vertices where a new site may open.
    pub fn candidate_count(&self) -> usize {
        self.candidates.as_ref().map_or(self.weights.len() - self.existing.len(), Vec::len)
    }

    /// The sites that must stay open, in order.
    pub fn existing(&self) -> &[Vertex] {
        &self.existing
    }

    /// The capacity of a site at `vertex`, which may be infinite.
    pub fn capacity(&self, vertex: Vertex) -> f64 {
        self.site_capacities.get(&vertex).copied().unwrap_or(self.spec.capacity)
    }

    /// Whether some site could not serve all the demand alone.
    pub fn is_capacitated(&self) -> bool {
        let mut capacities = self.site_capacities.values().chain([&self.spec.capacity]);
        capacities.any(|&capacity| !fits(self.total_demand, capacity))
    }

    /// Whether the clients were given, and are not just every vertex.
    pub fn is_weighted(&self) -> bool {
        self.spec.weights.is_some() || self.spec.agents.is_some()
    }

    /// The sum of the demands, or 0 if no capacity is given.
    pub fn total_demand(&self) -> f64 {
        self.total_demand
    }

    /// Whether any site has a capacity of its own.
    pub fn has_site_capacities(&self) -> bool {
        !self.site_capacities.is_empty()
    }

    /// Whether a new site may open at `vertex`.
    pub fn may_open(&self, vertex: Vertex) -> bool {
        match &self.candidates {
            Some(candidates) => candidates.binary_search(&vertex).is_ok(),
            None => self.existing.binary_search(&vertex).is_err(),
        }
    }

    /// The existing sites, and then the places with the most capacity; of equals, the `favourites`.
    pub fn roomiest_sites(&self, favourites: &[Vertex]) -> Vec<Vertex> {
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
    pub fn check_room(&self, sites: &[Vertex]) -> Result<(), Error> {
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
    for (vertex, &value) in Vertex::all(expected).zip(amounts) {
        check_amount(what, vertex, value)?;
    }
    Ok(amounts)
}

pub(crate) fn check_amount(what: &'static str, vertex: Vertex, value: f64) -> Result<f64, Error> {
    match (0.0..=MAX_LENGTH).contains(&value) {
        true => Ok(value),
        false => Err(Error::BadAmount { what, vertex, value }),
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
