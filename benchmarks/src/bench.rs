//! What every section works with: the settings, the data and the `flp` binary.

use std::cell::OnceCell;
use std::env;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Deserializer};
use tempfile::TempDir;

use crate::data::{Data, workspace};
use crate::process;
use crate::statistics::{median, try_map};

/// Only a fault makes flp itself take this long.
const OWN_LIMIT: Duration = Duration::from_secs(600);

pub(crate) struct Bench {
    pub(crate) quick: bool,
    pub(crate) limit: Duration,
    pub(crate) data: Data,
    /// `None` if the peers are left out.
    pub(crate) python: Option<PathBuf>,
    /// Another build of `flp`, to be measured against.
    pub(crate) baseline: Option<PathBuf>,
    scratch: TempDir,
    flp: OnceCell<PathBuf>,
}

/// The figures of an `flp` process, or the medians of several.
#[derive(Clone, Copy, Default, Deserialize)]
pub(crate) struct Run {
    pub(crate) vertices: usize,
    pub(crate) cost: f64,
    pub(crate) lower_bound: Option<f64>,
    #[serde(rename = "status", deserialize_with = "is_optimal")]
    pub(crate) optimal: bool,
    #[serde(default, rename = "facilities", deserialize_with = "count")]
    pub(crate) sites: usize,
    #[serde(skip)]
    pub(crate) seconds: f64,
    #[serde(skip)]
    pub(crate) megabytes: f64,
}

impl Run {
    fn medians(runs: &[Self]) -> Self {
        let middle = |figure: fn(&Self) -> f64| median(runs.iter().map(figure));
        let (cost, seconds) = (middle(|run| run.cost), middle(|run| run.seconds));
        Self { cost, seconds, megabytes: middle(|run| run.megabytes), ..runs[0] }
    }
}

fn is_optimal<'a, D: Deserializer<'a>>(status: D) -> Result<bool, D::Error> {
    Ok(String::deserialize(status)? == "optimal")
}

fn count<'a, D: Deserializer<'a>>(list: D) -> Result<usize, D::Error> {
    Ok(Vec::<IgnoredAny>::deserialize(list)?.len())
}

impl Bench {
    pub(crate) fn new(
        quick: bool,
        limit: Duration,
        data: Data,
        python: Option<PathBuf>,
        results: &Path,
    ) -> Result<Self> {
        let scratch = tempfile::tempdir_in(results)?;
        Ok(Self { quick, limit, data, python, baseline: None, scratch, flp: OnceCell::new() })
    }

    /// All of `items`, or in a quick run the first.
    pub(crate) fn some<T>(&self, items: impl IntoIterator<Item = T>) -> Vec<T> {
        items.into_iter().take(if self.quick { 1 } else { usize::MAX }).collect()
    }

    /// Writes a file that lasts until the end of the run.
    pub(crate) fn scratch_file(
        &self,
        name: &str,
        fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<PathBuf> {
        let path = self.scratch.path().join(name);
        let mut file = BufWriter::new(File::create(&path)?);
        fill(&mut file)?;
        file.flush()?;
        Ok(path)
    }

    /// The medians of `flp solve` over `seeds` seeds.
    pub(crate) fn solve(&self, input: &Path, k: usize, more: &[&str], seeds: u64) -> Result<Run> {
        self.medians(input, &[&["-k", &k.to_string()], more].concat(), seeds)
    }

    /// The same, where `options` have K if it takes one.
    pub(crate) fn medians(&self, input: &Path, options: &[&str], seeds: u64) -> Result<Run> {
        let runs = try_map(self.some(0..seeds), |seed| {
            self.flp("solve", input, &[&["--seed", &seed.to_string()], options].concat())
        })?;
        Ok(Run::medians(&runs))
    }

    /// The medians of `flp solve` by this build and by the baseline, which take turns.
    pub(crate) fn beside_baseline(
        &self,
        input: &Path,
        options: &[&str],
        seeds: u64,
    ) -> Result<[Run; 2]> {
        let programs =
            [self.binary()?, self.baseline.as_deref().context("no --baseline was named")?];
        let mut runs = [Vec::new(), Vec::new()];
        for seed in self.some(0..seeds).iter().map(u64::to_string) {
            for (program, runs) in programs.into_iter().zip(&mut runs) {
                let options = [&["--seed", &seed], options].concat();
                let (printed, Run { seconds, megabytes, .. }) =
                    printed(program, "solve", input, &options)?;
                runs.push(Run { seconds, megabytes, ..printed });
            }
        }
        Ok(runs.map(|runs| Run::medians(&runs)))
    }

    /// Runs one whole process. Maps are read by the paper's rule.
    pub(crate) fn flp(&self, task: &str, input: &Path, options: &[&str]) -> Result<Run> {
        let (printed, Run { seconds, megabytes, .. }) = self.printed(task, input, options)?;
        Ok(Run { seconds, megabytes, ..printed })
    }

    /// What a process prints, and its time and memory.
    pub(crate) fn printed<T: DeserializeOwned>(
        &self,
        task: &str,
        input: &Path,
        options: &[&str],
    ) -> Result<(T, Run)> {
        printed(self.binary()?, task, input, options)
    }

    /// Builds the release binary when it is first needed.
    fn binary(&self) -> Result<&Path> {
        if let Some(path) = self.flp.get() {
            return Ok(path);
        }
        let built = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
            .args(["build", "--release", "--package", "flp-cli"])
            .arg("--message-format=json-render-diagnostics")
            .current_dir(workspace())
            .stderr(Stdio::inherit())
            .output()
            .context("cannot run cargo")?;
        ensure!(built.status.success(), "cannot build flp");
        let path = serde_json::Deserializer::from_slice(&built.stdout)
            .into_iter::<serde_json::Value>()
            .find_map(|message| message.ok()?["executable"].as_str().map(PathBuf::from))
            .context("cargo named no executable")?;
        Ok(self.flp.get_or_init(|| path))
    }
}

fn printed<T: DeserializeOwned>(
    program: &Path,
    task: &str,
    input: &Path,
    options: &[&str],
) -> Result<(T, Run)> {
    let mut command = Command::new(program);
    command.arg(task).arg(input).arg("--json").args(options);
    if input.extension().is_some_and(|extension| extension == "map") {
        command.args(["--grid", "corners"]);
    }
    let name = input.file_name().unwrap_or_default().display();
    let call = format!("flp {task} {name} {}", options.join(" "));
    let Some(ended) = process::measure(&command, OWN_LIMIT).context(call.clone())? else {
        bail!("{call} took more than {OWN_LIMIT:?}");
    };
    let printed = serde_json::from_str(&ended.output).context(call)?;
    Ok((printed, Run { seconds: ended.seconds, megabytes: ended.megabytes, ..Run::default() }))
}
