//! k-means by linfa: restarts on a sample, then one run on all the points from the best of them.
//!
//! linfa ignores weights, so it gets each point as often as its weight says.

use linfa::DatasetBase;
use linfa::traits::Fit;
use linfa_clustering::{KMeans, KMeansAlgorithm, KMeansError, KMeansInit};
use ndarray::{Array2, Axis};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256Plus;

use super::cloud::Cloud;
use crate::Error;
use crate::numeric::{Noise, Strata};

/// linfa's own default.
const MAX_RESTARTS: usize = 10;
/// The work that the seeding of all restarts may take together: enough for all up to 100 centres.
const SEEDING_WORK: usize = 640_000_000;
/// linfa's k-means++ takes time in the square of the centres. Above this, it starts at random.
const MAX_SEEDED_CENTRES: usize = 200;
const SAMPLE_PER_CENTRE: usize = 64;
const LEAST_SAMPLE: usize = 2_000;
/// Weighted points get this many copies on average, unless that makes more than `MAX_COPIED` rows.
const COPIES: usize = 8;
const MAX_COPIED: usize = 32_000;
/// A run ends when the centres' squared shift is this part of the variance, as in scikit-learn.
const TOLERANCE: f64 = 1e-4;
const MAX_ITERATIONS: u64 = 100;

/// `count` centres, row by row. `stop` is asked between linfa's runs, which cannot be interrupted.
pub(super) fn centres(
    all: &Cloud,
    count: usize,
    noise: &mut Noise,
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<Vec<f32>, Error> {
    let weights = || (0..all.len()).map(|point| all.weight(point)).filter(|&weight| weight > 0.0);
    let (points, heaviest) = (weights().count(), weights().fold(0.0, f64::max));
    let sample_size = (SAMPLE_PER_CENTRE * count).max(LEAST_SAMPLE);
    let full_size = match weights().all(|weight| weight == heaviest) && points >= count {
        true => points,
        false => (COPIES * points).min(MAX_COPIED).max(points).max(sample_size),
    };

    let sample = records(all, count, sample_size.min(full_size), noise);
    let (init, seeding_work) = match count <= MAX_SEEDED_CENTRES {
        true => (KMeansInit::KMeansPlusPlus, sample.nrows() * count * count),
        false => (KMeansInit::Random, SEEDING_WORK),
    };
    let (mut centres, mut least) = run(&sample, count, init.clone(), noise)?;
    for _ in (1..(SEEDING_WORK / seeding_work).min(MAX_RESTARTS)).take_while(|_| !stop()) {
        let (found, inertia) = run(&sample, count, init.clone(), noise)?;
        if inertia < least {
            (centres, least) = (found, inertia);
        }
    }
    if full_size > sample_size && !stop() {
        let full = records(all, count, full_size, noise);
        (centres, _) = run(&full, count, KMeansInit::Precomputed(centres), noise)?;
    }
    Ok(centres.iter().map(|&value| value as f32).collect())
}

/// The error for a call of linfa that was to give `count` centres.
pub(super) fn failure(error: &KMeansError, count: usize) -> Error {
    Error::Linfa { clusters: count, reason: error.to_string() }
}

/// The centres of one run, and their inertia.
fn run(
    records: &Array2<f64>,
    count: usize,
    init: KMeansInit<f64>,
    noise: &mut Noise,
) -> Result<(Array2<f64>, f64), Error> {
    let variance = records.var_axis(Axis(0), 0.0).mean().unwrap_or(0.0);
    let model = KMeans::params_with_rng(count, Xoshiro256Plus::seed_from_u64(noise.bits()))
        .algorithm(KMeansAlgorithm::Hamerly)
        .init_method(init)
        .n_runs(1)
        .max_n_iterations(MAX_ITERATIONS)
        .tolerance((TOLERANCE * variance).sqrt().max(f64::MIN_POSITIVE))
        .fit(&DatasetBase::from(records.view()))
        .map_err(|error| failure(&error, count))?;
    Ok((model.centroids().clone(), model.inertia()))
}

/// About `size` points drawn by weight; every point once if that is their number and they weigh the
/// same. They are `f64`, since linfa keeps running sums of them.
fn records(all: &Cloud, centres: usize, size: usize, noise: &mut Noise) -> Array2<f64> {
    let weighty: Vec<usize> = (0..all.len()).filter(|&point| all.weight(point) > 0.0).collect();
    let mut limit = weighty.iter().map(|&point| all.weight(point)).fold(0.0, f64::max);
    loop {
        let share = |point: usize| all.weight(point).min(limit) / limit;
        let scale = size as f64 / weighty.iter().map(|&point| share(point)).sum::<f64>();
        let mut strata = Strata::new(noise.bits());
        let copies = |&point| std::iter::repeat_n(point, strata.marks_on(share(point) * scale));
        let drawn: Vec<usize> = weighty.iter().flat_map(copies).collect();
        if drawn.chunk_by(|a, b| a == b).count() >= weighty.len().min(4 * centres) {
            let value = |(row, dim): (usize, usize)| f64::from(all.row(drawn[row])[dim]);
            return Array2::from_shape_fn((drawn.len(), all.dims), value);
        }
        // A few heavy points took all the copies, and would leave centres without a use.
        limit = (limit / 4.0).max(f64::from_bits(1));
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;
    use crate::{Clusters, KMeans};

    fn scatter(count: usize) -> Array2<f32> {
        let mut noise = Noise(1);
        Array2::from_shape_simple_fn((count, 2), || noise.fraction().powi(2) as f32)
    }

    fn inertia(points: &Array2<f32>, weights: &[f64], clusters: &Clusters) -> f64 {
        let labelled = points.outer_iter().zip(clusters.labels().unwrap()).zip(weights);
        let error = |((point, &label), weight): ((ndarray::ArrayView1<f32>, &u32), &f64)| {
            weight * f64::from((&point - &clusters.centres().row(label as usize)).pow2().sum())
        };
        labelled.map(error).sum()
    }

    #[test]
    fn linfa_is_about_as_good_as_the_kernel_with_weights_and_capacities() {
        let points = scatter(5_000);
        let sloped: Vec<f64> =
            points.column(0).iter().map(|&x| f64::from(x - 0.1).max(0.0)).collect();
        for weights in [vec![1.0; 5_000], sloped] {
            for capacity in [f64::INFINITY, 520.0] {
                let kmeans = KMeans::new(10).weights(&weights).capacity(capacity).labels(true);
                let [own, linfa] =
                    [false, true].map(|it| kmeans.clone().linfa(it).fit(points.view()).unwrap());
                assert_ne!(own, linfa);
                let ratio = inertia(&points, &weights, &linfa) / inertia(&points, &weights, &own);
                assert!(ratio < 1.08, "{ratio} at a capacity of {capacity}");
                let mut loads = [0.0; 10];
                linfa.labels().unwrap().iter().for_each(|&label| loads[label as usize] += 1.0);
                assert!(loads.iter().all(|&load| load <= capacity));
            }
        }
    }

    #[test]
    fn linfas_centres_depend_on_neither_the_threads_nor_an_idle_capacity() {
        let (points, kmeans) = (scatter(3_000), KMeans::new(5).linfa(true));
        let [one, three] = [(1, f64::INFINITY), (3, 2_900.0)].map(|(threads, capacity)| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| kmeans.clone().capacity(capacity).fit(points.view()).unwrap())
        });
        assert_eq!(one, three);
    }

    #[test]
    fn huge_weights_leave_centres_for_the_other_points() {
        let (points, mut weights) = (scatter(1_000), vec![1e-300; 1_000]);
        weights[..2].fill(1e200);
        let kmeans = KMeans::new(8).weights(&weights).labels(true).linfa(true);
        let labels = kmeans.fit(points.view()).unwrap().labels().unwrap().to_vec();
        assert!((0..8).all(|cluster| labels.contains(&cluster)));
    }

    #[test]
    fn coinciding_points_and_many_centres_are_clustered() {
        let weights = [1.0, 0.0, 0.0, 0.0];
        let kmeans = KMeans::new(3).weights(&weights).capacity(2.0).linfa(true);
        assert_eq!(
            kmeans.fit(Array2::ones((4, 1)).view()).unwrap().centres(),
            Array2::<f32>::ones((3, 1))
        );
        let many = KMeans::new(250).linfa(true).fit(scatter(300).view()).unwrap();
        assert!(many.centres().nrows() == 250 && many.centres().iter().all(|x| x.is_finite()));
    }

    #[test]
    fn an_error_of_linfa_is_passed_on() {
        let error = run(&array![[1e200], [-1e200]], 1, KMeansInit::Random, &mut Noise(0));
        let reason = KMeansError::InertiaError.to_string();
        assert_eq!(error.unwrap_err(), Error::Linfa { clusters: 1, reason });
    }
}
