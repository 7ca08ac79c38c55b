//! Bounds, fixings and optima against trying every set of sites.
#![allow(deprecated, reason = "the released calls must keep working")]

use std::sync::atomic::{AtomicUsize, Ordering};

use flp_bound::{Error, Problem, branch_and_bound, lower_bound};
use flp_graph::{Graph, Grid, GridRule, Map, Matrix, PointSet, Space, Vertex};
use ndarray::Array2;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const NEVER: flp_bound::Stop<'static> = &|| false;

struct Case {
    space: Box<dyn Space>,
    metric: bool,
    distances: Vec<Vec<f64>>,
    weights: Vec<f64>,
    candidates: Vec<Vertex>,
    existing: Vec<Vertex>,
    openings: usize,
}

impl Case {
    fn random(seed: u64) -> Self {
        let random = &mut Random::seed_from_u64(seed);
        let kind_of_space = seed % 5;
        let space = random_space(kind_of_space, random);
        let count = space.vertex_count();
        let kind = random.gen_range(0..4);
        let mut weight = || match kind {
            0 => 1.0,
            1 => f64::from(random.gen_range(0..3)),
            2 => random.gen_range(-1.0..1.0_f64).max(0.0),
            _ => 10_f64.powi(random.gen_range(-6..6)),
        };
        let weights = (0..count).map(|_| weight()).collect();
        let mut candidates: Vec<_> = Vertex::all(count).collect();
        candidates.shuffle(random);
        let existing = candidates.split_off(count - [0, 0, 1, 2][random.gen_range(0..4)]);
        candidates.truncate(random.gen_range(count / 2..2 * count));
        let openings = random.gen_range(usize::from(existing.is_empty())..6).min(candidates.len());
        let tree = |source| {
            let mut tree = Vec::new();
            space.search().tree(source, &mut tree).map(|()| tree).unwrap()
        };
        let distances = Vertex::all(count).map(tree).collect();
        Self {
            space,
            metric: kind_of_space != 0,
            distances,
            weights,
            candidates,
            existing,
            openings,
        }
    }

    fn problem(&self) -> Problem<'_> {
        let problem = Problem::new(self.openings + self.existing.len()).metric(self.metric);
        problem.weights(&self.weights).candidates(&self.candidates).existing(&self.existing)
    }

    fn start(&self) -> &[Vertex] {
        &self.candidates[..self.openings]
    }

    fn payment(&self, client: usize, sites: &[Vertex]) -> f64 {
        let distances = sites.iter().map(|site| self.distances[client][site.index()]);
        self.weights[client] * distances.fold(f64::INFINITY, f64::min)
    }

    fn cost(&self, sites: &[Vertex]) -> f64 {
        (0..self.weights.len()).map(|client| self.payment(client, sites)).sum()
    }

    /// Every solution with its cost, the cheapest first.
    fn solutions(&self) -> Vec<(f64, Vec<Vertex>)> {
        let masks = (0..1_u32 << self.candidates.len())
            .filter(|mask| mask.count_ones() as usize == self.openings);
        let mut solutions: Vec<_> = masks
            .map(|mask| {
                let chosen =
                    self.candidates.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
                let sites: Vec<_> =
                    chosen.map(|(_, site)| site).chain(&self.existing).copied().collect();
                (self.cost(&sites), sites)
            })
            .collect();
        solutions.sort_by(|a, b| a.0.total_cmp(&b.0));
        solutions
    }
}

/// Kind 0 breaks the triangle inequality, which makes the relaxation weak and the tree deep.
fn random_space(kind: u64, random: &mut Random) -> Box<dyn Space> {
    let count = random.gen_range(4..17);
    let unit = [1.0, 1.0, 1e-6, 1e9][random.gen_range(0..4)];
    match kind {
        0 => {
            let half = Array2::from_shape_simple_fn((count, count), || {
                f64::from(random.gen_range(0..9)).powi(2)
            });
            Box::new(Matrix::new((&half + &half.t()) * (1.0 - Array2::eye(count)) * unit).unwrap())
        }
        1 => {
            let points = Array2::from_shape_simple_fn((count, 2), || unit * random.r#gen::<f64>());
            Box::new(PointSet::euclidean(points).unwrap())
        }
        2 => Box::new(open_map(count as u32 / 4 + 1, 3, unit)),
        _ => {
            let edges = (1..count as u32).chain(1..count as u32).map(|later| {
                let length = if kind == 3 {
                    f64::from(random.gen_range(0..4))
                } else {
                    random.gen_range(1.0..2.0)
                };
                (Vertex::new(random.gen_range(0..later)), Vertex::new(later), unit * length)
            });
            Box::new(Graph::from_edges(count, edges).unwrap())
        }
    }
}

fn open_map(width: u32, height: u32, cell_size: f64) -> Grid {
    let map = Map::new(width, height, vec![true; (width * height) as usize]).unwrap();
    Grid::new(&map.with_cell_size(cell_size).unwrap(), GridRule::Octile)
}

fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * b
}

#[test]
fn branch_and_bound_finds_the_optimum_from_any_start() {
    for seed in 0..1500 {
        let case = Case::random(seed);
        let best = branch_and_bound(&*case.space, &case.problem(), case.start(), NEVER).unwrap();
        let sites = best.sites();
        assert!(best.is_optimal() && close(best.cost(), case.solutions()[0].0), "seed {seed}");
        assert!(close(best.cost(), case.cost(sites)) && sites.is_sorted_by(|a, b| a < b));
        assert!(case.existing.iter().all(|site| sites.contains(site)));
        assert_eq!(
            sites.iter().filter(|site| case.candidates.contains(site)).count(),
            case.openings
        );
        assert_eq!(sites.len(), case.openings + case.existing.len());
    }
}

#[test]
fn bounds_are_valid_and_mostly_tight() {
    let mut tight = 0;
    for seed in 0..600 {
        let case = Case::random(seed);
        let optimum = case.solutions()[0].0;
        let bound =
            lower_bound(&*case.space, &case.problem(), case.start(), NEVER).unwrap().unwrap();
        assert!((0.0..=optimum).contains(&bound.value()), "seed {seed}");
        tight += usize::from(bound.value() >= 0.99 * optimum);
    }
    assert!(tight > 500, "{tight}");
}

#[test]
fn fixing_keeps_every_solution_and_assignment_up_to_the_cost() {
    let mut fixed = [0; 3];
    for seed in 0..400 {
        let case = Case::random(seed);
        let solutions = case.solutions();
        let limit = solutions[0].0 * [1.0, 1.02, 1.5][seed as usize % 3];
        let bound =
            lower_bound(&*case.space, &case.problem(), &solutions[0].1, NEVER).unwrap().unwrap();
        let fixing = bound.fixing(limit);
        let vertices = Vertex::all(case.weights.len());
        for (cost, sites) in solutions.iter().take_while(|(cost, _)| *cost <= limit) {
            for site in vertices.clone() {
                assert!(
                    if sites.contains(&site) {
                        fixing.can_open(site)
                    } else {
                        !fixing.must_open(site)
                    },
                    "seed {seed}"
                );
            }
            for (client, &site) in
                vertices.clone().flat_map(|client| sites.iter().map(move |site| (client, site)))
            {
                let detour =
                    case.payment(client.index(), &[site]) - case.payment(client.index(), sites);
                let allowed =
                    fixing.can_serve(client, site, case.distances[client.index()][site.index()]);
                assert!(allowed || cost + detour > limit, "seed {seed}");
                fixed[0] += usize::from(!allowed);
            }
        }
        fixed[1] += case.candidates.iter().filter(|&&site| !fixing.can_open(site)).count();
        fixed[2] += case.candidates.iter().filter(|&&site| fixing.must_open(site)).count();
    }
    assert!(fixed.iter().all(|&count| count > 100), "{fixed:?}");
}

#[test]
fn a_stopped_run_claims_only_what_it_proved() {
    let mut unproven = 0;
    for seed in 0..800 {
        let case = Case::random(seed);
        let optimum = case.solutions()[0].0;
        let polls = AtomicUsize::new(0);
        let stop = || polls.fetch_add(1, Ordering::Relaxed) >= (seed as usize % 31).pow(2);
        let best = branch_and_bound(&*case.space, &case.problem(), case.start(), &stop).unwrap();
        assert!(close(best.cost(), case.cost(best.sites())), "seed {seed}");
        assert!(best.lower_bound() <= optimum * (1.0 + 1e-9), "seed {seed}");
        unproven += usize::from(!best.is_optimal());

        polls.store(0, Ordering::Relaxed);
        let bound = lower_bound(&*case.space, &case.problem(), case.start(), &stop).unwrap();
        assert!(bound.is_none_or(|bound| bound.value() <= optimum), "seed {seed}");
    }
    assert!(unproven > 100, "{unproven}");
}

#[test]
fn the_bound_is_the_linear_relaxations_on_any_number_of_threads() {
    let (map, problem) = (open_map(17, 13, 1.0), Problem::new(7));
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let best = branch_and_bound(&map, &problem, &[], NEVER).unwrap();
            (lower_bound(&map, &problem, best.sites(), NEVER).unwrap().unwrap(), best)
        })
    });
    assert_eq!(one, three);
    // The optimum of the linear relaxation, by HiGHS, is 498.730014.
    assert!((498.7..=498.73002).contains(&one.0.value()), "{}", one.0.value());
}

#[test]
fn a_large_input_is_refused_unless_one_site_is_wanted() {
    let refusal =
        branch_and_bound(&open_map(300, 300, 1.0), &Problem::new(2), &[], NEVER).unwrap_err();
    assert!(refusal.to_string().contains("needs 129.6 GB"), "{refusal}");

    let (map, problem) = (open_map(41, 41, 1.0), Problem::new(1).metric(true).memory_limit(0));
    let best = branch_and_bound(&map, &problem, &[], NEVER).unwrap();
    assert!(best.is_optimal());
    assert_eq!(best.sites(), [map.vertex(20, 20).unwrap()]);
}

#[test]
fn each_component_keeps_a_site() {
    let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(Vertex::new);
    let graph = Graph::from_edges(5, [(a, b, 1.0), (b, c, 1.0), (d, e, 0.5)]).unwrap();
    let solve = |start: &[Vertex]| branch_and_bound(&graph, &Problem::new(2), start, NEVER);
    assert_eq!(solve(&[a, d]).unwrap().cost(), 2.5);
    assert_eq!(solve(&[a, b]), Err(Error::Unreachable { client: d }));
}

#[test]
fn bad_problems_are_refused() {
    let [a, b, c, beyond] = [0, 1, 2, 3].map(Vertex::new);
    let map = open_map(3, 1, 1.0);
    let refusal = |problem: Problem<'_>, start: &[Vertex]| {
        lower_bound(&map, &problem, start, NEVER).unwrap_err()
    };
    let one = Problem::new(1);
    for problem in [Problem::new(0), Problem::new(4), one.existing(&[a, b]), one.candidates(&[])] {
        assert!(matches!(refusal(problem, &[]), Error::BadSiteCount { .. }));
    }
    assert!(matches!(refusal(one.weights(&[1.0, f64::NAN, 1.0]), &[]), Error::BadWeight { .. }));
    assert!(matches!(refusal(one.weights(&[1.0]), &[]), Error::Space(_)));
    assert!(matches!(refusal(one, &[beyond]), Error::Space(_)));
    assert_eq!(refusal(one, &[a, b]), Error::StartTooLarge { found: 2, sites: 1 });
    assert_eq!(refusal(one.candidates(&[a, b]), &[c]), Error::NotACandidate { site: c });
}
