//! The assignment step under capacities (Bradley, Bennett and Demiriz, 2000).
//!
//! Each point lists only the few centres that are best at the current prices. Centres are added
//! until none beats a listed one, which makes the flow optimal over all of them.

use rayon::prelude::*;

use super::cloud::Cloud;
use super::kernel::{Centres, LANES, Scratch};
use super::tally::{self, Run, Tally};
use crate::error::check_amounts;
use crate::numeric::{Sum, load_limit, round_together, usable};
use crate::{Effort, Error, Flow, Transport};

/// How many centres a point lists at first, and at most adds at a time.
const CHOICES: usize = 3;
/// Up to this many pairs, points of unequal demand may be packed with every centre as an option.
const MAX_DENSE_OPTIONS: usize = 2_000_000;

/// The clusters' capacities, and the totals by which a sample is held against them.
pub(super) struct Capacities {
    each: Vec<f64>,
    /// The demand of the points that have a weight.
    sampled_demand: f64,
    /// Weight per demand: brings prices to the scale of squared distances.
    scale: f64,
    /// Stands in for a weight of 0, so that such points still prefer near centres.
    least_weight: f64,
}

impl Capacities {
    /// There are none if every cluster could hold everything.
    pub(super) fn new(mut each: Vec<f64>, all: &Cloud) -> Result<Option<Self>, Error> {
        check_amounts("capacity", &each, f64::INFINITY)?;
        if each.iter().all(|capacity| capacity.is_infinite()) {
            return Ok(None);
        }
        let (mut total, mut sampled) = (Sum::default(), Sum::default());
        let (mut weight, mut least_weight) = (0.0, f64::INFINITY);
        for point in 0..all.len() {
            total.add(all.demand(point));
            if all.weight(point) > 0.0 {
                sampled.add(all.demand(point));
                weight += all.weight(point);
                least_weight = least_weight.min(all.weight(point));
            }
        }
        let demand = total.value();
        if each.iter().all(|&capacity| capacity >= demand) {
            return Ok(None);
        }
        if let Some(unit) = common_demand(all) {
            each.iter_mut().for_each(|capacity| *capacity = usable(*capacity, unit));
        }
        let capacity = each.iter().sum();
        if load_limit(capacity) < demand {
            return Err(Error::TooLittleCapacity { capacity, demand });
        }
        Ok(Some(Self {
            each,
            sampled_demand: sampled.value(),
            scale: (weight / demand).clamp(f64::MIN_POSITIVE, f64::MAX),
            least_weight: least_weight * 1e-6,
        }))
    }

    /// Whether every point has room at its nearest centre.
    pub(super) fn hold(&self, all: &Cloud, centres: &[f32]) -> bool {
        self.loads(all, centres).iter().zip(&self.each).all(|(load, capacity)| load <= capacity)
    }

    fn loads(&self, cloud: &Cloud, centres: &[f32]) -> Vec<f64> {
        let mut loads = vec![0.0; self.each.len()];
        for (point, label) in tally::labels(cloud, centres).into_iter().enumerate() {
            loads[label as usize] += cloud.demand(point);
        }
        loads
    }

    /// Reorders centres so that the busiest get the largest capacities.
    pub(super) fn match_to(&self, sample: &Cloud, centres: &[f32]) -> Vec<f32> {
        let loads = self.loads(sample, centres);
        let ranked = |values: &[f64]| {
            let mut order: Vec<_> = (0..values.len()).collect();
            order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
            order
        };
        let (mut matched, dims) = (centres.to_vec(), sample.dims);
        for (from, to) in ranked(&loads).into_iter().zip(ranked(&self.each)) {
            matched[to * dims..][..dims].copy_from_slice(&centres[from * dims..][..dims]);
        }
        matched
    }

    /// Assigns a sample by an optimal flow, and keeps its prices in `run`.
    pub(super) fn tally(&self, sample: &Cloud, run: &mut Run) -> Result<Tally, Error> {
        let capacities = self.for_sample(sample);
        let step = Step { cloud: sample, centres: &run.centres, capacities: &capacities, of: self };
        let (transport, flow) = step.solve(&run.prices)?;
        let mut tally = Tally::new(self.each.len(), sample.dims);
        let mut add = |point: usize, cluster: usize, part: f64| {
            let cost = transport.cost(point, cluster as u32);
            tally.add(sample, point, cluster, part * sample.weight(point), part * cost);
        };
        let mut splits = flow.splits.chunk_by(|a, b| a.client == b.client).peekable();
        for (point, &cluster) in flow.sites.iter().enumerate() {
            match splits.next_if(|shares| shares[0].client == point) {
                None => add(point, cluster as usize, 1.0),
                Some(all) => {
                    all.iter().for_each(|s| add(point, s.site, s.amount / sample.demand(point)))
                }
            }
        }
        run.prices = flow.prices;
        Ok(tally)
    }

    /// A cluster for each whole point.
    pub(super) fn labels(&self, all: &Cloud, run: &Run) -> Result<Vec<u32>, Error> {
        let step = Step { cloud: all, centres: &run.centres, capacities: &self.each, of: self };
        let (transport, flow) = step.solve(&run.prices)?;
        if flow.splits.is_empty() {
            return Ok(flow.sites);
        }
        let assignment = match transport.assign(&flow.prices, Effort::Thorough) {
            Ok(assignment) => assignment,
            Err(_) if all.len().saturating_mul(self.each.len()) <= MAX_DENSE_OPTIONS => {
                step.with_all_options()?.assign(&flow.prices, Effort::Thorough)?
            }
            // A proof about some of the options says nothing about all of them.
            Err(_) => return Err(Error::PackingNotFound),
        };
        Ok(assignment.sites().to_vec())
    }

    /// Capacities that are as tight for the sample as the true ones are for all points.
    fn for_sample(&self, sample: &Cloud) -> Vec<f64> {
        let mut demand = Sum::default();
        (0..sample.len()).for_each(|point| demand.add(sample.demand(point)));
        if demand.value() == 0.0 {
            return self.each.clone();
        }
        // The capacities may fall short of the demand by a rounding error.
        let room = self.each.iter().sum::<f64>().min(self.sampled_demand);
        let scaled = self.each.iter().map(|capacity| capacity / room * demand.value());
        let Some(unit) = common_demand(sample) else { return scaled.collect() };
        let counts = round_together(scaled.map(|capacity| capacity / unit), sample.len() as f64);
        counts.into_iter().map(|count| count * unit).collect()
    }
}

/// The demand of every point that has any, if they agree.
fn common_demand(cloud: &Cloud) -> Option<f64> {
    let mut demands = (0..cloud.len()).map(|point| cloud.demand(point)).filter(|&d| d > 0.0);
    let first = demands.next()?;
    demands.all(|demand| demand == first).then_some(first)
}

/// One assignment of a cloud to fixed centres.
struct Step<'a> {
    cloud: &'a Cloud<'a>,
    centres: &'a [f32],
    capacities: &'a [f64],
    of: &'a Capacities,
}

/// New options, in order of point.
type Additions = Vec<Vec<(u32, u32)>>;

impl Step<'_> {
    fn solve(&self, prices: &[f64]) -> Result<(Transport, Flow), Error> {
        let mut prices = prices.to_vec();
        prices.resize(self.capacities.len(), 0.0);
        let mut transport = self.extend(None, self.offers(&prices, |_, _| true))?;
        loop {
            let additions = match transport.flow(&prices) {
                Ok(flow) => {
                    let additions = self.better_options(&transport, &flow);
                    if additions.iter().all(Vec::is_empty) {
                        return Ok((transport, flow));
                    }
                    prices = flow.prices;
                    additions
                }
                Err(Error::Overloaded(overload)) => {
                    prices = overload.prices().to_vec();
                    let additions = self.ways_out(&transport, &prices, overload.sites());
                    if additions.iter().all(Vec::is_empty) {
                        return Err(Error::Overloaded(overload));
                    }
                    additions
                }
                Err(error) => return Err(error),
            };
            transport = self.extend(Some(&transport), additions)?;
        }
    }

    /// Options for the points whose best centre at the flow's prices is not listed.
    fn better_options(&self, transport: &Transport, flow: &Flow) -> Additions {
        self.offers(&flow.prices, |point, best| {
            let own = flow.sites[point];
            let value = |centre: u32| {
                self.cost(point, centre) + self.cloud.demand(point) * flow.prices[centre as usize]
            };
            best != own && transport.cost(point, best).is_infinite() && value(best) < value(own)
        })
    }

    /// Options elsewhere for the points that are confined to `overloaded` clusters.
    fn ways_out(&self, transport: &Transport, prices: &[f64], overloaded: &[usize]) -> Additions {
        if overloaded.len() == prices.len() {
            return Vec::new();
        }
        let mut prices = prices.to_vec();
        overloaded.iter().for_each(|&cluster| prices[cluster] = f64::INFINITY);
        self.offers(&prices, |point, _| {
            transport.options(point).all(|(cluster, _)| prices[cluster as usize].is_infinite())
        })
    }

    /// The best few centres at these prices, for each point that `wants` them given the best one.
    fn offers(&self, prices: &[f64], wants: impl Fn(usize, u32) -> bool + Sync) -> Additions {
        let (cloud, scale) = (self.cloud, self.of.scale);
        let least = prices.iter().copied().fold(f64::INFINITY, f64::min);
        let centres =
            Centres::new(self.centres, cloud.dims, |c| ((prices[c] - least) / scale) as f32);
        let offer = |chunk| {
            let (mut offers, mut scratch) = (Vec::new(), Scratch::default());
            cloud.for_each_tile(chunk, |points, tile| {
                let rates: [f32; LANES] = std::array::from_fn(|lane| {
                    let point = (points.start + lane).min(points.end - 1);
                    ((cloud.demand(point) * scale / self.weight(point)) as f32).clamp(1e-20, 1e20)
                });
                let ranking = centres.rank::<CHOICES>(tile, &rates, &mut scratch);
                for (lane, point) in points.enumerate() {
                    if wants(point, ranking.centres[0][lane]) {
                        let found =
                            (0..CHOICES).filter(|&i| i == 0 || ranking.scores[i][lane].is_finite());
                        offers.extend(found.map(|i| (point as u32, ranking.centres[i][lane])));
                    }
                }
            });
            offers
        };
        cloud.chunks(2048).map(offer).collect()
    }

    fn extend(&self, listed: Option<&Transport>, additions: Additions) -> Result<Transport, Error> {
        let mut transport = Transport::new(self.capacities)?;
        transport.reserve(self.cloud.len(), (CHOICES + 1) * self.cloud.len());
        let mut additions = additions.into_iter().flatten().peekable();
        let mut options = Vec::new();
        for point in 0..self.cloud.len() {
            if let Some(listed) = listed {
                options.extend(listed.options(point).map(|(centre, cost)| (centre as usize, cost)));
            }
            while let Some((_, centre)) = additions.next_if(|&(to, _)| to as usize == point) {
                if options.iter().all(|&(known, _)| known != centre as usize) {
                    options.push((centre as usize, self.cost(point, centre)));
                }
            }
            transport.add_client(self.cloud.demand(point), options.drain(..))?;
        }
        Ok(transport)
    }

    fn with_all_options(&self) -> Result<Transport, Error> {
        let every = |point| (0..self.capacities.len() as u32).map(move |centre| (point, centre));
        self.extend(None, vec![(0..self.cloud.len() as u32).flat_map(every).collect()])
    }

    fn weight(&self, point: usize) -> f64 {
        self.cloud.weight(point).max(self.of.least_weight).max(f64::MIN_POSITIVE)
    }

    fn cost(&self, point: usize, centre: u32) -> f64 {
        let centre = &self.centres[centre as usize * self.cloud.dims..];
        let terms = self.cloud.row(point).iter().zip(centre).map(|(x, y)| (x - y) * (x - y));
        self.weight(point) * f64::from(terms.sum::<f32>())
    }
}
