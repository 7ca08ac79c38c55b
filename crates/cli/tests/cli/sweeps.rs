//! `flp sweep`.

use serde_json::Value;

use crate::support::{Desk, METHODS, cost};

fn runs(answer: &Value) -> Vec<(u64, f64)> {
    let runs = answer["runs"].as_array().unwrap();
    runs.iter().map(|run| (run["k"].as_u64().unwrap(), cost(run))).collect()
}

#[test]
fn each_k_has_its_optimum() {
    let desk = Desk::new();
    desk.path_graph(9, 1.0);
    let sweep = |more| runs(&desk.json(&format!("sweep path.csv -k 1..3 {more}")));
    assert_eq!(sweep(""), [(1, 20.0), (2, 10.0), (3, 6.0)]);
    assert_eq!(sweep("--objective centre"), [(1, 4.0), (2, 2.0), (3, 1.0)]);
    assert_eq!(sweep("--objective cover --radius 1"), [(1, 6.0), (2, 3.0), (3, 0.0)]);
    assert_eq!(sweep("--opening-cost 5 --method exact"), [(1, 25.0), (2, 20.0), (3, 21.0)]);
}

#[test]
fn the_cost_never_rises_with_k() {
    let desk = Desk::new();
    for method in METHODS {
        let runs = runs(&desk.json(&format!("sweep points.tsp -k 1..30 --method {method}")));
        assert!(runs.len() == 30 && runs.is_sorted_by(|a, b| a.1 >= b.1), "{method}: {runs:?}");
    }
}

#[test]
fn a_kept_table_is_as_good_as_new_ones() {
    let desk = Desk::new();
    for (k, swept) in runs(&desk.open_map(60).json("sweep open.map -k 3..6")) {
        assert!(swept <= 1.005 * cost(&desk.json(&format!("solve open.map -k {k}"))), "{k}");
    }
}

#[test]
fn numbers_without_a_plan_are_named() {
    let desk = Desk::new();
    let run =
        desk.path_graph(5, 1.0).run("sweep path.csv -k 1..9 --capacity 2 --json --plot c.svg");
    let answer = run.says(&["no plan for K = 1, 2", "no places for 6 sites"]).json();
    assert_eq!(runs(&answer), [(3, 2.0), (4, 1.0), (5, 0.0)]);
    assert!(desk.read("c.svg").contains("number of sites"));
    desk.refuses("sweep path.csv -k 1..2 --capacity 2", &["too little capacity"]);
    for usage in ["-k 3..2", "-k 0..2", "-k many", "-k 1..2 --objective fewest --radius 1"] {
        desk.run(&format!("sweep path.csv {usage}")).fails(2, &[]);
    }
}
