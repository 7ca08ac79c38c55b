//! Refinement against enumeration, and against optima that can be worked out by hand.
#![allow(deprecated, reason = "the released calls must keep working")]

use flp_graph::{Graph, Grid, GridRule, Map, PointSet, Space, Vertex};
use flp_refine::{Error, Model, Options, refine};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

fn cost(space: &dyn Space, weights: &[f64], sites: &[Vertex]) -> f64 {
    let sources: Vec<_> = sites.iter().map(|&site| (site, 0.0)).collect();
    let distances = space.search().nearest(&sources).unwrap().distances;
    distances.iter().zip(weights).map(|(distance, weight)| distance * weight).sum()
}

fn path(count: u32) -> Graph {
    Graph::from_edges(count as usize, (1..count).map(|i| (Vertex::new(i - 1), Vertex::new(i), 1.0)))
        .unwrap()
}

fn cluttered_grid(side: u32, random: &mut Random) -> Grid {
    let cells = (0..side * side).map(|_| random.gen_bool(0.85)).collect();
    Grid::new(&Map::new(side, side, cells).unwrap(), GridRule::Octile).largest_component()
}

fn best_completion(
    sites: &mut Vec<Vertex>,
    places: &[Vertex],
    more: usize,
    cost: &dyn Fn(&[Vertex]) -> f64,
) -> f64 {
    if more == 0 {
        return cost(sites);
    }
    let with_each = (0..places.len()).map(|at| {
        sites.push(places[at]);
        let best = best_completion(sites, &places[at + 1..], more - 1, cost);
        sites.pop();
        best
    });
    with_each.fold(f64::INFINITY, f64::min)
}

#[test]
fn small_graphs_reach_the_enumerated_optimum() {
    let mut random = Random::seed_from_u64(1);
    for seed in 0..150 {
        let count = random.gen_range(4..16);
        let edges: Vec<_> = (1..2 * count)
            .map(|i| {
                let from = if i < count { i } else { random.gen_range(1..count) };
                (
                    Vertex::new(from),
                    Vertex::new(random.gen_range(0..from)),
                    f64::from(random.gen_range(0..9)),
                )
            })
            .collect();
        let graph = Graph::from_edges(count as usize, edges).unwrap();
        let weights: Vec<f64> =
            (0..count).map(|_| *[0.0, 1.0, 1.5, 100.0].choose(&mut random).unwrap()).collect();
        let mut vertices: Vec<_> = Vertex::all(count as usize).collect();
        vertices.shuffle(&mut random);
        let (existing, others) = vertices.split_at(random.gen_range(0..2));
        let places = &others[..random.gen_range(3..=others.len())];
        let more = random.gen_range(1..=3);

        let model = Model::new(&weights).candidates(places).existing(existing);
        let start = [existing, &places[..more]].concat();
        let sites = refine(&graph, &model, &start, &Options::default().seed(seed)).unwrap();
        assert!(existing.iter().all(|site| sites.contains(site)));
        assert_eq!(places.iter().filter(|place| sites.contains(place)).count(), more);
        let optimum = best_completion(&mut existing.to_vec(), places, more, &|sites| {
            cost(&graph, &weights, sites)
        });
        assert_eq!(cost(&graph, &weights, &sites), optimum, "seed {seed}");
    }
}

#[test]
fn a_long_path_is_cut_into_equal_parts() {
    let (path, weights) = (path(7 * 3001), vec![1.0; 7 * 3001]);
    let start: Vec<_> = Vertex::all(7).collect();
    let sites = refine(&path, &Model::new(&weights), &start, &Options::default()).unwrap();
    assert!(cost(&path, &weights, &sites) <= 1.001 * 7.0 * 1500.0 * 1501.0);
}

#[test]
fn each_far_town_gets_a_site_however_uneven_the_weights() {
    let mut random = Random::seed_from_u64(2);
    let points = ndarray::Array2::from_shape_fn((6000, 2), |(point, axis)| {
        random.r#gen::<f64>() + if axis == 0 { 1e6 * (point % 6) as f64 } else { 0.0 }
    });
    let weights: Vec<f64> =
        (0..6000).map(|point| if point % 6 == 0 { 1000.0 } else { 1.0 }).collect();
    let start: Vec<_> = Vertex::all(36).step_by(6).collect();
    let sites = refine(
        &PointSet::euclidean(points).unwrap(),
        &Model::new(&weights),
        &start,
        &Options::default(),
    );
    let mut towns: Vec<_> = sites.unwrap().iter().map(|site| site.index() % 6).collect();
    towns.sort_unstable();
    assert_eq!(towns, [0, 1, 2, 3, 4, 5]);
}

#[test]
fn a_large_meeting_is_close_to_a_tree_from_every_agent() {
    let mut random = Random::seed_from_u64(3);
    let grid = cluttered_grid(160, &mut random);
    let count = grid.vertex_count();
    let (mut weights, mut totals, mut tree) = (vec![0.0; count], vec![0.0; count], Vec::new());
    for _ in 0..150 {
        let agent = random.gen_range(0..count);
        weights[agent] += 1.0;
        grid.search().tree(Vertex::new(agent as u32), &mut tree).unwrap();
        totals.iter_mut().zip(&tree).for_each(|(total, distance)| *total += distance);
    }
    let optimum = totals.iter().copied().fold(f64::INFINITY, f64::min);
    let start = totals.iter().position(|&total| total < 1.05 * optimum).unwrap();
    let met = |options| {
        refine(&grid, &Model::new(&weights), &[Vertex::new(start as u32)], &options).unwrap()[0]
    };
    assert!(totals[met(Options::default()).index()] <= 1.003 * optimum);
    assert!(totals[met(Options::default().extra_effort(1)).index()] <= optimum * (1.0 + 1e-12));
}

#[test]
fn capacities_move_the_sites() {
    // The first client takes most of one site, which then serves three clients, not five.
    let (path, mut weights) = (path(10), [1.0; 10]);
    weights[0] = 1.5;
    let demands = [5.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0];
    let model = Model::new(&weights).capacities(&demands, &|_| 7.0);
    let mut sites = refine(&path, &model, &[4, 5].map(Vertex::new), &Options::default()).unwrap();
    sites.sort();
    assert_eq!(sites, [1, 6].map(Vertex::new));
}

#[test]
fn one_seed_gives_one_answer_on_any_number_of_threads() {
    let grid = cluttered_grid(60, &mut Random::seed_from_u64(4));
    let weights = vec![1.0; grid.vertex_count()];
    let start: Vec<_> = Vertex::all(grid.vertex_count()).step_by(500).collect();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| refine(&grid, &Model::new(&weights), &start, &Options::default()).unwrap())
    });
    assert_eq!(one, three);
}

#[test]
fn a_stopped_run_returns_its_start() {
    let start = [0, 1].map(Vertex::new);
    let options = Options::default().stop_if(&|| true);
    assert_eq!(refine(&path(6), &Model::new(&[1.0; 6]), &start, &options).unwrap(), start);
}

#[test]
fn bad_input_is_an_error() {
    let [a, b, c] = [0, 1, 2].map(Vertex::new);
    let run =
        |model: Model<'_>, start: &[Vertex]| refine(&path(3), &model, start, &Options::default());
    let model = Model::new(&[1.0; 3]);
    assert!(matches!(run(model, &[]), Err(Error::NoSites)));
    assert!(matches!(run(model, &[a, a]), Err(Error::BadSite(_))));
    assert!(matches!(run(model, &[Vertex::new(3)]), Err(Error::Space(_))));
    assert!(matches!(run(model.candidates(&[b]), &[a]), Err(Error::BadSite(_))));
    assert!(matches!(run(model.existing(&[c]), &[a]), Err(Error::MissingSite(_))));
    assert!(matches!(run(Model::new(&[1.0]), &[a]), Err(Error::WrongCount { .. })));
    assert!(matches!(run(Model::new(&[1.0, f64::NAN, 1.0]), &[a]), Err(Error::BadAmount { .. })));
    let islands = Graph::from_edges(3, [(a, b, 1.0)]).unwrap();
    for start in [&[a][..], &[a, c]] {
        assert!(matches!(
            refine(&islands, &model, start, &Options::default()),
            Err(Error::Disconnected(_))
        ));
    }
}
