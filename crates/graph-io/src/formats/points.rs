//! Point sets, and the CSV files that hold them.

use flp_graph::PointSet;
use ndarray::Array2;

use crate::context::Context;
use crate::error::{Result, error, quoted};
use crate::input::Body;
use crate::names::Names;
use crate::text::{Record, Table, columns};
use crate::{Coordinates, Input, Position};

pub(super) fn parse(text: &str, context: &mut Context<'_>) -> Result<Points> {
    let (mut table, axes) =
        Axes::find_table(text, |_| true, "the columns x and y, or lon and lat")?;
    let id = table.column(columns::ID);
    let z = table.column(&["z"]).filter(|_| !axes.degrees);
    table.prepare(
        id.as_slice(),
        &[&axes.columns, z.as_slice()].concat(),
        context.options.decimal,
    )?;
    if table.column(columns::WEIGHT).is_some() {
        context.warn("the weight column counts only if this file is also given as the weights");
    }
    let mut points = Points::new(text.len(), axes.degrees);
    table.for_each(|record| {
        let id = id.map(|column| record.filled(column)).transpose()?;
        let z = z.map(|column| record.coordinate(column)).transpose()?;
        points.add(id, axes.read(record)?, z)
    })?;
    let is_total =
        |id: &&str| matches!(columns::normalise(id).as_str(), "total" | "grandtotal" | "sum");
    if let Some(id) = points.names.iter().next_back().filter(is_total) {
        context.warn(format_args!("the last row, {}, was read as a point", quoted(id)));
    }
    Ok(points)
}

/// A point set as its file has it.
pub(crate) struct Points {
    names: Names,
    values: Vec<f64>,
    geographic: bool,
    pub(crate) crs: Option<String>,
}

impl Points {
    pub(crate) fn new(file_size: usize, geographic: bool) -> Self {
        Self { names: Names::for_bytes(file_size), values: Vec::new(), geographic, crs: None }
    }

    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    /// Adds a point. Either all points have a `z`, or none.
    pub(crate) fn add(&mut self, id: Option<&str>, at: Position, z: Option<f64>) -> Result<()> {
        let number = self.len();
        let id = id.map_or_else(|| number.to_string().into(), std::borrow::Cow::from);
        self.names.add_new(&id, "points")?;
        let at = if self.geographic { at.check_degrees()? } else { at };
        self.values.extend([at.x, at.y].into_iter().chain(z));
        Ok(())
    }

    pub(crate) fn into_set(self) -> Result<(PointSet, Names)> {
        let dims = self.values.len().checked_div(self.len());
        let dims =
            dims.ok_or_else(|| error!(Invalid, "the point set is empty: the file has no points"))?;
        let rows = Array2::from_shape_vec((self.len(), dims), self.values)
            .map_err(|error| error!(Invalid, "{error}"))?;
        let set =
            if self.geographic { PointSet::geographic(rows) } else { PointSet::euclidean(rows) };
        Ok((set?, self.names))
    }

    pub(crate) fn into_input(mut self) -> Result<Input> {
        let coordinates = if self.geographic { Coordinates::LonLat } else { Coordinates::Planar };
        let crs = self.crs.take();
        let (points, names) = self.into_set()?;
        Ok(Input {
            coordinates: Some(coordinates),
            crs,
            ..Input::new(Body::Points { points, names })
        })
    }
}

/// The two coordinate columns of a table.
#[derive(Clone, Copy)]
pub(crate) struct Axes {
    pub(crate) columns: [usize; 2],
    /// Whether they are called longitude and latitude.
    pub(crate) degrees: bool,
}

impl Axes {
    pub(crate) fn of(table: &Table<'_>) -> Option<Self> {
        Self::named(table, true).or_else(|| Self::named(table, false))
    }

    pub(crate) fn named(table: &Table<'_>, degrees: bool) -> Option<Self> {
        let columns = table.pair(if degrees { columns::DEGREES } else { columns::PLANAR })?;
        Some(Self { columns, degrees })
    }

    /// The table whose header has coordinates, and whatever else `also` asks for.
    pub(super) fn find_table<'a>(
        text: &'a str,
        also: impl Fn(&Table<'_>) -> bool,
        wanted: &str,
    ) -> Result<(Table<'a>, Self)> {
        let table = Table::find(text, wanted, |table| Self::of(table).is_some() && also(table))?;
        let axes = Self::of(&table).ok_or_else(|| error!(Invalid, "expected {wanted}"))?;
        Ok((table, axes))
    }

    pub(crate) fn read(self, record: &Record<'_>) -> Result<Position> {
        let [x, y] = self.columns;
        Ok(Position { x: record.coordinate(x)?, y: record.coordinate(y)? })
    }

    pub(crate) fn are_blank(self, record: &Record<'_>) -> bool {
        self.columns.iter().all(|&column| record.text(column).is_empty())
    }
}
