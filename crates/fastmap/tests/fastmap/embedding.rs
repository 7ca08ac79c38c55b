use std::ops::ControlFlow;
use std::sync::Mutex;

use flp_fastmap::{Error, Options, Transform, embed, embed_with_progress};
use flp_graph::{Graph, Grid, GridRule, Map, Matrix, PointSet, Search, Space, Vertex};
use ndarray::{Array2, s};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

fn random_graph(count: u32, seed: u64) -> Graph {
    let mut random = Random::seed_from_u64(seed);
    let edges = (1..count).chain(1..count / 4).map(|later| {
        let earlier = random.gen_range(later.saturating_sub(40)..later);
        (Vertex::new(earlier), Vertex::new(later), random.gen_range(0.5..2.0))
    });
    Graph::from_edges(count as usize, edges).unwrap()
}

fn scattered_map(side: u32, cell_size: f64) -> Grid {
    let mut random = Random::seed_from_u64(1);
    let map = Map::new(side, side, (0..side * side).map(|_| random.gen_bool(0.8)).collect());
    Grid::new(&map.unwrap().with_cell_size(cell_size).unwrap(), GridRule::Octile)
        .largest_component()
}

/// FastMap as it is printed: in f64, on the input's own unit, with a fresh tree for each use.
fn textbook(space: &dyn Space, dims: usize, power: i32, seed: u64) -> Array2<f64> {
    let count = space.vertex_count();
    let mut random = Random::seed_from_u64(seed);
    let mut points = Array2::<f64>::zeros((count, dims));
    for dim in 0..dims {
        let residuals = |from: usize| {
            let mut tree = Vec::new();
            space.search().tree(Vertex::new(from as u32), &mut tree).unwrap();
            let so_far = |to| (&points.row(from) - &points.row(to)).pow2().sum();
            (0..count).map(|to| tree[to].powi(power) - so_far(to)).collect::<Vec<_>>()
        };
        let start = random.gen_range(0..count as u32) as usize;
        let (mut a, mut b) = (start, start);
        for _ in 0..10 {
            let from_b = residuals(b);
            let next = (0..count).max_by(|&x, &y| from_b[x].total_cmp(&from_b[y])).unwrap();
            if next == a {
                break;
            }
            (a, b) = (b, next);
        }
        let (from_a, from_b) = (residuals(a), residuals(b));
        for to in 0..count {
            points[(to, dim)] = (from_a[to] + from_a[b] - from_b[to]) / (2.0 * from_a[b].sqrt());
        }
    }
    points
}

#[test]
fn coordinates_are_the_textbooks() {
    for (seed, count) in [(0, 50), (1, 1024), (2, 1025), (3, 2500)] {
        for (transform, power) in [(Transform::SquareRoot, 1), (Transform::Identity, 2)] {
            let graph = random_graph(count, seed);
            let options = Options::default().dims(3).transform(transform).seed(seed);
            let embedding = embed(&graph, &options).unwrap();
            let unit = embedding.scale().powf(f64::from(power) / 2.0);
            let expected = textbook(&graph, 3, power, seed);
            assert_eq!(embedding.coordinates().dim(), expected.dim());
            for (&found, expected) in embedding.coordinates().iter().zip(expected) {
                assert!((f64::from(found) - expected / unit).abs() < 1e-3, "seed {seed}");
            }
        }
    }
}

#[test]
fn euclidean_points_are_recovered_in_their_own_dimensions() {
    let mut random = Random::seed_from_u64(0);
    let points = Array2::from_shape_simple_fn((3000, 3), || random.gen_range(0.0..50.0));
    let points = PointSet::euclidean(points).unwrap();
    let embedding = embed(&points, &Options::default().transform(Transform::Identity)).unwrap();
    assert_eq!(embedding.dims(), 3);
    assert!(embedding.accuracy(&points, 8, 0).unwrap().rms_error() < 1e-5);
}

#[test]
fn accuracy_is_the_error_over_the_mean_distance() {
    // One dimension puts the third corner of a triangle midway, at a quarter of its distance.
    let triangle = Matrix::new(1.0 - Array2::eye(3)).unwrap();
    let embedding = embed(&triangle, &Options::default().dims(1)).unwrap();
    let accuracy = embedding.accuracy(&triangle, 100, 0).unwrap();
    assert_eq!((accuracy.pairs(), accuracy.mean_error(), accuracy.rms_error()), (9, 0.5, 0.75));
}

#[test]
fn neither_the_unit_nor_the_threads_change_the_coordinates() {
    let run = |cell_size, threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| embed(&scattered_map(160, cell_size), &Options::default()).unwrap())
    };
    let plain = run(1.0, 1);
    for (cell_size, threads) in [(1.0, 3), (1e-6, 2), (1e9, 1), (1e90, 2)] {
        let other = run(cell_size, threads);
        assert_eq!(other.coordinates(), plain.coordinates());
        assert!((other.scale() / cell_size / plain.scale() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn stopping_keeps_the_dimensions_so_far() {
    let graph = random_graph(2500, 0);
    let mut seen = Vec::new();
    let stopped = embed_with_progress(&graph, &Options::default(), |dims| {
        seen.push(dims);
        if dims < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let whole = embed(&graph, &Options::default()).unwrap();
    assert_eq!(seen, [1, 2, 3]);
    assert_eq!(stopped.unwrap().coordinates(), whole.coordinates().slice(s![.., ..3]));
}

/// Lists the sources of its trees.
struct Watched(Graph, Mutex<Vec<Vertex>>);

impl Space for Watched {
    fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(self)
    }

    fn fingerprint(&self) -> u64 {
        0
    }
}

impl Search for &Watched {
    fn tree(&mut self, source: Vertex, tree: &mut Vec<f64>) -> Result<(), flp_graph::Error> {
        self.1.lock().unwrap().push(source);
        self.0.search().tree(source, tree)
    }
}

#[test]
fn no_tree_is_computed_twice() {
    let space = Watched(random_graph(60, 0), Mutex::default());
    embed(&space, &Options::default()).unwrap();
    let mut sources = space.1.into_inner().unwrap();
    sources.sort();
    assert!(sources.len() >= 10 && sources.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn a_space_without_extent_gets_one_column_of_zeros() {
    for count in [1, 3] {
        let space = Matrix::new(Array2::zeros((count, count))).unwrap();
        let embedding = embed(&space, &Options::default().epsilon(0.0)).unwrap();
        assert_eq!(embedding.coordinates(), Array2::zeros((count, 1)));
        assert_eq!(embedding.accuracy(&space, 2, 0).unwrap().mean_error(), 0.0);
    }
}

#[test]
fn distances_far_from_a_metric_give_finite_coordinates() {
    let mut random = Random::seed_from_u64(0);
    for seed in 0..300 {
        let half = Array2::from_shape_simple_fn((6, 6), || {
            [0.0, 1e-310, 1e-40, 1.0, 3.0, 1e99][random.gen_range(0..6)]
        });
        let space = Matrix::new((&half + &half.t()) * (1.0 - Array2::eye(6))).unwrap();
        let options = Options::default().dims(40).epsilon(0.0).pivot_hops(1).seed(seed);
        assert!(embed(&space, &options).unwrap().coordinates().iter().all(|x| x.is_finite()));
    }
}

#[test]
fn bad_spaces_and_options_are_refused() {
    let isolated = |count| embed(&Graph::from_edges(count, []).unwrap(), &Options::default());
    assert!(matches!(isolated(0), Err(Error::Empty)));
    assert!(matches!(isolated(2), Err(Error::Disconnected { .. })));

    let refusal = |options| embed(&random_graph(5, 0), &options).unwrap_err();
    let options = Options::default;
    assert!(matches!(refusal(options().dims(0)), Error::BadDims { dims: 0 }));
    assert!(matches!(refusal(options().dims(usize::MAX)), Error::BadDims { .. }));
    assert!(matches!(refusal(options().epsilon(f64::NAN)), Error::BadEpsilon { .. }));
    assert!(matches!(refusal(options().pivot_hops(0)), Error::NoHops));
}
