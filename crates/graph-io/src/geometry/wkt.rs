//! A geometry in the cell of a table: well-known text, or PostGIS's hexadecimal.

use wkt::Wkt;
use wkt::types::{Coord, LineString, Point, Polygon};

use super::shape::Shape;
use super::wkb;
use crate::error::{Result, error, quoted};
use crate::{Position, limits};

/// A geometry, and the EPSG code that PostGIS puts before it.
pub(crate) fn parse(text: &str) -> Result<(Shape, Option<u32>)> {
    if text.is_empty() {
        return Ok((Shape::default(), None));
    }
    if let Some(bytes) = from_hexadecimal(text) {
        return wkb::parse(&bytes);
    }
    let (code, plain) = match text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
        Some((code, plain)) => (code.parse().ok(), plain),
        None => (None, text),
    };
    limits::check_brackets(plain)?;
    let geometry = plain.parse().map_err(|_| {
        error!(Invalid, "expected a geometry such as POINT (5.2 47.6), found {}", quoted(text))
    })?;
    let mut shape = Shape::default();
    add(&mut shape, &geometry)?;
    Ok((shape, code))
}

fn from_hexadecimal(text: &str) -> Option<Vec<u8>> {
    let digits = text.strip_prefix("\\x").unwrap_or(text);
    let byte = |at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
    (0..digits.len()).step_by(2).map(byte).collect()
}

type Parts<'a> = (&'a [Point<f64>], &'a [LineString<f64>], &'a [Polygon<f64>]);

fn add(shape: &mut Shape, geometry: &Wkt<f64>) -> Result<()> {
    use std::slice::from_ref;
    let (points, lines, polygons): Parts<'_> = match geometry {
        Wkt::Point(point) => (from_ref(point), &[], &[]),
        Wkt::MultiPoint(many) => (many.points(), &[], &[]),
        Wkt::LineString(line) => (&[], from_ref(line), &[]),
        Wkt::MultiLineString(many) => (&[], many.line_strings(), &[]),
        Wkt::Polygon(polygon) => (&[], &[], from_ref(polygon)),
        Wkt::MultiPolygon(many) => (&[], &[], many.polygons()),
        Wkt::GeometryCollection(parts) => {
            return parts.geometries().iter().try_for_each(|part| add(shape, part));
        }
    };
    let position = |at: &Coord<f64>| Position::checked(at.x, at.y);
    let path =
        |line: &LineString<f64>| line.coords().iter().map(position).collect::<Result<Vec<_>>>();
    for at in points.iter().filter_map(Point::coord) {
        shape.points.push(position(at)?);
    }
    for line in lines {
        shape.lines.push(path(line)?);
    }
    for polygon in polygons {
        shape.add_polygon(polygon.rings().iter().map(path).collect::<Result<Vec<_>>>()?);
    }
    Ok(())
}
