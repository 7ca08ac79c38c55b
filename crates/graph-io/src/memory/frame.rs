use std::fmt::Display;
use std::path::PathBuf;

use super::labels::check_count;
use crate::Crs;
use crate::error::{Result, quoted};
use crate::geometry::shape::Shape;
use crate::geometry::wkb;
use crate::names::Texts;
use crate::table::cells::Cells;

/// Titled columns in memory. A frame converts into a [`Source`](crate::Source),
/// and is read as a GIS layer with
/// these columns would be: as a list, pairs or nodes, or as edges, lines, points or costs.
#[derive(Clone, Debug)]
#[must_use]
pub struct Frame {
    pub(crate) name: PathBuf,
    ids: Option<Texts>,
    columns: Vec<Column>,
    shapes: Option<Vec<Result<Shape>>>,
    crs: Option<Crs>,
}

#[derive(Clone, Debug)]
struct Column {
    title: String,
    /// Numbers too are kept as text, exactly, since any column may turn out to hold ids.
    values: Texts,
    is_number: bool,
}

impl Frame {
    /// A frame with no columns, which messages call `name`.
    pub fn new(name: impl Into<PathBuf>) -> Self {
        Self { name: name.into(), ids: None, columns: Vec::new(), shapes: None, crs: None }
    }

    /// What each row is called, unless a column is read as its id. In a list that has no such
    /// column and no coordinates, they name the rows' vertices.
    pub fn ids(self, ids: impl IntoIterator<Item = impl Display>) -> Self {
        Self { ids: Some(Texts::displayed(ids.into_iter().map(Some))), ..self }
    }

    /// Adds a column of numbers, in which `None` is a blank.
    pub fn numbers(
        self,
        title: &str,
        values: impl IntoIterator<Item = Option<impl Display>>,
    ) -> Self {
        self.column(title, Texts::displayed(values), true)
    }

    /// Adds a column of text, in which `None` is a blank.
    pub fn texts(
        self,
        title: &str,
        values: impl IntoIterator<Item = Option<impl Display>>,
    ) -> Self {
        self.column(title, Texts::displayed(values), false)
    }

    /// The geometry of each row, in well-known binary.
    pub fn geometry(self, shapes: impl IntoIterator<Item = Option<impl AsRef<[u8]>>>) -> Self {
        let shapes = shapes.into_iter().map(|shape| match shape {
            Some(bytes) => wkb::parse(bytes.as_ref()).map(|(shape, _)| shape),
            None => Ok(Shape::default()),
        });
        Self { shapes: Some(shapes.collect()), ..self }
    }

    /// The system of the geometry, or of `x` and `y`, in any spelling that [`Crs`] parses from.
    pub fn crs(self, crs: &str) -> Self {
        Self { crs: Some(Crs::named(crs)), ..self }
    }

    fn column(mut self, title: &str, values: Texts, is_number: bool) -> Self {
        self.columns.push(Column { title: title.to_owned(), values, is_number });
        self
    }

    pub(crate) fn to_cells(&self) -> Result<Cells> {
        let first = self.ids.iter().chain(self.columns.iter().map(|it| &it.values)).next();
        let shape_count = self.shapes.as_ref().map(Vec::len);
        let count = first.map(Texts::len).or(shape_count).unwrap_or(0);
        check_count(shape_count.unwrap_or(count), "geometries", count, "rows")?;
        for Column { title, values, .. } in &self.columns {
            check_count(values.len(), &format!("values under {}", quoted(title)), count, "rows")?;
        }
        let mut cells = Cells::default();
        cells.titles = Some(self.columns.iter().map(|column| column.title.clone()).collect());
        (cells.ids, cells.crs) = (self.ids.clone().unwrap_or_default(), self.crs.clone());
        (cells.is_keyed, cells.row_noun) = (self.ids.is_some(), Some("row"));
        for row in 0..count {
            for (index, column) in self.columns.iter().enumerate() {
                cells.push(index, column.values.get(row), column.is_number);
            }
            cells.end_row(row + 1);
        }
        let shapes = self.shapes.as_ref().map(|shapes| {
            let shapes = shapes.iter().cloned().enumerate();
            shapes.map(|(row, shape)| shape.map_err(|error| cells.locate(row, error))).collect()
        });
        cells.shapes = Option::transpose(shapes)?;
        Ok(cells)
    }
}
