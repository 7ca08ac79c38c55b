use flp_graph::Space;
use flp_graph_io::ErrorKind::DroppedVertex;
use flp_graph_io::{Input, ReadOptions};

use crate::support::*;

fn directed(name: &str, text: &str) -> Input {
    parse_with(name, text, ReadOptions::default().directed(true).whole_input(true)).unwrap()
}

fn there_and_back(input: &Input, a: &str, b: &str) -> [f64; 2] {
    [distance(input, a, b), distance(input, b, a)]
}

const NO_WAY: f64 = f64::INFINITY;

#[test]
fn a_column_says_which_way_an_edge_runs() {
    for (title, value, expected) in [
        ("oneway", "True", [2.0, NO_WAY]),
        ("oneway", "-1", [NO_WAY, 2.0]),
        ("oneway", "TF", [NO_WAY, 2.0]),
        ("oneway", "no", [2.0, 2.0]),
        ("oneway", "", [2.0, 2.0]),
        ("directed", "1", [2.0, NO_WAY]),
        ("directed", "false", [2.0, 2.0]),
    ] {
        let input = directed("e.csv", &format!("u,v,length,{title}\na,b,2,{value}\n"));
        assert_eq!(there_and_back(&input, "a", "b"), expected, "{title} {value}");
        assert_eq!(input.vertex("a").unwrap().index(), 0);
    }
    let changing = directed("e.csv", "u,v,oneway\na,b,reversible\n");
    assert!(warns(changing.warnings(), "1 edge has a direction that is unknown or changes"));
}

#[test]
fn a_two_way_street_may_have_a_row_for_each_way() {
    let rows = "a,b,2,False\nb,a,3,False\nb,c,1,True\n";
    let lengths = |title, more| {
        there_and_back(&directed("e.csv", &format!("u,v,length,{title}\n{rows}{more}")), "a", "b")
    };
    assert_eq!(lengths("oneway", ""), [2.0, 3.0]);
    assert_eq!(lengths("oneway", "c,d,1,False\n"), [2.0, 2.0]);
    assert_eq!(lengths("directed", ""), [2.0, 2.0]);
}

#[test]
fn rows_without_directions_are_arcs_if_many_come_in_pairs() {
    let arcs = directed("e.csv", "u,v,length\na,b,1\nb,a,2\nb,c,4\n");
    assert_eq!(there_and_back(&arcs, "a", "c"), [5.0, NO_WAY]);
    assert!(warns(arcs.warnings(), "each was read as one-way"));
    let edges = directed("e.csv", "u,v,length\na,b,1\nb,c,4\n");
    assert_eq!(there_and_back(&edges, "a", "c"), [5.0, 5.0]);
    assert!(warns(edges.warnings(), "no directions"));
    let points = directed("p.csv", "x,y\n0,0\n");
    assert!(points.digraph().is_none() && warns(points.warnings(), "no directions"));
}

#[test]
fn the_largest_strongly_connected_component_is_kept() {
    let text = "p sp 4 4\na 1 2 1\na 2 3 2\na 3 2 5\na 3 4 1\n";
    let input = parse_with("g.gr", text, ReadOptions::default().directed(true)).unwrap();
    assert_eq!((size(&input), there_and_back(&input, "2", "3")), ([2, 1, 2], [2.0, 5.0]));
    assert!(!input.is_symmetric() && warns(input.warnings(), "strongly connected"));
    assert_refused(input.vertex("4"), DroppedVertex, &["--components all"]);
    assert!(warns(parse("g.gr", text).unwrap().warnings(), "--direction"));

    let mut distances = Vec::new();
    input.reverse_search().tree(input.vertex("2").unwrap(), &mut distances).unwrap();
    assert_eq!(distances, [0.0, 5.0]);
}

#[cfg(feature = "graphml")]
#[test]
fn a_graphml_edge_may_overrule_its_graph() {
    for (default, own, expected) in [
        ("directed", "", [1.0, NO_WAY]),
        ("directed", "directed='false'", [1.0, 1.0]),
        ("undirected", "", [1.0, 1.0]),
        ("undirected", "directed='true'", [1.0, NO_WAY]),
    ] {
        let edge = format!("<edge source='a' target='b' {own}/>");
        let text = format!("<graphml><graph edgedefault='{default}'>{edge}</graph></graphml>");
        assert_eq!(there_and_back(&directed("g.graphml", &text), "a", "b"), expected);
    }
}

#[cfg(feature = "geojson")]
#[test]
fn a_line_may_be_one_way_against_its_drawing() {
    let text = r#"{"type": "Feature", "properties": {"oneway": -1, "minutes": 3},
        "geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 0]]}}"#;
    let options = ReadOptions::default().directed(true).whole_input(true).cost("minutes");
    let input = parse_with("g.geojson", text, options).unwrap();
    assert_eq!(there_and_back(&input, "0,0", "1,0"), [NO_WAY, 3.0]);
}

#[cfg(feature = "osm")]
#[test]
fn one_street_of_the_village_is_one_way() {
    let options = ReadOptions::default().directed(true);
    let village = flp_graph_io::read_with(fixture("village.osm.pbf"), &options).unwrap();
    assert_eq!(village.digraph().unwrap().arcs().count(), 2 * village.edge_count() - 1);
}
