//! Every measurement, appended to a file as it is made, so that a run can be resumed.

use std::collections::{BTreeSet, HashMap};
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use flp_graph::Vertex;
use serde::{Deserialize, Serialize};

use super::instances::{Missing, Row};
use super::probe::Probe;
use super::provenance::Provenance;
use super::settings::Settings;
use crate::case::{Case, Method, Metric};

pub(super) const FILE_NAME: &str = "runs.jsonl";

/// The open file and what it holds. Only one process at a time can have it.
pub(super) struct Journal {
    file: File,
    results: Results,
}

/// All that the tables and the report are made from.
pub(super) struct Results {
    /// Each program that has added to the journal. There is at least one.
    pub(super) sittings: Vec<Sitting>,
    pub(super) settings: Settings,
    pub(super) rows: Vec<Row>,
    pub(super) missing: Vec<Missing>,
    /// The tables that have something to show.
    pub(super) finished: BTreeSet<usize>,
    pub(super) runs: HashMap<String, Run>,
}

/// The runs that one build made.
pub(super) struct Sitting {
    pub(super) provenance: Provenance,
    pub(super) keys: Vec<String>,
}

/// What to do with the runs that are saved.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Saved {
    /// Keep them if the program, the machine and the settings are the same.
    Resume,
    /// Keep them if the machine and the clock are.
    Keep,
    Discard,
}

/// A line of the file.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Entry {
    Start { provenance: Provenance, settings: Settings },
    Change { provenance: Provenance, settings: Settings },
    Instances { rows: Vec<Row>, missing: Vec<Missing> },
    Run(String, Run),
    Finished(usize),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Run {
    pub(super) seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) cost: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) lower_bound: Option<f64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) hit_limit: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) limit: Option<f64>,
    /// The part of an ILP's seconds after the variables were fixed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) in_solver: Option<f64>,
    /// Whether this is the run without capacities over again.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) is_shared: bool,
    /// Kept only where another run starts from them.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) sites: Vec<u32>,
}

/// A piece of work that is timed by itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    FloydWarshall,
    Embedding(Metric),
    Solve(Metric, Case, Method),
    /// On graph distances.
    Probe(Case, Probe),
}

impl Journal {
    /// Opens the journal in `folder`. If it starts anew, the old file is kept under another name.
    pub(super) fn open(
        folder: &Path,
        provenance: Provenance,
        settings: Settings,
        saved: Saved,
    ) -> Result<Self> {
        fs::create_dir_all(folder)?;
        let path = folder.join(FILE_NAME);
        let mut file = File::options().read(true).append(true).create(true).open(&path)?;
        file.try_lock().context("another run is using this folder")?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;

        let lines = whole_lines(&bytes);
        let is_same = |earlier: &Results| {
            earlier.settings == settings && earlier.provenance().is_comparable(&provenance)
        };
        let earlier = Results::parse(lines).ok().filter(|earlier| match saved {
            Saved::Resume => is_same(earlier),
            Saved::Keep => true,
            Saved::Discard => false,
        });
        if let Some(results) = earlier {
            ensure!(
                results.settings.clock == settings.clock
                    && results.provenance().machine == provenance.machine,
                "the saved runs were timed on another machine or clock: leave out --keep"
            );
            eprintln!("resuming after {} runs; --fresh starts again", results.runs.len());
            file.set_len(lines.len() as u64)?;
            let mut journal = Self { file, results };
            if !is_same(&journal.results) {
                journal.append(Entry::Change { provenance, settings })?;
            }
            return Ok(journal);
        }
        if !bytes.is_empty() {
            let kept = path.with_extension("jsonl.old");
            fs::write(&kept, &bytes)?;
            eprintln!("starting again; the earlier runs are now in {}", kept.display());
            file.set_len(0)?;
        }
        let results = Results::new(provenance.clone(), settings.clone());
        let mut journal = Self { file, results };
        journal.append(Entry::Start { provenance, settings })?;
        Ok(journal)
    }

    pub(super) fn append(&mut self, entry: Entry) -> Result<()> {
        let line = serde_json::to_string(&entry)? + "\n";
        self.file.write_all(line.as_bytes()).context("cannot save a measurement")?;
        self.results.apply(entry);
        Ok(())
    }

    pub(super) fn results(&self) -> &Results {
        &self.results
    }
}

/// Leaves out a last line that an interruption cut short.
fn whole_lines(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)]
}

impl Results {
    pub(super) fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE_NAME);
        let results =
            fs::read(&path).map_err(Into::into).and_then(|bytes| Self::parse(whole_lines(&bytes)));
        results.with_context(|| format!("cannot read {}", path.display()))
    }

    pub(super) fn new(provenance: Provenance, settings: Settings) -> Self {
        let (rows, missing, finished, runs) = Default::default();
        let sittings = vec![Sitting { provenance, keys: Vec::new() }];
        Self { sittings, settings, rows, missing, finished, runs }
    }

    /// That of the latest runs.
    pub(super) fn provenance(&self) -> &Provenance {
        &self.sittings[self.sittings.len() - 1].provenance
    }

    fn parse(lines: &[u8]) -> Result<Self> {
        let mut entries = serde_json::Deserializer::from_slice(lines).into_iter();
        let Some(Entry::Start { provenance, settings }) = entries.next().transpose()? else {
            bail!("it does not begin with the run's settings");
        };
        let mut results = Self::new(provenance, settings);
        for entry in entries {
            results.apply(entry?);
        }
        Ok(results)
    }

    fn apply(&mut self, entry: Entry) {
        match entry {
            Entry::Start { provenance, settings } => *self = Self::new(provenance, settings),
            Entry::Change { provenance, settings } => {
                if !self.provenance().is_comparable(&provenance) {
                    self.sittings.push(Sitting { provenance, keys: Vec::new() });
                }
                self.settings = settings;
            }
            Entry::Instances { rows, missing } => {
                if rows != self.rows {
                    self.finished.clear();
                }
                (self.rows, self.missing) = (rows, missing);
            }
            Entry::Run(key, run) => {
                if self.runs.insert(key.clone(), run).is_some() {
                    self.sittings.iter_mut().for_each(|it| it.keys.retain(|old| *old != key));
                }
                if let Some(sitting) = self.sittings.last_mut() {
                    sitting.keys.push(key);
                }
            }
            Entry::Finished(table) => drop(self.finished.insert(table)),
        }
    }

    pub(super) fn run(&self, row: &Row, step: Step, seed: u64) -> Option<&Run> {
        self.runs.get(&step.key(row, seed))
    }

    /// The runs of `step`, in order of seed from 0.
    pub(super) fn series(&self, row: &Row, step: Step) -> Vec<&Run> {
        (0..).map_while(|seed| self.run(row, step, seed)).collect()
    }
}

impl Run {
    pub(super) fn of(seconds: f64) -> Self {
        Self { seconds, ..Self::default() }
    }

    pub(super) fn sites(&self) -> Vec<Vertex> {
        self.sites.iter().map(|&site| Vertex::new(site)).collect()
    }
}

impl Step {
    pub(super) fn method(self) -> Option<Method> {
        if let Self::Solve(_, _, method) = self { Some(method) } else { None }
    }

    /// The method or preprocessing in a [key](Self::key).
    pub(super) fn name_in(key: &str) -> &str {
        key.rsplit(", ").nth(1).unwrap_or(key)
    }

    pub(super) fn key(self, row: &Row, seed: u64) -> String {
        let step = match self {
            Self::FloydWarshall => "Floyd-Warshall".into(),
            Self::Embedding(metric) => format!("{}, embedding", metric.name()),
            Self::Probe(case, probe) => format!("{case}, {}", probe.name()),
            Self::Solve(metric, case, method) => {
                format!("{}, {case}, {}", metric.name(), method.name(metric))
            }
        };
        format!("{}, {step}, seed {seed}", row.name)
    }
}
