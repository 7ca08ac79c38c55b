//! The rows and columns of Tables 1 to 9.

use super::instances::Row;
use super::journal::Step;
use crate::case::{Case, Method, Metric, Task};

pub(super) const TABLE_COUNT: usize = 9;

/// One of Tables 2 to 9. Table 1 lists the instances.
#[derive(Clone, Copy, Debug)]
pub(super) struct Table {
    pub(super) number: usize,
    pub(super) task: Task,
    pub(super) metric: Metric,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Column {
    Vertices,
    Edges,
    Seeds(Task),
    Time(Step),
    Suboptimality(Metric, Case, Method),
    Cost(Metric, Case, Method),
    /// Whether suboptimality is measured against an optimum or a bound.
    Against(Metric, Case),
    /// That optimum or bound.
    Reference(Metric, Case),
    /// How far the paper's method is above the refined one.
    AboveRefined(Metric, Case),
}

/// The columns of Table 1.
pub(super) const SIZES: [Column; 2] = [Column::Vertices, Column::Edges];

impl Table {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let tasks = [Task::Meeting, Task::Median, Task::Weighted, Task::Capacitated];
        let kinds =
            tasks.into_iter().flat_map(|task| [(task, Metric::Graph), (task, Metric::AnyAngle)]);
        (2..).zip(kinds).map(|(number, (task, metric))| Self { number, task, metric })
    }

    pub(super) fn title(self) -> String {
        format!("Table {}: {}, {} distances", self.number, self.task.name(), self.metric.name())
    }

    pub(super) fn rows(self, rows: &[Row]) -> Vec<&Row> {
        rows.iter().filter(|row| row.has(self.metric)).collect()
    }

    pub(super) fn cases(self) -> [Case; 2] {
        let sizes = if self.task == Task::Meeting { [50, 100] } else { [10, 20] };
        sizes.map(|size| Case { task: self.task, size })
    }

    /// FM in a graph table, and FMA in an any-angle table.
    pub(super) fn pipeline(self) -> Method {
        Method::FastMap(self.metric)
    }

    /// The method that gives the paper its optima.
    pub(super) fn ground_truth(self) -> Method {
        if self.task == Task::Meeting { Method::BruteForce } else { Method::Ilp }
    }

    /// The methods whose suboptimality the paper prints.
    pub(super) fn scored(self) -> Vec<Method> {
        let pam = matches!(self.task, Task::Median | Task::Weighted).then_some(Method::Pam);
        let any_angle = (self.metric == Metric::AnyAngle).then_some(self.pipeline());
        [pam, Some(Method::FastMap(Metric::Graph)), any_angle].into_iter().flatten().collect()
    }

    /// The paper's columns, in its order.
    pub(super) fn paper_columns(self) -> Vec<Column> {
        let metric = self.metric;
        let mut columns = Vec::new();
        if metric == Metric::Graph && self.task != Task::Meeting {
            columns.push(Column::Time(Step::FloydWarshall));
        }
        columns.push(Column::Time(Step::Embedding(metric)));
        let timed = if metric == Metric::Graph { self.scored() } else { vec![self.pipeline()] };
        for case in self.cases() {
            let timed = [self.ground_truth()].into_iter().chain(timed.iter().copied());
            columns.extend(timed.map(|method| Column::Time(Step::Solve(metric, case, method))));
            let scored = self.scored().into_iter();
            columns.extend(scored.map(|method| Column::Suboptimality(metric, case, method)));
        }
        columns
    }

    /// The columns that the paper does not have.
    pub(super) fn added_columns(self) -> Vec<Column> {
        let metric = self.metric;
        let per_case = self.cases().into_iter().flat_map(|case| {
            [
                Column::Against(metric, case),
                Column::Reference(metric, case),
                Column::Cost(metric, case, self.pipeline()),
                Column::Cost(metric, case, Method::Refined),
                Column::AboveRefined(metric, case),
                Column::Suboptimality(metric, case, Method::Refined),
                Column::Time(Step::Solve(metric, case, Method::Refined)),
            ]
        });
        [Column::Seeds(self.task)].into_iter().chain(per_case).collect()
    }
}

impl Column {
    pub(super) fn heading(self) -> String {
        let pipeline = |metric| Method::FastMap(metric).name(metric);
        let (case, name) = match self {
            Self::Vertices => return "Vertices".into(),
            Self::Edges => return "Edges".into(),
            Self::Seeds(_) => return "Seeds".into(),
            Self::Time(Step::FloydWarshall) => return "FW (s)".into(),
            Self::Time(Step::Embedding(metric)) => return format!("{}_pre (s)", pipeline(metric)),
            Self::Time(Step::Probe(case, probe)) => (case, format!("{} (s)", probe.name())),
            Self::Time(Step::Solve(metric, case, method)) => {
                (case, format!("{} (s)", method.name(metric)))
            }
            Self::Suboptimality(metric, case, method) => {
                (case, format!("{} SO (%)", method.name(metric)))
            }
            Self::Cost(metric, case, method) => (case, format!("{} cost", method.name(metric))),
            Self::Against(_, case) => (case, "SO against".into()),
            Self::Reference(_, case) => (case, "optimum or bound".into()),
            Self::AboveRefined(metric, case) => {
                (case, format!("{} above refined (%)", pipeline(metric)))
            }
        };
        format!("{}: {name}", case.heading())
    }
}
