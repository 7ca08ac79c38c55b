use flp_graph_io::ErrorKind::{Invalid, Unsupported};
use flp_graph_io::{Coordinates, ReadOptions, read};

use crate::support::*;

fn document(keys: &str, graph: &str) -> String {
    format!(
        "<graphml xmlns='http://graphml.graphdrawing.org/xmlns'>{keys}\n\
         <graph edgedefault='directed'>\n{graph}</graph></graphml>"
    )
}

const LENGTH: &str = "<key id='d0' for='edge' attr.name='length' attr.type='string'/>";

fn edge(from: &str, to: &str, length: &str) -> String {
    format!("<edge id='0' source='{from}' target='{to}'><data key='d0'>{length}</data></edge>\n")
}

#[test]
fn parallel_edges_with_one_id_and_string_lengths() {
    let edges = [edge("a", "b", "5"), edge("a", "b", "3"), edge("a", "a", "1")].concat();
    let input = parse("g.graphml", document(LENGTH, &edges)).unwrap();
    assert_eq!((size(&input), distance(&input, "b", "a")), ([2, 1, 0], 3.0));
    assert!(warns(input.warnings(), "direction was ignored"));
}

#[test]
fn an_osmnx_export_has_longitudes_and_latitudes() {
    let input = read(fixture("village.graphml")).unwrap();
    assert_eq!((size(&input), input.crs()), ([9, 11, 0], Some("epsg:4326")));
    assert_eq!(input.coordinates(), Some(Coordinates::LonLat));
    assert_eq!(
        input.position(input.vertex("2").unwrap()).map(|at| [at.x, at.y]),
        Some([5.202, 47.6])
    );
    assert!(warns(input.warnings(), "1 edge is one-way"));

    let text = std::fs::read_to_string(fixture("village.graphml")).unwrap();
    let projected = parse("g.xml", text.replace("epsg:4326", "epsg:32631")).unwrap();
    assert_eq!(projected.coordinates(), Some(Coordinates::Planar));
}

#[test]
fn defaults_entities_nested_graphs_and_twin_keys() {
    let keys = "<key id='d0' attr.name='weight'><default>7</default></key>\
                <key id='d1' for='edge' attr.name='weight'/><key id='t' for='edge' attr.name='travel_time'/>";
    let graph = "<edge source='R&amp;D' target='b'><data key='t'>1</data></edge>\
                 <node id='b'><graph edgedefault='undirected'><node id='c'/>\
                 <edge source='b' target='c'><data key='d1'><![CDATA[ 1]]>&#50; </data><data key='t'>2</data></edge>\
                 </graph></node>";
    let text = document(keys, graph);
    assert_eq!(distance(&parse("g.graphml", &text).unwrap(), "R&D", "c"), 19.0);
    let with = |cost| parse_with("g.graphml", &text, ReadOptions::default().cost(cost));
    assert_eq!(distance(&with("travel_time").unwrap(), "R&D", "c"), 3.0);
    assert_refused(with("toll"), Invalid, &["toll", "travel_time"]);
}

#[test]
fn a_declared_encoding_is_honoured() {
    let text = format!(
        "<?xml version='1.0' encoding='iso-8859-2'?>{}",
        document(LENGTH, &edge("~", "b", "1"))
    );
    let bytes: Vec<_> = text.bytes().map(|byte| if byte == b'~' { 0xa3 } else { byte }).collect();
    assert!(parse("g.graphml", bytes).unwrap().vertex("Ł").is_ok());
}

#[test]
fn faults_are_named() {
    let with = |graph: &str| parse("g.graphml", document(LENGTH, graph));
    for bad in ["-1", "nan", "inf", ""] {
        assert_refused(with(&edge("a", "b", bad)), Invalid, &["g.graphml, line 3", "length"]);
    }
    assert_refused(with("<edge source='a'/>"), Invalid, &["target"]);
    assert_refused(with("<hyperedge/>"), Unsupported, &["hyperedge"]);
    assert_refused(with("</graph><graph>"), Unsupported, &["second graph"]);
    assert_refused(with(""), Invalid, &["empty"]);
    assert_refused(parse("g.graphml", "<osm/>"), Invalid, &["<graphml>", "osm"]);
    assert!(warns(
        parse("g.graphml", document("", &edge("a", "b", "9"))).unwrap().warnings(),
        "each counts 1"
    ));

    let whole = document(LENGTH, &edge("a", "b", "1"));
    assert!((0..whole.len()).all(|end| parse("g.graphml", &whole[..end]).is_err()));
}
