use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub(crate) const METHODS: [&str; 5] = ["refined", "exact", "ilp", "pam", "fastmap"];

/// A folder with copies of the fixtures, in which `flp` runs.
pub(crate) struct Desk(TempDir);

impl Desk {
    pub(crate) fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.copy_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures"));
        desk
    }

    pub(crate) fn copy_in(&self, folder: &Path) {
        for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if file.is_file() {
                fs::write(self.path(file.file_name().unwrap()), fs::read(&file).unwrap()).unwrap();
            }
        }
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, text: impl Display) -> &Self {
        fs::write(self.path(name), text.to_string()).unwrap();
        self
    }

    /// Writes a file whose lines are the words of `words`.
    pub(crate) fn table(&self, name: &str, words: &str) -> &Self {
        self.write(name, words.replace(' ', "\n") + "\n")
    }

    /// Writes `path.csv`: the vertices 0 to `count - 1` in a row.
    pub(crate) fn path_graph(&self, count: usize, length: f64) -> &Self {
        let edges: String = (1..count).map(|to| format!(" {},{to},{length}", to - 1)).collect();
        self.table("path.csv", &format!("source,target,length{edges}"))
    }

    pub(crate) fn map(&self, name: &str, rows: &[impl AsRef<str>]) -> &Self {
        let (height, width) = (rows.len(), rows[0].as_ref().len());
        let rows: String = rows.iter().flat_map(|row| [row.as_ref(), "\n"]).collect();
        self.write(name, format!("type octile\nheight {height}\nwidth {width}\nmap\n{rows}"))
    }

    /// Writes `open.map`, a square without obstacles.
    pub(crate) fn open_map(&self, side: usize) -> &Self {
        self.map("open.map", &vec![".".repeat(side); side])
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The rows of a CSV file, without its header.
    pub(crate) fn rows(&self, name: &str) -> Vec<csv::StringRecord> {
        csv::Reader::from_path(self.path(name)).unwrap().records().map(Result::unwrap).collect()
    }

    /// The sizes of the files that are staged and not yet in place.
    pub(crate) fn staged_sizes(&self) -> Vec<u64> {
        let files = fs::read_dir(self.0.path()).unwrap().flatten();
        let staged = files.filter(|file| file.file_name().to_string_lossy().starts_with(".flp-"));
        staged.flat_map(|file| file.metadata()).map(|metadata| metadata.len()).collect()
    }

    /// `flp` with the words of `line` as its arguments.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_flp"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub(crate) fn run(&self, line: &str) -> Run {
        Run::new(line, self.command(line).output().unwrap())
    }

    pub(crate) fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --json")).json()
    }

    /// Expects exit status 1, no result, and an error that has all the `parts`.
    pub(crate) fn refuses(&self, line: &str, parts: &[&str]) {
        self.run(line).fails(1, parts);
    }
}

#[derive(Debug)]
pub(crate) struct Run {
    #[allow(dead_code, reason = "a failed assertion shows it")]
    line: String,
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Run {
    pub(crate) fn new(line: &str, output: Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        Self { line: line.to_owned(), status: output.status.code(), stdout, stderr }
    }

    #[track_caller]
    pub(crate) fn text(&self) -> &str {
        assert_eq!(self.status, Some(0), "{self:#?}");
        &self.stdout
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(self.text()).unwrap()
    }

    #[track_caller]
    pub(crate) fn says(&self, parts: &[&str]) -> &Self {
        for part in parts {
            assert!(self.stderr.contains(part), "no {part:?} in {self:#?}");
        }
        self
    }

    #[track_caller]
    pub(crate) fn fails(&self, status: i32, parts: &[&str]) {
        assert_eq!((self.status, self.stdout.as_str()), (Some(status), ""), "{self:#?}");
        self.says(&["error: "]).says(parts);
    }
}

pub(crate) fn cost(answer: &Value) -> f64 {
    answer["cost"].as_f64().unwrap()
}

pub(crate) fn facilities(answer: &Value) -> impl Iterator<Item = &Value> {
    answer["facilities"].as_array().unwrap().iter()
}

pub(crate) fn sites(answer: &Value) -> Vec<&str> {
    facilities(answer).map(|site| site["id"].as_str().unwrap()).collect()
}

pub(crate) fn loads(answer: &Value) -> Vec<f64> {
    facilities(answer).map(|site| site["load"].as_f64().unwrap()).collect()
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs(), "{found} is not {expected}");
}

/// Checks `flp distance` against the last column of a scenario, and returns the number of pairs.
pub(crate) fn check_scenario(desk: &Desk, map: &str, options: &str) -> usize {
    let answer = desk.json(&format!("distance {map} --pairs {map}.scen {options}"));
    let (found, scenario) =
        (answer["distances"].as_array().unwrap(), desk.read(&format!("{map}.scen")));
    let stated = scenario.lines().skip(1).filter_map(|line| line.split_whitespace().last());
    assert_eq!(found.len(), stated.clone().count());
    for (found, stated) in found.iter().zip(stated) {
        // Some scenarios state six digits, and others a rounded root of 2.
        let (found, stated) = (found.as_f64().unwrap(), stated.parse::<f64>().unwrap());
        let tolerance = if options.contains("any-angle") { 1e-6 } else { 1e-5 * stated };
        assert!((found - stated).abs() <= tolerance, "{map}: {found} is not {stated}");
    }
    found.len()
}
