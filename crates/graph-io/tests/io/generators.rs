use flp_graph::{Grid, GridRule, Map, Space};
use flp_graph_io::ErrorKind::{Invalid, TooLarge};
use flp_graph_io::generate::{Waxman, WaxmanModel, maze, rooms, streets};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::support::*;

fn maps(width: u32, height: u32, seed: u64) -> [Map; 3] {
    let corridor = (1 + seed as u32 % 4).min(width);
    [rooms(width, height, seed), maze(width, height, corridor, seed), streets(width, height, seed)]
        .map(Result::unwrap)
}

#[test]
fn maps_of_any_size_are_connected() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for seed in 0..300 {
        let most = if seed % 10 == 0 { 200 } else { 70 };
        let (width, height) = (rng.gen_range(1..most), rng.gen_range(1..most));
        for (kind, map) in maps(width, height, seed).iter().enumerate() {
            let grid = Grid::new(map, GridRule::Four);
            let connected = grid.clone().largest_component().vertex_count();
            assert_eq!(connected, grid.vertex_count(), "{kind}: {width} × {height}, seed {seed}");
            assert!(connected > 0);
        }
    }
}

#[test]
fn maps_are_as_open_as_documented() {
    let shares =
        maps(300, 300, 0).map(|map| Grid::new(&map, GridRule::Four).vertex_count() as f64 / 9e4);
    for (share, expected) in shares.into_iter().zip([0.9, 0.5, 0.45]) {
        assert_near(share, expected, 0.06);
    }
}

#[test]
fn a_seed_fixes_the_result() {
    assert_eq!(maps(60, 40, 4), maps(60, 40, 4));
    assert!(maps(60, 40, 4).iter().zip(&maps(60, 40, 8)).all(|(a, b)| a != b));
    let waxman = |seed| Waxman::new(WaxmanModel::DistanceDependent).generate(100, seed).unwrap();
    assert_eq!(waxman(1), waxman(1));
    assert_ne!(waxman(1), waxman(2));
}

#[test]
fn waxman_models_have_their_density_and_edge_length() {
    // Two random points of the square are 52.1 apart on average.
    for (model, density, length) in [
        (WaxmanModel::DistanceIndependent, 0.030, 52.1),
        (WaxmanModel::DistanceDependent, 0.0343, 39.0),
    ] {
        let graph = Waxman::new(model).generate(2000, 3).unwrap();
        let edges = graph.edge_count() as f64;
        assert_near(edges / (2000.0 * 1999.0 / 2.0), density, 0.0007);
        assert_near(graph.edges().map(|edge| edge.2).sum::<f64>() / edges, length, 1.2);
    }
    let complete = Waxman::new(WaxmanModel::DistanceIndependent).alpha(1.0).beta(1.0);
    assert_eq!(complete.generate(10, 0).unwrap().edge_count(), 45);
}

#[test]
fn impossible_parameters_are_refused() {
    let waxman = Waxman::new(WaxmanModel::DistanceDependent);
    assert_refused(waxman.alpha(f64::NAN).generate(5, 0), Invalid, &["alpha", "NaN"]);
    assert_refused(waxman.generate(10_000_000, 0), TooLarge, &["edges"]);
    assert_refused(rooms(0, 5, 0), Invalid, &["empty"]);
    assert_refused(streets(u32::MAX, u32::MAX, 0), TooLarge, &["cells"]);
    assert_refused(maze(9, 9, 0, 0), Invalid, &["corridor"]);
}
