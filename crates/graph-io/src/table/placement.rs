use std::borrow::Cow;

use super::header::Header;
use super::record::Record;
use super::rows::Table;
use super::titles;
use crate::context::Context;
use crate::error::{Result, counted, error};
use crate::geometry::shape::Shape;
use crate::geometry::wkt;
use crate::georeference::System;
use crate::{Crs, Position, Role};

/// Where a table keeps the places of its rows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Placement {
    LonLat([usize; 2]),
    Xy([usize; 2]),
    /// A column of well-known text.
    Text(usize),
    /// The format's own geometry.
    Shapes,
}

impl Placement {
    /// What the user chose comes first. Of two pairs of columns, `prefers_xy` decides.
    pub(crate) fn of(header: &Header, prefers_xy: bool) -> Option<Self> {
        let lon_lat = header.pair([Role::Lon, Role::Lat], titles::DEGREES).map(Self::LonLat);
        let xy = header.pair([Role::X, Role::Y], titles::PLANAR).map(Self::Xy);
        let text = header.column(Role::Geometry, titles::GEOMETRY).map(Self::Text);
        let shapes = Some(Self::Shapes)
            .filter(|_| header.has_shapes && header.choice(Role::Geometry).is_none());
        let all =
            if prefers_xy { [shapes, xy, lon_lat, text] } else { [shapes, lon_lat, xy, text] };
        let mut all = all.into_iter().flatten();
        all.clone().find(|it| it.is_chosen(header)).or_else(|| all.next())
    }

    pub(crate) fn columns(self) -> Vec<(Role, Option<usize>)> {
        match self {
            Self::LonLat([lon, lat]) => vec![(Role::Lon, Some(lon)), (Role::Lat, Some(lat))],
            Self::Xy([x, y]) => vec![(Role::X, Some(x)), (Role::Y, Some(y))],
            Self::Text(column) => vec![(Role::Geometry, Some(column))],
            Self::Shapes => Vec::new(),
        }
    }

    pub(crate) fn is_chosen(self, header: &Header) -> bool {
        self.columns().iter().any(|column| header.chosen(column.0).is_some())
    }

    pub(crate) fn is_geometry(self) -> bool {
        matches!(self, Self::Text(_) | Self::Shapes)
    }

    /// The system of the coordinates. `presumed` is whether to follow the format's presumption of
    /// degrees even where they do not fit, and so to refuse them.
    pub(crate) fn system(
        self,
        table: &Table<'_>,
        presumed: bool,
        context: &mut Context<'_>,
    ) -> System {
        let cells = table.cells();
        let mut named = cells.and_then(|cells| cells.crs.clone());
        let fit = || {
            cells
                .and_then(|it| it.shapes.as_ref())
                .into_iter()
                .flatten()
                .flat_map(Shape::positions)
                .all(Position::fits_degrees)
        };
        let is_lon_lat = match self {
            Self::LonLat(_) => true,
            Self::Shapes if named.is_none() && cells.is_some_and(|it| it.presumes_degrees) => {
                presumed && context.options.crs.is_none() || fit()
            }
            Self::Text(column) => {
                let first = self.first(table, |record| wkt::parse(record.text(column)).ok());
                named = first
                    .and_then(|it| it.1)
                    .filter(|&code| code > 0)
                    .map(|code| Crs::named(&format!("EPSG:{code}")));
                false
            }
            Self::Xy(_) | Self::Shapes => false,
        };
        if is_lon_lat {
            context.reading.crs = Some(Crs::wgs84().to_string());
            return System::LON_LAT;
        }
        System::of(named.as_ref(), context)
    }

    /// What `read` makes of the first row that has a place.
    fn first<T>(self, table: &Table<'_>, read: impl Fn(&Record<'_>) -> Option<T>) -> Option<T> {
        let mut found = None;
        let scanned = table.scan(|record| {
            found = if self.is_blank(record) { None } else { read(record) };
            Ok(self.is_blank(record))
        });
        scanned.ok().and(found)
    }

    pub(crate) fn is_blank(self, record: &Record<'_>) -> bool {
        match self {
            Self::LonLat(columns) | Self::Xy(columns) => {
                columns.iter().all(|&it| record.text(it).is_empty())
            }
            Self::Text(column) => record.text(column).is_empty(),
            Self::Shapes => record.shape.is_none_or(|shape| shape.positions().next().is_none()),
        }
    }

    pub(crate) fn shape<'a>(self, record: &Record<'a>) -> Result<Cow<'a, Shape>> {
        Ok(match self {
            Self::LonLat(columns) | Self::Xy(columns) => {
                Cow::Owned(Shape { points: vec![record.position(columns)?], ..Shape::default() })
            }
            Self::Text(column) => Cow::Owned(wkt::parse(record.text(column))?.0),
            Self::Shapes => record.shape.map(Cow::Borrowed).unwrap_or_default(),
        })
    }

    /// A row's one point, or the centroid of its polygons, which `centroids` counts.
    pub(crate) fn point(
        self,
        record: &Record<'_>,
        degrees: bool,
        centroids: &mut usize,
    ) -> Result<Position> {
        if let Self::LonLat(columns) | Self::Xy(columns) = self {
            return record.position(columns);
        }
        let shape = self.shape(record)?;
        match (&shape.points[..], shape.centroid(degrees)) {
            (&[point], _) => Ok(point),
            ([], Some(centroid)) => {
                *centroids += 1;
                Ok(centroid)
            }
            ([], None) if shape.lines.is_empty() => {
                Err(error!(Invalid, "the row has no geometry: give it a point, or remove it"))
            }
            _ => Err(error!(
                Invalid,
                "a feature is not one point or an area: replace it with its centroid"
            )),
        }
    }

    pub(crate) fn report_centroids(count: usize, context: &mut Context<'_>) {
        if count > 0 {
            let polygons = counted(
                count,
                "polygon stands at its centroid",
                "polygons stand at their centroids",
            );
            context.warn(polygons);
        }
    }
}
