//! Which code ran, and on what.

use std::process::Command;
use std::{env, fs, thread};

use anyhow::{Context, Result};
use flp_harness::sha256;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Provenance {
    pub(super) commit: String,
    pub(super) compiler: String,
    pub(super) machine: String,
    pub(super) ilp_solver: String,
    /// The program's checksum. Unlike the commit, it changes with uncommitted edits.
    pub(super) build: String,
}

impl Provenance {
    pub(super) fn here() -> Result<Self> {
        let program = env::current_exe().and_then(fs::read).context("cannot read this program")?;
        let mut commit = output("git", &["rev-parse", "HEAD"]).unwrap_or_else(|| "unknown".into());
        let changes = ["status", "--porcelain", "--", "crates", "Cargo.toml", "Cargo.lock"];
        if output("git", &changes).is_some() {
            commit += ", with uncommitted changes";
        }
        let mut compiler = output("rustc", &["--version"]).unwrap_or_else(|| "unknown".into());
        compiler += if cfg!(debug_assertions) { ", debug build" } else { ", release build" };
        let ilp_solver = flp_baselines::ILP_BACK_END.into();
        Ok(Self { commit, compiler, machine: machine(), ilp_solver, build: sha256(&program) })
    }

    /// Whether times measured under the two may share a table.
    pub(super) fn is_comparable(&self, other: &Self) -> bool {
        self.build == other.build && self.machine == other.machine
    }
}

fn machine() -> String {
    let processor = field("/proc/cpuinfo", "model name")
        .or_else(|| output("sysctl", &["-n", "machdep.cpu.brand_string"]))
        .or_else(|| env::var("PROCESSOR_IDENTIFIER").ok());
    let cores = thread::available_parallelism().ok().map(|cores| format!("{cores} cores"));
    let memory = field("/proc/meminfo", "MemTotal")
        .and_then(|total| total.trim_end_matches(" kB").parse::<f64>().ok())
        .map(|kibibytes| format!("{:.0} GiB", kibibytes / f64::from(1 << 20)));
    let system = format!("{} on {}", env::consts::OS, env::consts::ARCH);
    let threads = format!("threads used: {}", rayon::current_num_threads());
    let parts = [processor, cores, memory, Some(system), Some(threads)];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// The value on the first `name: value` line of a file.
fn field(path: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(path).ok()?;
    let (_, value) = text.lines().find(|line| line.starts_with(name))?.split_once(':')?;
    Some(value.trim().into())
}

/// What a command prints in the checkout, unless it fails or prints nothing.
fn output(program: &str, arguments: &[&str]) -> Option<String> {
    let run =
        Command::new(program).args(arguments).current_dir(crate::workspace()).output().ok()?;
    let text = String::from_utf8_lossy(&run.stdout).trim().to_owned();
    (run.status.success() && !text.is_empty()).then_some(text)
}
