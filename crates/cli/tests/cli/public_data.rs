//! The public benchmark files in the folder that `FLP_DATA` names.

use std::path::Path;

use crate::support::{Desk, check_scenario, cost, loads, sites};

fn desk_with(folders: &[&str]) -> Option<Desk> {
    let Some(data) = std::env::var_os("FLP_DATA") else {
        eprintln!("skipped: FLP_DATA is not set");
        return None;
    };
    let desk = Desk::new();
    folders.iter().for_each(|folder| desk.copy_in(&Path::new(&data).join(folder)));
    Some(desk)
}

#[test]
fn the_paper_s_maps_have_their_sizes() {
    let Some(desk) = desk_with(&["movingai", "reference"]) else { return };
    let maps = desk.rows("paper-maps.csv");
    assert_eq!(maps.len(), 11);
    for map in maps {
        let size = desk.json(&format!("info {}.map --grid corners", &map[1]));
        assert_eq!([size["vertices"].to_string(), size["edges"].to_string()], [&map[2], &map[3]]);
    }
}

#[test]
fn distances_are_those_of_the_scenarios() {
    let Some(desk) = desk_with(&["movingai", "anyangle"]) else { return };
    for map in ["den009d.map", "Shanghai_0_256.map"] {
        assert!(check_scenario(&desk, map, "") > 100);
    }
    assert_eq!(check_scenario(&desk, "AR0500SR.map", "--metric any-angle"), 200);
}

#[test]
fn any_angle_problems_solve_on_the_paper_s_maps() {
    let Some(desk) = desk_with(&["movingai", "reference"]) else { return };
    for map in desk.rows("paper-maps.csv") {
        let line = format!("solve {}.map -k 10 --metric any-angle --method fastmap", &map[1]);
        let vertices: usize = map[2].parse().unwrap();
        let capacity = (2 * vertices).div_ceil(10);
        let served = loads(&desk.json(&format!("{line} --capacity {capacity} --assignment a.csv")));
        assert!(served.iter().all(|&load| load <= capacity as f64));
        assert_eq!(served.iter().sum::<f64>(), vertices as f64);

        let clients = desk.rows("a.csv").into_iter().step_by(vertices / 500).zip(1..);
        let rows: String =
            clients.map(|(row, weight)| format!(" \"{}\",{weight}", &row[0])).collect();
        desk.table("w.csv", &format!("id,weight{rows}"));
        assert_eq!(sites(&desk.json(&format!("{line} --weights w.csv"))).len(), 10);
    }
}

#[test]
fn roads_robot_maps_and_cities_solve_as_they_are() {
    let Some(desk) = desk_with(&["roads", "ros", "tsplib"]) else { return };
    for input in [
        "california.csv --nodes california-nodes.csv --plot p.png",
        "san-joaquin.csv --nodes san-joaquin-nodes.csv --plot p.svg",
        "cambridge-link.csv --nodes cambridge-node.csv --geojson g.json",
        "chandler-az.graphml --plot p.svg",
        "london-streets.geojson --geojson g.json",
        "monaco.osm.pbf --plot p.png",
        "piedmont.graphml",
        "rome99.gr",
        "usa13509.tsp --plot p.png",
        "depot.yaml --plot p.png",
        // The quickest method will do for the largest.
        "warehouse.yaml --method fastmap --dims 2",
        "new-york-hops.csv.gz --method fastmap --dims 2",
        "florida-hops.csv.gz --method fastmap --dims 2",
    ] {
        let answer = desk.json(&format!("solve {input} -k 5"));
        assert_eq!(Some(loads(&answer).iter().sum()), answer["vertices"].as_f64(), "{input}");
        assert_eq!(sites(&answer).len(), 5);
    }
}

#[test]
fn an_or_library_optimum_is_proven() {
    let Some(desk) = desk_with(&["orlib"]) else { return };
    let answer = desk.json("solve pmed1.txt --method exact");
    assert_eq!((cost(&answer), answer["status"].as_str()), (5819.0, Some("optimal")));
}
