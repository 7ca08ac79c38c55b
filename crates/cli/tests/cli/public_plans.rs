//! Published problems in the folder that `FLP_DATA` names, from their files as they are.

use crate::case::{assert_near, public_file};
use crate::support::{Desk, cost, loads, sites};

#[test]
fn san_francisco_has_its_published_optimum() {
    let Some(folder) = public_file("san-francisco") else { return };
    let desk = Desk::new();
    desk.copy_in(&folder);
    let table = "solve distances.csv -k 4 --column client=DestinationName --column site=name \
                 --column cost=distance --assignment a.csv";
    for weights in [
        "--column weight=demand",
        "--weights tracts.csv --column weights.id=NAME --column weight=POP2000",
    ] {
        assert_near(cost(&desk.json(&format!("{table} {weights}"))), 2_848_268_129.71, 0.005);
        assert!(desk.read("a.csv").contains("\n060750479.01,Store_"));
    }
}

#[test]
fn porto_alegre_is_served_by_driving_time() {
    let Some(roads) = public_file("roads") else { return };
    let (desk, roads) = (Desk::new(), roads.display());
    let answer = desk.json(&format!(
        "solve {roads}/porto-alegre.osm.pbf -k 8 --cost time --direction from-site --plot p.png \
         --weights {roads}/porto-alegre-population.csv --column weight=population"
    ));
    let mean_seconds = cost(&answer) / loads(&answer).iter().sum::<f64>();
    assert!(sites(&answer).len() == 8 && (60.0..600.0).contains(&mean_seconds), "{answer}");
}

#[test]
fn san_francisco_has_its_published_centre_coverage_and_fewest_sites() {
    let Some(folder) = public_file("san-francisco") else { return };
    let desk = Desk::new();
    desk.copy_in(&folder);
    let table = "solve distances.csv --column client=DestinationName --column site=name \
                 --column cost=distance --column weight=demand --radius 5000";
    for proof in ["--bound", "--method exact", "--method ilp"] {
        for (question, field, published) in [
            ("centre -k 4", "cost", 7403.0638),
            ("cover -k 4", "covered_weight", 875_247.0),
            ("fewest", "cost", 8.0),
        ] {
            let answer = desk.json(&format!("{table} {proof} --objective {question}"));
            assert_near(answer[field].as_f64().unwrap(), published, 5e-5);
            assert_eq!(answer["status"], "optimal");
        }
    }
}
