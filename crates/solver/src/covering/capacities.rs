//! The centre and the fewest sites where capacities bind. Whether some sites can cover everybody is
//! then asked of the swap search, as coverage with nothing left over.

use flp_graph::{Reach, Searches, Space, Vertex};
use flp_model::{Instance, Objective, Spec, fits};

use crate::evaluate::{assign, farthest};
use crate::pipeline::make_room;
use crate::sampling::add_sites;
use crate::{Error, Solution, Stop};

/// The search over the radius ends within this share of it.
const RADIUS_PRECISION: f64 = 0.005;
const MOST_RADII: usize = 10;

/// Makes sites that are good without capacities respect them.
pub(crate) struct Repair<'a> {
    pub(crate) space: &'a dyn Space,
    pub(crate) instance: &'a Instance<'a>,
    pub(crate) options: flp_refine::Options<'a>,
    pub(crate) seed: u64,
    pub(crate) stop: Stop<'a>,
}

impl Repair<'_> {
    /// Starts from K `sites`, which cover all within `least` if capacities are ignored.
    pub(crate) fn centre(&self, sites: &[Vertex], least: f64) -> Result<Solution, Error> {
        let mut best = match assign(self.space, self.instance, sites) {
            Err(error) if error.is_infeasible() => self.by_way_of_median(sites)?,
            assigned => assigned?,
        };
        let (mut sites, mut low, mut high) = (best.sites.clone(), least, best.cost);
        for _ in (0..MOST_RADII).take_while(|_| !(self.stop)()) {
            if high - low <= RADIUS_PRECISION * high {
                break;
            }
            let radius = low.midpoint(high);
            let moved = self.cover_most(&sites, radius)?;
            match self.covers_all(&moved, radius)? {
                Some(largest) => (sites, high) = (moved, largest),
                None => low = radius,
            }
        }
        if high < best.cost {
            match assign(self.space, self.instance, &sites) {
                Ok(found) if found.cost < best.cost => best = found,
                Err(error) if !error.is_infeasible() => return Err(error),
                _ => {}
            }
        }
        Ok(best)
    }

    /// Starts from `sites`, which cover all within `radius` if capacities are ignored.
    pub(crate) fn fewest(&self, mut sites: Vec<Vertex>, radius: f64) -> Result<Solution, Error> {
        let mut too_few = sites.len().max(sites_for_room(self.instance)) - 1;
        while self.covers_all(&sites, radius)?.is_none() {
            let more = self.places_for_the_unserved(&sites, radius)?;
            if more.is_empty() {
                return Err(Error::NoPackingFound);
            }
            sites.extend(more);
        }
        while sites.len() > too_few + 1 && !(self.stop)() {
            let count = too_few.midpoint(sites.len());
            let moved = self.cover_most(&self.busiest(&sites, count, radius)?, radius)?;
            match self.covers_all(&moved, radius)? {
                Some(_) => sites = moved,
                None => too_few = count,
            }
        }
        assign(self.space, self.instance, &sites)
    }

    /// The same clients and places, with every positive weight as 1.
    fn spec(&self, objective: Objective, count: usize) -> Spec {
        let mut spec = self.instance.spec().clone();
        let weights = self.instance.weights().iter().map(|&weight| f64::from(weight > 0.0));
        (spec.weights, spec.agents) = (Some(weights.collect()), None);
        spec.demands = Some(self.instance.demands().to_vec());
        (spec.objective, spec.site_count) = (objective, Some(count));
        spec
    }

    /// Sites that have room for all, by way of the median.
    fn by_way_of_median(&self, sites: &[Vertex]) -> Result<Solution, Error> {
        let (spec, mut start) = (self.spec(Objective::Median, sites.len()), sites.to_vec());
        let median = spec.check(self.space.vertex_count())?;
        make_room(&median, &mut start);
        let sites = flp_refine::improve(self.space, &median, &start, &self.options)?;
        match assign(self.space, self.instance, &sites) {
            Err(error) if error.is_infeasible() => {
                assign(self.space, self.instance, &median.roomiest_sites(&sites))
                    .map_err(|it| if it.is_infeasible() { Error::NoPackingFound } else { it })
            }
            assigned => assigned,
        }
    }

    fn cover_most(&self, start: &[Vertex], radius: f64) -> Result<Vec<Vertex>, Error> {
        let spec = self.spec(Objective::Cover { radius }, start.len());
        let instance = spec.check(self.space.vertex_count())?;
        Ok(flp_refine::improve(self.space, &instance, start, &self.options)?)
    }

    fn assigned(&self, objective: Objective, sites: &[Vertex]) -> Result<Solution, Error> {
        let spec = self.spec(objective, sites.len());
        assign(self.space, &spec.check_for_any_sites(self.space.vertex_count())?, sites)
    }

    /// The largest distance, if `sites` can serve every client within `radius`.
    fn covers_all(&self, sites: &[Vertex], radius: f64) -> Result<Option<f64>, Error> {
        match self.assigned(Objective::Fewest { radius }, sites) {
            Err(error) if error.is_infeasible() => Ok(None),
            assigned => Ok(Some(farthest(self.instance, &assigned?.distances))),
        }
    }

    /// The existing sites, and then those that serve the most.
    fn busiest(&self, sites: &[Vertex], count: usize, radius: f64) -> Result<Vec<Vertex>, Error> {
        let Solution { sites, loads, .. } = self.assigned(Objective::Fewest { radius }, sites)?;
        let mut order: Vec<_> = sites.into_iter().zip(loads).collect();
        let is_new = |site| self.instance.may_open(site);
        order.sort_by(|a, b| is_new(a.0).cmp(&is_new(b.0)).then(b.1.total_cmp(&a.1)));
        Ok(order.iter().take(count).map(|it| it.0).collect())
    }

    /// Free places that would cover clients whom `sites` have no room for, or else any free places.
    fn places_for_the_unserved(&self, sites: &[Vertex], radius: f64) -> Result<Vec<Vertex>, Error> {
        let (instance, objective) = (self.instance, Objective::Cover { radius });
        let served = self.assigned(objective, sites)?;
        let (from_clients, from_sites) = (Searches::reverse(self.space), Searches::new(self.space));
        let mut is_waiting: Vec<bool> = (served.distances.iter().zip(instance.weights()))
            .map(|(&distance, &weight)| objective.paid(weight, distance) > 0.0)
            .collect();
        let (mut more, reach) = (Vec::new(), Reach::radius(objective.reach()));
        for client in instance.clients() {
            if !is_waiting[client.index()] {
                continue;
            }
            let is_free = |place: &Vertex| {
                instance.may_open(*place)
                    && served.sites.binary_search(place).is_err()
                    && !more.contains(place)
            };
            let roomiest = from_clients.within(client, reach, |found| {
                let room = |place: &(Vertex, f64)| instance.capacity(place.0);
                let free = found.iter().filter(|(place, _)| is_free(place));
                free.min_by(|a, b| room(b).total_cmp(&room(a)).then(a.1.total_cmp(&b.1))).copied()
            })?;
            let Some((place, _)) = roomiest else { continue };
            let mut load = 0.0;
            from_sites.within(place, reach, |found| {
                for at in found.iter().map(|(client, _)| client.index()) {
                    load += if is_waiting[at] { instance.demands()[at] } else { 0.0 };
                    is_waiting[at] &= !fits(load, instance.capacity(place));
                }
            })?;
            more.push(place);
        }
        if more.is_empty() {
            let count = instance.site_count().min(sites.len() + sites.len().div_ceil(4));
            let all = add_sites(self.space, instance, sites, count, self.seed, self.stop)?;
            more.extend(&all[sites.len()..]);
        }
        Ok(more)
    }
}

/// The fewest sites whose capacities add up to the demand, existing ones included.
pub(crate) fn sites_for_room(instance: &Instance<'_>) -> usize {
    let (existing, demand) = (instance.existing(), instance.total_demand());
    let mut room: f64 = existing.iter().map(|&site| instance.capacity(site)).sum();
    let mut others: Vec<_> = instance.places().iter().map(|&at| instance.capacity(at)).collect();
    others.sort_unstable_by(|a, b| b.total_cmp(a));
    let needed = others.iter().take_while(|&&capacity| {
        let is_needed = !fits(demand, room);
        room += capacity;
        is_needed
    });
    existing.len() + needed.count()
}
