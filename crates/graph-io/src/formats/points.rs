//! Point sets, and the tables and layers that hold them.

use flp_graph::{PointSet, Vertex};
use ndarray::Array2;

use crate::attributes::{AttributeColumns, Attributes};
use crate::context::Context;
use crate::error::{Result, counted, error};
use crate::georeference::{Georeference, System};
use crate::input::{Body, Measure};
use crate::names::Names;
use crate::position::point_set;
use crate::table::{Placement, Sheet, Table, titles};
use crate::{Input, Position, Role, slips};

pub(super) fn parse(sheet: &Sheet, context: &mut Context<'_>) -> Result<Input> {
    let wanted = ("the columns x and y, or lon and lat", &[Role::X, Role::Y][..]);
    let (mut table, placement) =
        Table::find(sheet, wanted, context, |it| Placement::of(it, false))?;
    let system = placement.system(&table, true, context);
    let id = table.column(Role::Id, titles::ID);
    let z =
        table.known(&["z"]).filter(|_| matches!(placement, Placement::Xy(_)) && !system.degrees);
    let attributes = AttributeColumns::of(&table);
    let read = [&[(Role::Id, id)][..], &placement.columns(), &attributes.columns()].concat();
    table.prepare(&read, z.as_slice(), context)?;
    let mut weight_hint = None;
    if let Some(column) =
        table.known(titles::WEIGHT).filter(|_| table.choice(Role::Weight).is_none())
    {
        context.warn(format_args!(
            "the weight column counts only if this file is also given as the weights, or with {}",
            table.option(Role::Weight, column)
        ));
        weight_hint = context.warnings.last().cloned();
    }

    let degrees = system.degrees;
    let mut points = Points::new(table.bytes(), system);
    let (mut centroids, mut skipped) = (0, 0);
    let areas_count = !context.options.first_release;
    let cure = "`--column id=TITLE` names another column, and `--column id=` numbers the rows";
    let takes_own_ids = table.takes_own_ids(id);
    table.for_each(|record| {
        // A layer may leave some of its features without an id.
        let id = if table.is_exact { record.stated(id) } else { id };
        let id = id.map(|column| record.filled(column)).transpose()?;
        let id = id.or(record.feature_id.filter(|_| takes_own_ids));
        let mut add = |id, at, z| {
            let vertex = points.add(id, at, z).map_err(|error| match id {
                Some(id) if points.names.find(id).is_some() => error.with_note(cure),
                _ => error,
            })?;
            points.attributes.read(vertex, record, attributes)
        };
        if let Placement::LonLat(columns) | Placement::Xy(columns) = placement {
            return add(
                id,
                record.position(columns)?,
                z.map(|it| record.coordinate(it)).transpose()?,
            );
        }
        let shape = placement.shape(record)?;
        match (&shape.points[..], shape.centroid(degrees).filter(|_| areas_count)) {
            (&[point], _) => add(id, point, None),
            ([], Some(centroid)) => {
                centroids += 1;
                add(id, centroid, None)
            }
            ([], None) => {
                skipped += 1;
                Ok(())
            }
            _ if attributes.amounts != [None; 2] => {
                Err(error!(Invalid, "a feature has several points and one weight: keep one point"))
            }
            (many, _) => many.iter().try_for_each(|&point| add(None, point, None)),
        }
    })?;
    Placement::report_centroids(centroids, context);
    if skipped > 0 {
        context.warn(format_args!(
            "skipped {} with no points",
            counted(skipped, "feature", "features")
        ));
    }
    Ok(Input { weight_hint, ..points.into_checked_input(context)? })
}

/// A point set as its file has it.
pub(crate) struct Points {
    pub(super) names: Names,
    pub(super) positions: Vec<Position>,
    /// By point, or empty.
    pub(super) heights: Vec<f64>,
    system: System,
    attributes: Attributes,
}

impl Points {
    pub(super) fn new(file_size: usize, system: System) -> Self {
        let (names, attributes) = (Names::for_bytes(file_size), Attributes::default());
        Self { names, positions: Vec::new(), heights: Vec::new(), system, attributes }
    }

    pub(crate) fn planar(names: Names, positions: Vec<Position>, system: System) -> Self {
        Self { names, positions, ..Self::new(0, system) }
    }

    /// Adds a point. Either all points have a `z`, or none.
    pub(super) fn add(&mut self, id: Option<&str>, at: Position, z: Option<f64>) -> Result<Vertex> {
        let at = if self.system.degrees { at.check_degrees()? } else { at };
        let id = id.map_or_else(|| self.names.len().to_string().into(), std::borrow::Cow::from);
        let vertex = self.names.add_new(&id, "points")?;
        self.positions.push(at);
        self.heights.extend(z);
        Ok(vertex)
    }

    pub(super) fn to_set(&self) -> Result<PointSet> {
        if self.positions.is_empty() {
            return Err(error!(Invalid, "the point set is empty: the file has no points"));
        }
        if self.heights.is_empty() || self.system.degrees {
            return point_set(self.positions.iter().copied(), self.system.degrees);
        }
        let rows = self.positions.iter().zip(&self.heights).map(|(at, &z)| [at.x, at.y, z]);
        Ok(PointSet::euclidean(Array2::from(rows.collect::<Vec<_>>()))?)
    }

    /// [`into_input`](Self::into_input), with warnings of coordinates that look like slips.
    pub(crate) fn into_checked_input(self, context: &mut Context<'_>) -> Result<Input> {
        slips::warn_of_degrees(&self.system, &self.positions, context);
        slips::warn_of_swaps(&self.positions, &self.names, context);
        self.into_input(context)
    }

    pub(super) fn into_input(mut self, context: &mut Context<'_>) -> Result<Input> {
        let georeference = Georeference::settle(self.system, &mut self.positions, context)?;
        self.system = georeference.positions.clone();
        let words = if self.system.degrees { "great circles" } else { "straight lines" };
        let measure = Measure::of_coordinates(words, &georeference);
        let body = Body::Points { points: self.to_set()?, names: self.names };
        Ok(Input {
            coordinates: Some(georeference.coordinates()),
            georeference,
            attributes: self.attributes,
            ..Input::new(body, measure)
        })
    }
}
