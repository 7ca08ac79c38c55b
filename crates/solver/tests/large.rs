//! Inputs that are large enough for a core, against the same problems solved without one.

use flp_graph::{Digraph, Graph, Grid, GridRule, Map, PointSet, Search, Space, Vertex};
use flp_model::{Objective, Spec};
use flp_solver::{Method, Options, Prepared, Problem, Solution, Status, Sweep, evaluate, solve};
use ndarray::Array2;
use rand::seq::IteratorRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// A space that keeps its core to itself.
struct Whole<'a>(&'a dyn Space);

impl Space for Whole<'_> {
    fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        self.0.search()
    }

    fn reverse_search(&self) -> Box<dyn Search + '_> {
        self.0.reverse_search()
    }

    fn is_symmetric(&self) -> bool {
        self.0.is_symmetric()
    }

    fn fingerprint(&self) -> u64 {
        self.0.fingerprint()
    }
}

/// Streets between 36 × 36 junctions, each with five houses on it. One in ten is slow one way.
fn town() -> Digraph {
    const SIDE: u32 = 36;
    let (random, mut arcs, mut count) = (&mut Random::seed_from_u64(1), Vec::new(), SIDE * SIDE);
    for from in 0..SIDE * SIDE {
        let ends = [(from % SIDE + 1 < SIDE, from + 1), (from / SIDE + 1 < SIDE, from + SIDE)];
        for (_, to) in ends.into_iter().filter(|it| it.0) {
            let stops: Vec<_> =
                [from].into_iter().chain(count..count + 5).chain([to]).map(Vertex::new).collect();
            let (length, back) =
                (random.gen_range(1.0..4.0), if random.gen_bool(0.1) { 9.0 } else { 1.0 });
            arcs.extend(
                stops
                    .windows(2)
                    .flat_map(|it| [(it[0], it[1], length), (it[1], it[0], back * length)]),
            );
            count += 5;
        }
    }
    Digraph::from_arcs(count as usize, arcs).unwrap()
}

fn rooms() -> Grid {
    let is_free =
        |at: u32| (at % 130 % 26).min(at / 130 % 26) > 0 || (at % 130 + at / 130) % 26 > 22;
    Grid::new(&Map::new(130, 130, (0..130 * 130).map(is_free).collect()).unwrap(), GridRule::Octile)
        .largest_component()
}

/// Homes that thin out to the east and north.
fn homes() -> PointSet {
    let random = &mut Random::seed_from_u64(4);
    let at = |_| 500.0 * random.r#gen::<f64>().powi(2);
    PointSet::euclidean(Array2::from_shape_fn((9000, 2), at)).unwrap()
}

fn problem(k: impl Into<Option<usize>>, change: impl FnOnce(&mut Spec)) -> Problem {
    let mut spec = Spec::new(k);
    change(&mut spec);
    spec.into()
}

/// The answer on the core, which is true and at most `excess` dearer than that without it.
#[track_caller]
fn compared(space: &dyn Space, problem: &Problem, excess: f64) -> Solution {
    let [found, plain] =
        [space, &Whole(space)].map(|it| solve(it, problem, &Options::default()).unwrap());
    assert!(found.cost() <= plain.cost() * (1.0 + excess), "{} for {}", found.cost(), plain.cost());
    let cost = evaluate(space, problem, found.sites()).unwrap().cost();
    assert!((found.cost() - cost).abs() <= 1e-9 * cost);
    found
}

#[test]
fn a_core_gives_as_good_a_median_in_every_kind_of_space() {
    let town = town();
    for space in [&town.to_undirected() as &dyn Space, &town, &rooms(), &homes()] {
        let found = compared(space, &Problem::new(6), 0.005);
        let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        assert_eq!(
            alone.install(|| solve(space, &Problem::new(6), &Options::default())).unwrap(),
            found
        );
    }
}

#[test]
fn a_core_honours_every_part_of_a_problem() {
    every_part_is_honoured(&town().to_undirected());
    every_part_is_honoured(&homes());
}

fn every_part_is_honoured(town: &dyn Space) {
    let random = &mut Random::seed_from_u64(2);
    let count = town.vertex_count();
    let (existing, candidates) =
        (Vertex::new(5000), Vertex::all(count).choose_multiple(random, 300));
    let listed =
        problem(5, |it| (it.existing, it.candidates) = (vec![existing], Some(candidates.clone())));
    let found = compared(town, &listed, 0.005);
    assert!(found.sites().contains(&existing));
    assert!(found.sites().iter().all(|site| *site == existing || candidates.contains(site)));

    let capacity = (1.02 * count as f64 / 5.0).floor();
    let found = compared(town, &problem(5, |it| it.capacity = capacity), 0.005);
    assert!(found.loads().iter().all(|&load| load <= capacity));
    compared(town, &problem(None, |it| it.opening_cost = 1e5), 0.005);
    compared(town, &problem(5, |it| it.objective = Objective::Cover { radius: 90.0 }), 0.01);
}

#[test]
fn a_remote_client_gets_its_site() {
    let town = town().to_undirected();
    let remote = Vertex::new(town.vertex_count() as u32);
    let graph =
        Graph::from_edges(remote.index() + 1, town.edges().chain([(Vertex::new(9), remote, 1e9)]))
            .unwrap();
    assert!(
        solve(&graph, &Problem::new(4), &Options::default()).unwrap().sites().contains(&remote)
    );
}

#[test]
fn few_clients_and_places_are_solved_and_proven_on_the_core() {
    few_are_proven(&town());
    few_are_proven(&homes());
}

fn few_are_proven(town: &dyn Space) {
    let random = &mut Random::seed_from_u64(3);
    let mut some = |count| Vertex::all(town.vertex_count()).choose_multiple(random, count);
    let (agents, candidates) = (some(60), some(14));
    for (k, objective) in [
        (Some(3), Objective::Median),
        (Some(3), Objective::Centre),
        (None, Objective::Fewest { radius: 260.0 }),
    ] {
        let problem = problem(k, |it| {
            (it.objective, it.agents, it.candidates) =
                (objective, Some(agents.clone()), Some(candidates.clone()))
        });
        let options = Options::default().method(Method::Exact);
        let [found, plain] = [town, &Whole(town)].map(|it| solve(it, &problem, &options).unwrap());
        assert!((found.cost() - plain.cost()).abs() <= 1e-9 * plain.cost());
        assert_eq!(
            (found.status(), found.distances().len()),
            (Status::Optimal, town.vertex_count())
        );
    }
}

#[test]
fn a_sweep_and_a_prepared_embedding_use_the_core_too() {
    let (town, options) = (town().to_undirected(), Options::default());
    let alone = solve(&town, &Problem::new(5), &options).unwrap().cost();
    let mut sweep = Sweep::new(&town, &Problem::new(5));
    let swept = [3, 4, 5].map(|k| sweep.solve(k, &options).unwrap());
    assert!(swept[2].sites().len() == 5 && swept[2].cost() < 1.005 * alone);
    let prepared = Prepared::new(&town, &options).unwrap().solve(&town, &Problem::new(5), &options);
    assert!(prepared.unwrap().cost() < 1.005 * alone);
}
