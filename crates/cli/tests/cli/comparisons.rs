//! `flp compare`.

use serde_json::Value;

use crate::support::{Desk, assert_close, cost};

fn column<'a>(comparison: &'a Value, field: &str) -> Vec<&'a Value> {
    comparison["methods"].as_array().unwrap().iter().map(|method| &method[field]).collect()
}

#[test]
fn every_method_is_listed_with_the_cost_that_solve_gives() {
    let desk = Desk::new();
    let found = desk.json("compare village-pmed.txt");
    assert_eq!(column(&found, "method"), ["fastmap", "refined", "pam", "ilp", "exact"]);
    assert_eq!(column(&found, "status")[3..], ["optimal", "optimal"]);
    let best = cost(&found["methods"][4]);
    for row in found["methods"].as_array().unwrap() {
        let method = row["method"].as_str().unwrap();
        let alone = cost(&desk.json(&format!("solve village-pmed.txt --method {method}")));
        assert_close(cost(row), alone);
        assert_close(row["excess"].as_f64().unwrap(), 100.0 * (alone - best) / best);
        assert!(row["seconds"].as_f64().unwrap() > 0.0);
    }
}

#[test]
fn a_method_that_does_not_apply_is_skipped_with_the_reason() {
    let desk = Desk::new();
    desk.path_graph(12, 1.0).table("people.csv", "id,weight 0,1 1,1 2,1 11,1");
    let line = "compare path.csv -k 2 --weights people.csv --capacity 2";
    let found = desk.json(line);
    assert_eq!(column(&found, "status")[2..], ["skipped", "optimal", "optimal"]);
    assert_eq!(found["methods"][2]["reason"], "PAM cannot honour capacities");
    assert_eq!((&found["methods"][2]["cost"], cost(&found["methods"][4])), (&Value::Null, 10.0));
    assert!(desk.run(line).text().contains("pam          PAM cannot honour capacities"));

    let large = desk.open_map(220).json("compare open.map -k 2 --methods fastmap,pam,ilp,exact");
    assert_eq!(column(&large, "status"), ["heuristic", "skipped", "skipped", "skipped"]);
    desk.refuses("compare path.csv -k 2 --capacity 2", &["too little capacity"]);
    desk.refuses("compare path.csv -k 2 --capacity 6 --methods pam", &["PAM cannot"]);
}

#[test]
fn max_excess_fails_for_a_method_that_is_too_dear_or_has_no_cost() {
    let desk = Desk::new();
    let line = "compare town.csv -k 6 --methods fastmap,refined --json --max-excess refined=0";
    let excess = desk.run(line).json()["methods"][0]["excess"].as_f64().unwrap();
    assert!(excess > 0.1);
    desk.run(&format!("{line} --max-excess fastmap={}", excess + 0.01)).text();
    let too_dear = desk.run(&format!("{line} --max-excess fastmap={}", excess - 0.01));
    assert!(too_dear.status == Some(1) && too_dear.stdout.contains("methods"));
    too_dear.says(&["error: fastmap is", "above the best cost"]);
    let unchecked = desk.run(&format!("{line} --max-excess pam=5"));
    assert_eq!(unchecked.says(&["pam has no cost"]).status, Some(1));
    desk.run(&format!("{line} --max-excess best=5")).fails(2, &["the methods are"]);
}
