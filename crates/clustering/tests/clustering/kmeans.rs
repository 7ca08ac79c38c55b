use flp_clustering::{Clusters, Error, KMeans};
use ndarray::{Array2, ArrayView1, array};
use rand::Rng;

use crate::reference::{Instance, Random, assert_close, random};

fn scatter(rng: &mut Random, count: usize, dims: usize) -> Array2<f32> {
    Array2::from_shape_fn((count, dims), |(_, dim)| {
        rng.gen_range(0.0_f32..1.0).powi(2) / (1 + dim * dim) as f32
    })
}

fn squared(a: ArrayView1<f32>, b: ArrayView1<f32>) -> f64 {
    a.iter().zip(b).map(|(x, y)| f64::from(x - y).powi(2)).sum()
}

/// Each point's squared distance to its own centre.
fn errors(points: &Array2<f32>, clusters: &Clusters) -> Vec<f64> {
    let labelled = points.outer_iter().zip(clusters.labels().unwrap());
    labelled.map(|(point, &label)| squared(point, clusters.centres().row(label as usize))).collect()
}

#[test]
fn labels_name_the_nearest_centre() {
    for seed in 0..30 {
        let rng = &mut random(seed);
        let (count, dims) = (rng.gen_range(1..700), [1, 2, 10, 33][rng.gen_range(0..4)]);
        let mut points = scatter(rng, count, dims);
        // Neighbouring rows lie close together, so that most centres get ruled out unseen.
        points.column_mut(0).iter_mut().enumerate().for_each(|(row, x)| *x += row as f32 * 0.02);
        let kmeans = KMeans::new(rng.gen_range(1..=count.min(150))).seed(seed).labels(true);
        let clusters = kmeans.fit(points.view()).unwrap();
        for (point, error) in points.outer_iter().zip(errors(&points, &clusters)) {
            assert!(clusters.centres().outer_iter().all(|c| error <= squared(point, c) * 1.00001));
        }
    }
}

#[test]
fn finds_the_weighted_means_of_separate_blobs() {
    let (rng, blobs) = (&mut random(1), 25);
    let mut points = scatter(rng, 40_000, 2);
    points
        .column_mut(0)
        .iter_mut()
        .enumerate()
        .for_each(|(row, x)| *x += (row % blobs * 50) as f32);
    let weights: Vec<_> = (0..40_000).map(|_| rng.gen_range(-1.0..1.0_f64).max(0.0)).collect();
    let clusters = KMeans::new(blobs).weights(&weights).fit(points.view()).unwrap();
    let mut found = clusters.centres().column(0).to_vec();
    found.sort_by(f32::total_cmp);
    for (blob, x) in found.into_iter().enumerate() {
        let rows = (blob..40_000).step_by(blobs);
        let sum: f64 = rows.clone().map(|row| weights[row] * f64::from(points[[row, 0]])).sum();
        assert_close(f64::from(x), sum / rows.map(|row| weights[row]).sum::<f64>(), 1e-6);
    }
}

#[test]
fn a_few_huge_weights_take_only_their_own_centres() {
    let points = scatter(&mut random(2), 30_000, 2);
    let inertia =
        |kmeans: KMeans| errors(&points, &kmeans.labels(true).fit(points.view()).unwrap());
    let mut weights = vec![1.0; 30_000];
    weights[..3].fill(1e15);
    let errors = inertia(KMeans::new(23).weights(&weights));
    assert!(errors[..3].iter().all(|&error| error < 1e-12));
    assert!(errors.iter().sum::<f64>() < 1.05 * inertia(KMeans::new(20)).iter().sum::<f64>());
}

#[test]
fn copes_with_duplicates_and_as_many_clusters_as_points() {
    let points = Array2::from_shape_fn((60, 2), |(row, _)| (row % 15) as f32);
    for (count, capacity) in [(15, 60.0), (40, 60.0), (60, 60.0), (15, 4.0), (60, 1.0)] {
        let clusters =
            KMeans::new(count).capacity(capacity).labels(true).fit(points.view()).unwrap();
        assert_eq!(clusters.centres().nrows(), count);
        assert_eq!(errors(&points, &clusters), [0.0; 60], "{count} clusters of {capacity}");
    }
    let nowhere = KMeans::new(2).capacity(3.0).labels(true).fit(Array2::zeros((6, 0)).view());
    assert_eq!(nowhere.unwrap().labels().unwrap().iter().sum::<u32>(), 3);
}

#[test]
fn constrained_labels_are_optimal_for_their_centres() {
    for seed in 0..40 {
        let rng = &mut random(seed);
        let (count, k) = (rng.gen_range(20..300), rng.gen_range(2..20));
        let points = scatter(rng, count, 3);
        let weight = |_| [1.0, rng.gen_range(-0.3..1.0_f64).max(0.0)][seed as usize % 2];
        let weights: Vec<_> = (0..count).map(weight).collect();
        let mut capacities = vec![0.0; k];
        (0..count + rng.gen_range(0..9)).for_each(|_| capacities[rng.gen_range(0..k)] += 1.0);
        let kmeans = KMeans::new(k).weights(&weights).capacities(&capacities).labels(true);
        let clusters = kmeans.fit(points.view()).unwrap();

        let mut room = capacities.clone();
        clusters.labels().unwrap().iter().for_each(|&label| room[label as usize] -= 1.0);
        assert!(room.iter().all(|&room| room >= 0.0));
        let centres = clusters.centres();
        let options = points.outer_iter().zip(&weights).map(|(point, weight)| {
            centres.outer_iter().map(|centre| weight * squared(point, centre)).enumerate().collect()
        });
        let dense = Instance { options: options.collect(), demands: vec![1.0; count], capacities };
        let cost = errors(&points, &clusters).iter().zip(&weights).map(|(e, w)| e * w).sum();
        assert_close(cost, dense.transport().flow(&[]).unwrap().cost(), 1e-5);
    }
}

#[test]
fn one_seed_gives_one_answer_on_any_number_of_threads() {
    let rng = &mut random(3);
    let points = scatter(rng, 30_000, 3);
    let demands: Vec<_> = (0..30_000).map(|_| rng.gen_range(0.0..2.0)).collect();
    for capacity in [f64::INFINITY, 4000.0] {
        let kmeans =
            KMeans::new(8).weights(&demands).demands(&demands).capacity(capacity).labels(true);
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| kmeans.fit(points.view()).unwrap())
        });
        assert_eq!(one, three);
        let mut loads = [0.0; 8];
        one.labels()
            .unwrap()
            .iter()
            .zip(&demands)
            .for_each(|(&label, d)| loads[label as usize] += d);
        assert!(loads.iter().all(|&load| load <= capacity * (1.0 + 1e-9)));
    }
}

#[test]
fn stopping_gives_rougher_clusters_that_still_fit() {
    let points = scatter(&mut random(4), 2000, 2);
    let kmeans = KMeans::new(20).capacity(100.0).labels(true);
    let [full, cut] =
        [kmeans.clone(), kmeans.stop(&|| true)].map(|k| k.fit(points.view()).unwrap());
    assert!(errors(&points, &full).iter().sum::<f64>() < errors(&points, &cut).iter().sum());
    assert!(
        (0..20).all(|k| cut.labels().unwrap().iter().filter(|&&label| label == k).count() == 100)
    );
}

#[test]
fn bad_input_is_refused() {
    let points = array![[0.0], [1.0], [2.0]];
    let error = |kmeans: KMeans| kmeans.fit(points.view()).unwrap_err();
    assert_eq!(error(KMeans::new(0)), Error::BadClusterCount { clusters: 0, points: 3 });
    assert_eq!(error(KMeans::new(4)), Error::BadClusterCount { clusters: 4, points: 3 });
    let two = || KMeans::new(2);
    assert_eq!(error(two().weights(&[0.0; 3])), Error::NoWeight);
    assert!(matches!(error(two().weights(&[1.0])), Error::WrongCount { .. }));
    assert!(matches!(
        error(two().demands(&[1.0, f64::NAN, 1.0])),
        Error::BadAmount { index: 1, .. }
    ));
    assert!(matches!(error(two().capacity(f64::NAN)), Error::BadAmount { .. }));
    assert_eq!(error(two().capacity(1.9)), Error::TooLittleCapacity { capacity: 2.0, demand: 3.0 });
    assert_eq!(error(two().demands(&[2.0, 2.0, 1.5]).capacity(3.0).labels(true)), Error::NoPacking);
    let infinite = two().fit(array![[0.0], [f32::INFINITY]].view());
    assert!(matches!(infinite, Err(Error::BadCoordinate { point: 1, .. })));
}
