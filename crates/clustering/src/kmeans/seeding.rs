//! Starting centres: linfa's k-means for the first few, then greedy k-means++.
//!
//! linfa ignores weights, so it gets points drawn by weight. Its seeding takes time in the square
//! of the number of centres, so it places no more than a few.

use linfa::DatasetBase;
use linfa::traits::Fit;
use ndarray::Array2;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256Plus;

use super::cloud::Cloud;
use super::kernel::{LANES, Lanes, larger, reduce, smaller};
use super::library::failure;
use crate::Error;
use crate::numeric::{Noise, Strata};

const LINFA_CENTRES: usize = 10;
const LINFA_POINTS_PER_CENTRE: usize = 16;
const LINFA_ITERATIONS: u64 = 4;

/// `count` centres for a sample, row by row.
pub(super) fn centres(
    sample: &Cloud,
    count: usize,
    seed: u64,
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<Vec<f32>, Error> {
    let mut noise = Noise(seed);
    let mut centres = from_linfa(sample, count.min(LINFA_CENTRES), noise.bits())?;
    let mut coverage = Coverage::new(sample);
    centres.chunks(sample.dims).for_each(|centre| coverage.add(centre));
    let trials = 2 + count.ilog2() / 2;
    while centres.len() < count * sample.dims {
        let centre = if stop() {
            sample.row(noise.below(sample.len()))
        } else {
            let drawn = (0..trials).map(|_| sample.row(coverage.draw(&mut noise)));
            let scored = drawn.map(|centre| (coverage.gain(centre), centre));
            let best = scored.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(sample.row(0), |b| b.1);
            coverage.add(best);
            best
        };
        centres.extend_from_slice(centre);
    }
    Ok(centres)
}

/// At least one and at most `count` centres.
fn from_linfa(sample: &Cloud, count: usize, seed: u64) -> Result<Vec<f32>, Error> {
    let size = (count * LINFA_POINTS_PER_CENTRE) as f64;
    let total: f64 = (0..sample.len()).map(|point| sample.weight(point)).sum();
    let mut strata = Strata::new(seed);
    let mut drawn = Vec::new();
    for point in 0..sample.len() {
        let marks = strata.marks_on(sample.weight(point) / total * size);
        drawn.extend(std::iter::repeat_n(sample.row(point), marks));
    }
    // A few heavy points may be all that was drawn. More centres than those would be wasted.
    let count = count.min(drawn.chunk_by(|a, b| a == b).count());
    let records = Array2::from_shape_fn((drawn.len(), sample.dims), |(row, dim)| drawn[row][dim]);
    let fitted =
        linfa_clustering::KMeans::params_with_rng(count, Xoshiro256Plus::seed_from_u64(seed))
            .n_runs(1)
            .max_n_iterations(LINFA_ITERATIONS)
            .tolerance(f32::MIN_POSITIVE)
            .fit(&DatasetBase::from(records));
    Ok(fitted.map_err(|error| failure(&error, count))?.centroids().iter().copied().collect())
}

/// Each point's squared distance to the nearest centre so far, tile by tile.
struct Coverage<'a> {
    sample: &'a Cloud<'a>,
    tiles: Vec<Covered>,
}

struct Covered {
    /// As parts of `heaviest`, so that they fit an `f32`. Spare lanes have none.
    weights: Lanes,
    heaviest: f64,
    distances: Lanes,
    farthest: f32,
    inertia: f64,
}

impl<'a> Coverage<'a> {
    fn new(sample: &'a Cloud<'a>) -> Self {
        let uncovered = |start: usize| {
            let weight =
                |lane| if start + lane < sample.len() { sample.weight(start + lane) } else { 0.0 };
            let heaviest = (0..LANES).map(weight).fold(0.0, f64::max);
            Covered {
                weights: std::array::from_fn(|lane| (weight(lane) / heaviest) as f32),
                heaviest,
                distances: [f32::INFINITY; LANES],
                farthest: f32::INFINITY,
                inertia: 0.0,
            }
        };
        Self { sample, tiles: (0..sample.len()).step_by(LANES).map(uncovered).collect() }
    }

    fn add(&mut self, centre: &[f32]) {
        for (tile, covered) in self.sample.tiles.iter().zip(&mut self.tiles) {
            if tile.least_distance(centre) < covered.farthest {
                covered.distances = covered.nearer(&tile.distances(centre));
                covered.farthest = reduce(&covered.distances, larger);
                covered.inertia = covered.weigh(&covered.distances);
            }
        }
    }

    /// How much the inertia would fall with `centre`.
    fn gain(&self, centre: &[f32]) -> f64 {
        let tiles = self.sample.tiles.iter().zip(&self.tiles);
        tiles
            .filter(|(tile, covered)| tile.least_distance(centre) < covered.farthest)
            .map(|(tile, covered)| {
                covered.inertia - covered.weigh(&covered.nearer(&tile.distances(centre)))
            })
            .sum()
    }

    /// A point, with a chance that follows its share of the inertia.
    fn draw(&self, noise: &mut Noise) -> usize {
        let tile = draw_index(self.tiles.iter().map(|covered| covered.inertia), noise);
        let Covered { weights, distances, .. } = &self.tiles[tile];
        let shares = weights.iter().zip(distances).map(|(weight, d)| f64::from(weight * d));
        tile * LANES + draw_index(shares, noise)
    }
}

impl Covered {
    fn nearer(&self, distances: &Lanes) -> Lanes {
        std::array::from_fn(|lane| smaller(distances[lane], self.distances[lane]))
    }

    fn weigh(&self, distances: &Lanes) -> f64 {
        let terms = std::array::from_fn(|lane| self.weights[lane] * distances[lane]);
        self.heaviest * f64::from(reduce(&terms, |a, b| a + b))
    }
}

/// An index with a chance that follows its share, or 0 if all are 0.
fn draw_index(mut shares: impl Iterator<Item = f64> + Clone, noise: &mut Noise) -> usize {
    let mut left = noise.fraction() * shares.clone().sum::<f64>();
    let is_hit = |share| {
        left -= share;
        left < 0.0
    };
    shares.position(is_hit).unwrap_or(0)
}
