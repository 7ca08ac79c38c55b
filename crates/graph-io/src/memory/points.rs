use std::fmt::Display;

use flp_graph::PointSet;
use ndarray::Array2;

use super::labels::Labels;
use crate::context::Context;
use crate::error::{Result, error};
use crate::formats::points;
use crate::georeference::System;
use crate::input::{Body, Measure};
use crate::text::number;
use crate::{Coordinates, Crs, Input, Position, ReadOptions, read};

/// Points in memory, with straight lines between them, or on the globe great circles.
#[derive(Clone, Debug)]
#[must_use]
pub struct Points {
    coordinates: Array2<f64>,
    labels: Labels,
    crs: Option<Crs>,
}

impl Points {
    /// Takes a row per point. It may have any length, but only points in two or three dimensions
    /// can be drawn, and have lists that place rows between them.
    pub fn new(coordinates: impl Into<Array2<f64>>) -> Self {
        Self { coordinates: coordinates.into(), labels: Labels::default(), crs: None }
    }

    /// What each point is called; otherwise its number from 0.
    pub fn labels(self, labels: impl IntoIterator<Item = impl Display>) -> Self {
        Self { labels: Labels::new(labels), ..self }
    }

    /// The system of points in two dimensions, in any spelling that [`Crs`] parses from.
    pub fn crs(self, crs: &str) -> Self {
        Self { crs: Some(Crs::named(crs)), ..self }
    }

    /// Checks the points as [`read_with`](crate::read_with) checks a file.
    pub fn into_input(self, options: &ReadOptions) -> Result<Input> {
        read::from_memory("the points", options, |context| Ok(self.check(context)?.into()))
    }

    fn check(self, context: &mut Context<'_>) -> Result<Input> {
        let (count, dims) = self.coordinates.dim();
        if self.coordinates.is_empty() {
            return Err(error!(
                Invalid,
                "the set is empty: it has {count} rows of {dims} coordinates"
            ));
        }
        let names = self.labels.into_names(count, "points")?;
        let rows = || self.coordinates.rows().into_iter().zip(names.iter());
        let system = System::of(self.crs.as_ref(), context);
        if dims == 2 {
            let positions = rows().map(|(row, name)| {
                let at = Position::checked(row[0], row[1]);
                let at = if system.degrees { at.and_then(Position::check_degrees) } else { at };
                at.map_err(|error| error.in_row(name))
            });
            let positions = positions.collect::<Result<_>>()?;
            return points::Points::planar(names, positions, system).into_checked_input(context);
        }
        if let Some(crs) = system.crs {
            return Err(error!(
                Invalid,
                "a point in {crs} has 2 coordinates, and these have {dims}"
            ));
        }
        for (row, name) in rows() {
            let checked = row.iter().try_for_each(|&value| number::coordinate(value).map(drop));
            checked.map_err(|error| error.in_row(name))?;
        }
        let body = Body::Points { points: PointSet::euclidean(self.coordinates)?, names };
        let measure = Measure { words: "straight lines".to_owned(), unit: None };
        let coordinates = (dims == 3).then_some(Coordinates::Planar);
        Ok(Input { coordinates, ..Input::new(body, measure) })
    }
}
