use flp_anya::{Anya, Error, Map, Path, Point};
use rand::seq::SliceRandom;

use crate::reference::{close, distances, endpoints, is_turn, random_map, segment};

fn check_path(map: &Map, path: Option<Path>, ends: [Point; 2], expected: f64, seed: u64) {
    let length = path.as_ref().map_or(f64::INFINITY, Path::length);
    assert!(close(length, expected), "seed {seed}, {ends:?}: {length}, not {expected}");
    let Some(path) = path else { return };
    let points = path.points();
    assert_eq!([points[0], points[points.len() - 1]], ends);
    assert!(points.windows(3).all(|three| is_turn(map, three[1])), "seed {seed}: {path:?}");
    let walked: Option<f64> = points.windows(2).map(|two| segment(map, two[0], two[1])).sum();
    assert!(walked.is_some_and(|walked| close(walked, length)), "seed {seed}: {path:?}");
}

fn check_random_maps(seeds: std::ops::Range<u64>, side: u32, blocked: f64) {
    for seed in seeds {
        let (map, mut rng) = random_map(seed, side, blocked);
        let (mut anya, ends) = (Anya::new(&map), endpoints(&map));
        let Some(&start) = ends.choose(&mut rng) else { continue };
        let expected: Vec<_> = ends.iter().zip(distances(&map, start, &ends)).collect();
        let tree = anya.tree(start).unwrap();
        for &(&end, distance) in &expected {
            check_path(&map, tree.path(end).unwrap(), [start, end], distance, seed);
        }
        for &(&end, distance) in expected.choose_multiple(&mut rng, 8) {
            check_path(&map, anya.path(start, end).unwrap(), [start, end], distance, seed);
            check_path(&map, anya.path(end, start).unwrap(), [end, start], distance, seed);
        }
    }
}

#[test]
fn small_maps_match_the_visibility_graph() {
    check_random_maps(0..4000, 14, 0.45);
}

#[test]
fn open_maps_whose_cones_overlap_match_the_visibility_graph() {
    check_random_maps(0..150, 40, 0.12);
    check_random_maps(0..40, 100, 0.015);
}

#[test]
fn a_path_bends_around_a_blocked_centre() {
    let map = Map::from_rows(&["...", ".#.", "..."]).unwrap();
    let path = Anya::new(&map).path((0, 0), (2, 2)).unwrap().unwrap();
    assert_eq!(path.length(), 5f64.sqrt() + 1.0);
}

#[test]
fn a_touching_corner_belongs_to_its_own_cell() {
    let mut closed = Anya::new(&Map::from_rows(&[".#", "#."]).unwrap());
    assert_eq!(closed.path((0, 0), (1, 1)), Ok(None));
    assert_eq!(closed.path((1, 1), (0, 0)), Ok(None));
    assert_eq!(closed.path((1, 1), (1, 1)).unwrap().unwrap().points(), [Point { x: 1, y: 1 }]);

    let mut open = Anya::new(&Map::from_rows(&["...", ".#.", "#.."]).unwrap());
    assert_eq!(open.path((1, 2), (0, 1)).unwrap().unwrap().length(), 4.0);
}

#[test]
fn a_corridor_longer_than_the_queue_is_followed() {
    for (width, height) in [(40_000, 1), (1, 40_000)] {
        let mut anya = Anya::new(&Map::new(width, height, vec![true; 40_000]).unwrap());
        assert_eq!(
            anya.tree((0, 0)).unwrap().distance((width - 1, height - 1)),
            Ok(Some(39_999.0))
        );
    }
}

#[test]
fn bad_endpoints_are_named() {
    let mut anya = Anya::new(&Map::from_rows(&[".#"]).unwrap());
    let blocked = Error::Blocked { point: Point { x: 1, y: 0 } };
    assert_eq!(anya.path((1, 0), (0, 0)), Err(blocked.clone()));
    assert_eq!(anya.path((0, 0), (1, 0)), Err(blocked.clone()));
    assert_eq!(anya.tree((0, 0)).unwrap().distance((1, 0)), Err(blocked));
    let message = anya.tree((0, u32::MAX)).unwrap_err().to_string();
    assert_eq!(message, "0,4294967295 is off the map: x must be below 2 and y below 1");
    let mut empty = Anya::new(&Map::new(0, 0, Vec::new()).unwrap());
    assert!(matches!(empty.path((0, 0), (0, 0)), Err(Error::OffMap { .. })));
}

#[test]
fn published_lengths_match() {
    let Ok(data) = std::env::var("FLP_DATA") else {
        return eprintln!("skipped: FLP_DATA is not set");
    };
    let mut checked = 0;
    for name in ["AR0500SR.map", "random512-20-0.map"] {
        let read = |end| std::fs::read_to_string(format!("{data}/anyangle/{name}{end}")).unwrap();
        let map = Map::from_rows(&read("").lines().skip(4).collect::<Vec<_>>()).unwrap();
        let mut anya = Anya::new(&map);
        for line in read(".scen").lines().skip(1) {
            let fields: Vec<f64> = line.split('\t').skip(4).map(|n| n.parse().unwrap()).collect();
            let [start, end] = [0, 2].map(|at| (fields[at] as u32, fields[at + 1] as u32));
            let direct = anya.path(start, end).unwrap().unwrap().length();
            let in_tree = anya.tree(start).unwrap().distance(end).unwrap().unwrap();
            for length in [direct, in_tree] {
                assert!((length - fields[4]).abs() <= 1e-6, "{line}: {length}");
            }
            checked += 1;
        }
    }
    assert_eq!(checked, 400);
}
