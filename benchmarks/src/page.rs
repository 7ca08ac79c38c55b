//! The performance page, which has the main figures, and the results, which have all and their goals.

use std::fmt::{self, Write};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::cell::{Cell, Verdict};
use crate::plot;
use crate::report::{Report, Table};
use crate::sections::Section;

const INTRODUCTION: &str = "\
# Performance

`cargo xtask bench` writes this page. [benchmarks/](../benchmarks/README.md) says how to run it, and its
own output has many more figures, each held to a goal.

- Maps are read with `--grid corners`. Every cost, a peer's too, comes from flp's evaluator.
  *Excess* is the cost above the optimum or the best known, and is negative for a new best.
- Times are wall times on all cores, and each ratio compares two times of one run. The time of
  an `flp` process includes starting and reading. A peer's time covers its method alone.
- Memory is the peak resident size of a whole process.
";

type Reports<'a> = [(&'a Section, Report)];

/// Writes the page and its plot into `folder`, and all figures into `results`. Returns the paths.
pub(crate) fn write(folder: &Path, results: &Path, reports: &Reports<'_>) -> Result<[PathBuf; 2]> {
    let points: Vec<_> = reports.iter().flat_map(|(_, report)| &report.points).collect();
    if !points.is_empty() {
        fs::write(folder.join("performance.svg"), plot::draw(&points)?)?;
    }
    let paths = [folder.join("performance.md"), results.join("results.md")];
    fs::write(&paths[0], render_page(reports)?)?;
    fs::write(&paths[1], render_results(reports)?)?;
    Ok(paths)
}

fn setting<'a>(reports: &'a Reports<'_>) -> &'a str {
    let mut settings = reports.iter().map(|(_, report)| report.setting.as_str());
    settings.find(|setting| !setting.is_empty()).unwrap_or("Nothing was run.")
}

fn render_page(reports: &Reports<'_>) -> Result<String, fmt::Error> {
    let mut page = format!("{INTRODUCTION}\n{}\n", setting(reports));
    if reports.iter().any(|(_, report)| !report.points.is_empty()) {
        writeln!(page, "\n![Cost against time on large maps and roads](performance.svg)")?;
    }
    for (section, report) in
        reports.iter().filter(|it| it.1.tables.iter().any(|it| it.is_published))
    {
        writeln!(page, "\n## {}", section.title)?;
        let published = report.tables.iter().filter(|results| results.is_published);
        add_section(&mut page, report, setting(reports), published, Cell::figure)?;
    }
    let wins: Vec<_> = reports.iter().flat_map(|(_, report)| &report.peer_wins).collect();
    if !wins.is_empty() {
        writeln!(page, "\n## Where a peer wins\n")?;
    }
    wins.iter().try_for_each(|win| writeln!(page, "- {win}"))?;
    Ok(page)
}

fn render_results(reports: &Reports<'_>) -> Result<String, fmt::Error> {
    let mut page = format!("# Results\n\n{}\n", setting(reports));
    let tallies = reports.iter().map(|(section, report)| {
        let link =
            format!("[{}](#{})", section.title, section.title.to_lowercase().replace(' ', "-"));
        let counts = [Verdict::Met, Verdict::Missed, Verdict::Undecided].map(|v| report.count(v));
        let complete = if report.gaps.is_empty() { "yes" } else { "**no**" };
        format!("{link} | {} | {complete}", counts.map(|count| count.to_string()).join(" | "))
    });
    table(&mut page, &["section", "met", "missed", "undecided", "complete"], tallies)?;

    for (section, report) in reports {
        writeln!(page, "\n## {}\n\n`cargo xtask bench --only {}`", section.title, section.name)?;
        add_section(&mut page, report, setting(reports), report.tables.iter(), Cell::render)?;
        report.peer_wins.iter().try_for_each(|win| writeln!(page, "\nA peer wins: {win}"))?;
    }
    Ok(page)
}

fn add_section<'a>(
    page: &mut String,
    report: &Report,
    usual_setting: &str,
    tables: impl Iterator<Item = &'a Table>,
    show: fn(&Cell) -> String,
) -> fmt::Result {
    if !report.setting.is_empty() && report.setting != usual_setting {
        writeln!(page, "\n{}", report.setting)?;
    }
    report.gaps.iter().try_for_each(|gap| writeln!(page, "\n**Incomplete.** {gap}"))?;
    for results in tables.filter(|results| !results.rows.is_empty()) {
        if !results.caption.is_empty() {
            writeln!(page, "\n{}", results.caption)?;
        }
        let line = |row: &Vec<Cell>| row.iter().map(show).collect::<Vec<_>>().join(" | ");
        let columns: Vec<_> = results.columns.iter().map(String::as_str).collect();
        table(page, &columns, results.rows.iter().map(line))?;
    }
    Ok(())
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
fn the_results_show_misses_gaps_and_wins_and_the_page_no_goals() {
    let mut report = Report::default();
    report.publish("A caption.");
    let excess = crate::cell::Unit::Percent.of(2.0).at_most(1.0);
    crate::report::row!(report, "map" => "maze", "excess" => excess);
    report.gap("A peer is missing.".into());
    report.peer_wins.push("A peer is faster.".into());
    report.table("A detail.");
    crate::report::row!(report, "map" => "den");
    let reports = [(&crate::sections::SECTIONS[0], report)];
    let short = render_page(&reports).unwrap();
    assert!(
        short.contains("| maze | 2% |")
            && short.contains("- A peer is faster.")
            && !short.contains("| den |")
    );
    let page = render_results(&reports).unwrap();
    for expected in [
        "| 0 | 1 | 0 | **no** |",
        "| map | excess |\n|---|---|\n| maze | 2% (goal ≤ 1%: **missed**) |",
        "**Incomplete.** A peer is missing.",
        "A peer wins: A peer is faster.",
        "| den |",
    ] {
        assert!(page.contains(expected), "{expected} is not in {page}");
    }
}
