//! Runs the real program, always offline.

use std::collections::BTreeSet;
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

/// The measuring is left to the unit tests: each command makes Table 1 alone.
#[test]
fn the_manuals_commands_are_accepted_and_its_options_are_the_programs() {
    let page = include_str!("../../../docs/reproduce.md");
    let folder = TempDir::new().unwrap();
    let commands = page.lines().filter_map(|line| line.strip_prefix("cargo xtask reproduce"));
    assert!(commands.clone().count() > 2);
    for command in commands {
        let mut words: Vec<&str> = command.split_whitespace().take_while(|it| *it != "#").collect();
        words.retain(|word| *word != "--highs" || cfg!(feature = "highs"));
        match words.iter().position(|word| *word == "--table") {
            Some(at) => words[at + 1] = "1",
            None if words.contains(&"--report-only") => {}
            None => words.extend(["--table", "1"]),
        }
        let output = reproduce(folder.path(), &words);
        assert!(output.status.success(), "{command}: {output:?}");
        fs::remove_file(folder.path().join("table1.csv")).unwrap();
    }

    let help = String::from_utf8(reproduce(folder.path(), &["-h"]).stdout).unwrap();
    let options = |text: &str, start: &str| -> BTreeSet<String> {
        let rests = text.lines().filter_map(|line| line.trim_start().strip_prefix(start));
        rests.filter_map(|rest| rest.split([' ', '`']).next()).map(String::from).collect()
    };
    assert_eq!(options(page, "| `--"), options(&help, "--"));
}
