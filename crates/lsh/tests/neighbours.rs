//! Both indexes against a plain loop.

use flp_lsh::{Error, Index, Lsh, Options, Scan, lsh_is_faster};
use ndarray::{ArcArray2, Array2, ArrayView1, Axis, array};
use ndarray_rand::rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

fn both(points: &ArcArray2<f32>, options: &Options) -> [Box<dyn Index>; 2] {
    [
        Box::new(Scan::new(points.clone()).unwrap()),
        Box::new(Lsh::new(points.clone(), options).unwrap()),
    ]
}

fn distance(a: ArrayView1<'_, f32>, b: ArrayView1<'_, f32>) -> f32 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f32>().sqrt()
}

/// A curved sheet in ten dimensions, as the embedding of a map is.
fn sheet(count: usize, random: &mut Random) -> ArcArray2<f32> {
    let places: Vec<[f32; 2]> = (0..count).map(|_| random.r#gen()).collect();
    ArcArray2::from_shape_fn((count, 10), |(row, dim)| {
        let ([x, y], dim) = (places[row], dim as f32 + 1.0);
        (dim * x * dim.cos() + dim * y * dim.sin()).sin() / dim
    })
}

#[test]
fn answers_are_as_near_as_promised() {
    let mut random = Random::seed_from_u64(0);
    for seed in 0..150 {
        let (count, dims) = (random.gen_range(1..1500), random.gen_range(1..14));
        // Few values make duplicates, and a high power makes clusters within clusters.
        let (values, power) = [(2, 1), (1000, 1), (1000, 4)][random.gen_range(0..3)];
        let mut coordinate = || (random.gen_range(0..values) as f32).powi(power);
        let points = Array2::from_shape_simple_fn((dims, count), &mut coordinate);
        let points = points.reversed_axes().into_shared();
        let queries = Array2::from_shape_simple_fn((9, dims), || 2.0 * coordinate() - 0.7);
        let share = [0.01, 0.5, 1.0][random.gen_range(0..3)];
        let allowed: Vec<_> = (0..count).map(|row| row == 0 || random.gen_bool(share)).collect();
        let tolerance = [0.0, 0.3][random.gen_range(0..2)];

        let indexes = both(&points, &Options::default().seed(seed).tolerance(tolerance));
        for (index, tolerance) in indexes.iter().zip([0.0, tolerance]) {
            let found = index.nearest_each(queries.view(), Some(&allowed)).unwrap();
            for (query, found) in queries.rows().into_iter().zip(found) {
                let to = |row| distance(query, points.row(row));
                let least = (0..count).filter(|&row| allowed[row]).map(to).fold(f32::MAX, f32::min);
                assert!(allowed[found.row()] && (1..=count).contains(&found.examined()));
                assert!(to(found.row()) <= least * (1.00001 + tolerance), "seed {seed}");
                assert!((found.distance() - to(found.row())).abs() <= 1e-5 * found.distance());
            }
        }
    }
}

#[test]
fn hashing_examines_few_points_even_far_from_the_data() {
    let mut random = Random::seed_from_u64(1);
    let points = sheet(30_000, &mut random);
    let [scan, lsh] = both(&points, &Options::default());
    let mut examined = 0;
    for _ in 0..30 {
        let rows: Vec<_> = (0..20).map(|_| random.gen_range(0..30_000)).collect();
        let centroid = points.select(Axis(0), &rows).mean_axis(Axis(0)).unwrap().to_vec();
        let [exact, found] = [&scan, &lsh].map(|index| index.nearest(&centroid, None).unwrap());
        assert_eq!(exact.examined(), 30_000);
        assert!(found.distance() <= 1.00001 * exact.distance());
        examined += found.examined();
    }
    assert!(examined / 30 < points.nrows() / 10, "{} on average", examined / 30);
}

#[test]
fn equal_centres_get_distinct_points_even_among_duplicates() {
    let points = ArcArray2::from_shape_fn((400, 2), |(row, _)| (row % 3) as f32);
    let odd: Vec<_> = (0..400).map(|row| row % 2 == 1).collect();
    for index in both(&points, &Options::default()) {
        let rows = |count, allowed| {
            let found = index.nearest_distinct(Array2::zeros((count, 2)).view(), allowed)?;
            let mut rows: Vec<_> = found.iter().map(|found| found.row()).collect();
            rows.sort_unstable();
            Ok(rows)
        };
        assert_eq!(rows(400, None), Ok((0..400).collect()));
        assert_eq!(rows(67, Some(&odd)), Ok((3..400).step_by(6).collect()));
        assert_eq!(rows(0, None), Ok(vec![]));
        assert_eq!(rows(201, Some(&odd)), Err(Error::TooFewPoints { needed: 201, allowed: 200 }));
    }
}

#[test]
fn threads_do_not_change_the_answers() {
    let points = sheet(20_000, &mut Random::seed_from_u64(2)).mapv(|x| (8.0 * x).round());
    let queries = sheet(40, &mut Random::seed_from_u64(3)) * 7.0;
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            both(&points.to_shared(), &Options::default())
                .map(|index| index.nearest_distinct(queries.view(), None).unwrap())
        })
    });
    assert_eq!(one, three);
}

#[test]
fn bad_input_is_refused() {
    assert!(matches!(Scan::new(Array2::zeros((0, 2))), Err(Error::BadShape { .. })));
    assert!(matches!(Scan::new(Array2::zeros((2, 0))), Err(Error::BadShape { .. })));
    let not_a_number = Lsh::new(array![[0.0], [f32::NAN]], &Options::default());
    assert!(matches!(not_a_number, Err(Error::BadCoordinate { row: 1, .. })));
    let tolerance = Lsh::new(array![[0.0]], &Options::default().tolerance(f32::NAN));
    assert!(matches!(tolerance, Err(Error::BadTolerance { .. })));

    for index in both(&ArcArray2::zeros((2, 1)), &Options::default()) {
        let refusal = |query: &[f32], allowed: &[bool]| index.nearest(query, Some(allowed)).err();
        assert!(matches!(refusal(&[0.0, 0.0], &[true; 2]), Some(Error::WrongCount { .. })));
        assert!(matches!(refusal(&[0.0], &[true]), Some(Error::WrongCount { .. })));
        assert!(matches!(refusal(&[1e30], &[true; 2]), Some(Error::BadCoordinate { .. })));
        assert!(matches!(refusal(&[0.0], &[false; 2]), Some(Error::TooFewPoints { .. })));
    }
}

#[test]
fn hashing_is_advised_only_for_many_queries_on_many_points() {
    assert!(lsh_is_faster(1_000_000, 10, 5000));
    assert!(!lsh_is_faster(1_000_000, 10, 20));
    assert!(!lsh_is_faster(100, 10, 5000));
    assert!(!lsh_is_faster(0, 0, 0));
}
