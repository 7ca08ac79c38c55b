//! One road from node 1 through node 2 to node 3, under each of the wiki's tags.

use flp_graph_io::ErrorKind::Invalid;

use crate::support::*;

const METRES: f64 = 222.39;

fn extract(way: &str, node: &str) -> String {
    let tags = |tags: &str| -> String {
        let pairs = tags.split(',').filter_map(|tag| tag.split_once('='));
        pairs.map(|(key, value)| format!("<tag k='{key}' v='{value}'/>")).collect()
    };
    let way =
        if way.contains("highway") { tags(way) } else { tags(&format!("highway=primary,{way}")) };
    format!(
        "<osm><node id='1' lon='0' lat='0'/><node id='2' lon='0.001' lat='0'>{}</node>
        <way id='9'><nd ref='1'/><nd ref='2'/><nd ref='3'/>{way}</way><node id='3' lon='0.002' lat='0'/></osm>",
        tags(node)
    )
}

/// The cost from 1 to 3, and back.
fn costs(way: &str, node: &str, flag: &str) -> [f64; 2] {
    match parse_with("map.osm", extract(way, node), options(&[flag, "directed", "whole"])) {
        Ok(input) => [distance(&input, "1", "3"), distance(&input, "3", "1")],
        Err(error) if error.to_string().contains("empty") => [f64::INFINITY; 2],
        Err(error) => panic!("{error}"),
    }
}

/// Each case is the way's tags, the node's, and which ways a car and a walker can go.
#[track_caller]
fn assert_passable(cases: &[(&str, &str, [&str; 2])]) {
    for (way, node, expected) in cases {
        let found = ["network drive", "network walk"].map(|flag| {
            match costs(way, node, flag).map(f64::is_finite) {
                [true, true] => "both",
                [true, false] => "forward",
                [false, true] => "back",
                [false, false] => "no",
            }
        });
        assert_eq!(&found, expected, "{way} {node}");
    }
}

#[test]
fn access_values() {
    for value in [
        "yes",
        "permissive",
        "designated",
        "destination",
        "discouraged",
        "unknown",
        "delivery;destination",
    ] {
        assert_passable(&[(&format!("access={value}"), "", ["both", "both"])]);
    }
    for value in [
        "no",
        "private",
        "permit",
        "agricultural",
        "forestry",
        "delivery",
        "customers",
        "military",
        "agricultural;forestry",
    ] {
        assert_passable(&[
            (&format!("access={value}"), "", ["no", "no"]),
            (&format!("motor_vehicle={value}"), "", ["no", "both"]),
        ]);
    }
    assert_passable(&[
        ("access=no,motorcar=yes", "", ["both", "no"]),
        ("access=private,foot=yes", "", ["no", "both"]),
        ("foot=use_sidepath", "", ["both", "no"]),
        ("motorroad=yes", "", ["both", "no"]),
        ("motorroad=yes,foot=yes", "", ["both", "both"]),
    ]);
}

#[test]
fn directions() {
    assert_passable(&[
        ("oneway=yes", "", ["forward", "both"]),
        ("oneway=-1", "", ["back", "both"]),
        ("oneway=alternating", "", ["both", "both"]),
        ("junction=roundabout", "", ["forward", "both"]),
        ("junction=circular,oneway=no", "", ["both", "both"]),
        ("highway=motorway", "", ["forward", "no"]),
        ("highway=motorway,oneway=no", "", ["both", "no"]),
        ("highway=motorway_link", "", ["both", "no"]),
        ("oneway=yes,oneway:motor_vehicle=no", "", ["both", "both"]),
        ("motor_vehicle:forward=no", "", ["back", "both"]),
        ("highway=footway,oneway:foot=yes", "", ["no", "forward"]),
        ("highway=steps,conveying=backward", "", ["no", "back"]),
    ]);
}

#[test]
fn barriers() {
    assert_passable(&[
        ("", "barrier=bollard", ["no", "both"]),
        ("", "barrier=bollard,motorcar=yes", ["both", "both"]),
        ("", "barrier=toll_booth", ["both", "both"]),
        ("", "barrier=gate", ["both", "both"]),
        ("", "barrier=gate,access=private", ["no", "no"]),
        ("", "barrier=gate,locked=yes", ["no", "no"]),
        ("", "barrier=fence", ["no", "no"]),
    ]);
    let barred = parse_with("map.osm", extract("", "barrier=block"), options(&["whole"])).unwrap();
    assert_near(distance(&barred, "1", "2") + distance(&barred, "2/2", "3"), METRES, 0.01);
}

#[test]
fn time_follows_the_limit_or_else_the_class() {
    for (way, speeds) in [
        ("maxspeed=36", [36.0; 2]),
        ("maxspeed=20 mph", [32.187; 2]),
        ("maxspeed=RO:urban", [50.0; 2]),
        ("maxspeed=DE:zone:30", [30.0; 2]),
        ("maxspeed=signals", [60.0; 2]),
        ("maxspeed=0", [60.0; 2]),
        ("maxspeed=70,maxspeed:backward=50", [70.0, 50.0]),
        ("oneway=-1,maxspeed:forward=70,maxspeed:backward=50", [0.0, 50.0]),
        ("highway=residential", [30.0; 2]),
    ] {
        for (seconds, speed) in costs(way, "", "cost time").into_iter().zip(speeds) {
            assert_near(METRES * 3.6 / seconds, speed, 0.01);
        }
    }
    let with = |flags| parse_with("map.osm", extract("", ""), options(flags));
    let drive = with(&["cost time"]).unwrap();
    assert!(drive.unit() == Some("s") && warns(drive.warnings(), "100% of the roads"));
    assert_near(
        distance(&with(&["cost time", "network walk"]).unwrap(), "1", "3"),
        METRES * 0.72,
        0.01,
    );
    assert_refused(with(&["cost toll"]), Invalid, &["\"toll\"", "time"]);
}

#[test]
fn xml_as_editors_and_overpass_write_it() {
    let road = "<tag k='highway' v='primary'/>";
    let text = format!(
        "<osm><way id='-1'><nd ref='-2' lon='0' lat='0'/><nd ref='-3' lon='0.002' lat='0'/>{road}</way>
        <way id='5' action='delete'><nd ref='-3'/><nd ref='4' lon='1' lat='0'/>{road}</way></osm>"
    );
    let input = parse("export", &text).unwrap();
    assert_eq!(size(&input), [2, 1, 0]);
    assert_near(distance(&input, "-2", "-3"), METRES, 0.01);
    assert!((0..text.len()).all(|end| parse("map.osm", &text[..end]).is_err()));
    assert_refused(parse("map.osm", "<osmChange/>"), Invalid, &["osmChange"]);
}
