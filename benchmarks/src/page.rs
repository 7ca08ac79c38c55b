//! The performance page.

use std::fmt::{self, Write};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::cell::{Cell, Verdict};
use crate::plot;
use crate::report::Report;
use crate::sections::Section;

const INTRODUCTION: &str = "\
# Performance

`cargo xtask bench` writes this page; [benchmarks/](../benchmarks/README.md) says how to run it.

- Maps are read with `--grid corners`. Every cost, a peer's too, comes from flp's evaluator.
  *Excess* is the cost above the optimum or the best known, and is negative for a new best.
- Times are wall times on all cores, and each ratio compares two times of one run. The time of
  an `flp` process includes starting and reading. A peer's time covers its method alone.
- Memory is the peak resident size of a whole process, a peer's Python included.
";

/// Writes the page and its plot into `folder`, and returns the page's path.
pub(crate) fn write(folder: &Path, reports: &[(&Section, Report)]) -> Result<PathBuf> {
    let points: Vec<_> = reports.iter().flat_map(|(_, report)| &report.points).collect();
    if !points.is_empty() {
        fs::write(folder.join("performance.svg"), plot::draw(&points)?)?;
    }
    let path = folder.join("performance.md");
    fs::write(&path, render(reports)?)?;
    Ok(path)
}

fn render(reports: &[(&Section, Report)]) -> Result<String, fmt::Error> {
    let mut page = String::from(INTRODUCTION);
    let mut settings = reports.iter().map(|(_, report)| report.setting.as_str());
    let setting = settings.find(|setting| !setting.is_empty()).unwrap_or("Nothing was run.");
    writeln!(page, "\n{setting}")?;
    if reports.iter().any(|(_, report)| !report.points.is_empty()) {
        writeln!(page, "\n![Cost against time on large maps and roads](performance.svg)")?;
    }

    writeln!(page, "\n## Goals")?;
    let tallies = reports.iter().map(|(section, report)| {
        let link =
            format!("[{}](#{})", section.title, section.title.to_lowercase().replace(' ', "-"));
        let counts = [Verdict::Met, Verdict::Missed, Verdict::Undecided].map(|v| report.count(v));
        let complete = if report.gaps.is_empty() { "yes" } else { "**no**" };
        format!("{link} | {} | {complete}", counts.map(|count| count.to_string()).join(" | "))
    });
    table(&mut page, &["section", "met", "missed", "undecided", "complete"], tallies)?;

    writeln!(page, "\n## Where a peer wins\n")?;
    let wins: Vec<_> = reports.iter().flat_map(|(_, report)| &report.peer_wins).collect();
    if wins.is_empty() {
        writeln!(page, "No peer that gave a result below was faster, lower in cost or smaller.")?;
    }
    wins.iter().try_for_each(|win| writeln!(page, "- {win}"))?;

    for (section, report) in reports {
        writeln!(page, "\n## {}\n\n`cargo xtask bench --only {}`", section.title, section.name)?;
        if !report.setting.is_empty() && report.setting != setting {
            writeln!(page, "\n{}", report.setting)?;
        }
        report.gaps.iter().try_for_each(|gap| writeln!(page, "\n**Incomplete.** {gap}"))?;
        for results in report.tables.iter().filter(|results| !results.rows.is_empty()) {
            if !results.caption.is_empty() {
                writeln!(page, "\n{}", results.caption)?;
            }
            let line =
                |row: &Vec<Cell>| row.iter().map(Cell::render).collect::<Vec<_>>().join(" | ");
            let columns: Vec<_> = results.columns.iter().map(String::as_str).collect();
            table(&mut page, &columns, results.rows.iter().map(line))?;
        }
    }
    Ok(page)
}

fn table(
    page: &mut String,
    columns: &[&str],
    mut rows: impl Iterator<Item = String>,
) -> fmt::Result {
    writeln!(page, "\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()))?;
    rows.try_for_each(|row| writeln!(page, "| {row} |"))
}

#[test]
fn the_page_shows_misses_gaps_and_wins() {
    let mut report = Report::default();
    report.table("A caption.");
    let excess = crate::cell::Unit::Percent.of(2.0).at_most(1.0);
    crate::report::row!(report, "map" => "maze", "excess" => excess);
    report.gap("A peer is missing.".into());
    report.peer_wins.push("A peer is faster.".into());
    let page = render(&[(&crate::sections::SECTIONS[0], report)]).unwrap();
    for expected in [
        "| 0 | 1 | 0 | **no** |",
        "| map | excess |\n|---|---|\n| maze | 2% (goal ≤ 1%: **missed**) |",
        "**Incomplete.** A peer is missing.",
        "- A peer is faster.",
    ] {
        assert!(page.contains(expected), "{expected} is not in {page}");
    }
}
