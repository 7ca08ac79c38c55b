//! From runs to the cells of a table.

use super::instances::Row;
use super::journal::{Results, Run, Step};
use super::layout::Column;
use crate::answer::{at_most, percent_above};
use crate::case::{Case, Method, Metric, Task};
use crate::markdown::significant;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cell {
    Count(usize),
    Seconds(f64),
    /// A run that was stopped after this many seconds.
    Stopped(f64),
    Cost(f64),
    Percent(f64),
    /// A percentage above a lower bound. The true suboptimality is no larger.
    AtMost(f64),
    Optimum,
    Bound,
    NoBound,
    NotRun,
}

/// The highest lower bound that any run of a case has proven.
#[derive(Clone, Copy)]
pub(super) struct Reference {
    pub(super) bound: f64,
    pub(super) best_cost: f64,
}

impl Results {
    pub(super) fn cell(&self, row: &Row, column: Column) -> Cell {
        let cell = match column {
            Column::Vertices => Some(Cell::Count(row.vertices)),
            Column::Edges => Some(Cell::Count(row.edges)),
            Column::Seeds(task) => Some(Cell::Count(self.settings.seeds(row, task) as usize)),
            Column::Time(step) => {
                let runs = self.series(row, step);
                let stopped = runs.iter().filter(|run| run.hit_limit).map(|run| run.seconds);
                let finished = median(runs.iter().map(|run| run.seconds));
                median(stopped).map(Cell::Stopped).or(finished.map(Cell::Seconds))
            }
            Column::Cost(metric, case, method) => {
                median(self.costs(row, metric, case, method)).map(Cell::Cost)
            }
            Column::AboveRefined(metric, case) => {
                let costs = |method| self.costs(row, metric, case, method);
                // Outside meetings every seed has the same problem, and the refined method fewer seeds.
                let refined = costs(Method::Refined).into_iter().cycle();
                let pairs = costs(Method::FastMap(metric)).into_iter().zip(refined);
                median(pairs.map(|(rough, refined)| percent_above(rough, refined)))
                    .map(Cell::Percent)
            }
            Column::Suboptimality(metric, case, method) => {
                let costs = self.costs(row, metric, case, method);
                let references = self.references(row, metric, case);
                let gaps =
                    costs.iter().zip(&references).map(|(&cost, to)| percent_above(cost, to.bound));
                match (median(gaps), against(&references)) {
                    (Some(gap), Cell::Optimum) => Some(Cell::Percent(gap)),
                    (Some(gap), _) => Some(Cell::AtMost(gap)),
                    (None, _) => costs.first().map(|_| Cell::NoBound),
                }
            }
            Column::Against(metric, case) => Some(against(&self.references(row, metric, case))),
            Column::Reference(metric, case) => {
                let bounds = self.references(row, metric, case).into_iter().map(|to| to.bound);
                Some(median(bounds).map_or(Cell::NoBound, Cell::Cost))
            }
        };
        cell.unwrap_or(Cell::NotRun)
    }

    /// Per seed, what a cost is measured against. Empty if nothing is proven.
    pub(super) fn references(&self, row: &Row, metric: Metric, case: Case) -> Vec<Reference> {
        use Method::{BruteForce, Exact, FastMap, Ilp, Pam, Refined};
        let methods =
            [BruteForce, Exact, Ilp, Pam, Refined, FastMap(Metric::Graph), FastMap(metric)];
        let series = methods.map(|method| self.series(row, Step::Solve(metric, case, method)));
        let reference = |seed: usize| {
            // Each seed has its own agents, but shares the other problems with every seed.
            let is_same_problem = |other: usize| case.task != Task::Meeting || other == seed;
            let runs = series.iter().flat_map(|runs| runs.iter().enumerate());
            let runs: Vec<&Run> =
                runs.filter_map(|(other, &run)| is_same_problem(other).then_some(run)).collect();
            let bounds = runs.iter().filter_map(|run| run.lower_bound).filter(|&bound| bound > 0.0);
            let best_cost = runs.iter().filter_map(|run| run.cost).reduce(f64::min)?;
            Some(Reference { bound: bounds.reduce(f64::max)?, best_cost })
        };
        (0..self.settings.seeds(row, case.task) as usize).map_while(reference).collect()
    }

    fn costs(&self, row: &Row, metric: Metric, case: Case, method: Method) -> Vec<f64> {
        self.series(row, Step::Solve(metric, case, method))
            .iter()
            .map_while(|run| run.cost)
            .collect()
    }
}

fn against(references: &[Reference]) -> Cell {
    match references {
        [] => Cell::NoBound,
        _ if references.iter().all(|to| at_most(to.best_cost, to.bound)) => Cell::Optimum,
        _ => Cell::Bound,
    }
}

impl Cell {
    pub(super) fn figure(self) -> Option<f64> {
        match self {
            Self::Count(count) => Some(count as f64),
            Self::Seconds(value) | Self::Stopped(value) | Self::Cost(value) => Some(value),
            Self::Percent(value) | Self::AtMost(value) => Some(value),
            Self::Optimum | Self::Bound | Self::NoBound | Self::NotRun => None,
        }
    }

    pub(super) fn markdown(self) -> String {
        match self {
            Self::Count(count) => count.to_string(),
            Self::Seconds(seconds) => significant(seconds, 2),
            Self::Stopped(seconds) => format!("limit ({})", significant(seconds, 2)),
            Self::Cost(cost) => format!("{cost:.1}"),
            Self::Percent(percent) => format!("{percent:.2}"),
            Self::AtMost(percent) => format!("≤{percent:.2}"),
            Self::Optimum => "optimum".into(),
            Self::Bound => "bound".into(),
            Self::NoBound => "no bound".into(),
            Self::NotRun => "not run".into(),
        }
    }

    /// A bare number where there is one: the row's `SO against` column tells what `≤` would.
    pub(super) fn csv(self) -> String {
        match self {
            Self::Seconds(seconds) => significant(seconds, 4),
            Self::Cost(value) | Self::Percent(value) | Self::AtMost(value) => format!("{value:.4}"),
            _ => self.markdown(),
        }
    }
}

pub(super) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    let upper = *values.get(values.len() / 2)?;
    Some(upper.midpoint(values[(values.len() - 1) / 2]))
}
