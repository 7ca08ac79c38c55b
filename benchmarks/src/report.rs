//! The results of one section, printed as they come and kept for the page.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::cell::{Cell, Verdict};

#[derive(Default, Deserialize, Serialize)]
pub(crate) struct Report {
    /// The commit, the hardware and the peers' versions.
    pub(crate) setting: String,
    pub(crate) tables: Vec<Table>,
    /// What could not be measured, and why.
    pub(crate) gaps: Vec<String>,
    /// Where a peer was faster or found a lower cost.
    pub(crate) peer_wins: Vec<String>,
    pub(crate) points: Vec<Point>,
}

#[derive(Default, Deserialize, Serialize)]
pub(crate) struct Table {
    pub(crate) caption: String,
    /// Whether the performance page has it.
    pub(crate) is_published: bool,
    pub(crate) columns: Vec<String>,
    pub(crate) rows: Vec<Vec<Cell>>,
}

/// A run in the plot of quality against time.
#[derive(Deserialize, Serialize)]
pub(crate) struct Point {
    pub(crate) tool: String,
    pub(crate) seconds: f64,
    pub(crate) excess: f64,
}

/// Adds a row of `"column" => value` pairs to a report's last table.
macro_rules! row {
    ($report:expr, $($column:expr => $value:expr),+ $(,)?) => {{
        let cells = vec![$(($column, $crate::cell::Cell::from($value))),+];
        $report.row(cells)
    }};
}
pub(crate) use row;

impl Report {
    /// Starts a table.
    pub(crate) fn table(&mut self, caption: impl Into<String>) {
        let caption = caption.into();
        println!("{caption}");
        self.tables.push(Table { caption, ..Table::default() });
    }

    /// Starts a table that goes on the performance page too.
    pub(crate) fn publish(&mut self, caption: impl Into<String>) {
        self.table(caption);
        self.tables.last_mut().into_iter().for_each(|table| table.is_published = true);
    }

    pub(crate) fn row(&mut self, cells: Vec<(&str, Cell)>) {
        let shown = cells.iter().map(|(column, cell)| format!("{column}: {}", cell.render()));
        println!("  {}", shown.collect::<Vec<_>>().join(" | "));
        let (columns, row): (Vec<_>, _) = cells.into_iter().map(|(c, v)| (c.into(), v)).unzip();
        match self.tables.last_mut() {
            Some(table) if table.rows.is_empty() || table.columns == columns => {
                table.columns = columns;
                table.rows.push(row);
            }
            // Other columns, such as a total's, get a table of their own.
            _ => self.tables.push(Table { columns, rows: vec![row], ..Table::default() }),
        }
    }

    pub(crate) fn gap(&mut self, reason: String) {
        if !self.gaps.contains(&reason) {
            println!("  {reason}");
            self.gaps.push(reason);
        }
    }

    pub(crate) fn count(&self, verdict: Verdict) -> usize {
        let cells = self.tables.iter().flat_map(|table| table.rows.iter().flatten());
        cells.filter(|cell| cell.verdict() == Some(verdict)).count()
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        Ok(fs::write(path, serde_json::to_vec(self)?)?)
    }

    /// The saved results, or a report that says that there are none.
    pub(crate) fn load(path: &Path) -> Result<Self> {
        if !path.exists() {
            return Ok(Self { gaps: vec!["The section was not run.".into()], ..Self::default() });
        }
        serde_json::from_slice(&fs::read(path)?).with_context(|| path.display().to_string())
    }
}
