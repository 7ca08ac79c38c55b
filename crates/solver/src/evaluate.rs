//! The one place where a cost is worked out. Every method's sites are scored here.

use flp_graph::{Space, Vertex};
use flp_model::{Objective, Spec, fits};

use crate::{Error, Instance, Problem, Solution, capacitated};

/// Assigns the clients of `problem` to `sites`, and returns the true cost.
///
/// Without capacities each client goes to its nearest site. With them the assignment is optimal
/// if all demands are equal. Unequal demands make it a packing problem, which is solved exactly
/// when small and heuristically otherwise. The problem's number of sites and candidates play
/// no part, and its existing sites none but that they cost nothing to open.
pub fn evaluate(space: &dyn Space, problem: &Problem, sites: &[Vertex]) -> Result<Solution, Error> {
    assign(space, &problem.instance(space.vertex_count(), Spec::check_for_any_sites)?, sites)
}

/// The true cost of an assignment of your own, which gives each client of `problem` one of
/// `sites`. Fails if it leaves out a client that needs a site, or breaks a capacity. Takes a search per site.
pub fn evaluate_assignment(
    space: &dyn Space,
    problem: &Problem,
    sites: &[Vertex],
    site_of: impl Fn(Vertex) -> Option<Vertex>,
) -> Result<Solution, Error> {
    let instance = problem.instance(space.vertex_count(), Spec::check_for_any_sites)?;
    assigned_by(space, &instance, sites, site_of)
}

pub(crate) fn assigned_by(
    space: &dyn Space,
    instance: &Instance<'_>,
    sites: &[Vertex],
    site_of: impl Fn(Vertex) -> Option<Vertex>,
) -> Result<Solution, Error> {
    let mut solution = nearest(space, instance, sites)?;
    let mut moved = vec![Vec::new(); sites.len()];
    for client in instance.clients() {
        let slot = site_of(client).and_then(|site| solution.sites.binary_search(&site).ok());
        if site_of(client).is_none() && instance.objective().lets_clients_go() {
            solution.distances[client.index()] = f64::INFINITY;
            continue;
        }
        let slot = slot.ok_or(Error::Unassigned { client })?;
        if slot != solution.owners[client.index()] as usize {
            moved[slot].push(client.index());
        }
    }
    let (mut search, mut distances) = (space.search(), Vec::new());
    for (slot, clients) in moved.iter().enumerate().filter(|(_, clients)| !clients.is_empty()) {
        search.tree(solution.sites[slot], &mut distances)?;
        for &client in clients {
            (solution.owners[client], solution.distances[client]) =
                (slot as u32, distances[client]);
        }
    }
    solution.total(instance)?;
    solution.check_loads(instance)?;
    Ok(solution)
}

pub(crate) fn assign(
    space: &dyn Space,
    instance: &Instance<'_>,
    sites: &[Vertex],
) -> Result<Solution, Error> {
    nearest(space, instance, sites)?.respect_capacities(space, instance)
}

/// Sends each vertex to its nearest site, whatever the capacities.
pub(crate) fn nearest(
    space: &dyn Space,
    instance: &Instance<'_>,
    sites: &[Vertex],
) -> Result<Solution, Error> {
    let mut sites = sites.to_vec();
    sites.sort_unstable();
    if let Some(pair) = sites.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(Error::RepeatedSite { site: pair[0] });
    }
    let (owners, distances) = match sites[..] {
        [] => return Err(Error::NoSites),
        [site] => {
            let mut distances = Vec::new();
            space.search().tree(site, &mut distances)?;
            (vec![0; distances.len()], distances)
        }
        _ => {
            let sources: Vec<_> = sites.iter().map(|&site| (site, 0.0)).collect();
            let nearest = space.search().nearest(&sources)?;
            (nearest.owners, nearest.distances)
        }
    };
    let loads = Vec::new();
    let mut solution = Solution {
        sites,
        loads,
        owners,
        distances,
        cost: 0.0,
        lower_bound: None,
        cut_short: false,
    };
    solution.total(instance)?;
    Ok(solution)
}

/// The largest of `distances` to a client of positive weight.
pub(crate) fn farthest(instance: &Instance<'_>, distances: &[f64]) -> f64 {
    let clients = instance.weights().iter().zip(distances).filter(|it| *it.0 > 0.0);
    clients.map(|(_, &distance)| distance).fold(0.0, f64::max)
}

impl Solution {
    /// Moves clients of a nearest-site assignment until no site is overloaded.
    pub(crate) fn respect_capacities(
        mut self,
        space: &dyn Space,
        instance: &Instance<'_>,
    ) -> Result<Self, Error> {
        if self.check_loads(instance).is_err() {
            let objective = instance.objective();
            if !objective.lets_clients_go() {
                instance.check_room(&self.sites)?;
            }
            match objective {
                Objective::Median => capacitated::reassign(space, instance, &mut self)?,
                _ => capacitated::reassign_within_radius(space, instance, &mut self)?,
            }
            self.total(instance)?;
            self.check_loads(instance)?;
        }
        Ok(self)
    }

    /// Works out the cost and loads from the assignment.
    pub(crate) fn total(&mut self, instance: &Instance<'_>) -> Result<(), Error> {
        let (weights, demands) = (instance.weights(), instance.demands());
        let objective = instance.objective();
        self.cost = 0.0;
        for client in instance.clients() {
            let distance = self.distances[client.index()];
            match objective.paid(weights[client.index()], distance) {
                cost if cost < f64::INFINITY => self.cost += cost,
                _ if distance < f64::INFINITY => {
                    return Err(Error::NotCovered { client, distance });
                }
                _ => return Err(Error::Unreachable { client }),
            }
        }
        self.cost += instance.opening_costs(&self.sites);
        if objective == Objective::Centre {
            self.cost = farthest(instance, &self.distances);
        }
        self.loads = vec![0.0; self.sites.len()];
        for ((&owner, distance), demand) in self.owners.iter().zip(&self.distances).zip(demands) {
            self.loads[owner as usize] += if distance.is_finite() { *demand } else { 0.0 };
        }
        Ok(())
    }

    fn check_loads(&self, instance: &Instance<'_>) -> Result<(), Error> {
        for (&site, &load) in self.sites.iter().zip(&self.loads) {
            let capacity = instance.capacity(site);
            if !fits(load, capacity) {
                return Err(Error::Overloaded { site, load, capacity });
            }
        }
        Ok(())
    }
}
