//! GeoJSON (RFC 7946) and its text sequences (RFC 8142). Properties stand for the columns.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use serde_json::value::RawValue;
use serde_json::{Deserializer, Value};

use crate::error::{Result, error, quoted};
use crate::geometry::shape::Shape;
use crate::table::cells::Cells;
use crate::text::line_at;
use crate::{Crs, Position, limits};

/// Takes a collection, a feature, a bare geometry, or a sequence of those.
pub(super) fn parse(mut text: String) -> Result<Cells> {
    if text.contains('\x1e') {
        text = text.replace('\x1e', " ");
    }
    check_nesting(&text)?;
    let mut layer = Layer::default();
    let mut lines = Lines { text: &text, offset: 0, line: 1 };
    for object in Deserializer::from_str(&text).into_iter::<&RawValue>() {
        let object = object.map_err(|error| {
            error!(Invalid, "{} at column {}", malformed(&error), error.column())
                .on_line(error.line())
        })?;
        let line = lines.of(object);
        // Features are parsed one at a time, so that a large file takes little memory.
        let features = layer.members(object).map_err(|error| error.on_line(line))?;
        for feature in features {
            let line = lines.of(feature);
            layer.add(feature, line).map_err(|error| error.on_line(line))?;
        }
    }
    let Layer { mut cells, titles, shapes, crs, .. } = layer;
    (cells.titles, cells.shapes, cells.presumes_degrees) = (Some(titles), Some(shapes), true);
    cells.crs = crs.as_deref().map(Crs::named);
    Ok(cells)
}

#[derive(Default)]
struct Layer {
    cells: Cells,
    titles: Vec<String>,
    columns: HashMap<String, usize>,
    shapes: Vec<Shape>,
    crs: Option<String>,
}

impl Layer {
    /// The features of a collection; any other object is one itself.
    fn members<'a>(&mut self, object: &'a RawValue) -> Result<Vec<&'a RawValue>> {
        let members: BTreeMap<String, &RawValue> = json(object)?;
        let Some(features) = members.get("features") else { return Ok(vec![object]) };
        if let Some(crs) = members.get("crs") {
            self.name_crs(&json(crs)?)?;
        }
        json(features)
    }

    fn add(&mut self, feature: &RawValue, line: usize) -> Result<()> {
        let feature: Value = json(feature)?;
        let geometry = feature.get("geometry").unwrap_or(&feature);
        let mut shape = Shape::default();
        add_geometry(&mut shape, geometry)?;
        self.shapes.push(shape);
        self.name_crs(&feature["crs"])?;
        self.name_crs(&geometry["crs"])?;

        for (title, value) in feature["properties"].as_object().into_iter().flatten() {
            let column = *self.columns.entry_ref(title.as_str()).or_insert_with(|| {
                self.titles.push(title.clone());
                self.titles.len() - 1
            });
            self.cells.push(column, &as_text(value), value.is_number());
        }
        self.cells.ids.push(as_text(&feature["id"]).trim());
        self.cells.end_row(line);
        limits::check("properties", self.titles.len() as u64, limits::COLUMNS)
    }

    /// Notes the `crs` member of the 2008 specification, which GDAL and PostGIS still write.
    fn name_crs(&mut self, crs: &Value) -> Result<()> {
        let properties = &crs["properties"];
        let name = match ["name", "href", "code"].map(|key| &properties[key]) {
            [Value::String(name), ..] | [_, Value::String(name), _] => name.clone(),
            [.., Value::Null] if !crs.is_string() => return Ok(()),
            [.., Value::Null] => as_text(crs),
            [.., code] => format!("EPSG:{}", as_text(code)),
        };
        match self.crs.get_or_insert_with(|| name.clone()) {
            first if *first == name => Ok(()),
            first => Err(error!(
                Ambiguous,
                "the features are in both {} and {}: convert them to one system",
                quoted(first),
                quoted(&name)
            )),
        }
    }
}

/// Counts lines up to each of a document's parts, which must come in order.
struct Lines<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl Lines<'_> {
    fn of(&mut self, part: &RawValue) -> usize {
        let offset = part.get().as_ptr().addr() - self.text.as_ptr().addr();
        self.line += line_at(&self.text.as_bytes()[self.offset..], offset - self.offset) - 1;
        self.offset = offset;
        self.line
    }
}

fn json<'a, T: serde::Deserialize<'a>>(raw: &'a RawValue) -> Result<T> {
    serde_json::from_str(raw.get()).map_err(|error| malformed(&error))
}

fn check_nesting(text: &str) -> Result<()> {
    let (mut depth, mut in_string, mut escaped) = (0_usize, false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => {
                depth += 1;
                limits::check_nesting(depth)
                    .map_err(|error| error.on_line(line_at(text.as_bytes(), at)))?;
            }
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

fn malformed(error: &serde_json::Error) -> crate::Error {
    let cause = error.to_string();
    let cause = quoted(cause.split(" at line ").next().unwrap_or_default());
    error!(Invalid, "the GeoJSON is malformed or truncated: {cause}")
}

fn as_text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

fn add_geometry(shape: &mut Shape, geometry: &Value) -> Result<()> {
    let coordinates = &geometry["coordinates"];
    let path = |list: &Value| array(list)?.iter().map(position).collect::<Result<Vec<_>>>();
    let paths = |list: &Value| array(list)?.iter().map(path).collect::<Result<Vec<_>>>();
    match geometry["type"].as_str() {
        Some("Point") if coordinates.as_array().is_some_and(Vec::is_empty) => {}
        Some("Point") => shape.points.push(position(coordinates)?),
        Some("MultiPoint") => shape.points.extend(path(coordinates)?),
        Some("LineString") => shape.lines.push(path(coordinates)?),
        Some("MultiLineString") => shape.lines.extend(paths(coordinates)?),
        Some("Polygon") => shape.add_polygon(paths(coordinates)?),
        Some("MultiPolygon") => {
            for polygon in array(coordinates)? {
                shape.add_polygon(paths(polygon)?);
            }
        }
        Some("GeometryCollection") => {
            array(&geometry["geometries"])?
                .iter()
                .try_for_each(|part| add_geometry(shape, part))?;
        }
        _ if geometry.is_null() => {}
        _ => return Err(unexpected("a GeoJSON geometry", geometry)),
    }
    Ok(())
}

fn array(value: &Value) -> Result<&Vec<Value>> {
    value.as_array().ok_or_else(|| unexpected("an array", value))
}

fn position(value: &Value) -> Result<Position> {
    let (x, y) =
        value[0].as_f64().zip(value[1].as_f64()).ok_or_else(|| unexpected("[x, y]", value))?;
    Position::checked(x, y)
}

fn unexpected(expected: &str, found: &Value) -> crate::Error {
    error!(Invalid, "expected {expected}, found {}", quoted(&found.to_string()))
}
