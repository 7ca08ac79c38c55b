//! Where the run agrees with the paper and where it differs. Every verdict is computed.

use std::collections::BTreeSet;

use super::cells::{Cell, median};
use super::findings::{FAMILIES, Findings, Spread};
use super::journal::Step;
use super::layout::{Column, SIZES, Table};
use super::reasons::Reason;
use crate::case::{Method, Metric, Task};
use crate::markdown::{self, significant};

/// Mean suboptimalities agree within this many points, or within this share of the paper's.
const AGREEING_POINTS: f64 = 1.0;
const AGREEING_SHARE: f64 = 0.25;
/// Speed-ups agree within this factor.
const AGREEING_FACTOR: f64 = 10.0;
const AGREES: &str = "agrees";
const ALL: &str = "all";

/// One figure of a table, set beside the paper's.
struct Verdict {
    table: usize,
    instances: &'static str,
    subject: String,
    text: &'static str,
    /// What would explain a difference.
    reason: Reason,
    /// The number of cells, our figure and the paper's.
    figures: [String; 3],
}

impl Findings<'_> {
    pub(super) fn agreement(&self) -> Vec<String> {
        let mut sections = vec!["## Where we agree and differ\n".into()];
        if self.tables.is_empty() {
            return [sections, vec![self.sizes()]].concat();
        }
        let (quality, speed) = (self.quality(), self.speed());
        sections.push(self.by_table(&quality, &speed));
        sections.push(self.sizes());
        sections.push(format!(
            "### Quality\n\nThe mean SO, and in brackets the worst, over the cells that both we and \
             the paper have. Means agree if they are within {AGREEING_POINTS} point, or {}% of the \
             paper's. {}",
            100.0 * AGREEING_SHARE,
            verdicts(["Method", "Our SO (%)", "Paper's SO (%)"], &quality)
        ));
        sections.push(format!(
            "### Speed\n\nThe median ratio of a baseline's time to FastMap's, over the cells that we \
             ran and the paper prints above 0.00. Ratios agree if they have the same winner and are \
             within a factor of {AGREEING_FACTOR}. `≥` marks a ratio with runs that were stopped. {}",
            verdicts(["Ratio of times", "Ours", "Paper's"], &speed)
        ));
        sections
    }

    /// A line for each table, and the reasons that those name.
    fn by_table(&self, quality: &[Verdict], speed: &[Verdict]) -> String {
        let mut reasons = BTreeSet::new();
        let mut summary = |table: &Table, verdicts: &[Verdict]| {
            let own = || verdicts.iter().filter(|verdict| verdict.table == table.number);
            let mut parts = Vec::new();
            for verdict in own().filter(|verdict| verdict.text != AGREES) {
                reasons.insert(verdict.reason);
                let Verdict { subject, instances, text, reason, .. } = verdict;
                let place =
                    if *instances == ALL { String::new() } else { format!(" on {instances}") };
                let text = text.trim_start_matches("differs: ");
                parts.push(format!("{subject}{place}: {text} (*{}*)", reason.name()));
            }
            match (own().count(), parts.len()) {
                (0, _) => "nothing to compare".into(),
                (_, 0) => AGREES.into(),
                (all, differing) if all == differing => parts.join("; "),
                _ => parts.join("; ") + "; the rest agrees",
            }
        };
        let line =
            |table: &Table| vec![table.title(), summary(table, quality), summary(table, speed)];
        let lines: Vec<_> = self.tables.iter().map(line).collect();
        let mut text = markdown::table(&["Table", "Quality", "Speed"], &lines, 3);
        text += if reasons.is_empty() { "" } else { "\n### Why we differ\n\n" };
        for reason in reasons {
            let (initial, rest) = reason.name().split_at(1);
            text += &format!("- **{}{rest}.** {}\n", initial.to_uppercase(), reason.explain(self));
        }
        text
    }

    fn sizes(&self) -> String {
        let mut text = String::from("### Table 1: sizes\n\n");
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
        text + "\nThe Waxman graphs are our own draws. The paper does not state its rule for a map's \
                edges in full, and ours is the one that fits its counts best.\n"
    }

    fn quality(&self) -> Vec<Verdict> {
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
                    let (is_map, is_better) = (family == FAMILIES[0].0, ours.mean < theirs.mean);
                    lines.push(Verdict {
                        table: table.number,
                        instances: family,
                        subject: method.name(table.metric).into(),
                        text: quality_verdict(&ours, theirs.mean),
                        reason: Reason::for_quality(table.task, method, is_map, is_better),
                        figures: [ours.count.to_string(), ours.text(), theirs.text()],
                    });
                }
            }
        }
        lines
    }

    fn speed(&self) -> Vec<Verdict> {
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
        lines
    }

    /// A line of the speed table, for pairs of a baseline's step and FastMap's.
    fn race(&self, table: Table, name: &str, steps: &[(Step, Step)]) -> Option<Verdict> {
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
        let has_ilp = steps.iter().any(|(baseline, _)| baseline.method() == Some(Method::Ilp));
        Some(Verdict {
            table: table.number,
            instances: ALL,
            subject: name.into(),
            text: speed_verdict(ours, theirs, stopped),
            reason: if has_ilp && ours < theirs { Reason::IlpTime } else { Reason::OtherTimes },
            figures: [
                count.to_string(),
                format!("{}{}", if stopped { "≥" } else { "" }, significant(ours, 2)),
                significant(theirs, 2),
            ],
        })
    }
}

/// A table of verdicts, under a sentence that counts them.
fn verdicts([subject, ours, theirs]: [&str; 3], verdicts: &[Verdict]) -> String {
    if verdicts.is_empty() {
        return "This run has no such cells.\n".into();
    }
    let line = |it: &Verdict| {
        let labels = [&it.table.to_string(), it.instances, &it.subject, it.text].map(String::from);
        [&labels[..], &it.figures].concat()
    };
    let header = ["Table", "Instances", subject, "Verdict", "Cells", ours, theirs];
    let table = markdown::table(&header, &verdicts.iter().map(line).collect::<Vec<_>>(), 4);
    let agreeing = verdicts.iter().filter(|verdict| verdict.text == AGREES).count();
    format!("**{agreeing} of {} agree.**\n\n{table}", verdicts.len())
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
