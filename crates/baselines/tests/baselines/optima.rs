use std::time::Duration;

use flp_baselines::{Error, exact, ilp, ilp_unreduced, pam};
use flp_graph::{Space, Vertex};
use flp_solver::{Options, Problem, Solution, Status};
use rand::Rng;
use rand::seq::SliceRandom;

use crate::reference::{Random, assert_close, optimum, random, random_graph, random_plane};

type Solver = fn(&dyn Space, &Problem, &Options) -> Result<Solution, Error>;

const PROVERS: [Solver; 3] = [exact, ilp, ilp_unreduced];

/// Holds every prover to enumeration, and returns whether the problem is feasible.
#[track_caller]
fn assert_proven(space: &dyn Space, problem: &Problem) -> bool {
    let optimum = optimum(space, problem);
    for prover in PROVERS {
        match prover(space, problem, &Options::default()) {
            Ok(solution) => {
                assert_close(solution.cost(), optimum);
                assert_close(solution.lower_bound().unwrap(), optimum);
                assert_eq!(solution.status(), Status::Optimal, "{problem:?}");
            }
            Err(error) => assert!(optimum.is_infinite(), "{error}: {problem:?}"),
        }
    }
    optimum.is_finite()
}

fn the_four_problems(count: usize, random: &mut Random) -> [Problem; 4] {
    let site_count = random.gen_range(1..=count.min(3));
    let agents: Vec<_> = (0..5).map(|_| Vertex::new(random.gen_range(0..count as u32))).collect();
    let weights: Vec<f64> = (0..count).map(|_| random.r#gen()).collect();
    [
        Problem::meeting(agents),
        Problem::new(site_count),
        Problem::new(site_count).weights(weights),
        Problem::new(site_count).capacity(count.div_ceil(site_count) as f64),
    ]
}

#[test]
fn the_ilp_and_branch_and_bound_agree_with_enumeration_on_graphs() {
    for seed in 0..40 {
        let random = &mut random(seed);
        let graph = random_graph(random.gen_range(2..11), random);
        for problem in the_four_problems(graph.vertex_count(), random) {
            assert!(assert_proven(&graph, &problem));
        }
    }
}

#[test]
fn they_agree_under_any_angle_distance() {
    for seed in 0..15 {
        let random = &mut random(seed);
        let plane = random_plane(3, random);
        for problem in the_four_problems(plane.vertex_count(), random) {
            assert!(assert_proven(&plane, &problem));
        }
    }
}

#[test]
fn they_agree_with_candidates_existing_sites_demands_and_own_capacities() {
    let mut feasible = 0;
    for seed in 0..120 {
        let random = &mut random(seed);
        let graph = random_graph(8, random);
        let mut amounts =
            |values: &[f64]| (0..8).map(|_| *values.choose(random).unwrap()).collect::<Vec<_>>();
        let (mut weights, demands) = (amounts(&[0.0, 1.0, 2.5]), amounts(&[0.0, 1.0, 2.0, 3.5]));
        weights[0] = 1.0;
        let total: f64 = demands.iter().sum();
        let capacities = amounts(&[0.2 * total, 0.34 * total, 0.45 * total]);
        let mut places: Vec<Vertex> = Vertex::all(8).collect();
        places.shuffle(random);
        let (existing, candidates) = places[..6].split_at(random.gen_range(0..2));
        let problem = (Problem::new(3).weights(weights).demands(demands))
            .site_capacities(Vertex::all(8).zip(capacities))
            .existing(existing.iter().copied())
            .candidates(candidates.iter().copied());
        feasible += usize::from(assert_proven(&graph, &problem));
    }
    assert!((60..120).contains(&feasible));
}

#[test]
fn a_time_limit_gives_the_best_so_far_and_a_valid_bound() {
    let graph = random_graph(200, &mut random(1));
    let (free, tight) = (Problem::new(10), Problem::new(10).capacity(20.0));
    for (solver, problem) in
        PROVERS.map(|prover| (prover, &tight)).into_iter().chain([(pam as Solver, &free)])
    {
        let solution =
            solver(&graph, problem, &Options::default().time_limit(Duration::ZERO)).unwrap();
        assert_eq!((solution.sites().len(), solution.status()), (10, Status::TimeLimit));
        assert!(solution.lower_bound().is_none_or(|bound| bound < solution.cost()));
    }

    // Long enough to be inside the back end, and far too short for it to finish.
    let options = Options::default().time_limit(Duration::from_secs(1));
    let solution = ilp_unreduced(&graph, &tight, &options).unwrap();
    assert_eq!(solution.loads(), [20.0; 10]);
    assert!(solution.lower_bound().unwrap() <= solution.cost());
}

#[test]
fn an_ilp_that_is_too_large_is_refused() {
    let graph = random_graph(2000, &mut random(0));
    let refused = ilp_unreduced(&graph, &Problem::new(5), &Options::default());
    assert!(matches!(refused, Err(Error::IlpTooLarge { variables: 4_000_000, .. })));
}
