//! Each command and option, on the fixtures.

use serde_json::json;

use crate::support::{Desk, METHODS, assert_close, check_scenario, cost, sites};

#[test]
fn info_counts_under_each_grid_rule() {
    let desk = Desk::new();
    desk.map("m.map", &["..@.", "..@."]);
    let size = |edges| json!({ "vertices": 4, "edges": edges, "dropped_vertices": 2 });
    assert_eq!(desk.json("info m.map"), size(6));
    assert_eq!(desk.json("info m.map --grid four"), size(4));
    assert_eq!(desk.json("info m.map --metric any-angle"), desk.json("info m.map --grid corners"));
    assert!(desk.run("info m.map").says(&["dropped 2"]).text().contains("4 vertices"));
}

#[test]
fn the_json_has_every_field() {
    let desk = Desk::new();
    desk.table("g.csv", "source,target,length 007,b,0.1 c,007,0.2").table("s.csv", "id 007");
    let site = json!({
        "id": "007", "load": 3.0, "existing": false, "clients": 3,
        "mean_distance": (0.1 + 0.2) / 3.0, "max_distance": 0.2,
    });
    let expected = json!({
        "vertices": 3, "edges": 2, "dropped_vertices": 0, "method": "evaluate",
        "status": "heuristic", "cost": 0.1 + 0.2, "lower_bound": null, "facilities": [site],
    });
    assert_eq!(desk.json("evaluate g.csv --sites s.csv"), expected);
}

#[test]
fn the_summary_has_loads_distances_and_the_gap() {
    let desk = Desk::new();
    desk.path_graph(5, 1.0).table("w.csv", "id,weight 0,1 4,3");
    let expected = "\
network      5 vertices, 4 edges
method       exact
status       optimal
cost         4
lower bound  4
gap          0%

site  clients  load  mean distance  largest distance
4           2     4              1                 4
";
    let run = desk.run("solve path.csv -k 1 --weights w.csv --method exact --quiet");
    assert_eq!((run.text(), run.stderr.as_str()), (expected, ""));
}

#[test]
fn evaluate_agrees_with_solve_in_every_space() {
    let desk = Desk::new();
    for problem in [
        "town.csv --nodes town-nodes.csv --weights town-customers.csv --cost seconds",
        "rooms.map --weights rooms-weights.csv --metric any-angle",
        "maze.map --grid four --capacity 300",
        "points.csv --capacity 38",
    ] {
        let [refined, fastmap] = ["refined", "fastmap"].map(|method| {
            let solved = desk.json(&format!("solve {problem} -k 4 --method {method}"));
            desk.table("s.csv", &format!("id \"{}\"", sites(&solved).join("\" \"")));
            assert_close(
                cost(&desk.json(&format!("evaluate {problem} --sites s.csv"))),
                cost(&solved),
            );
            cost(&solved)
        });
        assert!(refined <= fastmap, "{problem}");
    }
}

#[test]
fn no_meeting_beats_the_exact_one() {
    let (desk, agents) = (Desk::new(), "rooms.map --agents rooms.map.scen");
    let exact = desk.json(&format!("meet {agents} --method exact"));
    assert_eq!(
        (&exact["status"], &exact["facilities"][0]["load"]),
        (&json!("optimal"), &json!(20.0))
    );
    desk.table("s.csv", &format!("id \"{}\"", sites(&exact)[0]));
    assert_close(cost(&desk.json(&format!("evaluate {agents} --sites s.csv"))), cost(&exact));
    for method in METHODS {
        let ratio = cost(&desk.json(&format!("meet {agents} --method {method}"))) / cost(&exact);
        assert!((0.999_999..1.1).contains(&ratio), "{method}: {ratio}");
    }
}

#[test]
fn a_bound_lies_just_below_the_cost() {
    let answer = Desk::new().json("solve points.csv -k 5 --bound");
    assert!((0.99..=1.0).contains(&(answer["lower_bound"].as_f64().unwrap() / cost(&answer))));
}

#[test]
fn one_seed_gives_one_answer_on_any_threads() {
    let desk = Desk::new();
    for options in ["", "--method fastmap --lsh --dims 4", "--capacity 400"] {
        let line =
            |threads| format!("solve streets.map -k 7 --seed 3 {options} --threads {threads}");
        assert_eq!(desk.json(&line(1)), desk.json(&line(2)));
    }
}

#[test]
fn the_file_may_state_k() {
    let desk = Desk::new();
    desk.write("pmed.txt", "4 3 2\n1 2 5\n2 3 9\n3 4 5\n");
    assert_eq!(cost(&desk.json("solve pmed.txt")), 10.0);
    assert_eq!(cost(&desk.json("solve pmed.txt -k 3")), 5.0);
}

#[test]
fn distances_cover_the_whole_input() {
    let desk = Desk::new();
    assert_eq!(check_scenario(&desk, "rooms.map", ""), 20);
    desk.table("g.csv", "source,target,length a,b,1 b,c,2 d,e,7");
    desk.table("p.csv", "source,target c,a d,e a,e c,c");
    let line = "distance g.csv --pairs p.csv";
    assert_eq!(desk.json(line), json!({ "distances": [3.0, 7.0, null, 0.0] }));
    assert_eq!(desk.run(line).text(), "c\ta\t3\nd\te\t7\na\te\tno path\nc\tc\t0\n");
    desk.table("xy.csv", "x,y 0,0 3,4").table("p.csv", "source,target 1,0");
    assert_eq!(desk.json("distance xy.csv --pairs p.csv"), json!({ "distances": [5.0] }));
}

#[test]
fn a_saved_embedding_gives_the_same_answer() {
    let desk = Desk::new();
    assert_eq!(desk.json("embed rooms.map -o rooms.emb --dims 6")["dims"], 6);
    for line in ["solve rooms.map -k 5", "meet rooms.map --agents rooms.map.scen"] {
        let with = |option| desk.json(&format!("{line} --method fastmap {option}"));
        assert_eq!(with("--embedding rooms.emb"), with("--dims 6"));
    }
}

#[test]
fn reading_options_reach_the_readers() {
    let desk = Desk::new();
    desk.write("g.dat", "source;target;length;time\na;b;1.234;8\n");
    let cost_with =
        |options| cost(&desk.json(&format!("solve g.dat -k 1 --format edges {options}")));
    assert_eq!(
        ["--decimal comma", "--decimal point", "--cost time"].map(cost_with),
        [1234.0, 1.234, 8.0]
    );

    std::fs::write(desk.path("pl.csv"), b"source,target\n\xa3,a\n\xa3,b\n").unwrap();
    assert_eq!(sites(&desk.json("solve pl.csv -k 1 --encoding windows-1250")), ["Ł"]);
    let vertices = |network| desk.json(&format!("info village.osm.pbf --network {network}"));
    assert_ne!(vertices("walk"), vertices("drive"));
    let town = "solve town.csv --nodes town-nodes.csv --weights town-customers.csv -k 1";
    desk.refuses(&format!("{town} --max-snap 1"), &["largest snap distance allowed is 1"]);
    desk.refuses("info warehouse.yaml --image absent.pgm", &["absent.pgm"]);
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    let desk = Desk::new();
    for command in ["", "info", "solve", "meet", "evaluate", "distance", "embed", "completions"] {
        let help = desk.run(&format!("{command} --help"));
        assert!(help.text().split_once("Examples:").unwrap().1.contains(&format!("flp {command}")));
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(desk.run(&format!("completions {shell}")).text().contains("time-limit"));
    }
}

#[test]
fn linfa_clusters_about_as_well_with_weights_and_capacities() {
    let desk = Desk::new();
    let customers = "--nodes town-nodes.csv --weights town-customers.csv";
    let mut costs = Vec::new();
    for problem in ["", customers, "--capacity 60"] {
        let line = format!("solve town.csv -k 12 --method fastmap {problem} --kmeans");
        let [own, linfa] = ["builtin", "linfa"].map(|it| cost(&desk.json(&format!("{line} {it}"))));
        assert!(linfa < 1.1 * own, "{linfa} against {own} with {problem}");
        costs.push((own, linfa));
    }
    assert!(costs.iter().any(|(own, linfa)| own != linfa));
    desk.run("solve town.csv -k 2 --kmeans other").fails(2, &["builtin, linfa"]);
}
