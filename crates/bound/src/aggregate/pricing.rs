//! What every candidate would gain from the clients' multipliers, or an amount that it cannot pass.
//!
//! In a metric, a candidate near one that was searched from is at most that much nearer to any
//! client. Most are ruled out of the best in this way, without a search of their own.

use flp_clustering::{Item, Load};
use flp_graph::{Reach, Searches, Vertex};
use flp_model::{Instance, positive};
use rayon::prelude::*;

use crate::Error;
use crate::ascent::Relaxed;
use crate::choice::Choice;
use crate::residual::{Residual, sample};

/// Candidates are priced in so many districts per site, each by one thread and within its cache.
const DISTRICTS_PER_OPENING: usize = 2;
const FEWEST_DISTRICTS: usize = 64;

/// A search speaks for the candidates within this share of the mean distance to a site.
const MARGIN: f64 = 0.15;

/// Searches go this share farther, so that rounding cannot hide a pair.
const OVERSHOOT: f64 = 1e-9;

const NONE: u32 = u32::MAX;

/// The candidates, by their positions in the problem's list.
pub(super) struct Market<'a> {
    pub(super) problem: &'a Residual<'a>,
    instance: &'a Instance<'a>,
    searches: Searches<'a>,
    pub(super) has_capacities: bool,
    pub(super) is_forced: Vec<bool>,
    districts: Vec<Vec<usize>>,
    /// Per vertex that is a candidate, its district and its position there.
    addresses: Vec<(u32, u32)>,
}

pub(super) struct Gain {
    pub(super) own: f64,
    /// What a unit of capacity is worth to the site.
    price: f64,
    /// With that price charged, the gain from here, and if every client were nearer by a margin.
    here: f64,
    nearer: f64,
}

#[derive(Default)]
struct District {
    /// Per candidate, the most that it can gain.
    most: Vec<f64>,
    /// Those that were searched from, each with its gain beyond its opening cost.
    searched: Vec<(usize, f64)>,
    visits: usize,
}

pub(super) struct Prices {
    pub(super) bound: f64,
    /// The candidates that were searched from, best first.
    pub(super) ranking: Vec<usize>,
    pub(super) visits: f64,
}

impl<'a> Market<'a> {
    pub(super) fn new(
        problem: &'a Residual<'a>,
        instance: &'a Instance<'a>,
    ) -> Result<Self, Error> {
        let (searches, candidates) = (Searches::new(problem.space), &problem.candidates);
        let seeds = sample(
            candidates,
            FEWEST_DISTRICTS.max(DISTRICTS_PER_OPENING * problem.usual_openings()),
        );
        let owners = problem
            .metric
            .then(|| searches.nearest_roughly(&seeds))
            .transpose()?
            .map(|it| it.owners);
        let mut districts = vec![Vec::new(); seeds.len()];
        let mut addresses = vec![(NONE, 0); problem.space.vertex_count()];
        // In a scattered order, each search rules out more that are not ruled out yet.
        for site in sample(&(0..candidates.len()).collect::<Vec<_>>(), candidates.len()) {
            let at = candidates[site].index();
            let district = owners.as_ref().map_or(site % seeds.len(), |owners| owners[at] as usize);
            addresses[at] = (district as u32, districts[district].len() as u32);
            districts[district].push(site);
        }
        let is_forced =
            candidates.iter().map(|it| instance.existing().binary_search(it).is_ok()).collect();
        let has_capacities = instance.is_capacitated();
        Ok(Self { problem, instance, searches, has_capacities, is_forced, districts, addresses })
    }

    pub(super) fn capacity(&self, site: usize) -> f64 {
        self.instance.capacity(self.problem.candidates[site]).min(self.instance.total_demand())
    }

    pub(super) fn opening_cost(&self, site: usize) -> f64 {
        self.instance.opening_cost(self.problem.candidates[site])
    }

    /// How far searches must go to find each client that costs less than its multiplier.
    pub(super) fn limits(&self, multipliers: &[f64]) -> Result<Vec<f64>, Error> {
        let radius = |vertex: Vertex, weight: f64| {
            (multipliers[vertex.index()] / weight * (1.0 + OVERSHOOT)).min(flp_graph::MAX_LENGTH)
        };
        let radii = self.problem.clients.iter().map(|it| (it.vertex, radius(it.vertex, it.weight)));
        Ok(self.problem.space.envelope(&radii.collect::<Vec<_>>())?)
    }

    pub(super) fn search<T>(
        &self,
        site: usize,
        limits: &[f64],
        margin: f64,
        read: impl FnOnce(&[(Vertex, f64)]) -> T,
    ) -> Result<T, Error> {
        let reach = Reach::per_vertex(limits).plus(margin * (1.0 + OVERSHOOT));
        Ok(self.searches.within(self.problem.candidates[site], reach, read)?)
    }

    pub(super) fn gain(
        &self,
        site: usize,
        found: &[(Vertex, f64)],
        multipliers: &[f64],
        margin: f64,
        items: &mut Vec<Item>,
    ) -> Gain {
        let (weights, demands) = (self.instance.weights(), self.instance.demands());
        let profits = found.iter().map(|&(vertex, distance)| {
            (vertex.index(), multipliers[vertex.index()] - weights[vertex.index()] * distance)
        });
        let mut price = 0.0;
        if self.has_capacities {
            items.clear();
            let worthwhile = profits.clone().filter(|it| it.1 > 0.0);
            items.extend(worthwhile.map(|(at, profit)| Item::new(at, demands[at], profit)));
            price = Load::best(items, self.capacity(site)).price;
        }
        let (mut here, mut nearer) = (0.0, 0.0);
        for (at, profit) in profits {
            let profit = profit - price * demands[at];
            (here, nearer) =
                (here + positive(profit), nearer + positive(profit + weights[at] * margin));
        }
        Gain { own: here + self.rent(site, price), price, here, nearer }
    }

    /// What the whole capacity of `site` is worth at `price`.
    fn rent(&self, site: usize, price: f64) -> f64 {
        if price > 0.0 { price * self.capacity(site) } else { 0.0 }
    }

    /// The bound of these `multipliers`, less at most `slack`. The `likely` candidates, which are in
    /// order and include the forced ones, are searched from first. `None` if it was stopped.
    pub(super) fn price(
        &self,
        multipliers: &[f64],
        likely: &[usize],
        slack: f64,
    ) -> Result<Option<Prices>, Error> {
        let (problem, limits) = (self.problem, &self.limits(multipliers)?);
        let unknown = |sites: &Vec<usize>| District {
            most: vec![f64::INFINITY; sites.len()],
            ..District::default()
        };
        let mut districts: Vec<_> = self.districts.iter().map(unknown).collect();
        let search_where =
            |districts: &mut [District], in_doubt: &(dyn Fn(usize, f64) -> bool + Sync)| {
                districts.par_iter_mut().enumerate().with_max_len(1).try_for_each(
                    |(number, district)| {
                        self.price_district(number, district, multipliers, limits, in_doubt)
                    },
                )
            };
        let is_likely = |site| likely.binary_search(&site).is_ok();
        search_where(&mut districts, &|site, _| is_likely(site))?;

        // No candidate matters unless it may beat the last of the best so far.
        let vacancies = problem.openings.count - self.instance.existing().len();
        let ranked = |districts: &[District]| {
            let mut searched: Vec<_> =
                districts.iter().flat_map(|it| &it.searched).copied().collect();
            searched.sort_by(|a, b| b.1.total_cmp(&a.1));
            searched
        };
        let free = ranked(&districts).into_iter().filter(|it| !self.is_forced[it.0]).map(|it| it.1);
        let last = [f64::MAX].into_iter().chain(free).nth(vacancies).unwrap_or(f64::MIN);
        let enough = if problem.openings.is_free { last.max(0.0) } else { last }
            + slack / vacancies.max(1) as f64;
        search_where(&mut districts, &|site, most| most > enough && !is_likely(site))?;
        if (problem.stop)() {
            return Ok(None);
        }

        let count = problem.candidates.len();
        let mut relaxed = Relaxed::new(Choice::new(count, problem.openings, &self.is_forced));
        for (sites, district) in self.districts.iter().zip(&districts) {
            sites
                .iter()
                .zip(&district.most)
                .for_each(|(&site, &most)| relaxed.choice.gains[site] = most);
        }
        let opening_costs: Vec<_> = (0..count).map(|site| self.opening_cost(site)).collect();
        relaxed.solve(
            &problem.per_client(|it| multipliers[it.vertex.index()]),
            &opening_costs,
            0.0,
        );
        let ranking = ranked(&districts).into_iter().map(|it| it.0).collect();
        let visits = districts.iter().map(|district| district.visits as f64).sum();
        Ok(Some(Prices { bound: relaxed.bound, ranking, visits }))
    }

    /// Searches from each candidate of a district that is `in_doubt`, by the most that it can gain
    /// beyond its opening cost.
    fn price_district(
        &self,
        number: usize,
        district: &mut District,
        multipliers: &[f64],
        limits: &[f64],
        in_doubt: &dyn Fn(usize, f64) -> bool,
    ) -> Result<(), Error> {
        let (problem, sites, mut items) = (self.problem, &self.districts[number], Vec::new());
        let margin = if problem.metric { MARGIN * problem.mean_rate } else { 0.0 };
        for (at, &site) in sites.iter().enumerate() {
            if !in_doubt(site, district.most[at] - self.opening_cost(site)) || (problem.stop)() {
                continue;
            }
            let gain = self.search(site, limits, margin, |found| {
                district.visits += found.len();
                self.gain(site, found, multipliers, margin, &mut items)
            })?;
            district.most[at] = gain.own;
            district.searched.push((site, gain.own - self.opening_cost(site)));
            if margin == 0.0 {
                continue;
            }
            // The gain is convex in how much nearer the clients are, so it lies below the line
            // between the two that are known.
            self.searches.within(problem.candidates[site], Reach::radius(margin), |found| {
                let near = found
                    .iter()
                    .map(|&(vertex, distance)| (self.addresses[vertex.index()], distance));
                for ((_, at), distance) in near.filter(|it| it.0.0 as usize == number) {
                    let served = gain.here + (gain.nearer - gain.here) * distance / margin;
                    let most = &mut district.most[at as usize];
                    *most = most.min(served + self.rent(sites[at as usize], gain.price));
                }
            })?;
        }
        Ok(())
    }
}
