//! `--assignment` and `--geojson`, and the user's text in every output.

use serde_json::{Value, json};

use crate::support::{Desk, assert_close, cost, sites};

#[test]
fn the_assignment_has_each_row_under_its_own_id() {
    let desk = Desk::new();
    let town = "town.csv --nodes town-nodes.csv --weights town-customers.csv";
    let answer = desk.json(&format!("solve {town} -k 4 --assignment a.csv"));
    assert!(desk.read("a.csv").starts_with("id,facility,distance\n"));
    let (rows, customers) = (desk.rows("a.csv"), desk.rows("town-customers.csv"));
    assert_eq!(rows.len(), customers.len());
    let mut total = 0.0;
    for (row, customer) in rows.iter().zip(&customers) {
        assert!(row[0] == customer[0] && sites(&answer).contains(&&row[1]));
        total += row[2].parse::<f64>().unwrap() * customer[3].parse::<f64>().unwrap();
    }
    assert_close(total, cost(&answer));
}

#[test]
fn without_a_list_every_vertex_is_a_client() {
    let desk = Desk::new();
    desk.map("m.map", &["..."]).run("solve m.map -k 1 --assignment a.csv").text();
    let rows = "\"0,0\",\"1,0\",1.0\n\"1,0\",\"1,0\",0.0\n\"2,0\",\"1,0\",1.0\n";
    assert_eq!(desk.read("a.csv"), format!("id,facility,distance\n{rows}"));
}

#[test]
fn geojson_has_clients_where_they_are_and_sites_on_top() {
    let desk = Desk::new();
    desk.table("g.csv", "source,target,length a,b,70")
        .table("n.csv", "id,lon,lat a,5,47 b,5.001,47");
    desk.table("w.csv", "id,lon,lat,weight Ann,5.0001,47,2")
        .table("s.csv", "id,lon,lat Lot,5.001,47");
    desk.run("evaluate g.csv --nodes n.csv --weights w.csv --sites s.csv --geojson out.json")
        .text();
    let feature = |longitude: f64, properties: Value| {
        let geometry = json!({ "type": "Point", "coordinates": [longitude, 47.0] });
        json!({ "type": "Feature", "geometry": geometry, "properties": properties })
    };
    let client =
        json!({ "role": "client", "id": "Ann", "facility": "b", "distance": 70.0, "weight": 2.0 });
    let site = json!({
        "role": "site", "id": "b", "facility": "b", "name": "Lot", "load": 2.0, "existing": false,
        "position": [5.001, 47.0], "clients": 1, "mean_distance": 70.0, "max_distance": 70.0,
    });
    let features = [feature(5.0001, client), feature(5.001, site)];
    let written: Value = serde_json::from_str(&desk.read("out.json")).unwrap();
    assert_eq!(written, json!({ "type": "FeatureCollection", "features": features }));
    desk.run("solve points.csv -k 2 --geojson out.json").says(&["own x and y"]).text();
}

#[test]
fn the_user_s_text_stays_text() {
    let ids = ["=1+1", "+A1", "-A1", "@SUM(1)", "a;=1", "-5,-0.5", "a-b", "<b>&\"\\", "\u{1b}[2J"];
    let rows =
        ids.iter().zip(0..).map(|(id, x)| format!("\"{}\",{x},{x}\n", id.replace('"', "\"\"")));
    let desk = Desk::new();
    desk.write("p.csv", format!("id,x,y\n{}", rows.collect::<String>()));
    let line = "solve p.csv -k 9 --assignment a.csv --plot p.svg --geojson g.json";
    assert_eq!(sites(&desk.json(line)), ids);
    assert!(!desk.run(line).text().contains('\u{1b}'));

    let inert = ["'=1+1", "'+A1", "'-A1", "'@SUM(1)", "a;'=1", ids[5], ids[6], ids[7], ids[8]];
    for column in 0..2 {
        assert_eq!(desk.rows("a.csv").iter().map(|row| &row[column]).collect::<Vec<_>>(), inert);
    }
    let geojson: Value = serde_json::from_str(&desk.read("g.json")).unwrap();
    assert_eq!(geojson["features"][7]["properties"]["id"], ids[7]);
    let svg = desk.read("p.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(document.descendants().any(|node| node.text() == Some(ids[7])));
}
