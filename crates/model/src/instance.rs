use std::borrow::Cow;
use std::collections::HashMap;

use flp_graph::{MAX_LENGTH, Vertex};

use crate::{Error, Objective, Spec};

/// A problem that has been checked against the size of a space. Every method reads this.
#[derive(Clone, Debug)]
pub struct Instance<'a> {
    spec: &'a Spec,
    weights: Cow<'a, [f64]>,
    candidates: Option<Vec<Vertex>>,
    existing: Vec<Vertex>,
    site_capacities: HashMap<Vertex, f64>,
    site_opening_costs: HashMap<Vertex, f64>,
    /// 0 where no capacity is given.
    total_demand: f64,
}

/// Whether a site can bear `load`. Sums of demands are rounded, so one part in 10⁹ is forgiven.
pub fn fits(load: f64, capacity: f64) -> bool {
    load <= capacity * (1.0 + 1e-9)
}

impl Spec {
    /// Checks the problem for a space of `vertex_count` vertices, and fills in the defaults.
    pub fn check(&self, vertex_count: usize) -> Result<Instance<'_>, Error> {
        let instance = self.check_for_any_sites(vertex_count)?;
        match (self.objective, self.site_count) {
            (Objective::Fewest { .. }, Some(_)) => return Err(Error::NeedlessSiteCount),
            (Objective::Centre | Objective::Cover { .. }, None) => return Err(Error::NoSiteCount),
            _ => {}
        }
        let (sites, existing) = (instance.site_count(), instance.existing.len());
        let places = existing + instance.candidate_count();
        if !(existing.max(1)..=places).contains(&sites) {
            return Err(Error::BadSiteCount { sites, existing, places });
        }
        if instance.is_capacitated() && !self.objective.lets_clients_go() {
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
            site_opening_costs: self.check_objective(vertex_count)?,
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

    /// Returns the opening costs of single sites.
    fn check_objective(&self, vertex_count: usize) -> Result<HashMap<Vertex, f64>, Error> {
        let radius = self.objective.radius().map(|radius| ("radius", radius));
        for (what, value) in radius.into_iter().chain([("opening cost", self.opening_cost)]) {
            if !(0.0..=MAX_LENGTH).contains(&value) {
                return Err(Error::BadSetting { what, value });
            }
        }
        let mut costs = HashMap::new();
        for &(site, cost) in &self.site_opening_costs {
            site.index_in(vertex_count)?;
            let cost = check_amount("opening cost", site, cost)?;
            if costs.insert(site, cost).is_some_and(|old| old != cost) {
                return Err(Error::TwoOpeningCosts { site });
            }
        }
        let has_costs = self.opening_cost > 0.0 || costs.values().any(|&cost| cost > 0.0);
        match self.objective {
            objective if has_costs && objective != Objective::Median => {
                Err(Error::NeedlessOpeningCosts { objective: objective.name() })
            }
            _ => Ok(if has_costs { costs } else { HashMap::new() }),
        }
    }
}

impl Instance<'_> {
    /// The problem as it was given.
    pub fn spec(&self) -> &Spec {
        self.spec
    }

    /// What is minimised.
    #[inline]
    pub fn objective(&self) -> Objective {
        self.spec.objective
    }

    /// K, the number of sites, existing ones included. If that is free, the most that there can be.
    pub fn site_count(&self) -> usize {
        self.spec.site_count.unwrap_or(self.existing.len() + self.candidate_count())
    }

    /// Whether any number of sites may open.
    pub fn is_count_free(&self) -> bool {
        self.spec.site_count.is_none()
    }

    /// Whether some site adds to the cost by being open.
    pub fn has_opening_costs(&self) -> bool {
        matches!(self.objective(), Objective::Fewest { .. })
            || self.spec.opening_cost > 0.0
            || !self.site_opening_costs.is_empty()
    }

    /// Whether the cost is the sum of weight times distance and nothing else, for a given K.
    pub fn is_plain_median(&self) -> bool {
        self.objective() == Objective::Median && !self.has_opening_costs() && !self.is_count_free()
    }

    /// What a site at `vertex` adds to the cost. An existing one adds only to the count of the
    /// fewest sites.
    pub fn opening_cost(&self, vertex: Vertex) -> f64 {
        match self.objective() {
            Objective::Fewest { .. } => 1.0,
            _ if !self.has_opening_costs() || self.existing.binary_search(&vertex).is_ok() => 0.0,
            _ => self.site_opening_costs.get(&vertex).copied().unwrap_or(self.spec.opening_cost),
        }
    }

    /// The sum of the opening costs of `sites`.
    pub fn opening_costs(&self, sites: &[Vertex]) -> f64 {
        sites.iter().fold(0.0, |sum, &site| sum + self.opening_cost(site))
    }

    /// Per vertex, how many times its distance counts.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// Per vertex, how much of a site's capacity it takes.
    pub fn demands(&self) -> &[f64] {
        self.spec.demands.as_deref().unwrap_or(&self.weights)
    }

    /// The vertices that have weight, or a demand that counts, in order. Demand counts for the
    /// median, and wherever there are capacities.
    pub fn clients(&self) -> impl Iterator<Item = Vertex> + '_ {
        let demand_counts = self.objective() == Objective::Median || self.is_capacitated();
        let amounts = Vertex::all(self.weights.len()).zip(self.weights.iter().zip(self.demands()));
        amounts
            .filter(move |&(_, (&weight, &demand))| weight > 0.0 || demand_counts && demand > 0.0)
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
