//! The files `table1` to `table9`.

use anyhow::Result;

use super::instances::Row;
use super::journal::Results;
use super::layout::{Column, SIZES, Table};
use crate::markdown;

pub(super) const SIZES_TITLE: &str = "Table 1: the instances";

pub(super) const LEGEND: &str = "\
Times are in seconds. SO is the suboptimality, (cost − optimum) / optimum. Each figure is the \
median over the seeds; FW and the ILP run once. A plain SO is measured against a proven optimum. \
An SO with `≤` is measured against a proven lower bound, so the true one is no larger. `no bound` \
means that there is nothing proven to measure against, `limit (t)` that a run was stopped after t \
seconds, and `not run` that it was not made. The ILP is the paper's, shrunk by reduced-cost fixing.";

/// One table in its two formats.
pub(super) struct Rendered {
    pub(super) markdown: String,
    pub(super) csv: Vec<u8>,
}

pub(super) fn render(results: &Results, number: usize) -> Result<Rendered> {
    let Some(table) = Table::all().find(|table| table.number == number) else {
        let rows: Vec<&Row> = results.rows.iter().collect();
        let parts = [format!("# {SIZES_TITLE}\n"), ours(results, &rows, &SIZES), footer(results)];
        return Ok(Rendered { markdown: parts.join("\n"), csv: csv(results, &rows, &SIZES)? });
    };
    let rows = table.rows(&results.rows);
    let (paper_columns, added_columns) = (table.paper_columns(), table.added_columns());
    let parts = [
        format!("# {}\n", table.title()),
        ours(results, &rows, &paper_columns),
        "## Costs, and the refined method\n".into(),
        ours(results, &rows, &added_columns),
        format!("{LEGEND}\n\n{}\n", results.settings.describe().join(" ")),
        footer(results),
    ];
    let csv = csv(results, &rows, &[paper_columns, added_columns].concat())?;
    Ok(Rendered { markdown: parts.join("\n"), csv })
}

pub(super) fn ours(results: &Results, rows: &[&Row], columns: &[Column]) -> String {
    grid(rows, columns, |row, column| results.cell(row, column).markdown())
}

/// A Markdown table with a line for each instance.
pub(super) fn grid(
    rows: &[&Row],
    columns: &[Column],
    cell: impl Fn(&Row, Column) -> String,
) -> String {
    let lines: Vec<_> = rows.iter().map(|row| line(row, columns, &cell)).collect();
    markdown::table(&header(columns), &lines, 2)
}

fn csv(results: &Results, rows: &[&Row], columns: &[Column]) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header(columns))?;
    for row in rows {
        writer.write_record(line(row, columns, |row, column| results.cell(row, column).csv()))?;
    }
    Ok(writer.into_inner()?)
}

fn header(columns: &[Column]) -> Vec<String> {
    let headings = columns.iter().map(|column| column.heading());
    ["#".into(), "Instance".into()].into_iter().chain(headings).collect()
}

fn line(row: &Row, columns: &[Column], cell: impl Fn(&Row, Column) -> String) -> Vec<String> {
    let number = row.number.map_or(String::new(), |number| number.to_string());
    let cells = columns.iter().map(|&column| cell(row, column));
    [number, row.name.clone()].into_iter().chain(cells).collect()
}

fn footer(results: &Results) -> String {
    let origin = "[report.md](report.md) names the commit and the machine.\n".to_owned();
    missing_maps(results).map_or(origin.clone(), |missing| format!("{missing}\n\n{origin}"))
}

pub(super) fn missing_maps(results: &Results) -> Option<String> {
    let names: Vec<&str> = results.missing.iter().map(|map| map.name.as_str()).collect();
    (!names.is_empty()).then(|| {
        format!(
            "Missing, and so without a row, are {} of the paper's maps: {}. The rows named \
             `generated-…` are not the paper's instances.",
            names.len(),
            names.join(", ")
        )
    })
}
