use flp_graph::Space;
use flp_graph_io::ErrorKind::{Invalid, TooLarge};
use flp_graph_io::{Input, Position};

use crate::support::*;

/// Each line is its points, then `|` and its values under `bridge`, `oneway` and `minutes`.
fn roads(lines: &[&str], flags: &[&str]) -> Result<Input, flp_graph_io::Error> {
    let row = |line: &&str| {
        let (points, values) = line.split_once('|').unwrap_or((line, ",,"));
        format!("\"LINESTRING ({points})\",{values}\n")
    };
    let text = format!("wkt,bridge,oneway,minutes\n{}", lines.iter().map(row).collect::<String>());
    parse_with("roads.csv", text, options(flags).whole_input(true))
}

#[test]
fn lines_that_cross_join_unless_one_is_a_bridge() {
    let crossing =
        |second, flags| distance(&roads(&["0 0, 10 0", second], flags).unwrap(), "0,0", "4,3");
    assert_eq!(crossing("4 -3, 4 3", &[]), f64::INFINITY);
    assert_eq!(crossing("4 -3, 4 3", &["join 0"]), 7.0);
    assert_eq!(crossing("4 -3, 4 0, 4 3", &["join 0"]), 7.0);
    assert_eq!(crossing("4 -3, 4 3|yes,,", &["join 1"]), f64::INFINITY);
}

#[test]
fn a_gap_is_bridged_at_its_true_length() {
    let gap = |flags| distance(&roads(&["0 0, 10 0", "4 2, 4 9"], flags).unwrap(), "0,0", "4,9");
    assert_eq!([gap(&["join 1.9"]), gap(&["join 2"])], [f64::INFINITY, 13.0]);
    let ends = roads(&["0 0, 10 0", "11 0, 20 0"], &["join 1"]).unwrap();
    assert_eq!((size(&ends), distance(&ends, "0,0", "20,0")), ([4, 3, 0], 20.0));
    assert!(warns(ends.warnings(), "joined 1 end"));
    let hook = roads(&["0 0, 10 0, 10 5, 5 5, 5 1"], &["join 1"]).unwrap();
    assert_eq!(distance(&hook, "0,0", "5,1"), 6.0);
}

#[test]
fn split_lines_keep_their_direction_and_share_their_cost() {
    let input =
        roads(&["0 0, 10 0|,-1,5", "4 1, 4 9|,,16"], &["join 1", "cost minutes", "directed"])
            .unwrap();
    assert_near(distance(&input, "10,0", "4,9"), 3.0 + 2.0 + 16.0, 1e-12);
    assert_eq!(distance(&input, "0,0", "4,9"), f64::INFINITY);
}

#[test]
fn on_the_globe_the_distance_is_in_metres_also_across_the_antimeridian() {
    let lines = ["179.999 60, -179.999 60", "-179.9995 60.0001, -179.9995 60.001"];
    let way = |join| {
        distance(
            &roads(&lines, &["crs EPSG:4326", join]).unwrap(),
            "179.999,60",
            "-179.9995,60.001",
        )
    };
    assert_eq!(way("join 11"), f64::INFINITY);
    assert_near(way("join 12"), 83.396 + 111.195, 0.01);
}

#[test]
fn a_new_vertex_has_a_short_name_unless_another_place_has_it() {
    let slanted = roads(&["-1.5 53, -1.4 53.1", "-1.5 53.1, -1.3 53"], &["join 0"]).unwrap();
    let crossing = slanted.vertex("-1.4333333,53.0666667").unwrap();
    assert_eq!(slanted.position(crossing), Some(Position::new(-1.433_333_3, 53.066_666_7)));
    let lines = ["0 1000, 9 1000", "4.000001 999, 4.000001 1001", "4.000002 999, 4.000002 1001"];
    let close = roads(&lines, &["join 0"]).unwrap();
    assert_eq!(close.vertex_count(), 8);
    assert_near(distance(&close, "4.000001,999", "4.000002,999"), 2.000_001, 1e-9);
}

#[test]
fn every_line_of_a_lattice_meets_every_other() {
    let lines = (0..12).flat_map(|at| [format!("-1 {at}, 12 {at}"), format!("{at} -1, {at} 12")]);
    let lines: Vec<_> = lines.collect();
    let input = roads(&Vec::from_iter(lines.iter().map(String::as_str)), &["join 0"]).unwrap();
    assert_eq!((input.vertex_count(), input.edge_count()), (12 * 12 + 4 * 12, 2 * 12 * 13));
    assert_near(distance(&input, "-1,0", "11,12"), 24.0, 1e-9);
}

#[test]
fn what_cannot_be_joined_is_refused() {
    assert_refused(
        parse_with("e.csv", "u,v\na,b\n", options(&["join 1"])),
        Invalid,
        &["join", "lines"],
    );
    assert_refused(roads(&["0 0, 1 0"], &["join -1"]), Invalid, &["-1"]);
    let lines: Vec<_> = (0..1000).map(|at| format!("0 {at}, 1 {at}")).collect();
    assert_refused(
        roads(&Vec::from_iter(lines.iter().map(String::as_str)), &["join 1e9"]),
        TooLarge,
        &["--join"],
    );
}
