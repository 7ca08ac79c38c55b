use flp_anya::{AnyAngle, Anya, Error, Map};
use flp_graph::{Grid, GridRule, Reach, Search, Space, Vertex};
use rand::Rng;

use crate::reference::{close, random_map};

/// Calls `check` with open and cluttered grids, whole or not, and a few sources on each.
fn for_random_grids(check: impl Fn(&Grid, &AnyAngle, &[(Vertex, f64)])) {
    for seed in 0..600 {
        let (map, mut rng) = random_map(seed, 60, [0.45, 0.2, 0.1, 0.03, 0.01][seed as usize % 5]);
        let whole = Grid::new(&map, GridRule::Corners);
        let grid = if rng.r#gen() { whole.largest_component() } else { whole };
        let count = grid.vertex_count() as u32;
        let sources = (0..count.min(rng.gen_range(1..16))).map(|_| {
            (Vertex::new(rng.gen_range(0..count)), rng.gen_range(0.0..4.0) * map.cell_size())
        });
        if count > 0 {
            check(&grid, &AnyAngle::new(&grid).unwrap(), &sources.collect::<Vec<_>>());
        }
    }
}

fn tree(search: &mut dyn Search, source: Vertex) -> Vec<f64> {
    let mut distances = Vec::new();
    search.tree(source, &mut distances).unwrap();
    distances
}

fn within(search: &mut dyn Search, source: Vertex, reach: Reach<'_>) -> Vec<(Vertex, f64)> {
    let mut found = Vec::new();
    search.within(source, reach, &mut found).unwrap();
    found
}

#[test]
fn trees_use_the_numbering_of_the_grid() {
    for_random_grids(|grid, space, sources| {
        let position = |vertex| grid.position(vertex).unwrap();
        let mut anya = Anya::new(grid.map());
        let by_point = anya.tree(position(sources[0].0)).unwrap();
        let expected = Vertex::all(grid.vertex_count())
            .map(|vertex| by_point.distance(position(vertex)).unwrap().unwrap_or(f64::INFINITY));
        assert_eq!(tree(&mut *space.search(), sources[0].0), expected.collect::<Vec<_>>());
    });
}

#[test]
fn within_finds_what_a_tree_admits_whatever_ran_before() {
    for_random_grids(|grid, space, sources| {
        let (search, size) = (&mut *space.search(), grid.map().cell_size());
        let limits = search.nearest(&sources[sources.len() / 2..]).unwrap().distances;
        let (source, margin) = sources[0];
        let exact = tree(search, source);
        let by_vertex = Reach::per_vertex(&limits);
        for reach in [Reach::radius(6.0 * margin), by_vertex, by_vertex.plus(margin - 2.0 * size)] {
            let found = within(search, source, reach);
            assert_eq!(found, within(&mut *space.search(), source, reach));
            let mut seen = vec![false; exact.len()];
            for (vertex, distance) in found {
                assert!(close(distance, exact[vertex.index()]) && reach.admits(vertex, distance));
                assert!(!std::mem::replace(&mut seen[vertex.index()], true));
            }
            for (vertex, distance) in Vertex::all(exact.len()).zip(&exact) {
                assert!(seen[vertex.index()] || !reach.admits(vertex, distance + 1e-9 * size));
            }
        }
    });
}

#[test]
fn erratic_limits_never_give_a_short_distance() {
    for_random_grids(|_, space, sources| {
        let (search, source) = (&mut *space.search(), sources[0].0);
        let exact = tree(search, source);
        let odd = [f64::NAN, f64::NEG_INFINITY, 0.0, 9.0];
        let limit = |index: usize| odd.get(index * index % 23).copied().unwrap_or(f64::INFINITY);
        let limits: Vec<f64> = (0..exact.len()).map(limit).collect();
        for (vertex, distance) in within(search, source, Reach::per_vertex(&limits)) {
            assert!(distance >= exact[vertex.index()] * (1.0 - 1e-11));
            assert!(distance <= limits[vertex.index()]);
        }
    });
}

#[test]
fn nearest_is_the_least_of_the_trees() {
    for_random_grids(|_, space, sources| {
        let search = &mut *space.search();
        let trees: Vec<_> = sources.iter().map(|&(source, _)| tree(search, source)).collect();
        for scale in [0.0, 1.0, 10.0, 1e20] {
            let sources: Vec<_> = sources.iter().map(|&(at, extra)| (at, extra * scale)).collect();
            let nearest = search.nearest(&sources).unwrap();
            assert_eq!(nearest, space.search().nearest(&sources).unwrap());
            for (index, &distance) in nearest.distances.iter().enumerate() {
                let from = |source: usize| trees[source][index] + sources[source].1;
                let least = (0..sources.len()).map(from).fold(f64::INFINITY, f64::min);
                let owner = nearest.owners[index] as usize;
                assert!(close(distance, least) && close(distance, from(owner)));
                assert!(distance.is_finite() || owner == 0);
            }
        }
    });
}

#[test]
fn bad_arguments_are_errors() {
    let map = Map::from_rows(&[".."]).unwrap();
    let rule = GridRule::Octile;
    assert_eq!(AnyAngle::new(&Grid::new(&map, rule)).unwrap_err(), Error::WrongRule { rule });
    let space = AnyAngle::new(&Grid::new(&map, GridRule::Corners)).unwrap();
    let mut search = space.search();
    assert!(search.nearest(&[]).is_err());
    for (vertex, handicap) in [(2, 0.0), (1, -1.0), (1, f64::NAN)] {
        assert!(search.nearest(&[(Vertex::new(0), 0.0), (Vertex::new(vertex), handicap)]).is_err());
    }
    assert!(search.tree(Vertex::new(2), &mut Vec::new()).is_err());
    assert!(search.within(Vertex::new(2), Reach::radius(1.0), &mut Vec::new()).is_err());
    assert!(search.within(Vertex::new(0), Reach::per_vertex(&[1.0]), &mut Vec::new()).is_err());
}

#[test]
fn the_fingerprint_is_fixed_and_not_the_grids() {
    let grid = Grid::new(&Map::from_rows(&["..", ".#"]).unwrap(), GridRule::Corners);
    let fingerprint = AnyAngle::new(&grid).unwrap().fingerprint();
    assert_eq!(fingerprint ^ grid.fingerprint(), 0x616e_7961_6e67_6c65);
}

#[test]
fn searches_too_large_for_the_cache_find_the_same() {
    let map = Map::new(300, 300, (0..300 * 300).map(|cell| cell % 47 != 0).collect()).unwrap();
    let space = AnyAngle::new(&Grid::new(&map, GridRule::Corners)).unwrap();
    let mut search = space.search();
    for source in [45_000, 100, 70_000].map(Vertex::new) {
        let distances = tree(&mut *search, source);
        let mut found = within(&mut *search, source, Reach::radius(200.1));
        found.sort_by_key(|&(to, _)| to);
        let near = Vertex::all(distances.len()).filter(|to| distances[to.index()] <= 200.1);
        assert!(found.len() > 20_000 && found.iter().map(|&(to, _)| to).eq(near));
        assert!(found.iter().all(|&(to, distance)| close(distance, distances[to.index()])));
    }
}
