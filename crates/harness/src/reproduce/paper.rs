//! The figures that the paper prints.

use std::collections::HashMap;

use super::instances::Row;
use super::layout::{Column, SIZES, Table};

pub(super) const CITATION: &str = "A. Li, P. Stuckey, S. Koenig and T. K. S. Kumar, “Solving \
    Facility Location Problems via FastMap and Locality Sensitive Hashing”";

pub(super) struct Paper {
    /// By table and instance number.
    rows: HashMap<[usize; 2], Vec<(Column, &'static str)>>,
}

impl Paper {
    pub(super) fn new() -> Self {
        let rows = lines().filter_map(|mut fields| {
            let key = [fields.next()?.parse().ok()?, fields.next()?.parse().ok()?];
            Some((key, columns(key[0]).into_iter().zip(fields).collect()))
        });
        Self { rows: rows.collect() }
    }

    /// A cell as it is printed, if the paper has it.
    pub(super) fn text(&self, table: usize, row: &Row, column: Column) -> Option<&'static str> {
        let cells = self.rows.get(&[table, row.number?])?;
        cells.iter().find(|cell| cell.0 == column).map(|cell| cell.1)
    }

    pub(super) fn figure(&self, table: usize, row: &Row, column: Column) -> Option<f64> {
        self.text(table, row, column)?.parse().ok()
    }
}

fn lines() -> impl Iterator<Item = impl Iterator<Item = &'static str>> {
    let lines = include_str!("../../data/paper-tables.csv").lines();
    lines.filter(|line| !line.starts_with('#')).map(|line| line.split(','))
}

fn columns(number: usize) -> Vec<Column> {
    Table::all().find(|table| table.number == number).map_or(SIZES.to_vec(), Table::paper_columns)
}

#[test]
fn every_printed_figure_falls_under_its_column() {
    for mut fields in lines() {
        let table = fields.next().unwrap().parse().unwrap();
        assert_eq!(fields.count(), 1 + columns(table).len(), "table {table}");
    }
    let paper = Paper::new();
    assert_eq!(paper.rows.len(), 5 * 15 + 4 * 11);
    for (key, heading, printed) in [
        ([1, 10], "Edges", "505974"),
        ([2, 13], "k = 50: FM SO (%)", "9.37"),
        ([3, 11], "k = 100: ADJK (s)", "111.51"),
        ([4, 5], "K = 10: PAM SO (%)", "54.19"),
        ([5, 3], "K = 20: FMA SO (%)", "6.70"),
        ([6, 7], "K = 10: FM (s)", "0.27"),
        ([7, 2], "K = 10: FM SO (%)", "5.39"),
        ([8, 12], "K = 20: FM SO (%)", "62.34"),
        ([9, 10], "FMA_pre (s)", "42.48"),
    ] {
        let cell = paper.rows[&key].iter().find(|cell| cell.0.heading() == heading);
        assert_eq!(cell.unwrap().1, printed);
    }
}
