//! What a run was made on.

use std::process::Command;
use std::{env, fs, thread};

use crate::bench::Bench;
use crate::data::workspace;

const VERSIONS: &str = "import importlib.metadata as m, sys
found = {d.name: d.version for d in m.distributions()}
print(', '.join(n + ' ' + found.get(n, 'missing') for n in sys.argv[1:]))";

const PACKAGES: [&str; 7] =
    ["scipy", "scikit-learn", "networkit", "kmedoids", "k-means-constrained", "spopt", "highspy"];

/// The commit, the hardware, the compiler and the peers' versions, as a sentence.
pub(crate) fn describe(bench: &Bench) -> String {
    let unknown = || "unknown".to_owned();
    let git = |arguments: &[&str]| output(Command::new("git").args(arguments));
    let commit = git(&["rev-parse", "--short", "HEAD"]).unwrap_or_else(unknown);
    let changes = git(&["status", "--porcelain", "--", ".", ":!docs"]).unwrap_or_default();
    let changed = if changes.is_empty() { "" } else { " with uncommitted changes" };
    let processor = field("/proc/cpuinfo", "model name").unwrap_or(env::consts::ARCH.into());
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let memory = field("/proc/meminfo", "MemTotal")
        .and_then(|total| total.trim_end_matches(" kB").parse::<f64>().ok())
        .map_or_else(unknown, |kibibytes| format!("{:.0} GB of", kibibytes * 1024e-9));
    let compiler = output(Command::new("rustc").arg("--version")).unwrap_or_else(unknown);
    let peers = (bench.python.as_ref())
        .and_then(|python| output(Command::new(python).args(["-c", VERSIONS]).args(PACKAGES)))
        .unwrap_or_else(|| "none".into());
    format!(
        "Commit {commit}{changed}; {processor}, {cores} cores, {memory} memory, {}; {compiler}. \
         Peers: {peers}; limit {:?}.{}",
        env::consts::OS,
        bench.limit,
        if bench.quick { " A quick run on reduced inputs, which settles no goal." } else { "" },
    )
}

fn output(command: &mut Command) -> Option<String> {
    let ended = command.current_dir(workspace()).output().ok()?;
    ended.status.success().then(|| String::from_utf8_lossy(&ended.stdout).trim().to_owned())
}

fn field(file: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let (_, value) = text.lines().find(|line| line.starts_with(name))?.split_once(':')?;
    Some(value.trim().to_owned())
}
