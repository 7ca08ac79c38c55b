//! Lloyd's iterations on samples of growing size, with few passes over all the points.

mod cloud;
mod constrained;
mod kernel;
mod library;
mod lloyd;
mod sample;
mod seeding;
mod tally;

use ndarray::{Array2, ArrayView2};
use rayon::prelude::*;

use crate::Error;
use crate::error::{check_amounts, check_count, check_size};
use crate::numeric::Noise;
use cloud::Cloud;
use constrained::Capacities;
use lloyd::Lloyd;
use tally::Run;

/// Squared distances stay finite in `f32` below this.
const MAX_COORDINATE: f32 = 1e15;
/// The largest weight or demand.
const MAX_MASS: f64 = 1e200;
/// The number of point-to-centre distances per iteration that all restarts may take together.
const RESTART_WORK: usize = 1_600_000;
const MAX_RESTARTS: usize = 16;

/// Weighted and constrained k-means: the settings, and [`fit`](Self::fit) to run it.
///
/// One seed gives one result on any CPU and any number of threads.
#[derive(Clone)]
#[must_use]
pub struct KMeans<'a> {
    clusters: usize,
    seed: u64,
    weights: Option<&'a [f64]>,
    demands: Option<&'a [f64]>,
    capacity: Capacity<'a>,
    wants_labels: bool,
    by_linfa: bool,
    stop: &'a (dyn Fn() -> bool + Sync),
}

#[derive(Clone, Copy)]
enum Capacity<'a> {
    Common(f64),
    Each(&'a [f64]),
}

/// The result of [`KMeans::fit`].
#[derive(Clone, Debug, PartialEq)]
pub struct Clusters {
    centres: Array2<f32>,
    labels: Option<Vec<u32>>,
}

impl<'a> KMeans<'a> {
    /// Asks for this many clusters, with equal weights, no capacity and seed 0.
    pub fn new(clusters: usize) -> Self {
        Self {
            clusters,
            seed: 0,
            weights: None,
            demands: None,
            capacity: Capacity::Common(f64::INFINITY),
            wants_labels: false,
            by_linfa: false,
            stop: &|| false,
        }
    }

    /// Seeds every random choice.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// What each point's squared distance is multiplied by. At least one must be above 0.
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// What each point counts against a capacity. The default is 1, whatever its weight.
    pub fn demands(self, demands: &'a [f64]) -> Self {
        Self { demands: Some(demands), ..self }
    }

    /// The most demand that any cluster may hold.
    pub fn capacity(self, capacity: f64) -> Self {
        Self { capacity: Capacity::Common(capacity), ..self }
    }

    /// The most demand that each cluster may hold, in the order of the centres.
    pub fn capacities(self, capacities: &'a [f64]) -> Self {
        Self { capacity: Capacity::Each(capacities), ..self }
    }

    /// Whether to find each point's cluster too. With capacities, that takes a flow on all points.
    pub fn labels(self, wants_labels: bool) -> Self {
        Self { wants_labels, ..self }
    }

    /// Whether linfa finds the centres, in place of this crate's faster kernel.
    ///
    /// linfa has no weights, so it gets copies of the points in proportion to theirs. Nor has it
    /// capacities: if its clusters break them, constrained iterations go on from its centres.
    /// [`stop`](Self::stop) is asked only between its runs.
    pub fn linfa(self, by_linfa: bool) -> Self {
        Self { by_linfa, ..self }
    }

    /// Is asked between iterations. Once it says yes, the centres reached so far are returned.
    pub fn stop(self, stop: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { stop, ..self }
    }

    /// Clusters `points`, a row each, on the current rayon pool. Memory is linear in the points.
    ///
    /// Centres coincide if there are fewer distinct points than clusters. Without labels, a
    /// capacity is only checked against the total demand.
    pub fn fit(&self, points: ArrayView2<f32>) -> Result<Clusters, Error> {
        let (count, dims) = points.dim();
        self.check(count)?;
        // Points without coordinates all coincide.
        let padded = Array2::zeros((if dims == 0 { count } else { 0 }, 1));
        let rows = if dims == 0 { padded.view() } else { points.view() };
        let rows = rows.as_standard_layout();
        let rows = rows.as_slice().expect("a standard layout is one slice");
        let all = Cloud::borrowed(rows, dims.max(1), self.weights, self.demands);
        check_coordinates(&all)?;
        let capacities = match self.capacity {
            Capacity::Common(capacity) => Capacities::new(vec![capacity; self.clusters], &all)?,
            Capacity::Each(each) => Capacities::new(each.to_vec(), &all)?,
        };

        let lloyd = Lloyd { capacities: capacities.as_ref(), stop: self.stop };
        let run = self.find_centres(&all, &lloyd)?;
        let labels = match &capacities {
            _ if !self.wants_labels => None,
            Some(capacities) => Some(capacities.labels(&all, &run)?),
            None => Some(tally::labels(&all, &run.centres)),
        };
        let centres = Array2::from_shape_fn((self.clusters, dims), |(centre, dim)| {
            run.centres[centre * dims + dim]
        });
        Ok(Clusters { centres, labels })
    }

    fn find_centres(&self, all: &Cloud, lloyd: &Lloyd) -> Result<Run, Error> {
        let weighty = (0..all.len()).filter(|&point| all.weight(point) > 0.0);
        if weighty.clone().nth(self.clusters).is_none() && lloyd.capacities.is_none() {
            let others = (0..all.len()).filter(|&point| all.weight(point) == 0.0);
            let points = weighty.chain(others).take(self.clusters);
            return Ok(Run::new(points.flat_map(|point| all.row(point)).copied().collect()));
        }
        let mut noise = Noise(self.seed);
        if self.by_linfa {
            return self.centres_by_linfa(all, lloyd, &mut noise);
        }
        let samples = sample::ladder(all, self.clusters, lloyd.capacities.is_some(), &mut noise);
        let restarts = RESTART_WORK / (samples[0].len() * (self.clusters + 40));
        let seeds: Vec<_> = (0..restarts.clamp(1, MAX_RESTARTS)).map(|_| noise.bits()).collect();
        let start = |&seed: &u64| {
            lloyd.start(&samples[0], seeding::centres(&samples[0], self.clusters, seed, self.stop)?)
        };
        let mut runs = seeds.par_iter().map(start).collect::<Result<Vec<_>, _>>()?;
        for sample in &samples {
            runs.par_iter_mut().try_for_each(|run| lloyd.converge(sample, run))?;
            runs.sort_by(|a, b| a.inertia.total_cmp(&b.inertia));
            runs.truncate(runs.len().div_ceil(4));
        }
        let mut best = runs.swap_remove(0);
        let is_sampled = samples.last().is_some_and(|sample| sample.len() < all.len());
        if is_sampled && lloyd.capacities.is_none() && !(self.stop)() {
            lloyd.step(all, &mut best)?;
        }
        Ok(best)
    }

    fn centres_by_linfa(
        &self,
        all: &Cloud,
        lloyd: &Lloyd,
        noise: &mut Noise,
    ) -> Result<Run, Error> {
        let centres = library::centres(all, self.clusters, noise, self.stop)?;
        let broken = lloyd.capacities.filter(|capacities| !capacities.hold(all, &centres));
        let Some(capacities) = broken else { return Ok(Run::new(centres)) };
        let mut run = Run::new(capacities.match_to(all, &centres));
        for sample in sample::ladder(all, self.clusters, true, noise) {
            lloyd.converge(&sample, &mut run)?;
        }
        Ok(run)
    }

    fn check(&self, points: usize) -> Result<(), Error> {
        check_size("points", points)?;
        if !(1..=points).contains(&self.clusters) {
            return Err(Error::BadClusterCount { clusters: self.clusters, points });
        }
        if let Some(weights) = self.weights {
            check_count("weights", points, weights.len())?;
            check_amounts("weight", weights, MAX_MASS)?;
            if weights.iter().all(|&weight| weight == 0.0) {
                return Err(Error::NoWeight);
            }
        }
        if let Some(demands) = self.demands {
            check_count("demands", points, demands.len())?;
            check_amounts("demand", demands, MAX_MASS)?;
        }
        match self.capacity {
            Capacity::Common(_) => Ok(()),
            Capacity::Each(each) => check_count("capacities", self.clusters, each.len()),
        }
    }
}

impl Clusters {
    /// A row per cluster.
    pub fn centres(&self) -> ArrayView2<'_, f32> {
        self.centres.view()
    }

    /// Each point's cluster, if [asked for](KMeans::labels): the nearest that capacities allow.
    pub fn labels(&self) -> Option<&[u32]> {
        self.labels.as_deref()
    }
}

fn check_coordinates(cloud: &Cloud) -> Result<(), Error> {
    let is_good = |value: &f32| value.abs() <= MAX_COORDINATE;
    // Without an early exit, the inner loop vectorises.
    let is_all_good = |chunk: &[f32]| chunk.iter().filter(|value| !is_good(value)).count() == 0;
    if cloud.rows.par_chunks(1 << 16).all(is_all_good) {
        return Ok(());
    }
    let index = cloud.rows.iter().take_while(|value| is_good(value)).count();
    let (point, value) = (index / cloud.dims, cloud.rows[index]);
    Err(Error::BadCoordinate { point, value, limit: MAX_COORDINATE })
}
