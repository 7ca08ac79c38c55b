//! Inputs too large to enumerate that are not the paper's, against optima that are plain or proven.

use flp_graph::{Digraph, Graph, Space, Twins, Vertex};
use flp_model::{Client, CostMatrix, Rows, Site};
use flp_solver::{Error, Method, Options, Prepared, Problem, Status, evaluate, solve};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

type Link = (Vertex, Vertex, f64);

/// A square lattice whose vertices are numbered from `first`, with lengths near `unit`.
fn lattice(first: u32, side: u32, unit: f64, random: &mut Random) -> Vec<Link> {
    let at = move |x, y| Vertex::new(first + y * side + x);
    let ends = (0..side).flat_map(|a| {
        (1..side).flat_map(move |b| [(at(a, b - 1), at(a, b)), (at(b - 1, a), at(b, a))])
    });
    ends.map(|(a, b)| (a, b, unit * random.gen_range(0.9..1.1))).collect()
}

fn bounded(seed: u64) -> Options {
    let mut options = Options::default().seed(seed);
    options.bound = true;
    options
}

#[test]
fn a_remote_client_gets_a_site_at_any_range_of_lengths() {
    let far = Vertex::new(3600);
    for (seed, (unit, distance)) in
        (0..).zip([(100.0, 1e6), (100.0, 1e6), (100.0, 1e6), (1e-4, 1e9)])
    {
        let mut edges = lattice(0, 60, unit, &mut Random::seed_from_u64(seed));
        let (town, options) =
            (Graph::from_edges(3600, edges.clone()).unwrap(), Options::default().seed(seed));
        edges.push((Vertex::new(0), far, distance));
        let solution =
            solve(&Graph::from_edges(3601, edges).unwrap(), &Problem::new(10), &options).unwrap();
        assert!(solution.sites().contains(&far));
        assert!(solution.cost() < 1.005 * solve(&town, &Problem::new(9), &options).unwrap().cost());
    }
}

#[test]
fn each_island_gets_a_site_and_the_mainland_the_rest() {
    let random = &mut Random::seed_from_u64(1);
    let mainland = lattice(0, 50, 1.0, random);
    let islands = (0..5).flat_map(|island| lattice(2500 + 9 * island, 3, 1.0, random));
    let graph = Graph::from_edges(2545, mainland.into_iter().chain(islands)).unwrap();
    let solution = solve(&graph, &Problem::new(11), &bounded(0)).unwrap();
    assert_eq!(solution.sites()[6..], [2504, 2513, 2522, 2531, 2540].map(Vertex::new));
    assert!(solution.gap().unwrap() < 0.01);

    let too_few = solve(&graph, &Problem::new(5), &Options::default());
    assert!(matches!(too_few, Err(Error::TooFewSites { sites: 5, least: 6, enough: 6 })));
    let tight = solve(&graph, &Problem::new(11).capacity(420.0), &Options::default()).unwrap();
    assert!(
        tight.cost() < 1.03 * solution.cost() && tight.loads().iter().all(|&load| load <= 420.0)
    );
}

#[test]
fn one_way_streets_are_solved_to_a_proven_percent_in_each_direction() {
    let random = &mut Random::seed_from_u64(2);
    let arcs = lattice(0, 48, 1.0, random).into_iter().flat_map(|(a, b, length)| {
        [(a, b, length), (b, a, 2.0 * length)].map(|arc| random.gen_bool(0.85).then_some(arc))
    });
    let town = Digraph::from_arcs(48 * 48, arcs.flatten()).unwrap().largest_component().0;
    for space in [&town as &dyn Space, &town.reversed(), &town.round_trips()] {
        assert!(solve(space, &Problem::new(8), &bounded(0)).unwrap().gap().unwrap() < 0.01);
    }
}

#[test]
fn a_sparse_table_is_covered_and_solved_to_a_proven_percent() {
    // Clients on a ring of 1,200, each with a cost at the sites within 40 of it.
    let random = &mut Random::seed_from_u64(3);
    let pairs = (0..400).flat_map(|site| (0..81).map(move |step| (site, step)));
    let pairs = pairs.map(|(site, step): (usize, usize)| {
        ((3 * site + step) % 1200, site, step.abs_diff(40) as f64 * random.gen_range(1.0..1.5))
    });
    let table = CostMatrix::from_pairs(1200, 400, pairs).unwrap();
    let with = |k| solve(&table, &table.spec(k).into(), &bounded(0));
    assert!([17, 30].iter().all(|&k| with(k).unwrap().gap().unwrap() < 0.01));
    assert!(matches!(with(12), Err(Error::TooFewSites { least: 13..=15, enough: 15..=16, .. })));
    assert!(matches!(solve(&table, &Problem::new(30), &bounded(0)), Err(Error::NoRoles)));
}

#[test]
fn many_clients_are_assigned_at_least_cost_within_their_components() {
    // Too many pairs to offer every site to every client. Each town is alone in the other graphs.
    let random = &mut Random::seed_from_u64(4);
    let town = lattice(0, 80, 1.0, random);
    let shifted = |vertex: Vertex| Vertex::new(vertex.index() as u32 + 6400);
    let both =
        town.iter().flat_map(|&(a, b, length)| [(a, b, length), (shifted(a), shifted(b), length)]);
    let (both, town) =
        (Graph::from_edges(12_800, both).unwrap(), Graph::from_edges(6400, town).unwrap());
    let sites: Vec<_> = Vertex::all(6400).step_by(641).collect();
    let all: Vec<_> = sites.iter().flat_map(|&site| [site, shifted(site)]).collect();
    let problem = Problem::new(1).capacity(650.0);
    let one = evaluate(&town, &problem, &sites).unwrap().cost();
    assert!((evaluate(&both, &problem, &all).unwrap().cost() / one - 2.0).abs() < 1e-9);

    let lopsided = [&all[1..], &[shifted(Vertex::new(7))]].concat();
    assert!(matches!(evaluate(&both, &problem, &lopsided), Err(Error::NoPacking)));
}

#[test]
fn an_embedding_serves_its_own_space_and_twins_but_no_other() {
    let [own, other] = [5, 6].map(|seed| {
        Graph::from_edges(25, lattice(0, 5, 1.0, &mut Random::seed_from_u64(seed))).unwrap()
    });
    let (prepared, options) =
        (Prepared::new(&own, &Options::default()).unwrap(), Options::default());
    let refusal = prepared.solve(&other, &Problem::new(2), &options).unwrap_err();
    assert!(matches!(refusal, Error::Embedding(_)), "{refusal}");

    let at = Vertex::new(3);
    let (clients, sites) = ([Client::new(at, 1.0, 2.0); 2], [Site::candidate(at, Some(2.0)); 2]);
    let (rows, spec) = Rows::place(25, clients, sites, f64::INFINITY, 2).unwrap();
    let twins = Twins::new(&own, rows.originals()).unwrap();
    let solution = prepared.solve_near(&own, rows.originals(), &twins, &spec.into(), &options);
    assert_eq!(solution.unwrap().loads(), [2.0, 2.0]);
}

#[test]
fn a_bound_above_the_cost_is_a_fault_and_no_proof() {
    let graph = Graph::from_edges(9, lattice(0, 3, 1.0, &mut Random::seed_from_u64(7))).unwrap();
    let solution = evaluate(&graph, &Problem::new(1), &[Vertex::new(0)]).unwrap();
    let faulty = solution.clone().with_lower_bound(1.01 * solution.cost());
    assert_eq!((faulty.status(), faulty.gap()), (Status::Heuristic, None));
    assert!(faulty.checked().unwrap_err().to_string().contains("internal error"));
}

#[test]
fn the_exact_method_refuses_a_large_input_before_any_stage() {
    let graph =
        Graph::from_edges(130 * 130, lattice(0, 130, 1.0, &mut Random::seed_from_u64(8))).unwrap();
    let mut options = Options::default().method(Method::Exact);
    options.progress = Some(std::sync::Arc::new(|stage| panic!("it began {stage}")));
    assert!(solve(&graph, &Problem::new(2), &options).unwrap_err().to_string().contains("GB"));
}
