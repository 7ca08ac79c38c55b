//! Runs the real program, always offline.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use tempfile::TempDir;

fn reproduce(folder: &Path, arguments: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_flp-harness"));
    command.current_dir(folder).env_remove("FLP_DATA");
    command.args(["reproduce", "--offline", "--out", ".", "--cache", "cache"]);
    command.args(arguments).output().unwrap()
}

#[test]
fn without_maps_it_says_what_is_missing_and_names_the_generated_ones() {
    let folder = TempDir::new().unwrap();
    let output = reproduce(folder.path(), &["--table", "1"]);
    assert!(output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("orz102d is missing"));
    let table = fs::read_to_string(folder.path().join("table1.csv")).unwrap();
    assert!(table.contains("\n15,wm10000,10000,") && table.contains("\n,generated-maze-34,"));
    assert!(!table.contains("orz102d"));
    let report = fs::read_to_string(folder.path().join("report.md")).unwrap();
    assert!(report.contains("11 of the paper's maps: orz102d, den407d"));
}

#[test]
fn the_real_maps_have_the_papers_vertex_counts() {
    let Some(data) = std::env::var_os("FLP_DATA") else {
        return println!("skipped: FLP_DATA is not set");
    };
    let (folder, data) = (TempDir::new().unwrap(), fs::canonicalize(data).unwrap());
    reproduce(folder.path(), &["--table", "1", "--data", data.to_str().unwrap()]);
    let report = fs::read_to_string(folder.path().join("report.md")).unwrap();
    assert!(
        report.contains("Vertices, maps: 11 of 11") && report.contains("Edges, maps: 10 of 11")
    );
}

#[test]
fn bad_arguments_are_refused_before_anything_is_written() {
    let folder = TempDir::new().unwrap();
    for (arguments, status) in [
        (&["--table", "10"][..], 2),
        (&["--seeds", "0"], 2),
        (&["--data", "nowhere"], 1),
        (&["--report-only"], 1),
    ] {
        assert_eq!(reproduce(folder.path(), arguments).status.code(), Some(status));
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
