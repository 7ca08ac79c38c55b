use flp_graph_io::ErrorKind::Invalid;
use flp_graph_io::{Coordinates, ListKind, ReadOptions, read};

use crate::support::*;

const UTM: &str =
    r#""crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32631"}},"#;

fn feature(properties: &str, kind: &str, coordinates: &str) -> String {
    let geometry = format!(r#"{{"type": "{kind}", "coordinates": {coordinates}}}"#);
    format!(r#"{{"type": "Feature", "properties": {{{properties}}}, "geometry": {geometry}}}"#)
}

fn collection(crs: &str, features: &[String]) -> String {
    format!("{{\"type\": \"FeatureCollection\", {crs} \"features\": [\n{}]}}", features.join(",\n"))
}

#[test]
fn lines_join_wherever_they_share_a_coordinate() {
    let input = read(fixture("village.geojson")).unwrap();
    assert_eq!((size(&input), input.coordinates()), ([9, 11, 0], Some(Coordinates::LonLat)));
    assert_near(distance(&input, "5.2,47.6", "5.2,47.6015"), 166.793, 0.001);
    assert!(warns(input.warnings(), "1 edge is one-way"));
}

#[test]
fn projected_lines_costs_and_polygons() {
    let text = collection(
        UTM,
        &[
            feature(r#""minutes": "8""#, "LineString", "[[0, 0], [300, 0, 55], [400, 0]]"),
            feature(r#""minutes": 1"#, "MultiLineString", "[[[300.0, -0.0], [300, 50]]]"),
            feature("", "Polygon", "[[[0, 0], [1, 0], [1, 1], [0, 0]]]"),
        ],
    );
    let input = parse("roads.json", &text).unwrap();
    assert_eq!(
        (distance(&input, "0,0", "300,50"), input.coordinates()),
        (350.0, Some(Coordinates::Planar))
    );
    assert!(warns(input.warnings(), "skipped 1 feature"));
    let with = |cost| parse_with("roads.json", &text, ReadOptions::default().cost(cost));
    assert_eq!(distance(&with("minutes").unwrap(), "0,0", "300,50"), 7.0);
    assert_refused(with("toll"), Invalid, &["line 2", "toll"]);
    assert_refused(parse("roads.json", text.replace(UTM, "")), Invalid, &["line 2", "CRS"]);
}

#[test]
fn points_are_a_point_set_or_a_list() {
    let points = read(fixture("village-customers.geojson")).unwrap();
    assert_eq!(size(&points), [4, 0, 0]);
    assert_near(distance(&points, "Café", "School"), 26.8, 0.1);

    let village = village(ReadOptions::default());
    let customers =
        village.read_list(fixture("village-customers.geojson"), ListKind::Weights).unwrap();
    assert_eq!(placements(&village, &customers), ["Bakery@1", "Café@5", "School@5", "Farm@9"]);
    assert_eq!(customers.weights(), [4.0, 0.0, 0.0, 0.0, 11.0, 0.0, 0.0, 0.0, 1.0]);

    let point = [feature(r#""Capacity": 5"#, "Point", "[5.2, 47.6]")];
    assert_eq!(list(&village, ListKind::Sites, &point[0]).unwrap().capacities(), [Some(5.0)]);
    assert_refused(
        list(&village, ListKind::Weights, collection("", &point)),
        Invalid,
        &["line 2", "weight"],
    );
    assert_refused(
        list(&village, ListKind::Sites, collection(UTM, &point)),
        Invalid,
        &["reproject"],
    );
    assert_refused(
        village.read_list(fixture("village.geojson"), ListKind::Sites),
        Invalid,
        &["not one point"],
    );
}

#[test]
fn faults_are_named() {
    let whole = collection("", &[feature("", "LineString", "[[0, 0], [1, 0]]")]);
    assert!((0..whole.len()).all(|end| parse("g.geojson", &whole[..end]).is_err()));
    assert_refused(parse("g.geojson", whole.replace("[1, 0]", "[1]")), Invalid, &["line 2", "[1]"]);
    assert_refused(parse("g.geojson", r#"{"nodes": []}"#), Invalid, &["GeoJSON geometry"]);
    assert_refused(parse("g.geojson", collection("", &[])), Invalid, &["empty"]);
}
