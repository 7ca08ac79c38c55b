//! Directions, islands and lengths of very different sizes.

use serde_json::json;

use crate::support::{Desk, cost, sites};

#[test]
fn one_way_streets_are_followed() {
    let desk = Desk::with_case("one-way");
    for (direction, optimum, site) in
        [("from-site", 10.0, Some("1")), ("to-site", 10.0, Some("3")), ("round-trip", 36.0, None)]
    {
        let input = format!("ring.csv --direction {direction}");
        desk.table("all.csv", "id 1 2 3 4").run(&format!("embed {input} -o e.emb")).text();
        for line in [
            format!("solve {input} -k 1"),
            format!("meet {input} --agents all.csv --embedding e.emb"),
        ] {
            for answer in desk.optima(&line, optimum, &[]) {
                assert!(site.is_none_or(|site| sites(&answer) == [site]), "{line}: {answer}");
            }
        }
    }
    desk.run("solve ring.csv -k 1").says(&["--direction"]).text();
}

#[test]
fn evaluate_and_distance_follow_them_too() {
    let desk = Desk::with_case("one-way");
    desk.table("s.csv", "id 1").table("p.csv", "source,target 1,2 2,1");
    for (direction, total, distances) in [
        ("ignore", 8.0, [1.0, 1.0]),
        ("from-site", 10.0, [1.0, 11.0]),
        ("to-site", 26.0, [1.0, 11.0]),
        ("round-trip", 36.0, [12.0, 12.0]),
    ] {
        let run = |line| desk.json(&format!("{line} --direction {direction}"));
        assert_eq!(cost(&run("evaluate ring.csv --sites s.csv")), total);
        assert_eq!(run("distance ring.csv --pairs p.csv"), json!({ "distances": distances }));
    }
}

#[test]
fn with_a_direction_components_are_strongly_connected() {
    let desk = Desk::with_case("one-way");
    desk.write("ring.csv", desk.read("ring.csv") + "4,end,2,True\n");
    let dropped =
        |options| desk.json(&format!("info ring.csv {options}"))["dropped_vertices"].clone();
    assert_eq!(
        ["", "--direction to-site", "--direction to-site --components all"].map(dropped),
        [0, 1, 0]
    );
    let line = "solve ring.csv -k 1 --components all --direction";
    desk.optima(&format!("{line} from-site"), 19.0, &["fastmap"]);
    desk.optima(&format!("{line} to-site"), 9.0 + 8.0 + 7.0 + 2.0, &["fastmap"]);
    desk.refuses(&format!("{line} round-trip"), &["it takes 2 sites"]);
}

#[test]
fn a_round_trip_without_directions_is_the_same_way_twice() {
    let desk = Desk::new();
    desk.table("p.csv", "x,y 0,0 3,4 6,8").map("m.map", &["..."]).path_graph(3, 1.0);
    for (input, optimum) in [("p.csv", 20.0), ("m.map", 4.0), ("path.csv", 4.0)] {
        let line = format!("solve {input} -k 1 --direction round-trip");
        for answer in desk.optima(&line, optimum, &[]) {
            assert_eq!(answer["facilities"][0]["max_distance"], optimum / 2.0);
        }
    }
}

#[test]
fn a_client_on_an_island_is_not_served_in_silence() {
    let desk = Desk::with_case("island");
    let line = "solve roads.geojson --weights homes.csv";
    desk.run(&format!("{line} -k 1")).says(&["1 row", "weight of 5", "--components all"]).text();
    desk.optima(&format!("{line} -k 2 --components all"), 0.0, &["fastmap"]);
    desk.refuses(&format!("{line} -k 1 --components all"), &["it takes 2 sites"]);
}

#[test]
fn an_island_without_clients_needs_no_site_and_is_drawn_grey() {
    let desk = Desk::with_case("island");
    desk.table("w.csv", "id,lon,lat,weight main,5,50,1");
    let line = "solve roads.geojson -k 1 --weights w.csv --components all";
    desk.optima(line, 0.0, &["fastmap"]);
    desk.run(&format!("{line} --plot p.svg")).text();
    assert!(desk.read("p.svg").contains("stroke=\"#d9dce0\""));
}

#[test]
fn one_huge_length_does_not_hide_the_small_ones() {
    Desk::with_case("wide-range").optima("solve six.csv -k 2", 9.0, &[]);
}

#[test]
fn a_remote_client_gets_a_site() {
    let mut edges = String::from("source,target,length 1830,far,1e6");
    for at in 0..3600 {
        for to in
            [(at % 60 < 59).then_some(at + 1), (at < 3540).then_some(at + 60)].into_iter().flatten()
        {
            edges += &format!(" {at},{to},{}", 95 + (at * 7 + to * 13) % 11);
        }
    }
    let desk = Desk::new();
    desk.table("lattice.csv", &edges);
    for seed in 0..10 {
        let answer = desk.json(&format!("solve lattice.csv -k 10 --seed {seed}"));
        assert!(sites(&answer).contains(&"far"), "seed {seed}: {answer}");
    }
}
