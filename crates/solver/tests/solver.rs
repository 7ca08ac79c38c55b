//! The solver against optima that are known, or found by enumeration.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use flp_graph::{Graph, Grid, GridRule, Map, Space};
use flp_solver::{Error, Method, Options, Prepared, Problem, Solution, Status, Vertex};
use flp_solver::{evaluate, evaluate_assignment, solve};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const METHODS: [Method; 3] = [Method::FastMap, Method::Refined, Method::Exact];

fn graph(count: u32, edges: impl IntoIterator<Item = (u32, u32, f64)>) -> Graph {
    let edges = edges.into_iter().map(|(a, b, length)| (Vertex::new(a), Vertex::new(b), length));
    Graph::from_edges(count as usize, edges).unwrap()
}

fn path(count: u32, length: f64) -> Graph {
    graph(count, (1..count).map(|i| (i - 1, i, length)))
}

fn random_graph(count: u32, random: &mut Random) -> Graph {
    let edges = (1..count)
        .chain(1..count / 2)
        .map(|i| (i, random.gen_range(0..i), f64::from(random.gen_range(0..9))));
    graph(count, edges)
}

fn cluttered_grid(side: u32, random: &mut Random) -> Grid {
    let cells = (0..side * side).map(|_| random.gen_bool(0.85)).collect();
    Grid::new(&Map::new(side, side, cells).unwrap(), GridRule::Octile).largest_component()
}

fn trees(space: &dyn Space, sites: &[Vertex]) -> Vec<Vec<f64>> {
    let tree = |&site: &Vertex| {
        let mut distances = Vec::new();
        space.search().tree(site, &mut distances).unwrap();
        distances
    };
    sites.iter().map(tree).collect()
}

/// Runs every method. All must give the problem's number of distinct sites, and the default and
/// exact methods the `optimum`. Returns the solutions of those two.
fn assert_optimum(space: &dyn Space, problem: &Problem, optimum: f64) -> Vec<Solution> {
    let solutions =
        METHODS.map(|method| solve(space, problem, &Options::default().method(method)).unwrap());
    for solution in &solutions {
        assert_eq!(solution.sites().len(), problem.check(space).unwrap().site_count());
        assert!(solution.sites().is_sorted_by(|a, b| a < b));
        assert!(solution.cost() >= optimum * (1.0 - 1e-12));
        assert!(solution.lower_bound().is_none_or(|bound| bound <= optimum * (1.0 + 1e-9)));
    }
    assert!(
        solutions[1..].iter().all(|solution| solution.cost() <= optimum * (1.0 + 1e-12)),
        "{solutions:?}"
    );
    solutions[1..].to_vec()
}

#[test]
fn small_cases_reach_their_optima() {
    let at = Vertex::new;
    assert_optimum(&path(5, 1.0), &Problem::new(1).weights([1.0, 1.0, 1.0, 1.0, 10.0]), 10.0);
    assert_optimum(&graph(3, [(0, 1, 0.0), (1, 2, 0.0), (0, 2, 0.0)]), &Problem::new(2), 0.0);
    assert_optimum(&path(4, 1.0), &Problem::new(4), 0.0);
    assert_optimum(&path(1, 1.0), &Problem::new(1), 0.0);
    assert_optimum(&path(8, 1.0), &Problem::new(2).existing([at(0)]), 9.0);
    assert_optimum(&path(5, 1.0), &Problem::new(1).candidates([at(0), at(3)]), 7.0);
    assert_optimum(&path(9, 1.0), &Problem::meeting([at(0), at(8), at(8)]), 8.0);
    assert_optimum(
        &path(9, 1.0),
        &Problem::new(3).weights([0., 0., 0., 0., 2., 0., 0., 0., 0.]),
        0.0,
    );
}

#[test]
fn capacities_hold_at_any_scale() {
    for length in [1.0, 1e-6, 1e9] {
        for solution in
            assert_optimum(&path(6, length), &Problem::new(2).capacity(3.0), 4.0 * length)
        {
            assert_eq!(solution.sites(), [1, 4].map(Vertex::new));
        }
    }
    let star = graph(10, (1..10).map(|leaf| (0, leaf, 1.0)));
    assert_eq!(assert_optimum(&star, &Problem::new(2).capacity(5.0), 12.0)[0].loads(), [5.0, 5.0]);

    let [a, b] = [1, 4].map(Vertex::new);
    let problem = Problem::new(2).candidates([a, b]).site_capacities([(a, 4.0), (b, 2.0)]);
    assert_eq!(assert_optimum(&path(6, 1.0), &problem, 5.0)[0].loads(), [4.0, 2.0]);
}

#[test]
fn centres_that_snap_to_one_vertex_still_give_distinct_sites() {
    for seed in 0..100 {
        let solution =
            solve(&path(15, 1.0), &Problem::new(10), &Options::default().seed(seed)).unwrap();
        assert_eq!((solution.sites().len(), solution.cost()), (10, 5.0));
    }
}

#[test]
fn impossible_problems_say_why() {
    let error = |count, problem: Problem| {
        solve(&path(count, 1.0), &problem, &Options::default()).unwrap_err()
    };
    let at = Vertex::new;
    assert!(matches!(error(0, Problem::new(1)), Error::EmptySpace));
    assert!(matches!(error(3, Problem::new(0)), Error::NoSites));
    assert!(matches!(error(3, Problem::new(4)), Error::TooManySites { sites: 4, vertices: 3 }));
    assert!(matches!(
        error(3, Problem::new(2).candidates([at(0), at(0)])),
        Error::TooFewCandidates { .. }
    ));
    assert!(matches!(
        error(3, Problem::new(1).existing([at(0), at(1)])),
        Error::TooManyExisting { .. }
    ));
    assert!(matches!(error(3, Problem::new(1).weights([0.0; 3])), Error::NoWeight));
    assert!(matches!(error(3, Problem::new(1).weights([1.0])), Error::WrongCount { .. }));
    assert!(matches!(error(2, Problem::new(1).weights([1.0, f64::NAN])), Error::BadAmount { .. }));
    assert!(matches!(error(2, Problem::new(1).capacity(f64::NAN)), Error::BadCapacity { .. }));
    assert!(matches!(error(3, Problem::meeting([])), Error::NoAgents));
    assert!(matches!(error(3, Problem::meeting([at(3)])), Error::Space(_)));
    assert!(
        error(6, Problem::new(2).capacity(2.0)).to_string().contains("4 places for a demand of 6")
    );
    assert!(matches!(error(3, Problem::new(2).weights([2.0; 3]).capacity(3.0)), Error::NoPacking));
    assert!(matches!(
        error(2, Problem::new(2).weights([1.0, 4.0]).capacity(3.0)),
        Error::ClientTooLarge { .. }
    ));
    let islands = graph(3, [(0, 1, 1.0)]);
    assert!(solve(&islands, &Problem::new(1), &Options::default()).is_err());
    assert!(matches!(
        evaluate(&islands, &Problem::new(1), &[at(0)]),
        Err(Error::Unreachable { .. })
    ));
    assert!(matches!(
        evaluate(&islands, &Problem::new(2), &[at(0); 2]),
        Err(Error::RepeatedSite { .. })
    ));
}

/// The cheapest way to send the clients from `client` on, whole, to sites with this much `room`.
fn best_packing(costs: &[Vec<f64>], demands: &[f64], room: &mut [f64], client: usize) -> f64 {
    let Some(&demand) = demands.get(client) else { return 0.0 };
    let mut best = f64::INFINITY;
    for site in 0..room.len() {
        if demand <= room[site] {
            room[site] -= demand;
            best = best.min(costs[site][client] + best_packing(costs, demands, room, client + 1));
            room[site] += demand;
        }
    }
    best
}

#[test]
fn capacitated_problems_match_enumeration() {
    let mut random = Random::seed_from_u64(1);
    for case in 0..90 {
        let graph = random_graph(7, &mut random);
        let mut amounts = |values: &[f64]| {
            (0..7).map(|_| *values.choose(&mut random).unwrap()).collect::<Vec<_>>()
        };
        let mut weights = amounts(&[0.0, 1.0, 2.0, 5.0]);
        weights[0] = 1.0;
        let demands = [vec![1.0; 7], weights.clone(), amounts(&[0.0, 1.0, 3.0])][case % 3].clone();
        let capacities: Vec<f64> = amounts(&[[0.5, 0.6], [0.3, 0.8]][case % 2])
            .iter()
            .map(|part| (part * demands.iter().sum::<f64>()).ceil())
            .collect();
        let problem = Problem::new(2).weights(weights.clone()).demands(demands.clone());
        let problem = problem.site_capacities(Vertex::all(7).zip(capacities.iter().copied()));

        let mut optimum = f64::INFINITY;
        for sites in Vertex::all(7).flat_map(|b| Vertex::all(b.index()).map(move |a| [a, b])) {
            let mut costs = trees(&graph, &sites);
            costs.iter_mut().for_each(|row| {
                row.iter_mut().zip(&weights).for_each(|(cost, weight)| *cost *= weight)
            });
            let best =
                best_packing(&costs, &demands, &mut sites.map(|site| capacities[site.index()]), 0);
            assert_eq!(
                evaluate(&graph, &problem, &sites)
                    .map_or(f64::INFINITY, |solution| solution.cost()),
                best
            );
            optimum = optimum.min(best);
        }
        if optimum.is_finite() {
            assert_optimum(&graph, &problem, optimum);
        } else {
            assert!(solve(&graph, &problem, &Options::default()).is_err());
        }
    }
}

#[test]
fn the_refined_answer_is_feasible_and_never_worse_than_fastmap() {
    let mut random = Random::seed_from_u64(2);
    let grid = cluttered_grid(56, &mut random);
    let count = grid.vertex_count();
    let uneven: Vec<f64> = (0..count).map(|_| random.r#gen::<f64>().powi(-1).min(50.0)).collect();
    let sparse: Vec<f64> = (0..count).map(|_| f64::from(random.gen_bool(0.01))).collect();
    let tight = count.div_ceil(6) as f64;
    let problems = [
        Problem::new(6),
        Problem::new(400),
        Problem::new(6).weights(sparse),
        Problem::new(6).capacity(tight),
        Problem::new(6).capacity(uneven.iter().sum::<f64>() / 5.8).weights(uneven),
    ];
    for problem in problems {
        let [fastmap, refined] = [Method::FastMap, Method::Refined]
            .map(|method| solve(&grid, &problem, &Options::default().method(method)).unwrap());
        assert!(refined.cost() < fastmap.cost());
        let site_of =
            |client: Vertex| Some(refined.sites()[refined.assignment()[client.index()] as usize]);
        let again = evaluate_assignment(&grid, &problem, refined.sites(), site_of).unwrap();
        assert!((again.cost() / refined.cost() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn one_seed_gives_one_answer_on_any_number_of_threads() {
    let grid = cluttered_grid(40, &mut Random::seed_from_u64(3));
    for problem in
        [Problem::new(5), Problem::new(5).capacity(grid.vertex_count().div_ceil(5) as f64)]
    {
        let [one, two] = [1, 2].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solve(&grid, &problem, &Options::default()).unwrap())
        });
        assert_eq!(one, two);
    }
}

#[test]
fn a_run_that_is_cut_short_gives_its_best_and_claims_no_proof() {
    let grid = cluttered_grid(30, &mut Random::seed_from_u64(4));
    for method in METHODS {
        let timed_out = Options::default().method(method).time_limit(Duration::ZERO);
        let mut cancelled = Options::default().method(method);
        cancelled.cancel = Some(Arc::new(AtomicBool::new(true)));
        for options in [timed_out, cancelled] {
            let solution = solve(&grid, &Problem::new(8), &options).unwrap();
            assert_eq!((solution.sites().len(), solution.status()), (8, Status::TimeLimit));
            assert!(solution.lower_bound().is_none_or(|bound| bound < solution.cost()));
        }
    }
}

#[test]
fn a_bound_proves_how_near_the_answer_is() {
    let grid = cluttered_grid(20, &mut Random::seed_from_u64(5));
    let mut options = Options::default();
    options.bound = true;
    let bounded = solve(&grid, &Problem::new(5), &options).unwrap();
    let exact = solve(&grid, &Problem::new(5), &options.method(Method::Exact)).unwrap();
    assert_eq!(exact.status(), Status::Optimal);
    assert!(bounded.lower_bound().unwrap() <= exact.cost() && bounded.gap().unwrap() < 0.01);
}

#[test]
fn a_prepared_space_answers_meetings_from_several_threads() {
    let line = path(101, 1.0);
    let prepared = Prepared::new(&line, &Options::default()).unwrap();
    std::thread::scope(|scope| {
        for middle in [10, 50, 90] {
            let prepared = &prepared;
            scope.spawn(move || {
                // A path's first dimension is the path itself, so the centroid is near the mean.
                let site = prepared
                    .meeting_point(&[middle - 4, middle, middle + 4].map(Vertex::new))
                    .unwrap();
                assert!(site.index().abs_diff(middle as usize) <= 4);
            });
        }
    });
    assert!(matches!(prepared.meeting_point(&[]), Err(Error::NoAgents)));
    let other = prepared.solve(&path(5, 1.0), &Problem::new(1), &Options::default());
    assert!(matches!(other, Err(Error::ForeignEmbedding { .. })));
}
