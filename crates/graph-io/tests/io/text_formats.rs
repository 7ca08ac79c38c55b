use flp_graph::{GridRule, Space, Vertex};
use flp_graph_io::ErrorKind::{
    BlockedCell, DroppedVertex, Invalid, Io, UnknownVertex, Unsupported,
};
use flp_graph_io::{Coordinates, Format, ReadOptions, Source, read, read_capacitated, read_with};

use crate::support::*;

const MAP: &str = "type octile\nheight 3\nwidth 5\nmap\n.G.@.\r\nST.W.\n...O@\n";
const DIMACS: &str = "c a path\np sp 4 3\na 2 1 5\na 1 2 5\na 2 3 7\n";
const PMED: &str = " 3 3 2\n 1 2 4\n 2 3 1\n 2 1 9\n";
const TSPLIB: &str = "NAME: t\nDIMENSION : 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1.0e+00 1\nEOF\n";

#[test]
fn a_map_follows_each_grid_rule() {
    let under = |rule| parse_with("m.map", MAP, ReadOptions::default().grid(rule)).unwrap();
    assert_eq!(size(&under(GridRule::Octile)), [8, 8, 2]);
    assert_eq!(distance(&under(GridRule::Four), "0,0", "2,2"), 4.0);
    assert_eq!(distance(&under(GridRule::Corners), "1,0", "2,1"), 2_f64.sqrt());
}

#[test]
fn a_name_is_found_dropped_blocked_or_unknown() {
    let map = parse("m.map", MAP).unwrap();
    assert_eq!(map.name(map.vertex("2,1").unwrap()).unwrap(), "2,1");
    assert_eq!(map.name(Vertex::new(8)), None);
    assert_refused(map.vertex("4,0"), DroppedVertex, &["4,0", "island"]);
    assert_refused(map.vertex("1,1"), BlockedCell, &["1,1"]);
    assert_refused(map.vertex("5,0"), UnknownVertex, &["off the map"]);
    assert_refused(map.vertex("door"), UnknownVertex, &["door"]);
}

#[test]
fn ids_stay_text() {
    let padding = "\n".repeat(100);
    let input =
        parse("e.csv", format!("u,v\n007,7\n7,+7\n+7,99999999999999999999{padding}")).unwrap();
    let names: Vec<_> = Vertex::all(4).map(|vertex| input.name(vertex).unwrap()).collect();
    assert_eq!(names, ["007", "7", "+7", "99999999999999999999"]);
    assert_eq!(distance(&input, "007", "99999999999999999999"), 3.0);
}

#[test]
fn edge_lists_have_the_usual_column_names() {
    for header in [
        "source,target,length",
        "From,To,Distance (km)",
        "u,v,weight",
        "from_node_id,to_node_id,LENGTH",
    ] {
        let input = parse("e.csv", format!("{header}\na,b,5\nb,a,3\nb,b,1\n")).unwrap();
        assert_eq!((size(&input), distance(&input, "a", "b")), ([2, 1, 0], 3.0), "{header}");
    }
}

#[test]
fn the_cost_column_can_be_chosen() {
    let text = "u,v,length,Travel Time\na,b,5,2\n";
    let with = |cost| parse_with("e.csv", text, ReadOptions::default().cost(cost));
    assert_eq!(distance(&with("travel_time").unwrap(), "a", "b"), 2.0);
    assert_refused(with("toll"), Invalid, &["toll", "Travel Time"]);
    assert!(warns(parse("e.csv", "u,v,minutes\na,b,5\n").unwrap().warnings(), "minutes"));
    assert_refused(parse_with("m.map", MAP, ReadOptions::default().cost("t")), Invalid, &["cost"]);
}

#[test]
fn a_bad_length_is_refused_with_its_file_and_line() {
    for bad in ["-1", "NaN", "inf", "1e999", "five"] {
        assert_refused(
            parse("e.csv", format!("u,v,length\r\n\r\na,b,1\r\n\r\nb,c,{bad}\r\n")),
            Invalid,
            &["e.csv, line 5"],
        );
        assert_refused(
            parse("g.gr", format!("p sp 2 1\na 1 2 {bad}\n")),
            Invalid,
            &["g.gr, line 2"],
        );
        assert_refused(parse("p.txt", format!("2 1 1\n1 2 {bad}\n")), Invalid, &["p.txt, line 2"]);
    }
}

#[test]
fn empty_inputs_say_so() {
    let blocked = "type octile\nheight 1\nwidth 1\nmap\n@\n";
    for (name, text) in [
        ("e.csv", ""),
        ("e.csv", "u,v\n"),
        ("p.csv", "x,y\n"),
        ("g.gr", "p sp 0 0"),
        ("m.map", blocked),
    ] {
        assert_refused(parse(name, text), Invalid, &[name, "empty"]);
    }
    assert_refused(read("no/such.csv"), Io, &["no/such.csv"]);
}

#[test]
fn arcs_and_an_island_give_both_warnings() {
    let input = parse("e.csv", "u,v\na,b\nb,a\nb,c\nd,e\ne,d\n").unwrap();
    assert_eq!(size(&input), [3, 2, 2]);
    assert!(warns(input.warnings(), "direction was ignored: 1 edge is"));
    assert!(warns(input.warnings(), "dropped 2 vertices"));
    assert_refused(input.vertex("d"), DroppedVertex, &["\"d\""]);

    let whole =
        parse_with("e.csv", "u,v\na,b\nd,e\n", ReadOptions::default().whole_input(true)).unwrap();
    assert_eq!((distance(&whole, "a", "e"), whole.warnings()), (f64::INFINITY, &[][..]));
}

#[test]
fn only_one_way_edges_bring_the_notice() {
    for (text, one_way) in [
        ("u,v\na,b\nb,c\n", false),
        ("u,v\na,b\nb,a\n", false),
        ("u,v,length\na,b,1\nb,a,2\n", true),
        ("u,v,directed\na,b,1\nb,a,1\nb,c,0\n", false),
        ("u,v,oneway\na,b,TRUE\n", true),
    ] {
        assert_eq!(warns(parse("e.csv", text).unwrap().warnings(), "direction"), one_way, "{text}");
    }
}

#[test]
fn dimacs_graphs_and_coordinates() {
    let with = |text| {
        parse_with("g.gr", DIMACS, ReadOptions::default().nodes(Source::memory("g.co", text)))
            .unwrap()
    };
    let roads = with("p aux sp co 2\nv 1 -73530767 41085396\nv 3 -73530538 41086098\n");
    assert_eq!((size(&roads), distance(&roads, "1", "3")), ([3, 2, 1], 12.0));
    assert_eq!(roads.coordinates(), Some(Coordinates::LonLat));
    assert_eq!(roads.position(roads.vertex("1").unwrap()).unwrap().x, -73.530767);
    assert!(warns(roads.warnings(), "1 vertex has no coordinates"));
    assert_eq!(with("p aux sp co 1\nv 1 30 40\n").coordinates(), Some(Coordinates::Planar));
}

#[test]
fn nodes_must_fit_the_network() {
    let with = |text| {
        parse_with(
            "e.csv",
            "u,v\na,b\n",
            ReadOptions::default().nodes(Source::memory("n.csv", text)),
        )
    };
    assert_eq!(size(&with("node_id,x_coord,y_coord\nb,1,2\na,3,4\nc,5,6\n").unwrap()), [2, 1, 1]);
    assert_refused(with("id,x,y\nA,1,2\n"), Invalid, &["n.csv", "no id here"]);
    assert_refused(with("id,x,y\na,1,2\na,2,1\n"), Invalid, &["n.csv, line 3", "two positions"]);
    assert_refused(with("id,lon,lat\na,40,-120\n"), Invalid, &["n.csv, line 2", "swapped"]);
}

#[test]
fn the_last_length_of_a_pmed_edge_counts() {
    let input = parse("pmed0.txt", PMED).unwrap();
    assert_eq!((distance(&input, "1", "3"), input.stated_k()), (10.0, Some(2)));
}

#[test]
fn capacitated_instances() {
    let text = " 1\n 1 713\n 2 1 120\n 1 0 0 3\n 2 3 4 14\n";
    let [instance] = &read_capacitated(Source::memory("c.txt", text)).unwrap()[..] else {
        panic!()
    };
    assert_eq!((instance.k, instance.capacity, instance.published_cost), (1, 120.0, 713.0));
    assert_refused(parse("c.txt", text), Unsupported, &["read_capacitated"]);
    assert_eq!(instance.demands, [3.0, 14.0]);
    assert_eq!(instance.points.distance(Vertex::new(0), Vertex::new(1)), Ok(5.0));
    assert_refused(read_capacitated(Source::memory("c.txt", &text[..28])), Invalid, &["truncated"]);
}

#[test]
fn points_have_true_distances() {
    assert_eq!(distance(&parse("t.tsp", TSPLIB).unwrap(), "1", "2"), 2_f64.sqrt());
    assert_eq!(distance(&parse("p.csv", "x,y\n0,0\n3,4\n").unwrap(), "0", "1"), 5.0);
    assert_eq!(distance(&parse("p.csv", "id,x,y,z\na,0,0,0\nb,2,3,6\n").unwrap(), "a", "b"), 7.0);
    let globe = parse("p.csv", "Latitude,Longitude\n60,0\n61,0\n").unwrap();
    assert_near(distance(&globe, "0", "1"), 111_195.08, 0.01);
    assert_refused(
        parse("t.tsp", TSPLIB.replace("EUC_2D", "XRAY1")),
        Unsupported,
        &["line 3", "XRAY1"],
    );
    assert_refused(parse("p.csv", "id,x,y\na,0,0\na,1,1\n"), Invalid, &["line 3", "\"a\""]);
}

#[test]
fn content_tells_the_format_through_gzip() {
    for (text, vertices) in [(MAP, 8), (DIMACS, 3), (PMED, 3), (TSPLIB, 2), ("u,v\n1,2\n", 2)] {
        let packed = gzip(text);
        assert_eq!(parse("input", &packed).unwrap().vertex_count(), vertices);
        assert_refused(
            parse("cut.gz", &packed[..packed.len() - 3]),
            Invalid,
            &["cut.gz", "cut short"],
        );
    }
    let points = ReadOptions::default().format("points".parse::<Format>().unwrap());
    assert!(parse_with("both.csv", "u,v,x,y\n1,2,3,4\n", points).unwrap().points().is_some());
}

#[test]
fn a_truncated_file_is_refused() {
    for (name, text) in
        [("m.map", MAP), ("g.gr", DIMACS), ("p.txt", PMED), ("t.tsp", &TSPLIB[..TSPLIB.len() - 4])]
    {
        for end in 0..text.len() - 1 {
            assert!(parse(name, &text[..end]).is_err(), "{name} cut at {end}");
        }
    }
}

#[test]
fn scenarios_give_their_stated_lengths() {
    let map = read_with(fixture("rooms.map"), &ReadOptions::default().whole_input(true)).unwrap();
    let pairs = map.read_pairs(fixture("rooms.map.scen")).unwrap().pairs;
    assert_eq!(pairs.len(), 20);
    for pair in pairs {
        let [start, goal] =
            [pair.start, pair.goal].map(|end| map.name(end.vertex.unwrap()).unwrap());
        assert_near(distance(&map, &start, &goal), pair.length.unwrap(), 1e-7);
    }
}

#[test]
fn pairs_are_checked_against_the_input() {
    let map = parse("m.map", MAP).unwrap();
    let scenario = |rest| {
        map.read_pairs(Source::memory("q.scen", format!("version 1\n0 my map.map {rest}\n")))
    };
    let pair = scenario("5 3 2 0 4 1 0").unwrap().pairs[0];
    assert_eq!(
        (pair.start.cell, pair.goal.cell, pair.goal.vertex),
        (Some([2, 0]), Some([4, 1]), None)
    );
    assert_refused(scenario("5 3 0 0 1 1 0"), BlockedCell, &["q.scen, line 2", "1,1"]);
    assert_refused(scenario("5 3 0 3 0 0 0"), UnknownVertex, &["off the map"]);
    assert!(warns(&scenario("9 9 0 0 0 0 0").unwrap().warnings, "9 × 9"));

    let graph = parse("g.gr", DIMACS).unwrap();
    let pairs = graph.read_pairs(Source::memory("q.csv", "source,target\n3,1\n")).unwrap().pairs;
    assert_eq!(pairs[0].start.vertex, graph.vertex("3").ok());
    assert_refused(graph.read_pairs(fixture("rooms.map.scen")), Invalid, &["not a map"]);
}
