use flp_baselines::{Error, all_pairs_dijkstra, brute_force_meeting, floyd_warshall};
use flp_graph::{Graph, Space, Vertex};
use rand::Rng;

use crate::reference::{all_trees, assert_close, random, random_graph, random_plane};

#[test]
fn both_matrices_equal_a_tree_from_every_vertex() {
    // Sizes on both sides of the edges of blocks and vectors.
    for count in [1, 2, 7, 31, 63, 64, 65, 129, 200, 257] {
        let graph = random_graph(count, &mut random(count.into()));
        let trees = all_trees(&graph);
        for matrix in [floyd_warshall(&graph).unwrap(), all_pairs_dijkstra(&graph).unwrap()] {
            assert_eq!(matrix.vertex_count(), count as usize);
            for ((from, to), &distance) in matrix.view().indexed_iter() {
                assert_close(distance, trees[from][to]);
            }
        }
    }
}

#[test]
fn the_brute_force_meeting_is_the_cheapest_vertex() {
    for seed in 0..40 {
        let random = &mut random(seed);
        let graph = random_graph(40, random);
        let plane = random_plane(8, random);
        for space in [&graph as &dyn Space, &plane] {
            let count = space.vertex_count() as u32;
            let agents: Vec<_> =
                (0..=seed).map(|_| Vertex::new(random.gen_range(0..count))).collect();
            let totals: Vec<f64> = (all_trees(space).iter())
                .map(|tree| agents.iter().map(|agent| tree[agent.index()]).sum())
                .collect();
            let site = brute_force_meeting(space, &agents).unwrap();
            assert_close(
                totals[site.index()],
                totals.iter().copied().fold(f64::INFINITY, f64::min),
            );
        }
    }
}

#[test]
fn islands_and_oversized_inputs_are_refused() {
    let [a, b, c] = [0, 1, 2].map(Vertex::new);
    let islands = Graph::from_edges(3, [(a, b, 1.0)]).unwrap();
    assert!(matches!(floyd_warshall(&islands), Err(Error::Disconnected { .. })));
    assert!(matches!(all_pairs_dijkstra(&islands), Err(Error::Disconnected { .. })));
    assert!(matches!(brute_force_meeting(&islands, &[a, c]), Err(Error::Disconnected { .. })));
    assert!(matches!(brute_force_meeting(&islands, &[]), Err(Error::Solver(_))));
    assert!(matches!(brute_force_meeting(&islands, &[Vertex::new(3)]), Err(Error::Solver(_))));

    let large = random_graph(30_000, &mut random(0));
    assert!(matches!(floyd_warshall(&large), Err(Error::TableTooLarge { .. })));
    assert!(all_pairs_dijkstra(&large).unwrap_err().to_string().contains("7.2 GB"));
}
