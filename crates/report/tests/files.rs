//! Writing a plan without the command line.

use std::fs;

use flp_plan::{Costs, List, Options, Problem};
use flp_report::{Error, Outputs, PictureFormat, Report, Style, write_picture};

#[test]
fn files_are_written_all_or_none() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::write(path("road.csv"), "source,target,length\na,b,2\nb,c,3\n").unwrap();
    let problem = Problem::new(&Costs::read(path("road.csv")).unwrap());
    let plan = problem.evaluate(List::from_iter(["b"])).unwrap();

    let outputs = Outputs::default().assignment(path("a.csv"));
    let refused = outputs.clone().picture(path("p.png")).write(&plan);
    assert!(matches!(refused, Err(Error::NoCoordinates { .. })) && !path("a.csv").exists());
    assert!(write_picture(&mut Vec::new(), &plan, PictureFormat::Svg).is_err());
    outputs.write(&plan).unwrap();
    let rows = "id,facility,distance\na,b,2.0\nb,b,0.0\nc,b,3.0\n";
    assert_eq!(fs::read_to_string(path("a.csv")).unwrap(), rows);
}

#[test]
fn json_has_the_plan_s_own_figures() {
    let points = Costs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/points.csv"));
    let plan = Problem::new(&points.unwrap()).k(3).solve(&Options::default()).unwrap();
    let mut text = Vec::new();
    plan.write(&mut text, Style::Json).unwrap();
    let json: serde_json::Value = serde_json::from_slice(&text).unwrap();
    assert!((json["cost"].as_f64().unwrap() / plan.cost() - 1.0).abs() < 1e-12);
    assert_eq!(json["facilities"][2]["id"], plan.sites()[2].id);
}
