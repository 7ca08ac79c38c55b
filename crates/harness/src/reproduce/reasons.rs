//! Why a figure may differ from the paper's. The evidence is worked out from the runs.

use super::cells::median;
use super::findings::{FAMILIES, Findings};
use super::instances::Row;
use super::journal::Step;
use super::layout::{Column, Table};
use super::probe::Probe;
use crate::answer::percent_above;
use crate::case::{Case, Method, Task};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reason {
    Draws,
    Restarts,
    Assignment,
    Pam,
    IlpTime,
    OtherTimes,
    Unknown,
}

impl Reason {
    pub(super) fn for_quality(task: Task, method: Method, is_map: bool, is_better: bool) -> Self {
        match task {
            Task::Meeting => Self::Draws,
            _ if !is_better => Self::Unknown,
            _ if method == Method::Pam => Self::Pam,
            Task::Capacitated => Self::Assignment,
            _ if is_map => Self::Restarts,
            _ => Self::Unknown,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Draws => "random agents",
            Self::Restarts => "restarts",
            Self::Assignment => "the assignment",
            Self::Pam => "the paper's PAM",
            Self::IlpTime => "a smaller ILP",
            Self::OtherTimes => "other software",
            Self::Unknown => "not known",
        }
    }

    pub(super) fn explain(self, findings: &Findings<'_>) -> String {
        match self {
            Self::Draws => format!(
                "The paper prints one group of agents for each cell, and one group says little; \
                 nor are its Waxman graphs ours. Our LSH returns the exact nearest point, so it adds \
                 no error. {}",
                findings.draws()
            ),
            Self::Restarts => format!(
                "We keep the best of ten k-means runs. The paper does not say how many it made, and \
                 its figures are nearer to those of one. {} The other tables cluster in the same way.",
                findings.probe(Task::Median, Probe::NearestSite)
            ),
            Self::Assignment => format!(
                "We give the chosen sites their best assignment under true distances. The paper's \
                 capacity seldom binds, and yet its SO is higher than without one, as it would be if \
                 each vertex stayed in its cluster. {}",
                findings.probe(Task::Capacitated, Probe::OwnCluster)
            ),
            Self::Pam => format!(
                "{} We have not found the cause: the paper gives neither its start nor its seeds, \
                 and we have not run its weighted PAM, which is R's `wcKMedoids`.",
                findings.pam()
            ),
            Self::IlpTime => "Our ILP starts from a good answer and has lost most of its variables \
                before the solver sees it. The paper's has all n² of them."
                .into(),
            Self::OtherTimes => "The paper's ratios set Python (Floyd-Warshall, Dijkstra, the \
                pipeline) beside compiled code (FasterPAM, k-means) and R. Ours are all Rust, and our \
                FM query includes linfa's ten runs. PAM's time leaves out its table of all pairs."
                .into(),
            Self::Unknown => "We have no explanation for this difference.".into(),
        }
    }
}

/// The SO of each seed in a cell, and the paper's.
type Pair = (Vec<f64>, f64);

impl Findings<'_> {
    fn draws(&self) -> String {
        let sentences = FAMILIES.into_iter().filter_map(|(family, is_member)| {
            let table = self.tables.iter().find(|table| table.task == Task::Meeting)?;
            let step = |case| Step::Solve(table.metric, case, table.pipeline());
            let pairs = self.pairs(*table, table.pipeline(), is_member, step);
            let is_within = |(ours, theirs): &&Pair| {
                ours.iter().any(|so| so <= theirs) && ours.iter().any(|so| so >= theirs)
            };
            let ours = || pairs.iter().flat_map(|pair| pair.0.iter().copied());
            Some(format!(
                "Table {}, small instances ({family}): our groups have an SO from {:.1} to {:.1}%, \
                 and the paper's figure lies among ours for the same cell in {} of {} cells, below \
                 our median in {}.",
                table.number,
                ours().reduce(f64::min)?,
                ours().reduce(f64::max)?,
                pairs.iter().filter(is_within).count(),
                pairs.len(),
                pairs.iter().filter(|(ours, theirs)| median(ours.clone()) > Some(*theirs)).count()
            ))
        });
        sentences.collect::<Vec<_>>().join(" ")
    }

    fn probe(&self, task: Task, probe: Probe) -> String {
        let sentences = FAMILIES.into_iter().filter_map(|(family, is_member)| {
            let table = self.tables.iter().find(|table| table.task == task)?;
            let step = |case: Case| Step::Probe(case.without_capacity(), probe);
            let pairs = self.pairs(*table, table.pipeline(), is_member, step);
            let ours = pairs.iter().map(|pair| median(pair.0.iter().copied()));
            let ours = ours.sum::<Option<f64>>().filter(|_| !pairs.is_empty())?;
            let [ours, theirs] =
                [ours, pairs.iter().map(|pair| pair.1).sum()].map(|sum| sum / pairs.len() as f64);
            Some(format!(
                "Table {} ({family}): {} has a mean SO of {ours:.2}%, and the paper {theirs:.2}%.",
                table.number,
                probe.name()
            ))
        });
        sentences.collect::<Vec<_>>().join(" ")
    }

    fn pam(&self) -> String {
        let sentences = self.tables.iter().filter_map(|table| {
            let step = |case| Step::Solve(table.metric, case, Method::Pam);
            let pairs = self.pairs(*table, Method::Pam, |row| row.is_map, step);
            let worst = pairs.iter().flat_map(|pair| pair.0.iter().copied()).reduce(f64::max)?;
            Some(format!(
                "Table {}: none of our runs on a map is above {worst:.2}%, and {} of the paper's {} are.",
                table.number,
                pairs.iter().filter(|pair| pair.1 > worst).count(),
                pairs.len()
            ))
        });
        sentences.collect::<Vec<_>>().join(" ")
    }

    /// Our runs of `step` on small instances, beside what the paper prints for `method`.
    fn pairs(
        &self,
        table: Table,
        method: Method,
        is_member: fn(&Row) -> bool,
        step: impl Fn(Case) -> Step,
    ) -> Vec<Pair> {
        let places = self.places(table, is_member).filter(|(row, _)| row.is_small());
        let pair = |(row, case)| {
            let column = Column::Suboptimality(table.metric, case, method);
            let runs = self.results.series(row, step(case));
            let runs = runs.into_iter().zip(self.results.references(row, table.metric, case));
            let ours = runs.filter_map(|(run, to)| Some(percent_above(run.cost?, to.bound)));
            Some((ours.collect(), self.paper.figure(table.number, row, column)?))
        };
        places.filter_map(pair).collect()
    }
}
