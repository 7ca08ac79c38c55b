//! Where the run agrees with the paper and where it differs. Every verdict is computed.

use super::cells::{Cell, median};
use super::instances::Row;
use super::journal::{Results, Step};
use super::layout::{Column, SIZES, Table};
use super::paper::Paper;
use crate::case::{Case, Method, Metric, Task};
use crate::markdown::{self, significant};

/// Mean suboptimalities agree within this many points, or within this share of the paper's.
const AGREEING_POINTS: f64 = 1.0;
const AGREEING_SHARE: f64 = 0.25;
/// Speed-ups agree within this factor.
const AGREEING_FACTOR: f64 = 10.0;
const AGREES: &str = "agrees";

pub(super) struct Findings<'a> {
    pub(super) results: &'a Results,
    pub(super) paper: &'a Paper,
    pub(super) tables: &'a [Table],
}

/// A kind of instance, and the test for it.
type Group = (&'static str, fn(&Row) -> bool);

const FAMILIES: [Group; 2] = [("maps", |row| row.is_map), ("Waxman", |row| !row.is_map)];
const CLASSES: [Group; 4] = [
    ("small maps", |row| row.is_map && row.is_small()),
    ("large maps", |row| row.is_map && !row.is_small()),
    ("small Waxman", |row| !row.is_map && row.is_small()),
    ("large Waxman", |row| !row.is_map && !row.is_small()),
];

impl Findings<'_> {
    pub(super) fn sections(&self) -> Vec<String> {
        let mut sections = vec!["## Where we agree and differ\n".into(), self.sizes()];
        if !self.tables.is_empty() {
            sections.extend([self.quality(), self.speed(), self.refined(), self.proofs()]);
        }
        sections
    }

    fn sizes(&self) -> String {
        let mut text = String::from("### Sizes\n\n");
        for (family, is_member) in FAMILIES {
            let rows =
                self.results.rows.iter().filter(|row| is_member(row) && row.number.is_some());
            for column in SIZES {
                let differences: Vec<String> = (rows.clone())
                    .filter_map(|row| {
                        let ours = self.results.cell(row, column).figure()?;
                        let theirs = self.paper.figure(1, row, column)?;
                        (ours != theirs)
                            .then(|| format!(" {} has {ours} against {theirs}.", row.name))
                    })
                    .collect();
                let count = rows.clone().count();
                if count > 0 {
                    let (equal, heading) = (count - differences.len(), column.heading());
                    text +=
                        &format!("- {heading}, {family}: {equal} of {count} equal the paper's.");
                    text += &(differences.concat() + "\n");
                }
            }
        }
        text
    }

    fn quality(&self) -> String {
        let mut lines = Vec::new();
        for &table in self.tables {
            for (family, is_member) in FAMILIES {
                for method in table.scored() {
                    let (ours, theirs): (Vec<Cell>, Vec<Cell>) = (self.places(table, is_member))
                        .filter_map(|(row, case)| {
                            let column = Column::Suboptimality(table.metric, case, method);
                            let theirs = self.paper.figure(table.number, row, column)?;
                            let ours = self.results.cell(row, column);
                            ours.figure().map(|_| (ours, Cell::Percent(theirs)))
                        })
                        .unzip();
                    let Some((ours, theirs)) = Spread::of(ours).zip(Spread::of(theirs)) else {
                        continue;
                    };
                    let verdict = quality_verdict(&ours, theirs.mean);
                    let labels =
                        [&table.number.to_string(), family, method.name(table.metric), verdict];
                    let figures = [ours.count.to_string(), ours.text(), theirs.text()];
                    lines.push(labels.map(String::from).into_iter().chain(figures).collect());
                }
            }
        }
        let header =
            ["Table", "Instances", "Method", "Verdict", "Cells", "Our SO (%)", "Paper's SO (%)"];
        format!(
            "### Quality\n\nThe mean SO, and in brackets the worst, over the cells that both we and \
             the paper have. Means agree if they are within {AGREEING_POINTS} point, or {}% of the \
             paper's. {}",
            100.0 * AGREEING_SHARE,
            verdicts(&header, &lines)
        )
    }

    fn speed(&self) -> String {
        let mut lines = Vec::new();
        for &table in self.tables {
            let solving =
                |method| table.cases().map(|case| Step::Solve(table.metric, case, method));
            let against_pipeline =
                |method| solving(method).into_iter().zip(solving(table.pipeline())).collect();
            let [pipeline, truth] =
                [table.pipeline(), table.ground_truth()].map(|method| method.name(table.metric));
            let mut races: Vec<(String, Vec<(Step, Step)>)> = vec![
                (format!("{truth} / {pipeline}"), against_pipeline(table.ground_truth())),
                (format!("PAM / {pipeline}"), against_pipeline(Method::Pam)),
            ];
            // Tables 4, 6 and 8 share their preprocessing.
            if table.task == Task::Median {
                races.push((
                    "FW / FM_pre".into(),
                    vec![(Step::FloydWarshall, Step::Embedding(Metric::Graph))],
                ));
            }
            lines.extend(races.iter().filter_map(|(name, steps)| self.race(table, name, steps)));
        }
        let header =
            ["Table", "Instances", "Ratio of times", "Verdict", "Cells", "Ours", "Paper's"];
        format!(
            "### Speed\n\nThe median ratio of a baseline's time to FastMap's, over the cells that we \
             ran and the paper prints above 0.00. Ratios agree if they have the same winner and are \
             within a factor of {AGREEING_FACTOR}. `≥` marks a ratio with runs that were stopped. {}",
            verdicts(&header, &lines)
        )
    }

    /// A line of the speed table, for pairs of a baseline's step and FastMap's.
    fn race(&self, table: Table, name: &str, steps: &[(Step, Step)]) -> Option<Vec<String>> {
        let (mut ours, mut theirs, mut stopped) = (Vec::new(), Vec::new(), false);
        for row in table.rows(&self.results.rows) {
            for &(baseline, fastmap) in steps {
                let columns = [baseline, fastmap].map(Column::Time);
                let cells = columns.map(|column| self.results.cell(row, column));
                let printed = columns.map(|column| self.paper.figure(table.number, row, column));
                if let Some((our, their)) = ratio(cells.map(Cell::figure)).zip(ratio(printed)) {
                    ours.push(our);
                    theirs.push(their);
                    stopped |= matches!(cells[0], Cell::Stopped(_));
                }
            }
        }
        let (count, ours, theirs) = (ours.len(), median(ours)?, median(theirs)?);
        Some(vec![
            table.number.to_string(),
            "all".into(),
            name.into(),
            speed_verdict(ours, theirs, stopped).into(),
            count.to_string(),
            format!("{}{}", if stopped { "≥" } else { "" }, significant(ours, 2)),
            significant(theirs, 2),
        ])
    }

    fn refined(&self) -> String {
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

    fn proofs(&self) -> String {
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
        format!(
            "## What is proven\n\nCounts of problems; a table has two for each instance.\n\n{}",
            markdown::table(&header, &self.tables.iter().map(line).collect::<Vec<_>>(), 1)
        )
    }

    fn places(
        &self,
        table: Table,
        is_member: fn(&Row) -> bool,
    ) -> impl Iterator<Item = (&Row, Case)> {
        let rows = table.rows(&self.results.rows).into_iter().filter(move |row| is_member(row));
        rows.flat_map(move |row| table.cases().map(|case| (row, case)))
    }
}

/// A table whose fourth column is a verdict, under a sentence that counts them.
fn verdicts(header: &[&str], lines: &[Vec<String>]) -> String {
    if lines.is_empty() {
        return "This run has no such cells.\n".into();
    }
    let agreeing = lines.iter().filter(|line| line[3] == AGREES).count();
    format!("**{agreeing} of {} agree.**\n\n{}", lines.len(), markdown::table(header, lines, 4))
}

fn quality_verdict(ours: &Spread, theirs: f64) -> &'static str {
    match ours.mean - theirs {
        excess if excess.abs() <= AGREEING_POINTS.max(AGREEING_SHARE * theirs) => AGREES,
        excess if excess < 0.0 => "differs: ours is better",
        _ if ours.has_bounds => "differs: ours is worse, or its bounds are loose",
        _ => "differs: ours is worse",
    }
}

fn speed_verdict(ours: f64, theirs: f64, stopped: bool) -> &'static str {
    match [ours > 1.0, theirs > 1.0] {
        [false, true] if stopped => "open: the baseline was stopped",
        [false, true] => "differs: here the baseline is faster",
        [true, false] => "differs: here FastMap is faster",
        _ if ours > theirs * AGREEING_FACTOR => "same winner, higher ratio",
        _ if ours * AGREEING_FACTOR >= theirs => AGREES,
        _ if stopped => "same winner, ratio open",
        _ => "same winner, lower ratio",
    }
}

fn ratio([above, below]: [Option<f64>; 2]) -> Option<f64> {
    Some(above? / below?).filter(|ratio| ratio.is_normal())
}

/// The cells of a group that have a figure.
struct Spread {
    count: usize,
    mean: f64,
    worst: f64,
    has_bounds: bool,
}

impl Spread {
    fn of(cells: impl IntoIterator<Item = Cell>) -> Option<Self> {
        let cells: Vec<Cell> = cells.into_iter().collect();
        let figures: Vec<f64> = cells.iter().filter_map(|cell| cell.figure()).collect();
        Some(Self {
            count: figures.len(),
            mean: figures.iter().sum::<f64>() / figures.len() as f64,
            worst: figures.iter().copied().reduce(f64::max)?,
            has_bounds: cells.iter().any(|cell| matches!(cell, Cell::AtMost(_))),
        })
    }

    fn text(&self) -> String {
        format!("{}{:.2} ({:.2})", if self.has_bounds { "≤" } else { "" }, self.mean, self.worst)
    }
}
