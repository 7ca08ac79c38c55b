//! The centre, coverage, the fewest sites and opening costs.

use serde_json::Value;

use crate::support::{Desk, cost, facilities, loads, sites};

/// The optimum, by the default method and proven by both exact ones.
#[track_caller]
fn proven(desk: &Desk, line: &str) -> Value {
    let answer = desk.json(line);
    for method in ["exact", "ilp"] {
        let proof = desk.json(&format!("{line} --method {method}"));
        assert!(proof["status"] == "optimal" && cost(&proof) == cost(&answer), "{proof} {answer}");
    }
    answer
}

#[test]
fn each_objective_has_its_own_answer() {
    let desk = Desk::new();
    desk.path_graph(11, 1.0).table("w.csv", "id,weight 0,9 1,9 2,1 8,1 10,0");
    let solve = |more| proven(&desk, &format!("solve path.csv --weights w.csv {more}"));
    let centre = solve("-k 1 --objective center --radius 3");
    assert_eq!((cost(&centre), sites(&centre)), (4.0, vec!["4"]));
    assert!(centre["worst_served"] == "0" && centre["covered_weight"] == 10.0, "{centre}");
    let cover = solve("-k 1 --objective cover --radius 1");
    assert_eq!((cost(&cover), sites(&cover)), (1.0, vec!["1"]));
    assert!(cover["covered_weight"] == 19.0 && cover["total_weight"] == 20.0, "{cover}");
    assert_eq!(cost(&solve("--objective fewest --radius 4")), 1.0);
    assert_eq!(cost(&solve("--objective fewest --radius 3.99")), 2.0);
    let priced = solve("--opening-cost 2");
    assert_eq!((cost(&priced), sites(&priced)), (7.0, vec!["0", "1", "8"]));
    assert_eq!(cost(&solve("-k 1 --opening-cost 2")), 19.0);
}

#[test]
fn a_client_at_the_radius_is_covered_whatever_the_rounding() {
    let desk = Desk::new();
    desk.table("net.csv", "source,target,length a,b,0.1 b,c,0.2").table("s.csv", "id a");
    let line = "solve net.csv --candidates s.csv --objective fewest --radius";
    assert_eq!(cost(&proven(&desk, &format!("{line} 0.3"))), 1.0);
    desk.refuses(&format!("{line} 0.2999999"), &["\"c\"", "0.3"]);
    desk.refuses(&format!("{line} 0.05"), &["\"c\"", "farthest of 2"]);
}

#[test]
fn a_round_trip_doubles_distances_and_no_more() {
    let desk = Desk::new();
    desk.map("row.map", &["....."]);
    let solve =
        |more| cost(&proven(&desk, &format!("solve row.map --direction round-trip {more}")));
    assert_eq!(solve("-k 1 --objective centre"), 4.0);
    assert_eq!(solve("-k 1 --objective cover --radius 2"), 2.0);
    assert_eq!(solve("--objective fewest --radius 2"), 2.0);
    assert_eq!(solve("--opening-cost 100"), 112.0);
}

#[test]
fn any_angle_distances_cover_a_disc() {
    let desk = Desk::new();
    let line = "solve open.map --metric any-angle -k 1 --objective";
    assert_eq!(cost(&proven(desk.open_map(5), &format!("{line} cover --radius 2.3"))), 4.0);
    assert_eq!(cost(&proven(&desk, &format!("{line} centre"))), 8_f64.sqrt());
}

#[test]
fn sites_have_their_own_opening_costs_and_existing_ones_none() {
    let desk = Desk::new();
    desk.path_graph(9, 1.0)
        .table("c.csv", "id,opening_cost 3,0 6,50 7, 8,3")
        .table("e.csv", "id 0");
    let answer =
        proven(&desk, "solve path.csv --candidates c.csv --existing e.csv --opening-cost 1");
    assert_eq!((cost(&answer), sites(&answer)), (8.0, vec!["0", "3", "7"]));
    let costs: Vec<_> = facilities(&answer).map(|site| site["opening_cost"].as_f64()).collect();
    assert_eq!(costs, [None, Some(0.0), Some(1.0)]);
    assert_eq!(cost(&desk.json("evaluate path.csv --sites c.csv --opening-cost 1")), 54.0 + 8.0);
}

#[test]
fn capacities_limit_who_is_covered() {
    let desk = Desk::new();
    desk.path_graph(6, 1.0).table("s.csv", "id 0 1");
    let evaluate = |more| format!("evaluate path.csv --sites s.csv --objective {more}");
    assert_eq!(cost(&desk.json(&evaluate("centre --capacity 3"))), 4.0);
    let roomy = desk.json(&evaluate("cover --radius 2 --capacity 3"));
    assert_eq!((cost(&roomy), loads(&roomy)), (2.0, vec![3.0, 3.0]));
    let full = desk.run(&evaluate("cover --radius 9 --capacity 2 --assignment a.csv --json"));
    assert_eq!(cost(&full.says(&["2 of the clients"]).json()), 2.0);
    assert_eq!(desk.rows("a.csv").iter().filter(|row| row[1].is_empty()).count(), 2);
    desk.refuses(&evaluate("fewest --radius 3"), &["\"5\"", "do not cover"]);
    let fewest = proven(&desk, "solve path.csv --objective fewest --radius 9 --capacity 2");
    assert_eq!(loads(&fewest), [2.0; 3]);
}

#[test]
fn coverage_may_leave_an_island_unserved() {
    let desk = Desk::new();
    desk.table("net.csv", "source,target,length a,b,1 b,c,1 x,y,1");
    let line = "solve net.csv --components all -k 1 --objective";
    assert_eq!(cost(&proven(&desk, &format!("{line} cover --radius 5"))), 2.0);
    desk.refuses(&format!("{line} centre"), &["it takes 2 sites"]);
}

#[test]
fn a_combination_without_meaning_is_refused_with_the_reason() {
    let desk = Desk::new();
    desk.path_graph(5, 1.0);
    for (options, status, why) in [
        ("-k 1 --objective cover", 2, "--radius"),
        ("-k 1 --objective fewest --radius 1", 2, "finds the number"),
        ("--objective centre", 2, "-k"),
        ("-k 1 --objective centre --opening-cost 1", 2, "sum of distances"),
        ("-k 1 --radius inf", 2, "--radius"),
        ("-k 1 --objective centre --method pam", 1, "largest distance"),
        ("--opening-cost 1 --method fastmap", 1, "number of sites"),
    ] {
        desk.run(&format!("solve path.csv {options}")).fails(status, &[why]);
    }
}

#[test]
fn pictures_show_the_uncovered_and_the_worst_served() {
    let desk = Desk::new();
    desk.open_map(9).json("solve open.map -k 1 --objective centre --radius 2 --plot p.svg");
    let picture = desk.read("p.svg");
    assert!(picture.contains("not covered") && picture.contains("worst served: 5.65685"));
    desk.json("solve open.map -k 1 --objective cover --radius 9 --plot p.svg");
    assert!(desk.read("p.svg").contains("100% of the weight"));
}

#[test]
fn one_seed_gives_one_answer_on_any_number_of_threads() {
    let desk = Desk::new();
    for question in
        ["-k 9 --objective centre", "-k 9 --objective cover --radius 6", "--opening-cost 300"]
    {
        let on = |threads| desk.json(&format!("solve points.csv {question} --threads {threads}"));
        assert_eq!(on(1), on(3));
    }
}
