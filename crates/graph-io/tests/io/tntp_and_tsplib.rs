use flp_graph::Space;
use flp_graph_io::ErrorKind::{Invalid, TooLarge};
use flp_graph_io::{Coordinates, Source};

use crate::support::*;

/// Zone 1 is a short cut between 3 and 4, and zone 2 can only be left.
const TNTP: &str = "<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 7\n<END OF METADATA>\n\
    ~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\ttoll\t;\n\
    1 3 9 1 2 0 ;\n3 1 9 1 2 0 ;\n1 4 9 1 2 0 ;\n4 1 9 1 2 0 ;\n3 4 9 10 3 5 ;\n4 3 9 20 4 0;\n2 3 9 1 1 0 ;\n";

#[test]
fn a_zone_is_not_driven_through() {
    let with = |flags| parse_with("net.tntp", TNTP, options(flags)).unwrap();
    let directed = with(&["directed"]);
    assert_eq!(["3", "1"].map(|to| distance(&directed, "4", to)), [20.0, 1.0]);
    assert_eq!((size(&directed), directed.is_metric()), ([3, 3, 1], false));
    assert_eq!(distance(&with(&[]), "4", "2"), 11.0);
    assert_eq!(distance(&with(&["directed", "whole"]), "2", "4"), 11.0);
    assert_eq!(distance(&with(&["directed", "cost time"]), "4", "3"), 4.0);
    assert_eq!(distance(&with(&["directed", "cost toll"]), "3", "4"), 5.0);
}

#[test]
fn a_zone_keeps_the_one_way_roads_that_lead_only_to_it() {
    let links = ["2 3 9 1", "3 2 9 1", "3 4 9 2", "4 1 9 3", "1 5 9 4", "5 2 9 5"].join(" 0 ;\n");
    let text = format!("<FIRST THRU NODE> 2\n<NUMBER OF LINKS> 6\n{links} 0 ;\n");
    let input = parse_with("net.tntp", text, options(&["directed"])).unwrap();
    assert_eq!([distance(&input, "2", "1"), distance(&input, "1", "3")], [6.0, 10.0]);
    assert_eq!(input.dropped_vertices(), 2);
}

#[test]
fn tntp_nodes_and_faults() {
    for nodes in ["Node\tX\tY\t;\n3\t7\t8\t;\n", "3 7 8;\n"] {
        let input = parse_with("net", TNTP, options(&[]).nodes(Source::memory("node.tntp", nodes)))
            .unwrap();
        assert_eq!(input.position(input.vertex("3").unwrap()).map(|at| at.y), Some(8.0));
    }
    assert_refused(parse("net.tntp", &TNTP[..TNTP.len() - 14]), Invalid, &["truncated"]);
    assert_refused(parse("node.tntp", "node x y\n1 2 3\n"), Invalid, &["--nodes"]);
}

fn tsplib(kind: &str, rest: &str) -> String {
    format!("DIMENSION: 3\nEDGE_WEIGHT_TYPE: {kind}\n{rest}\nEOF\n")
}

#[test]
fn each_rule_for_distances() {
    for (kind, second, expected) in [
        ("MAN_2D", "3 4", 7.0),
        ("MAX_2D", "3 4", 4.0),
        ("MAN_3D", "3 4 5", 12.0),
        ("MAX_3D", "3 4 5", 5.0),
        ("ATT", "30 10", 10.0),
        // A degree and a half of latitude, in kilometres.
        ("GEO", "-1.30 0", 166.986),
    ] {
        let origin = if kind.ends_with("3D") { "0 0 0" } else { "0 0" };
        let text = tsplib(kind, &format!("NODE_COORD_SECTION\n1 {origin}\n2 {second}\n3 {origin}"));
        let input = parse("t.tsp", text).unwrap();
        assert_near(distance(&input, "1", "2"), expected, 1e-3);
        assert_eq!(input.coordinates() == Some(Coordinates::LonLat), kind == "GEO");
    }
    assert_refused(parse("t.tsp", tsplib("ATT", "").replace('3', "5001")), TooLarge, &["5000"]);
}

#[test]
fn each_layout_of_a_matrix() {
    for (layout, weights) in [
        ("FULL_MATRIX", "9999 1 9\n1 9999 2\n9 2 9999"),
        ("UPPER_ROW", "1 9 2"),
        ("LOWER_COL", "1 9 2"),
        ("LOWER_ROW", "1\n9 2"),
        ("UPPER_DIAG_ROW", "0 1 9 0 2 0"),
        ("LOWER_DIAG_ROW", "0 1 0 9 2 0"),
        ("UPPER_DIAG_COL", "0 1 0 9 2 0"),
    ] {
        let text = tsplib(
            "EXPLICIT",
            &format!("EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}"),
        );
        let (input, mut costs) = (parse("t.tsp", &text).unwrap(), Vec::new());
        input.search().tree(input.site("3").unwrap(), &mut costs).unwrap();
        assert_eq!(costs[..3], [9.0, 2.0, 0.0], "{layout}");
        assert_refused(
            parse("t.tsp", text.replace("DIMENSION: 3", "DIMENSION: 4")),
            Invalid,
            &["truncated"],
        );
    }
}
