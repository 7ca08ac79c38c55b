//! Naming columns, and the summary of what was read.

use serde_json::json;

use crate::case::assert_near;
use crate::support::{Desk, cost, sites};

#[test]
fn naming_a_weight_makes_a_point_set_its_own_clients() {
    let desk = Desk::with_case("weight-column");
    let answer = desk.json("solve zones.csv -k 1 --column weight=population");
    assert_eq!(sites(&answer), ["a"]);
    assert_near(cost(&answer), 2144.2, 0.05);
    let line = "solve zones.csv -k 1 --column weight=people";
    desk.refuses(line, &["people", "population", "--column"]);
}

#[test]
fn rows_without_a_weight_count_once_each() {
    let desk = Desk::with_case("weight-column");
    let run = desk.run("solve zones.csv -k 1 --weights schools.geojson --json");
    assert_near(cost(&run.says(&["warning: schools.geojson", "weight"]).json()), 714.7, 0.05);
}

#[test]
fn columns_may_have_any_title() {
    let desk = Desk::with_case("column-names");
    for input in ["net.dat", "r.csv --column x=V1 --column y=V2"] {
        desk.optima(&format!("solve {input} -k 1"), 7.0, &[]);
    }
    desk.refuses("solve r.csv -k 1", &["V1", "V2", "--column"]);
    desk.run("solve r.csv -k 1 --column colour=V1").fails(2, &["colour", "weight"]);
}

#[test]
fn a_capacity_says_where_it_came_from_and_can_be_turned_off() {
    let desk = Desk::with_case("parking-capacity");
    let line = "solve roads.csv --nodes nodes.csv -k 1 --candidates carparks.geojson";
    let summary = desk.run(line).text().to_owned();
    assert!(
        summary.contains("\ncapacities   carparks.geojson, column \"capacity\"\n"),
        "{summary}"
    );
    assert_eq!(cost(&desk.json(line)), 1000.0);
    assert_eq!(cost(&desk.json(&format!("{line} --column capacity="))), 600.0);
}

#[test]
fn the_summary_says_what_was_read() {
    let desk = Desk::new();
    desk.table("g.csv", "source,target,length_m a,b,5").table("w.csv", "id,People,Tons a,2,1");
    let run = desk.run("solve g.csv -k 1 --weights w.csv --column weight=People --column demand=Tons --capacity 3 --direction to-site");
    let expected = "\
distances    g.csv, column \"length_m\", in m, to the site
clients      w.csv, 1 row
weights      w.csv, column \"People\"
demands      w.csv, column \"Tons\"
capacities   3
cost unit    m, times weight
";
    assert!(run.text().contains(expected), "{run:#?}");
    for (input, each) in [("g.csv", "vertex"), ("points.csv", "point"), ("rooms.map", "free cell")]
    {
        let run = desk.run(&format!("solve {input} -k 1"));
        assert!(
            run.text().contains(&format!("clients      every {each}, with weight 1")),
            "{run:#?}"
        );
    }
}

#[test]
fn sites_are_labelled_by_name_or_coordinates() {
    let desk = Desk::new();
    desk.table("g.csv", "source,target 2000000001,2000000002")
        .table("w.csv", "id,weight 2000000002,1");
    desk.table("n.csv", "id,lon,lat 2000000001,5,47 2000000002,5.25,47");
    let line = "solve g.csv --nodes n.csv --weights w.csv -k 1 --plot p.svg --assignment a.csv --name-column";
    desk.run(line).text();
    assert!(desk.read("p.svg").contains(">5.2500, 47.0000</text>"));

    desk.table("c.csv", "id,name,lon,lat 17,Mill,5.25,47");
    let line = format!("{line} --candidates c.csv");
    assert!(desk.run(&line).text().contains("Mill") && desk.read("p.svg").contains(">Mill</text>"));
    let site = &desk.json(&line)["facilities"][0];
    assert_eq!([&site["id"], &site["name"], &site["label"]], ["2000000002", "17", "Mill"]);
    assert_eq!(&desk.rows("a.csv")[0][3], "Mill");
}

#[test]
fn opening_costs_are_not_ignored_in_silence() {
    let desk = Desk::new();
    desk.path_graph(3, 1.0).table("c.csv", "id,opening_cost 0,1 1,50");
    assert_eq!(cost(&desk.json("solve path.csv -k 1 --candidates c.csv")), 4.0);
    let run = desk.run("solve path.csv -k 1 --candidates c.csv --objective centre --json");
    assert_eq!(cost(&run.says(&["c.csv", "not counted"]).json()), 1.0);
}

#[test]
fn pgrouting_s_columns_are_understood() {
    let desk = Desk::with_case("pgrouting");
    for (file, optimum, site) in [("ways.csv", 1493.7, "1"), ("edges.csv", 19.0, "3")] {
        for answer in desk.optima(&format!("solve {file} -k 1"), optimum, &[]) {
            assert_eq!(sites(&answer), [site]);
        }
    }
}

#[test]
fn a_blank_length_is_measured_aloud() {
    let desk = Desk::with_case("blank-length");
    let answer = desk.run("solve link.csv --nodes node.csv -k 1 --json").says(&["warning"]).json();
    assert_eq!((sites(&answer), cost(&answer)), (vec!["2"], 7.0));
}

#[test]
fn graphml_attributes_are_told_apart() {
    let desk = Desk::with_case("graphml");
    let distances = desk.json("distance two-lengths.graphml --cost length --pairs p.csv");
    assert_eq!(distances, json!({ "distances": [100.0] }));
    desk.run("solve gephi.graphml -k 1").says(&["warning", "--cost"]).text();
    let answer = desk.json("solve towns.graphml -k 1 --weights w.csv --column input.id=name");
    assert_eq!((sites(&answer), cost(&answer)), (vec!["Hull"], 0.0));
}

#[test]
fn a_row_of_totals_is_no_point() {
    let desk = Desk::new();
    desk.table("p.csv", "id,x,y a,1,1 b,4,5 c,7,9 Total,12,15");
    let answer = desk.run("solve p.csv -k 1 --json").says(&["warning", "Total"]).json();
    assert_eq!((&answer["vertices"], cost(&answer)), (&json!(3), 10.0));
}
