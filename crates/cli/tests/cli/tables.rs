//! Tables and matrices of costs.

use serde_json::json;

use crate::support::{Desk, cost, loads, sites};

/// A table has no embedding.
const UNFIT: &[&str] = &["fastmap"];

#[test]
fn a_table_is_not_driven_through() {
    let desk = Desk::with_case("cost-table");
    desk.run("solve od.csv -k 1").says(&["--format table"]).text();
    for answer in desk.optima("solve od.csv -k 1 --format table", 43.0, UNFIT) {
        assert_eq!((sites(&answer), loads(&answer)), (vec!["B"], vec![4.0]));
    }
    let info = desk.run("info od.csv --format table");
    assert!(info.text().starts_with("table        4 clients, 2 sites, 8 pairs\n"), "{info:#?}");
}

#[test]
fn a_matrix_names_clients_and_sites_separately() {
    let desk = Desk::with_case("cost-matrix");
    for answer in desk.optima("solve minutes.csv -k 1", 7.0, UNFIT) {
        assert_eq!(sites(&answer), ["B"]);
    }
    desk.table("s.csv", "id C").run("evaluate minutes.csv --sites s.csv --assignment a.csv").text();
    assert_eq!(desk.read("a.csv"), "id,facility,distance\nA,C,7.0\nB,C,4.0\nC,C,0.0\n");
}

#[test]
fn lists_and_capacities_apply_to_a_table() {
    let desk = Desk::with_case("cost-table");
    let line = "solve od.csv --format table";
    desk.table("w.csv", "id,weight h1,1 h2,2").table("b.csv", "id B");
    desk.optima(&format!("{line} -k 1 --weights w.csv"), 6.0, UNFIT);
    desk.optima(&format!("{line} -k 1 --weights w.csv --candidates b.csv"), 43.0, UNFIT);
    desk.optima(&format!("{line} -k 2 --existing b.csv"), 18.0, UNFIT);
    desk.optima(&format!("{line} -k 2 --capacity 2"), 19.0, &["fastmap", "pam"]);
    desk.optima("meet od.csv --format table --agents w.csv", 6.0, UNFIT);
    desk.refuses(&format!("{line} -k 3"), &["K is 3", "only 2"]);
    desk.refuses(&format!("{line} -k 1 --direction round-trip"), &["way back"]);
    desk.refuses("embed od.csv --format table -o e.emb", &["table"]);
}

#[test]
fn a_missing_pair_cannot_be_used() {
    let desk = Desk::new();
    desk.table("t.csv", "client,site,cost x,A,1 y,A, y,B,50 x,B,60 z,C,2");
    desk.optima("solve t.csv -k 2", 112.0, UNFIT);
    desk.refuses("solve t.csv -k 1", &["it takes 2 sites"]);
    desk.table("s.csv", "id A B").table("p.csv", "source,target y,A y,B");
    desk.refuses("evaluate t.csv --sites s.csv", &["the client \"z\""]);
    desk.refuses("solve t.csv -k 2 --candidates s.csv", &["the client \"z\""]);
    assert_eq!(desk.json("distance t.csv --pairs p.csv"), json!({ "distances": [null, 50.0] }));

    desk.table("w.csv", "id,weight x,1 z,0");
    assert_eq!(
        cost(&desk.json("evaluate t.csv --sites s.csv --weights w.csv --assignment a.csv")),
        1.0
    );
    assert_eq!(desk.read("a.csv"), "id,facility,distance\nx,A,1.0\nz,,\n");
}

#[test]
fn a_table_is_drawn_from_the_coordinates_of_its_lists() {
    let desk = Desk::with_case("cost-table");
    let line = "solve od.csv --format table -k 1 --plot p.svg --geojson g.json";
    desk.refuses(line, &["--plot needs coordinates", "--weights"]);
    desk.table("w.csv", "id,lon,lat,weight h1,5,50,1 h3,5.1,50,1");
    desk.table("c.csv", "id,lon,lat A,5,50.1 B,5.2,50.1");
    desk.run(&format!("{line} --weights w.csv --candidates c.csv")).text();
    assert_eq!(
        desk.read_json("g.json")["features"][2]["geometry"]["coordinates"],
        json!([5.2, 50.1])
    );
    assert!(desk.read("p.svg").contains(">B</text>"));
}
