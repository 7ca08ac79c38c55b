//! Every space and kind of search against a slow, obvious one.

use std::f64::consts::SQRT_2;

use flp_graph::{Error, Graph, Grid, GridRule, Map, Matrix, PointSet, Reach, Space, Vertex};
use ndarray::{Array2, array};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

fn close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-9 * a.abs().min(b.abs())
}

fn all_pairs_by_petgraph(graph: &Graph) -> Vec<Vec<f64>> {
    let copy = graph.to_petgraph();
    let rows = copy.node_indices().map(|source| {
        let reached = petgraph::algo::dijkstra(&copy, source, None, |edge| *edge.weight());
        copy.node_indices().map(|to| *reached.get(&to).unwrap_or(&f64::INFINITY)).collect()
    });
    rows.collect()
}

/// Runs all three searches on one reused `Search`.
fn assert_matches(space: &dyn Space, truth: &[Vec<f64>], random: &mut Random) {
    let count = space.vertex_count();
    let mut search = space.search();
    let (mut tree, mut found) = (Vec::new(), Vec::new());
    for _ in 0..count.min(4) {
        let mut pick = || Vertex::new(random.gen_range(0..count as u32));
        let source = pick();
        let row = &truth[source.index()];
        search.tree(source, &mut tree).unwrap();
        assert!(tree.len() == count && tree.iter().zip(row).all(|(&a, &b)| close(a, b)));

        let typical = Some(row[pick().index()]).filter(|d| d.is_finite()).unwrap_or(1.0);
        let sources: Vec<_> = (0..5).map(|i| (pick(), typical * f64::from(i % 3) * 0.3)).collect();
        let nearest = search.nearest(&sources).unwrap();
        for to in 0..count {
            let via = |&(from, handicap): &(Vertex, f64)| truth[from.index()][to] + handicap;
            let best = sources.iter().map(via).fold(f64::INFINITY, f64::min);
            assert!(close(nearest.distances[to], best));
            assert!(close(via(&sources[nearest.owners[to] as usize]), best));
        }

        let per_vertex = Reach::per_vertex(&nearest.distances).plus(0.123 * typical);
        for reach in [Reach::radius(typical * 1.000001), per_vertex] {
            search.within(source, reach, &mut found).unwrap();
            assert!(found.iter().all(|&(to, distance)| close(distance, row[to.index()])));
            let mut vertices: Vec<_> = found.iter().map(|&(to, _)| to).collect();
            vertices.sort();
            let expected = Vertex::all(count).filter(|&to| reach.admits(to, row[to.index()]));
            assert_eq!(vertices, expected.collect::<Vec<_>>());
        }
    }
}

#[test]
fn graphs_match_petgraph_whatever_their_lengths() {
    let mut random = Random::seed_from_u64(1);
    for case in 0..400 {
        let count = random.gen_range(1..60);
        let edges: Vec<_> = (0..random.gen_range(0..4 * count))
            .map(|_| {
                let length = match case % 4 {
                    0 => 1.0,
                    1 => f64::from(random.gen_range(0..4)),
                    2 => random.r#gen(),
                    _ => 10_f64.powf(random.gen_range(-3.0..4.0)),
                };
                let [a, b] = [(); 2].map(|()| Vertex::new(random.gen_range(0..count)));
                (a, b, length)
            })
            .collect();
        let graph = Graph::from_edges(count as usize, edges).unwrap();
        assert_eq!(Graph::from_petgraph(&graph.to_petgraph(), |e| *e.weight()).unwrap(), graph);
        assert_matches(&graph, &all_pairs_by_petgraph(&graph), &mut random);
    }
}

/// The rules as the documentation words them, pair by pair.
fn edge_by_rule(
    map: &Map,
    rule: GridRule,
    (ax, ay): (u32, u32),
    (bx, by): (u32, u32),
) -> Option<f64> {
    let crosses = match rule {
        GridRule::Octile => map.is_free(ax, by) && map.is_free(bx, ay),
        GridRule::Corners => map.is_free(ax.min(bx), ay.min(by)),
        _ => false,
    };
    match (ax.abs_diff(bx), ay.abs_diff(by)) {
        (0, 1) | (1, 0) => Some(map.cell_size()),
        (1, 1) if crosses => Some(map.cell_size() * SQRT_2),
        _ => None,
    }
}

#[test]
fn grids_follow_their_rules_and_match_petgraph() {
    let mut random = Random::seed_from_u64(2);
    for case in 0..300 {
        let (width, height) = (random.gen_range(1..12), random.gen_range(1..12));
        let blocked = random.gen_range(0.0..0.45);
        let cells = (0..width * height).map(|_| !random.gen_bool(blocked)).collect();
        let map =
            Map::new(width, height, cells).unwrap().with_cell_size([1.0, 0.05][case % 2]).unwrap();
        let rule = [GridRule::Octile, GridRule::Corners, GridRule::Four][case % 3];
        let whole = Grid::new(&map, rule);
        let largest = whole.clone().largest_component();
        assert_eq!(largest.to_graph().unwrap(), whole.to_graph().unwrap().largest_component().0);

        for grid in [whole, largest] {
            let vertices = Vertex::all(grid.vertex_count());
            let at = |vertex| grid.position(vertex).unwrap();
            assert!(vertices.clone().all(|v| grid.vertex(at(v).0, at(v).1) == Some(v)));
            let pairs = vertices.clone().flat_map(|a| vertices.clone().map(move |b| (a, b)));
            let edges =
                pairs.filter_map(|(a, b)| Some((a, b, edge_by_rule(&map, rule, at(a), at(b))?)));
            let graph = Graph::from_edges(grid.vertex_count(), edges).unwrap();
            assert_eq!(grid.to_graph().unwrap(), graph);
            assert_eq!(grid.edge_count(), graph.edge_count());
            assert_matches(&grid, &all_pairs_by_petgraph(&graph), &mut random);
        }
    }
}

#[test]
fn a_corner_between_touching_obstacles_is_no_vertex() {
    let map = Map::from_rows(&[".@", "@."]).unwrap();
    assert_eq!(Grid::new(&map, GridRule::Corners).vertex(1, 1), None);
    assert!(Grid::new(&map, GridRule::Octile).vertex(1, 1).is_some());
}

#[test]
fn point_sets_and_matrices_match_a_scan() {
    let mut random = Random::seed_from_u64(3);
    for case in 0..60 {
        let (count, dims) = (random.gen_range(1..250), [1, 2, 2, 5][case % 4]);
        let points = Array2::from_shape_fn((count, dims), |_| f64::from(random.gen_range(-40..40)));
        let make = if case % 4 == 1 { PointSet::geographic } else { PointSet::euclidean };
        let set = make(points.clone()).unwrap();
        let row = |a| Vertex::all(count).map(|b| set.distance(a, b).unwrap()).collect();
        let truth: Vec<Vec<f64>> = Vertex::all(count).map(row).collect();
        assert_matches(&set, &truth, &mut random);
        let matrix = Array2::from_shape_fn((count, count), |(a, b)| truth[a][b]);
        assert_matches(&Matrix::new(matrix).unwrap(), &truth, &mut random);

        let others = make(points.slice(ndarray::s![..count - 1, ..]).to_owned()).unwrap();
        let scan = Vertex::all(count - 1).zip(truth[count - 1].iter().copied());
        let expected = scan.min_by(|a, b| a.1.total_cmp(&b.1));
        assert_eq!(others.closest(&points.row(count - 1).to_vec()).unwrap(), expected);
    }
}

#[test]
fn distances_have_the_right_units() {
    let [a, b] = [0, 1].map(Vertex::new);
    let plane = PointSet::euclidean(array![[0.0, 0.0, 0.0], [2.0, 3.0, 6.0]]).unwrap();
    assert_eq!(plane.distance(a, b), Ok(7.0));
    let equator_and_pole = PointSet::geographic(array![[12.0, 0.0], [0.0, 90.0]]).unwrap();
    assert!((equator_and_pole.distance(a, b).unwrap() - 10_007_557.2).abs() < 0.1);
}

#[test]
fn parallel_edges_merge_and_loops_go() {
    let [a, b] = [0, 1].map(Vertex::new);
    let graph = Graph::from_edges(2, [(a, b, 5.0), (b, a, 3.0), (a, a, 1.0)]).unwrap();
    assert_eq!(graph.edges().collect::<Vec<_>>(), [(a, b, 3.0)]);
}

#[test]
fn bad_input_is_an_error() {
    let [a, b] = [0, 1].map(Vertex::new);
    for length in [-1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Graph::from_edges(2, [(a, b, length)]), Err(Error::BadLength { .. })));
    }
    let no_such = Error::NoSuchVertex { vertex: b, count: 1 };
    assert_eq!(Graph::from_edges(1, [(a, b, 1.0)]), Err(no_such.clone()));
    let single = Graph::from_edges(1, []).unwrap();
    assert_eq!(single.search().tree(b, &mut Vec::new()), Err(no_such));
    assert!(single.search().within(a, Reach::per_vertex(&[]), &mut Vec::new()).is_err());
    assert!(single.search().nearest(&[]).is_err());
    assert!(Map::from_rows(&["..", "."]).is_err());
    assert!(PointSet::geographic(array![[0.0, 91.0]]).is_err());
    assert!(Matrix::new(array![[0.0, 1.0], [2.0, 0.0]]).is_err());
}

#[test]
fn searches_too_large_for_the_cache_find_the_same() {
    let mut random = Random::seed_from_u64(9);
    let cells = (0..200 * 200).map(|_| random.gen_bool(0.9)).collect();
    let grid = Grid::new(&Map::new(200, 200, cells).unwrap(), GridRule::Octile).largest_component();
    let (mut search, mut tree, mut found) = (grid.search(), Vec::new(), Vec::new());
    for source in [20_000, 100, 30_000].map(Vertex::new) {
        search.tree(source, &mut tree).unwrap();
        search.within(source, Reach::radius(150.1), &mut found).unwrap();
        found.sort_by_key(|&(vertex, _)| vertex);
        let near = Vertex::all(tree.len()).zip(tree.iter().copied()).filter(|&(_, d)| d <= 150.1);
        assert!(found.len() > 10_000 && found.iter().copied().eq(near));
    }
}
