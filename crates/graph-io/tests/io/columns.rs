//! Naming columns, and what is said of those that were read.

use flp_graph::Space;
use flp_graph_io::ErrorKind::{Ambiguous, Invalid, UnknownVertex};
use flp_graph_io::ListKind::{Candidates, Existing, Weights};
use flp_graph_io::{Column, Input, Role, Source};

use crate::support::*;

fn with(text: &str, flags: &[&str]) -> Input {
    parse_with("input.csv", text, options(flags)).unwrap()
}

#[test]
fn a_choice_holds_where_its_title_is_and_one_for_a_file_comes_first() {
    let input = with(
        "A,B,Minutes,length\na,b,3,9\n",
        &[
            "column source=a",
            "column target=B",
            "column cost=minutes",
            "column weight=people",
            "column existing.capacity=beds",
            "column capacity=rooms",
        ],
    );
    assert_eq!((distance(&input, "a", "b"), input.unit()), (3.0, Some("min")));
    assert_eq!(list(&input, Weights, "id,weight,people\na,1,7\n").unwrap().weights(), [7.0, 0.0]);
    assert_eq!(list(&input, Weights, "id,weight\na,2\n").unwrap().weights(), [2.0, 0.0]);
    let sites = "id,beds,rooms,opening_cost\na,40,10,3\n";
    assert_eq!(list(&input, Existing, sites).unwrap().capacities(), [Some(40.0)]);
    let candidates = list(&input, Candidates, sites).unwrap();
    assert_eq!(
        candidates.rows().map(|row| (row.capacity, row.opening_cost)).next(),
        Some((Some(10.0), Some(3.0)))
    );
    assert_refused(
        list(&input, Existing, "id,size\na,1\n"),
        Invalid,
        &["line 1", "\"beds\"", "\"size\""],
    );
}

#[test]
fn a_title_chosen_for_the_sites_still_serves_the_roads() {
    let input = with("u,v,cost\na,b,3\n", &["column opening-cost=cost", "column capacity=weight"]);
    assert_eq!(distance(&input, "a", "b"), 3.0);
    assert_eq!(list(&input, Weights, "id,weight\na,2\n").unwrap().weights(), [2.0, 0.0]);
}

#[test]
fn a_missing_column_brings_the_titles_and_the_option() {
    let error = parse("r.csv", "My points\n\"\",V1,V2\n1,0,0\n");
    assert_refused(
        error,
        Invalid,
        &["line 2", "\"V1\", \"V2\"", "--column x=TITLE --column y=TITLE"],
    );
    let input = with("u,v\na,b\n", &[]);
    let people = "id,OBJECTID,Pop 2000\na,1,7\n";
    assert_refused(
        list(&input, Weights, people),
        Invalid,
        &["`--column \"weights.weight=Pop 2000\"`"],
    );
    assert_refused(
        list(&input, Candidates, "id,code\n1,b\n"),
        UnknownVertex,
        &["--column candidates.id=code"],
    );
    assert_eq!(
        list(&with("u,v\na,b\n", &["column weight="]), Weights, people).unwrap().weights(),
        [1.0, 0.0]
    );
}

#[test]
fn a_choice_that_nothing_used_is_an_error() {
    let check = |flag| {
        let input = with("id,x,y,beds\na,0,0,5\n", &[flag]);
        input.check_choices([&list(&input, Weights, "id,weight,people\na,1,2\n").unwrap()])
    };
    assert_eq!(check("column weight=People"), Ok(()));
    assert_refused(
        check("column weight=pop"),
        Invalid,
        &["weight=pop", "list.csv has \"id\", \"weight\", \"people\""],
    );
    assert_refused(check("column capacity=beds"), Invalid, &["input.csv has that column"]);
    assert_refused(check("layer homes"), Invalid, &["--layer homes"]);
    for bad in ["weight", "mass=m", "depots.id=name"] {
        assert!(bad.parse::<Column>().is_err(), "{bad}");
    }
}

#[test]
fn nodes_and_tables_may_carry_their_own_weights() {
    let nodes = Source::memory("n.csv", "id,x,y,people,name\na,0,0,3,Mill\nb,1,0,4,\nc,9,9,5,\n");
    let input =
        parse_with("e.csv", "u,v\na,b\n", options(&["column weight=people"]).nodes(nodes)).unwrap();
    let clients = input.own_clients().unwrap().unwrap();
    assert_eq!(
        (clients.weights(), clients.reading().file().to_str()),
        (vec![3.0, 4.0], Some("n.csv"))
    );
    assert!(warns(clients.warnings(), "a weight of 5"));
    assert_eq!(input.label(input.vertex("a").unwrap()), Some("Mill"));

    let flags = ["column client=to", "column site=from", "column weight=people"];
    let text = "from,to,distance,people\ns,01.10,2,6\nt,01.10,3,6\ns,1.1,4,1\n";
    let table = with(text, &flags);
    assert_eq!(table.own_clients().unwrap().unwrap().weights(), [6.0, 1.0, 0.0, 0.0]);
    assert_eq!(table.readings()[0].column(Role::Cost), Some("distance"));
    assert_refused(
        parse_with("t.csv", text.replace("3,6", "3,7"), options(&flags)),
        Ambiguous,
        &["line 3"],
    );
}

#[test]
fn a_last_row_of_sums_is_skipped_in_any_table() {
    let points = with("id,x,y\na,1,2\nb,3,4\nTotal,4,6\n", &[]);
    assert!(
        points.vertex_count() == 2 && warns(points.warnings(), "skipped the last row, \"Total\"")
    );
    let station = with("id,x,y\na,1,2\nb,3,4\nTotal,2,3\n", &[]);
    assert!(station.vertex_count() == 3 && warns(station.warnings(), "was read like them"));
    assert_eq!(
        list(&points, Weights, "id,x,y,weight\na,1,2,5\nb,3,4,6\nSum,,,11\n").unwrap().weights(),
        [5.0, 6.0]
    );
    assert_eq!(size(&with("u;v;length\na;b;1,5\nb;c;2\nTOTAL;;3,5\n;;\n", &[])), [3, 2, 0]);
    assert_eq!(size(&with("client,s,t,Total\na,1,2,3\nb,3,4,7\nTotal,4,6,10\n", &[])), [4, 4, 0]);
    let stations = with("client,s,t,Total\na,1,2,9\n", &[]);
    assert!(size(&stations) == [4, 3, 0] && warns(stations.warnings(), "was read as a site"));
}

#[test]
fn a_blank_length_is_measured_in_the_unit_of_the_others() {
    let nodes = Source::memory("n.csv", "id,x,y\na,0,0\nb,3000,0\nc,7000,0\n");
    let text = "u,v,length_km\na,b,3\nb,c,\n";
    assert_near(
        distance(&parse_with("e.csv", text, options(&[]).nodes(nodes)).unwrap(), "b", "c"),
        4.0,
        1e-9,
    );
    assert_refused(parse("e.csv", text), Invalid, &["line 3", "length_km", "--nodes"]);

    let drawn = "u,v,length,geometry\na,b,3,\"LINESTRING (0 0, 3 0)\"\nb,c,,\"LINESTRING (3 0, 3 4, 8 4)\"\n";
    assert_eq!(distance(&with(drawn, &[]), "a", "c"), 12.0);
}

#[test]
fn geometry_is_read_as_postgis_writes_it() {
    let hexadecimal = "0101000020E610000000000000000014400000000000004940";
    let input = with(&format!("id,the_geom\na,{hexadecimal}\nb,SRID=4326;POINT Z (5 51 9)\n"), &[]);
    assert_near(distance(&input, "a", "b"), 111_195.08, 0.01);

    let with_hole = "POLYGON ((0 0, 0 4, 4 4, 4 0, 0 0), (0 0, 0 2, 2 2, 2 0, 0 0))";
    let areas = with(&format!("wkt\n\"{with_hole}\"\n"), &[]);
    assert_near(areas.position(areas.vertex("0").unwrap()).unwrap().x, 7.0 / 3.0, 1e-12);
    assert_refused(
        parse("p.csv", "wkt\nPOINT (1 2)\nPOINT (1\n"),
        Invalid,
        &["line 3", "POINT (1"],
    );
}
