//! Finds the small inputs in `fixtures/cases` and the public data, and runs every method on one.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::{Desk, METHODS, cost};

impl Desk {
    pub(crate) fn with_case(name: &str) -> Self {
        Self::with_folder(&format!("cases/{name}"))
    }

    pub(crate) fn with_folder(name: &str) -> Self {
        let desk = Self::new();
        desk.copy_in(&fixture(name));
        desk
    }

    /// Runs `line` with each method and a bound, and returns the answers of those that must reach
    /// the optimum. No bound may pass it, and no other answer may beat it or claim a false proof.
    /// The methods in `unfit` must refuse, and name one that applies.
    #[track_caller]
    pub(crate) fn optima(&self, line: &str, optimum: f64, unfit: &[&str]) -> Vec<Value> {
        let (mut answers, rounding) = (Vec::new(), 1e-9 * optimum);
        for method in METHODS {
            let run = self.run(&format!("{line} --method {method} --bound --json"));
            if unfit.contains(&method) {
                run.fails(1, &["refined"]);
                continue;
            }
            let answer = run.json();
            let is_best = (cost(&answer) - optimum).abs() <= rounding;
            assert!(
                is_best || cost(&answer) > optimum && answer["status"] != "optimal",
                "{run:#?}"
            );
            assert!(answer["lower_bound"].as_f64() <= Some(optimum + rounding), "{run:#?}");
            assert!(
                !matches!(method, "exact" | "ilp") || answer["status"] == "optimal",
                "{run:#?}"
            );
            if !matches!(method, "pam" | "fastmap") {
                assert!(is_best, "{optimum} is better than {run:#?}");
                answers.push(answer);
            }
        }
        answers
    }

    pub(crate) fn read_json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }
}

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(name)
}

pub(crate) fn public_file(name: &str) -> Option<PathBuf> {
    let data = std::env::var_os("FLP_DATA");
    if data.is_none() {
        eprintln!("skipped: FLP_DATA is not set");
    }
    Some(Path::new(&data?).join(name))
}

/// Checks a figure that is known to within `tolerance`.
#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
}
