//! Every method, the bound and the evaluator against enumeration, on small problems that mix
//! separate sites, shared vertices, missing pairs, directions, components, weights, capacities, the
//! objectives and opening costs. Radii are distances of pairs, so some client is exactly at each.

use flp_baselines::{Error, ilp, ilp_unreduced, pam, prove};
use flp_graph::{Digraph, Graph, Space, Twins, Vertex};
use flp_model::{Client, CostMatrix, Rows, Site};
use flp_solver::{Method, Objective, Options, Problem, Solution, Status, evaluate, exact, solve};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

const NONE: f64 = f64::INFINITY;
/// Every third is the plain median, and the others share the rest of the questions.
const CASES: u64 = 1200;

/// A problem as its user has it: rows, and a distance for each pair that is worked out here.
struct Case {
    space: Box<dyn Space>,
    rows: Rows,
    problem: Problem,
    /// By site and then client.
    distances: Vec<Vec<f64>>,
    objective: Objective,
    weights: Vec<f64>,
    clients: Vec<Vertex>,
    demands: Vec<f64>,
    /// The existing ones come first.
    sites: Vec<Vertex>,
    capacities: Vec<f64>,
    existing: usize,
    opening_costs: Vec<f64>,
    site_count: Option<usize>,
}

/// A space, the vertices for its clients and for its sites, and the distance from each site to each
/// client.
type Drawn = (Box<dyn Space>, [Vec<Vertex>; 2], Vec<Vec<f64>>);

fn random_space(random: &mut Random) -> Drawn {
    let (kind, is_wide) = (random.gen_range(0..6), random.gen_bool(0.2));
    let length = |random: &mut Random| match is_wide {
        true => 10_f64.powi(random.gen_range(-4..=9)),
        false => f64::from(random.gen_range(0..12)),
    };
    let count = random.gen_range(4..11);
    let mut pairs = vec![vec![NONE; count]; count];
    if kind < 2 {
        let (clients, share) = (count / 2, [0.45, 0.7, 1.0][random.gen_range(0..3)]);
        let all =
            (0..clients).flat_map(|client| (0..count - clients).map(move |site| (client, site)));
        let listed: Vec<_> =
            all.flat_map(|(a, b)| random.gen_bool(share).then(|| (a, b, length(random)))).collect();
        listed.iter().for_each(|&(client, site, cost)| pairs[clients + site][client] = cost);
        let rows =
            (0..clients).flat_map(|client| pairs[clients..].iter().map(move |row| row[client]));
        let matrix = match kind {
            0 => CostMatrix::from_pairs(clients, count - clients, listed).unwrap(),
            _ => {
                CostMatrix::from_rows(clients, count - clients, &rows.collect::<Vec<_>>()).unwrap()
            }
        };
        let roles = [matrix.clients().collect(), matrix.sites().collect()];
        return (Box::new(matrix), roles, pairs);
    }
    let all: Vec<_> = Vertex::all(count).collect();
    let arcs: Vec<_> = (0..random.gen_range(count..4 * count) / if kind == 2 { 2 } else { 1 })
        .map(|_| (*all.choose(random).unwrap(), *all.choose(random).unwrap(), length(random)))
        .collect();
    let back = arcs.iter().filter(|_| kind == 2).map(|&(a, b, length)| (b, a, length));
    for (a, b, length) in arcs.iter().copied().chain(back).chain(all.iter().map(|&v| (v, v, 0.0))) {
        pairs[a.index()][b.index()] = pairs[a.index()][b.index()].min(length);
    }
    let table = |cost: &dyn Fn(usize, usize) -> f64| -> Vec<Vec<f64>> {
        (0..count).map(|a| (0..count).map(|b| cost(a, b)).collect()).collect()
    };
    for via in 0..count {
        pairs = table(&|a, b| pairs[a][b].min(pairs[a][via] + pairs[via][b]));
    }
    let digraph = Digraph::from_arcs(count, arcs.clone()).unwrap();
    let (space, pairs): (Box<dyn Space>, _) = match kind {
        2 => (Box::new(Graph::from_edges(count, arcs).unwrap()), pairs),
        3 => (Box::new(digraph), pairs),
        4 => (Box::new(digraph.reversed()), table(&|a, b| pairs[b][a])),
        _ => (Box::new(digraph.round_trips()), table(&|a, b| pairs[a][b] + pairs[b][a])),
    };
    (space, [all.clone(), all], pairs)
}

impl Case {
    fn random(seed: u64) -> Self {
        let random = &mut Random::seed_from_u64(seed);
        let (space, roles, pairs) = random_space(random);
        let [clients, sites] = roles.map(|vertices| -> Vec<Vertex> {
            (0..random.gen_range(3..8)).map(|_| *vertices.choose(random).unwrap()).collect()
        });
        let (existing, site_count) = (random.gen_range(0..3) / 2, random.gen_range(1..=3));
        let capacitated = random.gen_bool(0.5);
        let mut amounts = |count, values: &[f64]| -> Vec<f64> {
            (0..count).map(|_| *values.choose(random).unwrap()).collect()
        };
        let mut weights = amounts(clients.len(), &[0.0, 1.0, 1.0, 2.5, 40.0]);
        weights[0] = 1.0;
        let demands = amounts(clients.len(), [&[1.0][..], &[0.5, 1.0, 3.0]][seed as usize % 2]);
        let fair = demands.iter().sum::<f64>() / site_count as f64;
        let sizes = if capacitated {
            [0.8, 1.2, 1.6].map(|share| (share * fair).ceil())
        } else {
            [NONE; 3]
        };
        let capacities = amounts(sites.len(), &sizes);

        let question = if seed.is_multiple_of(3) { 0 } else { 1 + seed / 3 % 5 };
        let prices =
            if (1..=2).contains(&question) { &[0.0, 1.0, 2.5, 9.0, 150.0][..] } else { &[0.0] };
        let mut opening_costs = amounts(sites.len(), prices);
        opening_costs[..existing].fill(0.0);
        let row =
            |site: &Vertex| clients.iter().map(|at| pairs[site.index()][at.index()]).collect();
        let distances: Vec<Vec<f64>> = sites.iter().map(row).collect();
        let finite: Vec<f64> = distances.concat().into_iter().filter(|&it| it < NONE).collect();
        let radius = *finite.choose(random).unwrap_or(&1.0);
        let (objective, site_count) = match question {
            0 | 1 => (Objective::Median, Some(site_count)),
            2 => (Objective::Median, None),
            3 => (Objective::Centre, Some(site_count)),
            4 => (Objective::Cover { radius }, Some(site_count)),
            _ => (Objective::Fewest { radius }, None),
        };

        let client_rows =
            (0..clients.len()).map(|at| Client::new(clients[at], weights[at], demands[at]));
        let site_rows = (0..sites.len()).map(|at| {
            let site = if at < existing { Site::existing } else { Site::candidate };
            site(sites[at], capacitated.then_some(capacities[at]))
                .opening_cost(Some(opening_costs[at]))
        });
        let (rows, mut spec) =
            Rows::place(space.vertex_count(), client_rows, site_rows, NONE, site_count).unwrap();
        spec.objective = objective;
        Self {
            distances,
            objective,
            weights,
            opening_costs,
            clients: clients.iter().enumerate().map(|(row, &at)| rows.client(row, at)).collect(),
            sites: sites.iter().enumerate().map(|(row, &at)| rows.site(row, at)).collect(),
            problem: spec.into(),
            space,
            rows,
            demands,
            capacities,
            existing,
            site_count,
        }
    }

    fn space(&self) -> Twins<'_> {
        Twins::new(&*self.space, self.rows.originals()).unwrap()
    }

    /// Every choice of this many rows of the sites.
    fn choices(&self, count: usize) -> impl Iterator<Item = Vec<usize>> {
        let masks =
            (0..1_u32 << self.sites.len()).filter(move |mask| mask.count_ones() as usize == count);
        let masks = masks.filter(|mask| mask.trailing_ones() as usize >= self.existing);
        masks.map(|mask| (0..self.sites.len()).filter(|site| mask >> site & 1 == 1).collect())
    }

    /// Every choice that the problem allows.
    fn allowed(&self) -> impl Iterator<Item = Vec<usize>> {
        let counts = self.site_count.map_or(1..=self.sites.len(), |count| count..=count);
        counts.flat_map(|count| self.choices(count))
    }

    fn binds(&self) -> bool {
        self.capacities.iter().any(|&capacity| capacity < self.demands.iter().sum())
    }

    /// What `client` adds to the cost at this site, or without one.
    fn term(&self, client: usize, site: Option<usize>) -> f64 {
        let (weight, distance) =
            (self.weights[client], site.map_or(NONE, |at| self.distances[at][client]));
        let is_covered = self.objective.radius().is_some_and(|it| distance <= it * (1.0 + 1e-12));
        match self.objective {
            Objective::Cover { .. } if is_covered => 0.0,
            Objective::Cover { .. } => weight,
            Objective::Median if distance < NONE => weight * distance,
            Objective::Median => NONE,
            _ if weight == 0.0 && (distance < NONE || !self.binds()) => 0.0,
            Objective::Centre => distance,
            _ if is_covered => 0.0,
            _ => NONE,
        }
    }

    fn join(&self, a: f64, b: f64) -> f64 {
        if self.objective == Objective::Centre { a.max(b) } else { a + b }
    }

    fn cost_to_open(&self, open: &[usize]) -> f64 {
        match self.objective {
            Objective::Fewest { .. } => open.len() as f64,
            _ => open.iter().map(|&site| self.opening_costs[site]).sum(),
        }
    }

    /// The least cost of sending the clients from `client` on to the `open` sites.
    fn least_cost(&self, open: &[usize], room: &mut [f64], client: usize) -> f64 {
        let Some(&demand) = self.demands.get(client) else { return self.cost_to_open(open) };
        let (mut least, alone) = (NONE, self.term(client, None));
        if alone < NONE {
            least = self.join(alone, self.least_cost(open, room, client + 1));
        }
        let nearest = open
            .iter()
            .min_by(|&&a, &&b| self.distances[a][client].total_cmp(&self.distances[b][client]));
        for &site in open.iter().filter(|&site| self.capacities[0] < NONE || Some(site) == nearest)
        {
            let term = self.term(client, Some(site));
            if demand <= room[site] && term < least {
                room[site] -= demand;
                least = least.min(self.join(term, self.least_cost(open, room, client + 1)));
                room[site] += demand;
            }
        }
        least
    }

    fn optimum(&self) -> f64 {
        let cost = |open: Vec<usize>| self.least_cost(&open, &mut self.capacities.clone(), 0);
        self.allowed().map(cost).fold(NONE, f64::min)
    }

    /// The fewest sites that can serve every client.
    fn fewest(&self) -> Option<usize> {
        let reach_all = |open: Vec<usize>| {
            (0..self.clients.len())
                .all(|client| open.iter().any(|&site| self.term(client, Some(site)) < NONE))
        };
        (1..=self.sites.len()).find(|&count| self.choices(count).any(reach_all))
    }

    /// The solution is feasible and costs what it says.
    fn assert_true(&self, solution: &Solution, seed: u64) {
        let row = |site: &Vertex| self.sites.iter().position(|own| own == site).unwrap();
        let mut open: Vec<usize> = solution.sites().iter().map(row).collect();
        let (mut room, mut cost) = (self.capacities.clone(), self.cost_to_open(&open));
        for (client, vertex) in self.clients.iter().enumerate() {
            let distance = solution.distances()[vertex.index()];
            let site =
                (distance < NONE).then(|| open[solution.assignment()[vertex.index()] as usize]);
            if let Some(site) = site {
                room[site] -= self.demands[client];
                assert!(close(distance, self.distances[site][client]), "seed {seed}");
            }
            cost = self.join(cost, self.term(client, site));
        }
        open.sort_unstable();
        assert!(self.allowed().any(|choice| choice == open), "seed {seed}");
        assert!(room.iter().all(|&room| room >= 0.0), "seed {seed}");
        assert!(close(solution.cost(), cost), "seed {seed}: {} for {cost}", solution.cost());
    }

    /// What an error claims is so.
    fn assert_true_error(&self, error: &Error, seed: u64) {
        use flp_solver::Error::*;
        let is_true = match error {
            Error::PamWithCapacities => self.capacities[0] < NONE,
            Error::Solver(TooFewSites { sites, least, enough }) => {
                self.fewest().is_some_and(|it| it > *sites && it == *least && it == *enough)
            }
            Error::PamForCentre => self.objective == Objective::Centre,
            Error::Solver(NoCountToCluster) => self.site_count.is_none(),
            Error::Solver(OutOfReach { .. } | OutOfRadius { .. }) => self.fewest().is_none(),
            Error::Solver(NoEmbedding) => self.space.is_bipartite(),
            Error::Solver(Embedding(_)) => {
                let mut tree = Vec::new();
                Vertex::all(self.space.vertex_count()).any(|from| {
                    self.space.search().tree(from, &mut tree).is_ok() && tree.contains(&NONE)
                })
            }
            Error::Solver(NoPackingFound) => self.capacities[0] < NONE,
            Error::Solver(NoPacking | TooLittleCapacity { .. } | ClientTooLarge { .. }) => {
                self.optimum() == NONE
            }
            _ => false,
        };
        assert!(is_true, "seed {seed}: {error}");
    }
}

fn close(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 2e-9 * a.min(b)
}

#[test]
fn the_evaluator_finds_the_best_assignment_to_any_sites() {
    for seed in 0..CASES {
        let case = Case::random(seed);
        for open in case.allowed().filter(|open| open.len() <= 3) {
            let sites: Vec<_> = open.iter().map(|&row| case.sites[row]).collect();
            let found = evaluate(&case.space(), &case.problem, &sites);
            found.iter().for_each(|solution| case.assert_true(solution, seed));
            let least = case.least_cost(&open, &mut case.capacities.clone(), 0);
            assert!(close(found.map_or(NONE, |it| it.cost()), least), "seed {seed}");
        }
    }
}

#[test]
fn heuristics_are_feasible_and_their_bounds_and_errors_are_true() {
    let (mut feasible, mut best, mut proven, mut embedded) = (0, 0, 0, 0);
    for seed in 0..CASES {
        let case = Case::random(seed);
        let (space, optimum) = (&case.space(), case.optimum());
        let mut options = Options::default().seed(seed);
        options.bound = true;
        let by = |method| {
            solve(space, &case.problem, &options.clone().method(method)).map_err(Error::from)
        };
        let results = [
            by(Method::Refined),
            by(Method::FastMap),
            by(Method::Exact),
            pam(space, &case.problem, &options),
        ];
        for result in &results {
            let Ok(solution) = result.as_ref().map_err(|error| case.assert_true_error(error, seed))
            else {
                continue;
            };
            case.assert_true(solution, seed);
            assert!(
                solution.lower_bound().is_none_or(|it| it <= optimum || close(it, optimum)),
                "seed {seed}"
            );
            assert!(
                solution.status() != Status::Optimal || close(solution.cost(), optimum),
                "seed {seed}"
            );
        }
        feasible += usize::from(optimum < NONE);
        best += usize::from(results[0].as_ref().is_ok_and(|it| close(it.cost(), optimum)));
        proven += usize::from(results[0].as_ref().is_ok_and(|it| it.status() == Status::Optimal));
        embedded += usize::from(results[1].is_ok());
    }
    let counts = [feasible, best, proven, embedded];
    assert!((500..1100).contains(&feasible) && 100 * best >= 99 * feasible, "{counts:?}");
    assert!(2 * proven > feasible && embedded > 50, "{counts:?}");
}

#[test]
fn exact_methods_prove_the_optimum_or_that_there_is_none() {
    for seed in 0..CASES {
        let case = Case::random(seed);
        let (space, problem, options) =
            (&case.space(), &case.problem, &Options::default().seed(seed));
        let optimum = case.optimum();
        for result in [
            exact(space, problem, options, prove),
            ilp(space, problem, options),
            ilp_unreduced(space, problem, options),
        ] {
            match result {
                Ok(solution) => {
                    case.assert_true(&solution, seed);
                    assert!(close(solution.cost(), optimum), "seed {seed}");
                    assert_eq!(solution.status(), Status::Optimal, "seed {seed}");
                }
                Err(error) => {
                    case.assert_true_error(&error, seed);
                    assert_eq!(optimum, NONE, "seed {seed}: {error}");
                }
            }
        }
    }
}
