//! `cargo xtask`: builds and runs the tool that a task needs, and no other.

use std::env;
use std::process::{Command, ExitCode};

const USAGE: &str = "\
Usage: cargo xtask TASK [OPTIONS]

Tasks:
  reproduce  Regenerate the paper's Tables 1 to 9, and a report
  compare    Check FastMap, the refined method and every baseline on the fixtures
  bench      Run flp beside other tools, and write the performance page

`cargo xtask TASK --help` lists a task's options.";

fn main() -> ExitCode {
    let mut arguments = env::args_os().skip(1);
    let task = arguments.next().unwrap_or_default();
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    // Build scripts watch these, so with xtask's own values everything would be built again.
    for name in env::vars_os().filter_map(|(name, _)| name.into_string().ok()) {
        if name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(name);
        }
    }
    cargo.args(["run", "--release", "--package"]);
    match task.to_str() {
        Some("reproduce") if env::args_os().any(|argument| argument == "--highs") => {
            cargo.args(["flp-harness", "--features", "highs", "--"]).arg(&task)
        }
        Some("reproduce" | "compare") => cargo.args(["flp-harness", "--"]).arg(&task),
        Some("bench") => cargo.args(["flp-benchmarks", "--bin", "flp-bench", "--"]),
        Some("help" | "--help" | "-h") => {
            println!("{USAGE}");
            return ExitCode::SUCCESS;
        }
        _ => {
            eprintln!("error: expected a task, found {task:?}\n\n{USAGE}");
            return ExitCode::from(2);
        }
    };
    match cargo.args(arguments).status() {
        Ok(status) => status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(1).into(),
        Err(error) => {
            eprintln!("error: cannot run cargo: {error}");
            ExitCode::FAILURE
        }
    }
}
