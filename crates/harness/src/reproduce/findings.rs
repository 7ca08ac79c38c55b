//! Summaries of the cells.

use super::cells::{Cell, median};
use super::instances::Row;
use super::journal::{Results, Step};
use super::layout::{Column, Table};
use super::paper::Paper;
use crate::answer::percent_above;
use crate::case::{Case, Method};
use crate::markdown::{self, significant};

pub(super) struct Findings<'a> {
    pub(super) results: &'a Results,
    pub(super) paper: &'a Paper,
    pub(super) tables: &'a [Table],
}

/// A kind of instance, and the test for it.
type Group = (&'static str, fn(&Row) -> bool);

pub(super) const FAMILIES: [Group; 2] = [("maps", |row| row.is_map), ("Waxman", |row| !row.is_map)];
const CLASSES: [Group; 4] = [
    ("small maps", |row| row.is_map && row.is_small()),
    ("large maps", |row| row.is_map && !row.is_small()),
    ("small Waxman", |row| !row.is_map && row.is_small()),
    ("large Waxman", |row| !row.is_map && !row.is_small()),
];

impl Findings<'_> {
    pub(super) fn refined(&self) -> String {
        let mut lines = Vec::new();
        for &table in self.tables {
            for (class, is_member) in CLASSES {
                let spread = |column: &dyn Fn(Case) -> Column| {
                    let places = self.places(table, is_member);
                    Spread::of(places.map(|(row, case)| self.results.cell(row, column(case))))
                };
                let gap = |method| {
                    let gaps = spread(&|case| Column::Suboptimality(table.metric, case, method));
                    gaps.map_or(Cell::NoBound.markdown(), |gaps| gaps.text())
                };
                let time = |method| {
                    let times =
                        spread(&|case| Column::Time(Step::Solve(table.metric, case, method)));
                    times.map_or(Cell::NotRun.markdown(), |times| significant(times.mean, 2))
                };
                if let Some(above) = spread(&|case| Column::AboveRefined(table.metric, case)) {
                    let (pipeline, refined) = (table.pipeline(), Method::Refined);
                    let labels = [table.number.to_string(), class.into()];
                    let figures =
                        [gap(pipeline), gap(refined), above.text(), time(pipeline), time(refined)];
                    lines.push(labels.into_iter().chain(figures).collect());
                }
            }
        }
        let header = [
            "Table",
            "Instances",
            "FM SO (%)",
            "Refined SO (%)",
            "FM above refined (%)",
            "FM (s)",
            "Refined (s)",
        ];
        format!(
            "## The refined method beside the paper's\n\nMeans over a table's cells, with the worst \
             in brackets. In the any-angle tables, FM stands for FMA.\n\n{}",
            markdown::table(&header, &lines, 2)
        )
    }

    pub(super) fn proofs(&self) -> String {
        let line = |&table: &Table| {
            let count = |column: &dyn Fn(Case) -> Column, is_counted: fn(Cell) -> bool| {
                let cells = self
                    .places(table, |_| true)
                    .map(|(row, case)| self.results.cell(row, column(case)));
                cells.filter(|&cell| is_counted(cell)).count()
            };
            let against = |case| Column::Against(table.metric, case);
            let time = |method| move |case| Column::Time(Step::Solve(table.metric, case, method));
            let is_stopped = |cell| matches!(cell, Cell::Stopped(_));
            let counts = [
                table.number,
                count(&against, |cell| cell == Cell::Optimum),
                count(&against, |cell| cell == Cell::Bound),
                count(&against, |cell| cell == Cell::NoBound),
                count(&time(Method::Ilp), |cell| matches!(cell, Cell::Seconds(_))),
                count(&time(Method::Ilp), is_stopped),
                count(&time(Method::Refined), is_stopped),
            ];
            counts.map(|count| count.to_string()).to_vec()
        };
        let header = [
            "Table",
            "Proven optimum",
            "Bound only",
            "No bound",
            "ILP finished",
            "ILP stopped",
            "Refined stopped",
        ];
        let lines: Vec<_> = self.tables.iter().map(line).collect();
        format!(
            "## What is proven\n\nCounts of problems; a table has two for each instance. Nothing is \
             proven on a large instance, except in meetings.\n\n{}{}",
            markdown::table(&header, &lines, 1),
            self.unfinished()
        )
    }

    /// The share of the ILP runs that finished, and what the others had reached.
    fn unfinished(&self) -> String {
        let (mut runs, mut lines) = (Vec::new(), Vec::new());
        for &table in self.tables {
            for (row, case) in self.places(table, Row::is_small) {
                let step = Step::Solve(table.metric, case, Method::Ilp);
                let Some(run) = self.results.run(row, step, 0) else { continue };
                runs.push(run);
                if run.hit_limit {
                    let gap = run
                        .cost
                        .zip(run.lower_bound)
                        .map(|(cost, bound)| percent_above(cost, bound));
                    lines.push(vec![
                        table.number.to_string(),
                        row.name.clone(),
                        case.size.to_string(),
                        significant(run.seconds, 2),
                        gap.map_or(Cell::NoBound, Cell::Percent).markdown(),
                        self.results.cell(row, Column::Against(table.metric, case)).markdown(),
                    ]);
                }
            }
        }
        let finished = || runs.iter().filter(|run| !run.hit_limit);
        let shares = finished().filter_map(|run| Some(100.0 * run.in_solver? / run.seconds));
        let total = format!(
            "\n**The ILP finished in {} of its {} cells.** In {} of those, the run \
             without the capacity settled it. In the median finished run the solver took {:.0}% of \
             the time, and the start and the fixing the rest.",
            finished().count(),
            runs.len(),
            finished().filter(|run| run.is_shared).count(),
            median(shares).unwrap_or(0.0)
        );
        let header = ["Table", "Instance", "K", "Stopped after (s)", "Its gap (%)", "SO against"];
        match (runs.len(), lines.len()) {
            (0, _) => String::new(),
            (_, 0) => total + "\n",
            _ => format!("{total} These were stopped:\n\n{}", markdown::table(&header, &lines, 2)),
        }
    }

    pub(super) fn places(
        &self,
        table: Table,
        is_member: fn(&Row) -> bool,
    ) -> impl Iterator<Item = (&Row, Case)> {
        let rows = table.rows(&self.results.rows).into_iter().filter(move |row| is_member(row));
        rows.flat_map(move |row| table.cases().map(|case| (row, case)))
    }
}

/// The cells of a group that have a figure.
pub(super) struct Spread {
    pub(super) count: usize,
    pub(super) mean: f64,
    worst: f64,
    pub(super) has_bounds: bool,
}

impl Spread {
    pub(super) fn of(cells: impl IntoIterator<Item = Cell>) -> Option<Self> {
        let cells: Vec<Cell> = cells.into_iter().collect();
        let figures: Vec<f64> = cells.iter().filter_map(|cell| cell.figure()).collect();
        Some(Self {
            count: figures.len(),
            mean: figures.iter().sum::<f64>() / figures.len() as f64,
            worst: figures.iter().copied().reduce(f64::max)?,
            has_bounds: cells.iter().any(|cell| matches!(cell, Cell::AtMost(_))),
        })
    }

    pub(super) fn text(&self) -> String {
        format!("{}{:.2} ({:.2})", if self.has_bounds { "≤" } else { "" }, self.mean, self.worst)
    }
}
