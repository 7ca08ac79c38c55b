use flp_baselines::{Error, all_pairs_dijkstra, faster_pam, pam, weighted_pam};
use flp_graph::Vertex;
use flp_solver::{Options, Problem};
use rand::Rng;
use rand::seq::SliceRandom;

use crate::reference::{all_trees, assert_close, cost, random, random_graph};

#[track_caller]
fn assert_no_swap_helps(trees: &[Vec<f64>], weights: &[f64], sites: &[Vertex], places: &[Vertex]) {
    assert!(sites.is_sorted_by(|a, b| a < b));
    let now = cost(trees, weights, sites);
    for slot in (0..sites.len()).filter(|&slot| places.contains(&sites[slot])) {
        for &place in places {
            let mut swapped = sites.to_vec();
            swapped[slot] = place;
            assert!(cost(trees, weights, &swapped) >= now * (1.0 - 1e-9));
        }
    }
}

#[test]
fn pam_ends_where_no_swap_helps() {
    for seed in 0..60 {
        let random = &mut random(seed);
        let count = random.gen_range(8..70);
        let graph = random_graph(count, random);
        let (trees, matrix) = (all_trees(&graph), all_pairs_dijkstra(&graph).unwrap());
        let mut all: Vec<Vertex> = Vertex::all(count as usize).collect();
        let mut weights: Vec<f64> =
            all.iter().map(|_| *[0.0, 0.3, 1.0, 50.0].choose(random).unwrap()).collect();
        weights[0] = 1.0;
        let site_count = random.gen_range(1..=5);

        let sites = faster_pam(&matrix, site_count, seed).unwrap();
        assert_eq!(sites.len(), site_count);
        assert_no_swap_helps(&trees, &vec![1.0; all.len()], &sites, &all);
        let sites = weighted_pam(&matrix, &weights, site_count, seed).unwrap();
        assert_no_swap_helps(&trees, &weights, &sites, &all);

        all.shuffle(random);
        let (existing, places) = (all[0], &all[1..7]);
        let problem = Problem::new(site_count).weights(weights.clone());
        let problem = problem.existing([existing]).candidates(places.iter().copied());
        let solution = pam(&graph, &problem, &Options::default().seed(seed)).unwrap();
        let sites = solution.sites();
        assert!(sites.contains(&existing));
        assert_eq!(sites.iter().filter(|site| places.contains(site)).count(), site_count - 1);
        assert_close(solution.cost(), cost(&trees, &weights, sites));
        assert_no_swap_helps(&trees, &weights, sites, places);
    }
}

#[test]
fn pam_says_what_it_cannot_do() {
    let graph = random_graph(6, &mut random(0));
    let refused = pam(&graph, &Problem::new(2).capacity(3.0), &Options::default());
    assert!(matches!(refused, Err(Error::PamWithCapacities)));
    let matrix = all_pairs_dijkstra(&graph).unwrap();
    for site_count in [0, 7] {
        assert!(matches!(faster_pam(&matrix, site_count, 0), Err(Error::Solver(_))));
    }
    assert!(matches!(weighted_pam(&matrix, &[1.0], 2, 0), Err(Error::Solver(_))));
}
