//! Runs the peer scripts, and scores their sites with our evaluator.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use flp_graph::{Space, Vertex};
use flp_graph_io::{Input, write_edges};
use flp_solver::{Objective, Problem, evaluate};
use serde::Deserialize;

use crate::bench::{Bench, Run};
use crate::cell::Figure;
use crate::cell::Unit::{Percent, Seconds, Times};
use crate::data::to_graph;
use crate::data::workspace;
use crate::process;
use crate::report::Report;
use crate::statistics::{excess, median, try_map};

/// A peer stops its own timed part at the limit. This is for starting and reading.
pub(crate) const UNTIMED_ALLOWANCE: Duration = Duration::from_secs(60);

#[derive(Clone, Copy)]
pub(crate) struct Peer {
    pub(crate) name: &'static str,
    script: &'static str,
}

pub(crate) const SCIPY: Peer = Peer { name: "SciPy and scikit-learn", script: "scipy_pipeline.py" };
pub(crate) const NETWORKIT: Peer = Peer { name: "NetworKit", script: "grow_shrink.py" };
pub(crate) const KMEDOIDS: Peer = Peer { name: "kmedoids", script: "faster_pam.py" };
pub(crate) const SPOPT: Peer = Peer { name: "spopt on HiGHS", script: "spopt_cover.py" };
pub(crate) const CONSTRAINED: Peer =
    Peer { name: "k-means-constrained", script: "constrained_pipeline.py" };

/// What a peer is asked.
pub(crate) struct Task<'a> {
    /// The input's name, for the page.
    pub(crate) name: &'a str,
    pub(crate) space: &'a dyn Space,
    /// The same space, as the script reads it.
    pub(crate) file: &'a Path,
    pub(crate) k: usize,
    pub(crate) capacity: Option<usize>,
    /// The weights and the radius, if the task is coverage.
    pub(crate) cover: Option<(&'a [f64], f64)>,
}

/// A peer's medians. What is not known is NaN.
pub(crate) struct Outcome {
    pub(crate) cost: f64,
    pub(crate) seconds: f64,
    pub(crate) megabytes: f64,
    timed_out: bool,
}

#[derive(Deserialize)]
struct Answer {
    seconds: f64,
    sites: Vec<u32>,
}

/// Writes the graph that we solve as the edge list that the peers read.
pub(crate) fn edge_list(bench: &Bench, input: &Input) -> Result<PathBuf> {
    let graph = to_graph(input)?;
    bench.scratch_file("edges.csv", |file| write_edges(&graph, file))
}

/// The call of a script in `peers/`, with the arguments that all of them take.
pub(crate) fn script(
    name: &str,
    file: &Path,
    k: usize,
    seed: u64,
    bench: &Bench,
) -> Result<Command> {
    let mut command = Command::new(bench.python.as_ref().context("--no-peers was given")?);
    command.arg(workspace().join("benchmarks/peers").join(name)).arg(file);
    command.args(["-k", &k.to_string(), "--seed", &seed.to_string()]);
    command.args(["--limit", &bench.limit.as_secs().to_string()]);
    Ok(command)
}

impl Peer {
    /// The medians over `seeds` seeds. The report says so if the peer fails or beats `ours`.
    pub(crate) fn against(
        self,
        ours: &Run,
        task: &Task<'_>,
        seeds: u64,
        bench: &Bench,
        report: &mut Report,
    ) -> Outcome {
        let outcome = self.medians(task, seeds, bench).unwrap_or_else(|error| {
            report.gap(format!("{} gave no result: {error:#}", self.name));
            Outcome::unknown(f64::NAN)
        });
        if let Some(win) = outcome.win_over(ours) {
            report
                .peer_wins
                .push(format!("{} on {} at K = {}: {win}.", self.name, task.name, task.k));
        }
        outcome
    }

    fn medians(self, task: &Task<'_>, seeds: u64, bench: &Bench) -> Result<Outcome> {
        let runs = try_map(bench.some(0..seeds), |seed| self.run(task, seed, bench))?;
        if runs.iter().any(|run| run.timed_out) {
            let seconds = median(runs.iter().map(|run| run.seconds));
            return Ok(Outcome::unknown(seconds));
        }
        let middle = |figure: fn(&Outcome) -> f64| median(runs.iter().map(figure));
        Ok(Outcome {
            cost: middle(|run| run.cost),
            seconds: middle(|run| run.seconds),
            megabytes: middle(|run| run.megabytes),
            timed_out: false,
        })
    }

    fn run(self, task: &Task<'_>, seed: u64, bench: &Bench) -> Result<Outcome> {
        let mut command = script(self.script, task.file, task.k, seed, bench)?;
        let mut problem = Problem::new(task.k);
        if let Some(capacity) = task.capacity {
            command.args(["--capacity", &capacity.to_string()]);
            problem = problem.capacity(capacity as f64);
        }
        if let Some((weights, radius)) = task.cover {
            command.args(["--radius", &radius.to_string()]);
            problem = problem.weights(weights).objective(Objective::Cover { radius });
        }
        let Some(ended) = process::measure(&command, bench.limit + UNTIMED_ALLOWANCE)? else {
            return Ok(Outcome::unknown(bench.limit.as_secs_f64()));
        };
        let Answer { seconds, sites } = serde_json::from_str(&ended.output)?;
        ensure!(sites.len() == task.k, "{} sites for K = {}", sites.len(), task.k);
        let sites: Vec<_> = sites.into_iter().map(Vertex::new).collect();
        let cost = evaluate(task.space, &problem, &sites)?.cost();
        Ok(Outcome { cost, seconds, megabytes: ended.megabytes, timed_out: false })
    }
}

impl Outcome {
    /// No answer after `seconds`, which are NaN if the peer failed.
    fn unknown(seconds: f64) -> Self {
        Self { cost: f64::NAN, seconds, megabytes: f64::NAN, timed_out: !seconds.is_nan() }
    }

    pub(crate) fn time(&self) -> Figure {
        Seconds.of(self.seconds).or_more(self.timed_out)
    }

    /// How many times as long as `ours` the peer took.
    pub(crate) fn time_over(&self, ours: &Run) -> Figure {
        Times.of(self.seconds / ours.seconds).or_more(self.timed_out)
    }

    fn win_over(&self, ours: &Run) -> Option<String> {
        let smaller = self.megabytes < ours.megabytes;
        let cheaper = self.cost < ours.cost * (1.0 - 1e-6);
        let faster = !self.timed_out && self.seconds < ours.seconds;
        let wins = [(faster, "faster"), (cheaper, "lower in cost"), (smaller, "smaller in memory")];
        let wins: Vec<_> = wins.into_iter().filter_map(|(won, how)| won.then_some(how)).collect();
        let figures = beside_ours(self.time_over(ours), self.cost, ours.cost);
        (!wins.is_empty()).then(|| format!("{} ({figures})", wins.join(" and ")))
    }
}

/// A peer's time over ours, and its cost beside ours, in words.
pub(crate) fn beside_ours(time: Figure, their_cost: f64, our_cost: f64) -> String {
    let (side, by) =
        (if their_cost < our_cost { "below" } else { "above" }, excess(their_cost, our_cost));
    format!("{time} our time, with a cost {} {side} ours", Percent.of(by.abs()))
}

#[test]
fn a_peer_wins_only_with_an_answer() {
    let ours = Run { cost: 100.0, seconds: 2.0, megabytes: 10.0, ..Run::default() };
    let peer = |cost, seconds| Outcome { cost, seconds, megabytes: 50.0, timed_out: false };
    assert_eq!(peer(100.0, 3.0).win_over(&ours), None);
    assert_eq!(Outcome::unknown(1.0).win_over(&ours), None);
    assert_eq!(Outcome::unknown(f64::NAN).win_over(&ours), None);
    let win = peer(105.0, 1.0).win_over(&ours).unwrap();
    assert_eq!(win, "faster (0.5× our time, with a cost 5% above ours)");
    let win = peer(99.0, 3.0).win_over(&ours).unwrap();
    assert_eq!(win, "lower in cost (1.5× our time, with a cost 1% below ours)");
}
