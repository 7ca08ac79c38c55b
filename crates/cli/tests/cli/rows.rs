//! Clients and sites are rows of their own: between the points, or several on one vertex.

use serde_json::json;

use crate::case::assert_near;
use crate::support::{Desk, assert_close, cost, facilities, loads, sites};

#[test]
fn candidates_stay_between_the_points() {
    let desk = Desk::with_case("sites-off-the-points");
    let line = "solve clients.csv -k 1 --weights clients.csv --candidates sites.csv";
    for answer in desk.optima(line, 26.0, &[]) {
        assert_eq!((sites(&answer), &answer["vertices"]), (vec!["near"], &json!(3)));
        assert_eq!(answer["facilities"][0]["position"], json!([16.0, 0.0]));
    }
    assert_eq!(desk.run(&format!("{line} --quiet")).stderr, "");
    let both = desk.json("evaluate clients.csv --sites sites.csv --assignment a.csv");
    assert_close(cost(&both), 181f64.sqrt() + 6.0 + 4.0);
    assert!(desk.read("a.csv").ends_with("b,near,6.0\nc,near,4.0\n"));
}

#[test]
fn existing_sites_clients_and_agents_stay_too() {
    let desk = Desk::with_case("sites-off-the-points");
    desk.table("old.csv", "id,x,y old,0,1");
    for answer in desk.optima("solve clients.csv -k 2 --existing old.csv", 11.0, &[]) {
        assert_eq!(sites(&answer)[1], "old");
    }
    // The clients are no candidates, though a site at either would cost less.
    desk.table("w.csv", "id,x,y,weight far,10,9,1 near,16,0,1");
    for line in ["solve clients.csv -k 1 --weights w.csv", "meet clients.csv --agents sites.csv"] {
        assert!(desk.optima(line, 15.0, &[]).iter().all(|answer| sites(answer) == ["b"]));
    }
}

#[test]
fn rows_stay_where_they_are_on_the_sphere_and_in_space() {
    let desk = Desk::new();
    desk.table("p.csv", "id,lon,lat a,0,0 b,2,0").table("s.csv", "id,lon,lat mid,1,0");
    let answer = desk.json("evaluate p.csv --sites s.csv --geojson g.json --plot p.svg");
    assert_near(cost(&answer), 2.0 * 111_195.08, 0.1);
    assert_eq!(
        desk.read_json("g.json")["features"][2]["geometry"]["coordinates"],
        json!([1.0, 0.0])
    );
    assert!(desk.read("p.svg").contains(">mid</text>"));
    desk.table("p.csv", "x,y,z 0,0,0 6,0,0").table("s.csv", "x,y,z 3,0,4");
    assert_eq!(cost(&desk.json("evaluate p.csv --sites s.csv")), 10.0);
}

#[test]
fn a_saved_embedding_serves_rows_that_it_does_not_have() {
    let desk = Desk::with_case("sites-off-the-points");
    desk.run("embed clients.csv -o e.emb").text();
    let line = "solve clients.csv -k 1 --candidates sites.csv --embedding e.emb";
    desk.optima(line, 26.0, &[]);
    desk.table("w.csv", "id,x,y,weight Ann,0,0,1 Bo,0,0,1");
    desk.optima(
        "solve clients.csv -k 2 --weights w.csv --capacity 1 --embedding e.emb",
        10.0,
        &["pam"],
    );
}

#[test]
fn two_rows_on_one_vertex_stay_two_rows() {
    let desk = Desk::new();
    desk.table("g.csv", "source,target,length a,b,5").table("n.csv", "id,x,y a,0,0 b,5,0");
    desk.table("w.csv", "id,node_id,weight,demand Ann,a,1,2 Bo,a,1,2");
    let line = "solve g.csv --nodes n.csv -k 2 --weights w.csv --candidates c.csv";
    for (candidates, ids) in [
        ("id,node_id,capacity North,b,2 South,b,2", ["North", "South"]),
        ("id,capacity b,2 b,2", ["b", "b#2"]),
    ] {
        for answer in desk.table("c.csv", candidates).optima(line, 10.0, &["pam"]) {
            assert_eq!((sites(&answer), loads(&answer)), (ids.to_vec(), vec![2.0, 2.0]));
            assert_eq!(answer["facilities"][1]["vertex"], "b");
        }
        let run = desk.run(&format!("{line} --assignment a.csv --geojson g.json"));
        assert!(ids.iter().all(|id| run.text().contains(&format!("\n{id} "))), "{run:#?}");
        let (rows, geojson) = (desk.rows("a.csv"), desk.read_json("g.json"));
        let mut served = [&rows[0][1], &rows[1][1]];
        let drawn = [0, 1].map(|at| geojson["features"][at]["properties"]["facility"].clone());
        assert_eq!(drawn, served);
        served.sort_unstable();
        assert_eq!(([&rows[0][0], &rows[1][0]], served), (["Ann", "Bo"], ids));
    }
}

#[test]
fn an_existing_site_that_is_a_candidate_too_is_one_site() {
    let desk = Desk::new();
    desk.path_graph(5, 1.0).table("e.csv", "id,node_id Depot,0");
    desk.table("c.csv", "id,node_id,capacity Depot,0,1 Lot,4,9");
    let line = "solve path.csv --candidates c.csv --existing e.csv";
    for answer in desk.optima(&format!("{line} -k 2"), 6.0, &["pam"]) {
        assert_eq!(
            facilities(&answer).map(|site| &site["existing"]).collect::<Vec<_>>(),
            [true, false]
        );
    }
    desk.run(&format!("{line} -k 3")).says(&["one site", "\"Depot\""]).fails(1, &["only 2"]);
    desk.table("c.csv", "id,node_id Annex,0 Lot,4");
    assert_eq!(sites(&desk.json(&format!("{line} -k 3"))), ["Depot", "4", "Annex"]);

    let desk = Desk::with_case("sites-off-the-points");
    desk.table("e.csv", "id,x,y far,10,9");
    desk.refuses("solve clients.csv -k 3 --candidates sites.csv --existing e.csv", &["only 2"]);
}

#[test]
fn errors_name_the_row() {
    let desk = Desk::with_case("sites-off-the-points");
    let line = "solve clients.csv -k 2 --weights w.csv --capacity 4";
    desk.table("w.csv", "id,x,y,weight Ann,10,0,1 Bo,10,0,5");
    desk.refuses(line, &["vertex \"b\" (the row \"Bo\") has a demand of 5"]);
    desk.table("w.csv", "id,x,y,weight Ann,9,0,1 Bo,11,0,5");
    desk.refuses(line, &[": the row \"Bo\" has a demand of 5"]);
}
