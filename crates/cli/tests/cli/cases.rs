//! Small inputs that trip other tools, under every method.

use std::collections::HashSet;

use serde_json::{Value, json};

use crate::support::{Desk, METHODS, assert_close, cost, loads, sites};

/// Solves with each method, and returns the answers of those that must reach the optimum. The
/// others must give as many distinct sites at no less cost, or refuse an option by name.
fn optima(desk: &Desk, line: &str, optimum: f64) -> Vec<Value> {
    let mut answers = Vec::new();
    for method in METHODS {
        let run = desk.run(&format!("solve {line} --method {method} --json"));
        if method == "pam" && run.status == Some(1) && line.contains("--capacity") {
            run.fails(1, &["capacit"]);
            continue;
        }
        let answer = run.json();
        assert_eq!(answer["method"], method);
        let (distinct, capacity) = (sites(&answer).into_iter().collect::<HashSet<_>>(), "capacity");
        assert!(line.contains(&format!("-k {}", distinct.len())), "{run:#?}");
        for site in crate::support::facilities(&answer) {
            assert!(
                site["load"].as_f64() <= site[capacity].as_f64().or(Some(f64::MAX)),
                "{run:#?}"
            );
        }
        if matches!(method, "exact" | "ilp") {
            assert_eq!(answer["status"], "optimal", "{run:#?}");
        }
        if matches!(method, "pam" | "fastmap") {
            assert!(cost(&answer) >= optimum * (1.0 - 1e-9), "{run:#?}");
        } else {
            assert_close(cost(&answer), optimum);
            answers.push(answer);
        }
    }
    answers
}

fn all_refuse(desk: &Desk, line: &str, parts: &[&str]) {
    for method in METHODS {
        let is_beyond_pam = method == "pam" && line.contains("--capacity");
        let parts = if is_beyond_pam { &["capacit"] } else { parts };
        desk.refuses(&format!("{line} --method {method}"), parts);
    }
}

#[test]
fn a_heavy_client_draws_the_site() {
    let desk = Desk::new();
    desk.path_graph(5, 1.0).table("w.csv", "id,weight 0,1 1,1 2,1 3,1 4,10");
    for answer in optima(&desk, "path.csv -k 1 --weights w.csv", 10.0) {
        assert_eq!(sites(&answer), ["4"]);
    }
}

#[test]
fn sites_are_distinct_under_every_seed() {
    let desk = Desk::new();
    optima(desk.path_graph(15, 1.0), "path.csv -k 10", 5.0);
    for (seed, method) in (0..100).flat_map(|seed| [(seed, "refined"), (seed, "fastmap --lsh")]) {
        let answer = desk.json(&format!("solve path.csv -k 10 --seed {seed} --method {method}"));
        assert_eq!(sites(&answer).into_iter().collect::<HashSet<_>>().len(), 10);
        assert!(method != "refined" || cost(&answer) == 5.0, "seed {seed}: {answer}");
    }
}

#[test]
fn zero_lengths_cost_nothing() {
    let desk = Desk::new();
    desk.table("triangle.csv", "source,target,length a,b,0 b,c,0 c,a,0");
    optima(&desk, "triangle.csv -k 2", 0.0);
}

#[test]
fn impossible_problems_say_why() {
    let desk = Desk::new();
    desk.path_graph(5, 1.0).table("empty.csv", "source,target").table("w.csv", "id,weight 0,0 1,0");
    all_refuse(&desk, "solve path.csv -k 0", &["K is 0"]);
    all_refuse(&desk, "solve path.csv -k 6", &["K is 6", "5 vertices"]);
    all_refuse(&desk, "solve empty.csv -k 1", &["empty.csv", "is empty"]);
    all_refuse(&desk, "solve path.csv -k 1 --weights w.csv", &["w.csv", "all weights are 0"]);
    optima(&desk, "path.csv -k 5", 0.0);
}

#[test]
fn bad_numbers_are_named_with_their_line() {
    let desk = Desk::new();
    for bad in ["-1", "NaN", "inf"] {
        desk.path_graph(3, 1.0).table("w.csv", &format!("id,weight 0,1 1,{bad}"));
        desk.table("bad.csv", &format!("source,target,length a,b,1 b,c,{bad}"));
        desk.refuses("solve bad.csv -k 1", &["bad.csv, line 3", bad]);
        desk.refuses("solve path.csv -k 1 --weights w.csv", &["w.csv, line 3", bad]);
    }
}

#[test]
fn too_little_capacity_is_refused() {
    let desk = Desk::new();
    desk.path_graph(6, 1.0).table("sites.csv", "id 1 4");
    all_refuse(&desk, "solve path.csv -k 2 --capacity 2", &["4 places", "6"]);
    desk.refuses("evaluate path.csv --sites sites.csv --capacity 2", &["4 places", "6"]);
}

#[test]
fn the_unit_of_length_does_not_matter() {
    let desk = Desk::new();
    for length in [1.0, 1e-6, 1e9] {
        for answer in optima(desk.path_graph(6, length), "path.csv -k 2 --capacity 3", 4.0 * length)
        {
            assert_eq!(sites(&answer), ["1", "4"]);
        }
    }
}

#[test]
fn a_star_keeps_its_capacity() {
    let desk = Desk::new();
    let leaves: String = (1..=9).map(|leaf| format!(" hub,{leaf}")).collect();
    desk.table("star.csv", &format!("source,target{leaves}"));
    for answer in optima(&desk, "star.csv -k 2 --capacity 5", 12.0) {
        assert_eq!(loads(&answer), [5.0, 5.0]);
    }
}

#[test]
fn clients_are_not_split() {
    let desk = Desk::new();
    desk.path_graph(3, 1.0).table("w.csv", "id,weight,demand 0,1,2 1,1,2 2,1,2");
    all_refuse(&desk, "solve path.csv -k 2 --capacity 3 --weights w.csv", &["whole clients"]);
}

#[test]
fn each_site_has_its_own_capacity() {
    let desk = Desk::new();
    desk.path_graph(6, 1.0).table("c.csv", "id,capacity 1,4 4,2");
    let mut answers = optima(&desk, "path.csv -k 2 --candidates c.csv --capacity 6", 5.0);
    answers.push(desk.json("solve path.csv -k 2 --candidates c.csv"));
    answers.push(desk.json("evaluate path.csv --sites c.csv"));
    for answer in answers {
        assert_eq!((loads(&answer), cost(&answer)), (vec![4.0, 2.0], 5.0));
    }
}

#[test]
fn an_existing_site_stays_open() {
    let desk = Desk::new();
    desk.path_graph(8, 1.0).table("e.csv", "id 0");
    for answer in optima(&desk, "path.csv -k 2 --existing e.csv", 9.0) {
        assert_eq!(sites(&answer)[0], "0");
        assert_eq!(answer["facilities"][0]["existing"], true);
    }
}

#[test]
fn sites_open_only_at_candidates() {
    let desk = Desk::new();
    desk.path_graph(5, 1.0).table("c.csv", "id 0 3");
    for answer in optima(&desk, "path.csv -k 1 --candidates c.csv", 7.0) {
        assert_eq!(sites(&answer), ["3"]);
    }
}

#[test]
fn an_island_is_dropped_aloud() {
    let desk = Desk::new();
    desk.table("arcs.csv", "source,target a,b b,a b,c d,e e,d").table("d.csv", "id a d");
    desk.table("w.csv", "id,weight a,1 b,1 c,1 d,3 e,4");
    let line = "arcs.csv -k 1 --weights w.csv";
    for answer in optima(&desk, line, 2.0) {
        let size = ["vertices", "edges", "dropped_vertices"].map(|field| answer[field].clone());
        assert_eq!(size, [3, 2, 2]);
    }
    desk.run(&format!("solve {line}")).says(&["direction", "2 vertices", "demand of 7"]);
    all_refuse(&desk, "meet arcs.csv --agents d.csv", &["d.csv, line 3", "\"d\"", "island"]);
    all_refuse(&desk, "solve arcs.csv -k 2 --existing d.csv", &["\"d\"", "island"]);
}

#[test]
fn parallel_graphml_edges_keep_the_shortest() {
    let edge = |from, to, length| {
        format!(
            r#"<edge id="0" source="{from}" target="{to}"><data key="d">{length}</data></edge>"#
        )
    };
    let edges = [edge("a", "b", 5), edge("a", "b", 3), edge("b", "b", 1)].concat();
    let key = r#"<key id="d" for="edge" attr.name="length" attr.type="string"/>"#;
    let graph =
        format!(r#"<graph edgedefault="directed"><node id="a"/><node id="b"/>{edges}</graph>"#);
    let desk = Desk::new();
    desk.write("g.graphml", format!("<graphml>{key}{graph}</graphml>"));
    desk.table("pairs.csv", "source,target a,b");
    assert_eq!(desk.json("distance g.graphml --pairs pairs.csv"), json!({ "distances": [3.0] }));
}

#[test]
fn swapped_longitude_and_latitude_are_refused() {
    let desk = Desk::new();
    desk.write("w.csv", desk.read("town-customers.csv").replacen("lon,lat", "lat,lon", 1));
    let line = "solve town.csv --nodes town-nodes.csv -k 2 --weights w.csv";
    desk.refuses(line, &["km from the nearest vertex", "swap longitude and latitude"]);
}

#[test]
fn an_any_angle_path_bends_at_a_corner() {
    let desk = Desk::new();
    desk.map("ring.map", &["...", ".@.", "..."]).table("p.csv", r#"source,target "0,0","2,2""#);
    let answer = desk.json("distance ring.map --pairs p.csv --metric any-angle");
    assert_close(answer["distances"][0].as_f64().unwrap(), 5f64.sqrt() + 1.0);
    desk.table("agents.csv", "x,y 0,0 2,2");
    for method in ["refined", "exact"] {
        let line =
            format!("meet ring.map --agents agents.csv --metric any-angle --method {method}");
        assert_close(cost(&desk.json(&line)), 5f64.sqrt() + 1.0);
    }
}

#[test]
fn all_pairs_of_a_large_map_are_refused() {
    let desk = Desk::new();
    desk.open_map(300);
    for method in ["pam", "ilp", "exact"] {
        desk.refuses(&format!("solve open.map -k 5 --method {method}"), &["GB", "refined"]);
    }
}

#[test]
fn a_proof_cut_short_is_not_optimal() {
    let desk = Desk::new();
    desk.open_map(30);
    let feasible = cost(&desk.json("solve open.map -k 23"));
    for method in ["exact", "ilp"] {
        let answer =
            desk.json(&format!("solve open.map -k 23 --method {method} --time-limit 0.02"));
        assert_eq!((&answer["status"], sites(&answer).len()), (&json!("time-limit"), 23));
        assert!(answer["lower_bound"].as_f64().unwrap() <= feasible.min(cost(&answer)));
    }
}
