//! Bad usage and bad input.

use std::fs;

use crate::support::Desk;

#[test]
fn bad_usage_has_status_2() {
    let desk = Desk::new();
    for (options, part) in [
        ("", "-k"),
        ("-k -1", "-1"),
        ("-k 2 --method best", "refined"),
        ("-k 2 --capacity NaN", "0 or more"),
        ("-k 2 --time-limit -1", "0 or more"),
        ("-k 2 --time-limit 1e300", "smaller"),
        ("-k 2 --dims 0", "--dims"),
        ("-k 2 --threads 0", "--threads"),
        ("-k 2 --plot map.jpg", ".png or .svg"),
        ("-k 2 --encoding klingon", "windows-1252"),
        ("-k 2 --metric any-angle --grid four", "--grid corners"),
    ] {
        desk.run(&format!("solve rooms.map {options}")).fails(2, &[part]);
    }
}

#[test]
fn broken_files_are_named() {
    let desk = Desk::new();
    desk.write("cut.map", &desk.read("rooms.map")[..300]);
    desk.write("cut.gr", "p sp 3 2\na 1 2 5\n").write("huge.gr", "p sp 4000000000 1\na 1 2 5\n");
    desk.write("cut.graphml", &desk.read("village.graphml")[..600]).write("empty.csv", "");
    for file in ["cut.map", "cut.gr", "huge.gr", "cut.graphml", "empty.csv", "absent.csv"] {
        desk.refuses(&format!("solve {file} -k 2"), &[file]);
    }
}

#[test]
fn any_angle_needs_free_cells_of_a_map() {
    let desk = Desk::new();
    for line in ["solve town.csv -k 2", "info points.csv", "distance town.csv --pairs town.csv"] {
        desk.refuses(&format!("{line} --metric any-angle"), &["any-angle needs a map"]);
    }
    desk.map("ring.map", &["...", ".@.", "..."]);
    for (x, fault) in [(1, "1,1 is blocked"), (3, "3,1 is off the map")] {
        desk.write("s.scen", format!("version 1\n0\tring.map\t3\t3\t{x}\t1\t0\t0\t1\n"));
        for line in ["distance ring.map --pairs", "meet ring.map --agents"] {
            desk.refuses(&format!("{line} s.scen --metric any-angle"), &["s.scen, line 2", fault]);
        }
    }
}

#[test]
fn the_solver_s_errors_use_the_user_s_names() {
    let desk = Desk::new();
    desk.table("g.csv", "source,target mill,ford ford,inn")
        .table("w.csv", "id,weight mill,1 inn,5");
    for method in ["refined", "exact"] {
        let line = format!("solve g.csv -k 2 --weights w.csv --capacity 4 --method {method}");
        desk.refuses(&line, &["vertex \"inn\" has a demand of 5"]);
    }
    desk.table("xy.csv", "x,y 0,0 9,0").table("w.csv", "id,x,y,weight Ann,9,0,1 Bo,9,0,5");
    let line = "solve xy.csv -k 2 --weights w.csv --capacity 4";
    desk.refuses(line, &["vertex \"1\" (the row \"Bo\")"]);
}

#[test]
fn a_foreign_or_damaged_embedding_is_refused() {
    let desk = Desk::new();
    desk.run("embed rooms.map -o good.emb --grid corners").text();
    for input in ["maze.map", "rooms.map --grid four", "rooms.map --metric any-angle"] {
        desk.refuses(&format!("solve {input} -k 2 --embedding good.emb"), &["good.emb", "another"]);
    }
    let mut bytes = fs::read(desk.path("good.emb")).unwrap();
    bytes[500] ^= 1;
    fs::write(desk.path("bad.emb"), bytes).unwrap();
    let line = "solve rooms.map --grid corners -k 2 --embedding";
    desk.refuses(&format!("{line} bad.emb"), &["bad.emb", "damaged"]);
    desk.refuses(&format!("{line} town.csv"), &["town.csv", "not"]);
}

#[test]
fn outputs_are_checked_before_solving() {
    let desk = Desk::new();
    fs::create_dir(desk.path("folder")).unwrap();
    // K is impossible too, which only the solver would notice.
    for (outputs, fault) in [
        ("--assignment absent/a.csv", "cannot write absent/a.csv"),
        ("--assignment folder", "cannot write folder"),
        ("--assignment a.svg --plot ./a.svg", "two outputs"),
        ("--assignment ./town.csv", "is an input"),
        ("--plot a.png", "--plot needs coordinates"),
        ("--geojson a.json", "--geojson needs coordinates"),
    ] {
        desk.refuses(&format!("solve town.csv -k 0 {outputs}"), &[fault]);
    }
    desk.refuses("embed town.csv -o town.csv", &["is an input"]);
    fs::rename(desk.path("warehouse.pgm"), desk.path("warehouse.png")).unwrap();
    desk.write("warehouse.yaml", desk.read("warehouse.yaml").replace(".pgm", ".png"));
    desk.refuses("solve warehouse.yaml -k 2 --plot warehouse.png", &["is an input"]);
    assert_eq!(desk.staged_sizes(), [0; 0]);
}

#[test]
fn a_failed_run_leaves_old_files() {
    let desk = Desk::new();
    desk.write("a.csv", "old").write("a.svg", "old");
    desk.refuses(
        "solve rooms.map -k 2 --capacity 1 --assignment a.csv --plot a.svg",
        &["capacity"],
    );
    assert_eq!([desk.read("a.csv"), desk.read("a.svg")], ["old", "old"]);
}
