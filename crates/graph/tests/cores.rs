//! Cores and regions against plain searches of the whole space.

use flp_graph::{
    CoreRequest, Digraph, Graph, Grid, GridRule, Map, PointSet, Reach, Region, Space, Twins, Vertex,
};
use ndarray::Array2;
use rand::seq::IteratorRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

type Arc = (Vertex, Vertex, f64);

/// A ring with branches and chords, among them zero lengths, ties, parallel arcs and loops.
fn roads(count: u32, one_way: f64, random: &mut Random) -> Vec<Arc> {
    let (mut arcs, unit) = (Vec::new(), [1.0, 0.1, 1e-4, 1e9][random.gen_range(0..4)]);
    for from in (0..count).chain((0..count).step_by(3)) {
        let to = (from + if arcs.len() % 7 == 0 { random.gen_range(0..6) } else { 1 }) % count;
        let to =
            if random.gen_bool(0.3) { from.saturating_sub(random.gen_range(1..9)) } else { to };
        let mut length = || unit * f64::from(random.gen_range(0..4));
        let (from, to, there, back) = (Vertex::new(from), Vertex::new(to), length(), length());
        arcs.push((from, to, there));
        arcs.extend((!random.gen_bool(one_way)).then_some((to, from, back)));
    }
    arcs
}

/// Dijkstra's algorithm as in the textbook.
fn plain_tree(count: usize, arcs: &[Arc], source: Vertex) -> Vec<f64> {
    let (mut distances, mut open) = (vec![f64::INFINITY; count], Vec::from_iter(0..count));
    distances[source.index()] = 0.0;
    while let Some(at) =
        (0..open.len()).min_by(|&a, &b| distances[open[a]].total_cmp(&distances[open[b]]))
    {
        let tail = open.swap_remove(at);
        for &(_, head, length) in arcs.iter().filter(|arc| arc.0.index() == tail) {
            distances[head.index()] = distances[head.index()].min(distances[tail] + length);
        }
    }
    distances
}

fn tree(space: &dyn Space, source: Vertex) -> Vec<f64> {
    let mut distances = Vec::new();
    space.search().tree(source, &mut distances).unwrap();
    distances
}

fn is_close(found: f64, expected: f64) -> bool {
    found == expected || (found - expected).abs() <= 1e-12 * expected.min(f64::MAX)
}

#[test]
fn contraction_keeps_every_distance_and_all_the_weight() {
    let mut cores = [0; 4];
    for case in 0..240 {
        let (random, kind) = (&mut Random::seed_from_u64(case), case as usize % 4);
        let count = random.gen_range(30..120);
        let arcs = roads(count as u32, [0.0, 0.05, 0.4][case as usize % 3], random);
        let back: Vec<_> = arcs.iter().map(|&(from, to, length)| (to, from, length)).collect();
        let digraph = Digraph::from_arcs(count, arcs.clone()).unwrap();
        let space: Box<dyn Space> = match kind {
            0 => Box::new(Graph::from_edges(count, arcs.clone()).unwrap()),
            1 => Box::new(digraph),
            2 => Box::new(digraph.reversed()),
            _ => Box::new(digraph.round_trips()),
        };
        let plain = |source| match kind {
            0 => plain_tree(count, &[&arcs[..], &back].concat(), source),
            1 => plain_tree(count, &arcs, source),
            2 => plain_tree(count, &back, source),
            _ => plain_tree(count, &arcs, source)
                .iter()
                .zip(plain_tree(count, &back, source))
                .map(|(a, b)| a + b)
                .collect(),
        };
        let originals = Vertex::all(count).choose_multiple(random, case as usize % 5);
        let original =
            |at: Vertex| at.index().checked_sub(count).map_or(at, |twin| originals[twin]);
        let space = Twins::new(&*space, &originals).unwrap();
        let mut kept = Vertex::all(space.vertex_count()).choose_multiple(random, 5);
        kept.extend(Vertex::all(space.vertex_count()).last());
        let is_client = |at| kept.contains(&at) || case % 8 < 4;
        let weights: Vec<_> = Vertex::all(space.vertex_count())
            .map(|at| f64::from(u8::from(is_client(at))))
            .collect();

        let Some(core) = space.core(&CoreRequest::new(4, &weights, &kept)).unwrap() else {
            continue;
        };
        cores[kind] += 1;
        assert!(core.has_exact_distances() && kept.iter().all(|&at| core.vertex(at).is_some()));
        assert!(core.vertices().is_sorted() && core.vertices().len() < count);
        for (inside, &source) in Vertex::all(8).zip(core.vertices()) {
            let (found, expected) = (tree(&*core.space(), inside), plain(original(source)));
            for (found, &to) in found.into_iter().zip(core.vertices()) {
                assert!(
                    is_close(found, expected[original(to).index()]),
                    "case {case}: {source} to {to}"
                );
            }
        }
        let [gathered, all] =
            [&core.gather(&weights).unwrap(), &weights].map(|it| it.iter().sum::<f64>());
        assert!((gathered - all).abs() < 1e-5 * all, "case {case}: {gathered} of {all}");
    }
    assert!(cores.iter().all(|&count| count >= 25), "{cores:?}");
}

#[test]
fn a_remote_client_stays_and_a_dense_graph_has_no_core() {
    let road = (0..999)
        .map(|at| (Vertex::new(at), Vertex::new(at + 1), if at == 998 { 1e6 } else { 1.0 }));
    let (road, weights) = (Graph::from_edges(1000, road).unwrap(), [1.0; 1000]);
    let core = road.core(&CoreRequest::new(20, &weights, &[])).unwrap().unwrap();
    assert!(core.vertices().len() <= 20 && core.vertex(Vertex::new(999)).is_some());

    let pairs = Vertex::all(40).flat_map(|a| Vertex::all(40).map(move |b| (a, b, 1.0)));
    let dense = Graph::from_edges(40, pairs).unwrap();
    assert!(dense.core(&CoreRequest::new(4, &weights[..40], &[])).unwrap().is_none());
    assert!(road.core(&CoreRequest::new(20, &weights[1..], &[])).is_err());
}

#[test]
fn a_lattice_is_exact_in_the_open_and_never_too_short() {
    for (case, rule) in
        (0..12).zip([GridRule::Octile, GridRule::Corners, GridRule::Four].iter().cycle())
    {
        let (random, blocked) =
            (&mut Random::seed_from_u64(case), if case < 3 { 0.0 } else { 0.2 });
        let map =
            Map::new(60, 45, (0..60 * 45).map(|_| !random.gen_bool(blocked)).collect()).unwrap();
        let grid = Grid::new(&map, *rule).largest_component();
        let weights = vec![1.0; grid.vertex_count()];
        let request = CoreRequest::new(grid.vertex_count() / 25, &weights, &[]);
        let core = grid.core(&request).unwrap().unwrap();
        let (found, whole) =
            (tree(&*core.space(), Vertex::new(7)), tree(&grid, core.vertices()[7]));
        for (found, to) in found.into_iter().zip(core.vertices()) {
            let least = whole[to.index()];
            assert!(
                is_close(found, least)
                    || blocked > 0.0 && (least..=2.0 * least + 10.0).contains(&found)
            );
        }
        assert_eq!(core.gather(&weights).unwrap().iter().sum::<f64>(), grid.vertex_count() as f64);
        assert!(
            !core.has_exact_distances()
                && grid.core(&request.exact_distances(true)).unwrap().is_none()
        );
    }
}

#[test]
fn a_region_has_true_paths_that_are_nearly_always_the_shortest() {
    let (mut exact, mut all) = (0, 0);
    for case in 0..40 {
        let random = &mut Random::seed_from_u64(case);
        let graph =
            Digraph::from_arcs(200, roads(200, 0.05, random)).unwrap().largest_component().0;
        let (centre, mut search) = (Vertex::new(graph.vertex_count() as u32 / 2), graph.search());
        let whole = tree(&graph, centre);
        let reach = Reach::radius(whole.iter().sum::<f64>() / whole.len() as f64 * 1.5);
        let region = search.region(centre, reach).unwrap().unwrap();
        let (mut found, mut expected) = (region.found().to_vec(), Vec::new());
        search.within(centre, reach, &mut expected).unwrap();
        [&mut found, &mut expected].into_iter().for_each(|it| it.sort_by_key(|it| it.0));
        assert_eq!(found, expected);
        assert_eq!(region.traffic(|_| 1.0)[0], found.len() as f64);

        let (sources, mut distances) =
            (Vec::from_iter(0..found.len().min(Region::SOURCES)), Vec::new());
        let unit = region.distances(&sources, &mut distances);
        for lane in sources {
            let least = tree(&graph, region.found()[lane].0);
            for (&(to, _), lanes) in region.found().iter().zip(&distances) {
                let excess = f64::from(lanes[lane]) - least[to.index()] / unit;
                assert!(excess > -1e-5, "case {case}");
                (exact, all) = (exact + usize::from(excess < 1e-5), all + 1);
            }
        }
    }
    assert!(exact as f64 > 0.97 * all as f64, "{exact} of {all}");
}

#[test]
fn a_core_of_points_has_their_distances_and_all_their_weight() {
    for case in 0..60 {
        let random = &mut Random::seed_from_u64(case);
        // Few different coordinates put many points in one place.
        let (dims, places) = (1 + case as usize % 3, [1, 3, 80][case as usize / 3 % 3]);
        let rows = Array2::from_shape_fn((300, dims), |_| f64::from(random.gen_range(0..places)));
        let is_geographic = dims == 2 && case % 2 == 0;
        let new = if is_geographic { PointSet::geographic } else { PointSet::euclidean };
        let (points, originals) = (new(rows).unwrap(), Vertex::all(300).choose_multiple(random, 3));
        let space = Twins::new(&points, &originals).unwrap();
        let weights: Vec<_> = (0..303).map(|_| f64::from(random.gen_range(0..3))).collect();
        let mut kept = Vertex::all(300).choose_multiple(random, [0, 5, 300][case as usize % 7 % 3]);
        kept.push(Vertex::new(301));

        let core = space.core(&CoreRequest::new(20, &weights, &kept)).unwrap().unwrap();
        assert!(core.vertices().is_sorted() && core.vertices().len() <= 21 + kept.len());
        assert!(kept.iter().all(|&at| core.vertex(at).is_some()) && core.has_exact_distances());
        for (inside, &source) in Vertex::all(core.vertices().len()).zip(core.vertices()) {
            let whole = tree(&space, source);
            let expected: Vec<_> = core.vertices().iter().map(|to| whole[to.index()]).collect();
            assert_eq!(tree(&*core.space(), inside), expected, "case {case}");
        }
        assert_eq!(core.gather(&weights).unwrap().iter().sum::<f64>(), weights.iter().sum::<f64>());
    }
}

#[test]
fn remote_and_heavy_points_stay_and_many_dimensions_have_no_core() {
    let at = |(row, _)| if row == 999 { 1e6 } else { row as f64 };
    let line = |dims| PointSet::euclidean(Array2::from_shape_fn((1000, dims), at)).unwrap();
    let mut weights = [1.0; 1000];
    weights[123] = 1e6;
    let request = CoreRequest::new(20, &weights, &[]);
    let core = line(2).core(&request).unwrap().unwrap();
    assert_eq!(core.vertices().len(), 20);
    assert!([123, 999].iter().all(|&at| core.vertex(Vertex::new(at)).is_some()));
    assert!(line(4).core(&request).unwrap().is_none());
    assert!(line(2).core(&CoreRequest::new(20, &weights[1..], &[])).is_err());
}
