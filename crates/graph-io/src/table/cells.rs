use crate::geometry::shape::Shape;
use crate::names::Texts;
use crate::{Crs, Error};

/// The rows of a workbook's sheet or a GIS layer, held in memory. Blank cells take none.
#[derive(Default)]
pub(crate) struct Cells {
    /// `None` in a sheet, whose header is one of its rows.
    pub(crate) titles: Option<Vec<String>>,
    /// By row, if the file has geometry.
    pub(crate) shapes: Option<Vec<Shape>>,
    pub(crate) crs: Option<Crs>,
    /// Whether coordinates are longitude and latitude unless `crs` says otherwise, as in GeoJSON.
    pub(crate) presumes_degrees: bool,
    /// By row, if the format numbers its features: what a row without an id is called.
    pub(crate) ids: Texts,
    /// Whether those ids are the user's own, and so name the rows in errors, and can name vertices.
    pub(crate) is_keyed: bool,
    /// What an error calls a row's place in the file, if not "line".
    pub(crate) row_noun: Option<&'static str>,
    texts: Texts,
    cells: Vec<Cell>,
    /// By row, the end of its cells and its place in the file.
    rows: Vec<(usize, usize)>,
}

#[derive(Clone, Copy)]
struct Cell {
    column: u32,
    is_number: bool,
}

/// A cell's content. One that the file stores as a number is in no locale.
#[derive(Clone, Copy, Default)]
pub(crate) struct Value<'a> {
    pub(crate) text: &'a str,
    pub(crate) is_number: bool,
}

impl Cells {
    /// Adds a cell to the row that is being filled.
    pub(crate) fn push(&mut self, column: usize, text: &str, is_number: bool) {
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
        if !text.is_empty() {
            self.texts.push(text);
            self.cells.push(Cell { column: column as u32, is_number });
        }
    }

    pub(crate) fn end_row(&mut self, place: usize) {
        self.rows.push((self.cells.len(), place));
    }

    pub(crate) fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The memory that the cells take.
    pub(crate) fn bytes(&self) -> u64 {
        (self.texts.bytes() + 16 * (self.cells.len() + self.rows.len())) as u64
    }

    pub(crate) fn place(&self, row: usize) -> usize {
        self.rows[row].1
    }

    /// Says in which row an error is.
    pub(crate) fn locate(&self, row: usize, error: Error) -> Error {
        match self.is_keyed {
            true => error.in_row(self.ids.get(row)),
            false => error.at(self.row_noun.unwrap_or("line"), self.place(row)),
        }
    }

    /// The cells that are not blank, each with its column.
    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = (usize, Value<'_>)> {
        let start = row.checked_sub(1).map_or(0, |before| self.rows[before].0);
        (start..self.rows[row].0).map(|index| {
            let Cell { column, is_number } = self.cells[index];
            (column as usize, Value { text: self.texts.get(index), is_number })
        })
    }
}
