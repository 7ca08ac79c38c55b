//! The features of a GeoJSON document (RFC 7946), one at a time.

use std::collections::BTreeMap;

use serde_json::value::RawValue;
use serde_json::{Deserializer, Value};

use crate::error::{Result, error, quoted};
use crate::text::columns::{self, normalise};
use crate::text::{line_at, number};
use crate::{Position, limits};

/// A document whose features have been found but not parsed, so that they take little memory.
pub(crate) struct Features<'a> {
    text: &'a str,
    features: Vec<&'a RawValue>,
    /// What the `crs` member of the 2008 specification names. GDAL still writes it.
    pub(crate) crs: Option<String>,
}

impl<'a> Features<'a> {
    /// Takes a collection, a feature, a bare geometry, or one of those on each line.
    pub(crate) fn find(text: &'a str) -> Result<Self> {
        check_nesting(text)?;
        let mut found = Self { text, features: Vec::new(), crs: None };
        for object in Deserializer::from_str(text).into_iter::<&RawValue>() {
            let object = object.map_err(|error| {
                error!(Invalid, "{} at column {}", malformed(&error), error.column())
                    .on_line(error.line())
            })?;
            let members: BTreeMap<String, &RawValue> = found.parse(object)?;
            if let Some(crs) = members.get("crs") {
                found.crs =
                    found.parse::<Value>(crs)?["properties"]["name"].as_str().map(str::to_owned);
            }
            match members.get("features") {
                Some(features) => found.features.append(&mut found.parse(features)?),
                None => found.features.push(object),
            }
        }
        Ok(found)
    }

    /// Calls `visit` with each feature, and gives its errors the line where the feature starts.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(&Feature) -> Result<()>) -> Result<()> {
        self.features.iter().try_for_each(|raw| {
            visit(&Feature(self.parse(raw)?)).map_err(|error| error.on_line(self.line_of(raw)))
        })
    }

    fn parse<T: serde::Deserialize<'a>>(&self, raw: &'a RawValue) -> Result<T> {
        serde_json::from_str(raw.get())
            .map_err(|error| malformed(&error).on_line(self.line_of(raw)))
    }

    fn line_of(&self, raw: &RawValue) -> usize {
        line_at(self.text.as_bytes(), raw.get().as_ptr().addr() - self.text.as_ptr().addr())
    }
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

/// A feature, or a bare geometry.
pub(crate) struct Feature(Value);

/// What a feature's geometry holds.
#[derive(Default)]
pub(crate) struct Shapes {
    pub(crate) points: Vec<Position>,
    pub(crate) lines: Vec<Vec<Position>>,
}

impl Feature {
    /// Polygons and null geometries have neither points nor lines.
    pub(crate) fn shapes(&self) -> Result<Shapes> {
        let mut shapes = Shapes::default();
        shapes.add(self.0.get("geometry").unwrap_or(&self.0))?;
        Ok(shapes)
    }

    /// The first of these properties that is not null, as text.
    pub(crate) fn property(&self, aliases: &[&str]) -> Option<String> {
        let properties = self.0["properties"].as_object()?;
        aliases.iter().find_map(|alias| {
            let loosely = || properties.iter().find(|(name, _)| normalise(name) == *alias);
            as_text(properties.get(*alias).or_else(|| Some(loosely()?.1))?)
        })
    }

    /// GIS software numbers the features itself, so the user's own property comes first.
    pub(crate) fn id(&self) -> Option<String> {
        self.property(columns::ID).or_else(|| as_text(&self.0["id"]))
    }

    pub(crate) fn amount(&self, aliases: &[&str], what: &str) -> Result<Option<f64>> {
        self.property(aliases)
            .map(|text| number::amount(number::plain(&text, what)?, what))
            .transpose()
    }
}

fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::Null => None,
        Value::String(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
        other => Some(other.to_string()),
    }
}

impl Shapes {
    fn add(&mut self, geometry: &Value) -> Result<()> {
        let coordinates = &geometry["coordinates"];
        let positions =
            |list: &Value| array(list)?.iter().map(position).collect::<Result<Vec<_>>>();
        match geometry["type"].as_str() {
            Some("Point") => self.points.push(position(coordinates)?),
            Some("MultiPoint") => self.points.extend(positions(coordinates)?),
            Some("LineString") => self.lines.push(positions(coordinates)?),
            Some("MultiLineString") => {
                for line in array(coordinates)? {
                    self.lines.push(positions(line)?);
                }
            }
            Some("GeometryCollection") => {
                array(&geometry["geometries"])?.iter().try_for_each(|part| self.add(part))?;
            }
            Some("Polygon" | "MultiPolygon") => {}
            _ if geometry.is_null() => {}
            _ => return Err(unexpected("a GeoJSON geometry", geometry)),
        }
        Ok(())
    }
}

fn array(value: &Value) -> Result<&Vec<Value>> {
    value.as_array().ok_or_else(|| unexpected("an array", value))
}

fn position(value: &Value) -> Result<Position> {
    let (x, y) =
        value[0].as_f64().zip(value[1].as_f64()).ok_or_else(|| unexpected("[x, y]", value))?;
    Ok(Position { x: number::coordinate(x)?, y: number::coordinate(y)? })
}

fn unexpected(expected: &str, found: &Value) -> crate::Error {
    error!(Invalid, "expected {expected}, found {}", quoted(&found.to_string()))
}
