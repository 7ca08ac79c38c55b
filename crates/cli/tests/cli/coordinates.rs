//! Coordinate systems, in the inputs and in the GeoJSON that is written.

use serde_json::{Value, json};

use crate::case::assert_near;
use crate::support::{Desk, cost, sites};

/// The longitude and latitude of each feature, in a file that RFC 7946 allows.
fn places(geojson: &Value) -> Vec<[f64; 2]> {
    assert!(geojson.get("crs").is_none(), "{geojson}");
    let features = geojson["features"].as_array().unwrap().iter();
    features
        .map(|it| [0, 1].map(|axis| it["geometry"]["coordinates"][axis].as_f64().unwrap()))
        .collect()
}

#[test]
fn degrees_called_x_and_y_need_a_system() {
    let desk = Desk::with_case("xy-degrees");
    desk.run("solve depots.csv -k 1").says(&["warning", "--crs"]).text();
    let answer = desk.json("solve depots.csv -k 1 --crs EPSG:4326");
    assert_eq!(sites(&answer), ["a"]);
    assert_near(cost(&answer), 14_935.9, 0.05);
    desk.run("solve depots.csv -k 1 --crs Atlantis").fails(2, &["Atlantis"]);
}

#[test]
fn one_swapped_row_is_named() {
    let desk = Desk::with_case("one-row-swapped");
    desk.run("solve stations.csv -k 2").says(&["warning", "s3", "swap"]).text();
}

#[test]
fn every_system_is_measured_in_true_metres() {
    let desk = Desk::with_case("crs");
    let answer = desk.json("solve rdn2008.geojson -k 1 --weights w.csv --candidates c.csv");
    assert_eq!(sites(&answer), ["E"]);
    assert_near(cost(&answer), 7870.0, 20.0);
    assert_eq!(desk.json("info 4647.geojson")["vertices"], 2);
    assert_near(cost(&desk.json("solve 3857.geojson -k 1")), 1110.0, 8.0);
}

#[test]
fn files_in_different_systems_work_together() {
    let desk = Desk::with_case("list-in-degrees");
    let answer = desk.json("solve roads.geojson -k 1 --weights rfc.geojson --geojson out.geojson");
    assert_near(cost(&answer), 278_439.0, 1.0);
    let newcastle = places(&desk.read_json("out.geojson"))[3];
    assert_near((newcastle[0] + 1.61).hypot(newcastle[1] - 54.98), 0.0, 1e-4);

    let desk = Desk::with_case("mixed-crs");
    assert_near(cost(&desk.json("evaluate homes.geojson --sites site.geojson")), 700.0, 0.01);
}

#[test]
fn geojson_is_on_the_datum_of_wgs_84() {
    let desk = Desk::with_case("crs");
    desk.run("solve tokyo.geojson -k 1 --geojson out.geojson").text();
    let [longitude, latitude] = places(&desk.read_json("out.geojson"))[0];
    assert_near((longitude - 139.76).hypot(latitude - 35.68), 0.0, 1e-4);
}

#[test]
fn geojson_stays_this_side_of_the_antimeridian() {
    let desk = Desk::new();
    desk.table("degrees.csv", "lon,lat 179.5,-17 180.5,-17 181,-17");
    // The same places in UTM zone 60 south, by pyproj.
    desk.table("utm.csv", "x,y 766178.6,8118746.4 872744.8,8117113.4 926061.9,8116091.6");
    for input in ["degrees.csv", "utm.csv --crs EPSG:32760"] {
        let answer = desk.json(&format!("solve {input} -k 1 --geojson out.geojson"));
        assert_eq!(sites(&answer), ["1"]);
        let found = places(&desk.read_json("out.geojson"));
        for (place, longitude) in found.iter().zip([179.5, -179.5, -179.0, -179.5]) {
            assert_near((place[0] - longitude).hypot(place[1] + 17.0), 0.0, 1e-5);
        }
    }
}

#[test]
fn the_assignment_can_give_each_snapping_distance() {
    let desk = Desk::new();
    desk.table("g.csv", "source,target,length a,b,700").table("n.csv", "id,x,y a,0,0 b,700,0");
    desk.table("w.csv", "id,x,y,weight Ann,3,4,1 Bo,700,0,2");
    let line = "solve g.csv --nodes n.csv -k 1 --weights w.csv --assignment a.csv";
    desk.run(line).says(&["--snap-column"]).text();
    assert_eq!(desk.json(&format!("{line} --snap-column"))["cost"], json!(700.0));
    let rows = "id,facility,distance,snap_distance\nAnn,b,700.0,5.0\nBo,b,0.0,0.0\n";
    assert_eq!(desk.read("a.csv"), rows);
}
