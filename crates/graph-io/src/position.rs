use flp_graph::{MAX_LENGTH, Map, PointSet};
use ndarray::Array2;

use crate::error::{Result, error};

/// A place, in the input's [`Coordinates`]. Longitude is `x` and latitude is `y`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Position {
    /// The first coordinate.
    pub x: f64,
    /// The second coordinate.
    pub y: f64,
}

/// What the [`Position`]s of an input mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coordinates {
    /// Degrees of longitude and latitude.
    LonLat,
    /// A plane in any unit, with `y` upwards.
    Planar,
    /// The column and row of a map, with `y` downwards.
    MapCells,
    /// Metres in the frame of a robot's map, with `y` upwards.
    MapMetres,
}

impl Position {
    /// The place with these coordinates.
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// A position from a file.
    pub(crate) fn checked(x: f64, y: f64) -> Result<Self> {
        match [x, y].into_iter().find(|value| value.is_nan() || value.abs() > MAX_LENGTH) {
            None => Ok(Self { x: x + 0.0, y: y + 0.0 }),
            Some(value) => Err(error!(
                Invalid,
                "a coordinate is {value:?}: use a number within ±{MAX_LENGTH:e}"
            )),
        }
    }

    /// Stands in for the position of a vertex that has none.
    pub(crate) const UNKNOWN: Self = Self { x: f64::NAN, y: f64::NAN };

    pub(crate) fn known(self) -> Option<Self> {
        (!self.x.is_nan()).then_some(self)
    }

    pub(crate) fn fits_degrees(self) -> bool {
        self.x.abs() <= 360.0 && self.y.abs() <= 90.0
    }

    pub(crate) fn swapped(self) -> Self {
        Self { x: self.y, y: self.x }
    }

    pub(crate) fn check_degrees(self) -> Result<Self> {
        let advice = match self.swapped().fits_degrees() {
            _ if self.fits_degrees() => return Ok(self),
            true => "they may be swapped",
            false => {
                "projected coordinates must be called x and y, or name their CRS, as `--crs` does"
            }
        };
        Err(error!(Invalid, "longitude {}, latitude {} is not on Earth: {advice}", self.x, self.y))
    }
}

pub(crate) fn point_set(
    positions: impl Iterator<Item = Position>,
    geographic: bool,
) -> Result<PointSet> {
    let rows = Array2::from(positions.map(|at| [at.x, at.y]).collect::<Vec<_>>());
    Ok(if geographic { PointSet::geographic(rows)? } else { PointSet::euclidean(rows)? })
}

/// Where a map lies in the world.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// The map's lower-left corner.
    pub(crate) origin: Position,
    /// Its anticlockwise turn about that corner, in radians.
    pub(crate) yaw: f64,
}

impl Frame {
    /// The world position of a place that is measured in cells from the map's top left.
    pub(crate) fn to_world(self, map: &Map, place: Position) -> Position {
        let (x, y) =
            (place.x * map.cell_size(), (f64::from(map.height()) - place.y) * map.cell_size());
        let (sin, cos) = self.yaw.sin_cos();
        Position { x: self.origin.x + x * cos - y * sin, y: self.origin.y + x * sin + y * cos }
    }

    pub(crate) fn to_cells(self, map: &Map, world: Position) -> Position {
        let (x, y) = (world.x - self.origin.x, world.y - self.origin.y);
        let (sin, cos) = self.yaw.sin_cos();
        let (along, up) = (x * cos + y * sin, y * cos - x * sin);
        Position { x: along / map.cell_size(), y: f64::from(map.height()) - up / map.cell_size() }
    }
}
