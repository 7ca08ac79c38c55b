//! The instances of G. Reinelt's TSPLIB, without its rounding of distances.

use flp_graph::Vertex;
use flp_model::CostMatrix;

use super::content::Content;
use super::costs;
use super::points::Points;
use crate::context::Context;
use crate::direction::Direction;
use crate::error::{Result, error, quoted};
use crate::georeference::System;
use crate::input::Measure;
use crate::limits::{self, check_count};
use crate::names::Names;
use crate::network::Network;
use crate::text::{Words, for_each_line, number};
use crate::{Input, Position};

/// The radius of the Earth under `GEO`, in kilometres.
const RADIUS: f64 = 6378.388;

/// The length of the way between two points.
type Rule = fn([f64; 3], [f64; 3]) -> f64;

/// What an `EDGE_WEIGHT_TYPE` says.
#[derive(Clone, Copy)]
struct Kind {
    name: &'static str,
    /// `None` for straight lines, and for a matrix.
    rule: Option<Rule>,
}

pub(super) fn parse(text: &str, context: &mut Context<'_>) -> Result<Content> {
    let mut points = Points::new(text.len(), System::default());
    let (mut dimension, mut kind, mut layout) = (None, None::<Kind>, "");
    let (mut section, mut weights) = (String::new(), Vec::new());
    for_each_line(text, |line| {
        if line.starts_with(char::is_alphabetic) {
            let (key, value) = line.split_once([':', ' ', '\t']).unwrap_or((line, ""));
            let value = value.trim_start_matches([':', ' ', '\t']);
            section = key.to_ascii_uppercase();
            match section.as_str() {
                "DIMENSION" => {
                    let count = number::whole(value, "dimension")?;
                    limits::check("points", *dimension.insert(count), limits::VERTICES)?;
                }
                "EDGE_WEIGHT_TYPE" if kind.is_none() => kind = Some(Kind::named(value)?),
                "EDGE_WEIGHT_FORMAT" => layout = value,
                _ => {}
            }
            if kind.is_some_and(|kind| kind.rule.is_some() || kind.name == "EXPLICIT") {
                limits::check(
                    "points with stored distances",
                    dimension.unwrap_or(0),
                    limits::TSPLIB_POINTS,
                )?;
            }
        } else if section == "NODE_COORD_SECTION" && !line.starts_with('#') {
            let kind = kind.ok_or_else(|| missing("EDGE_WEIGHT_TYPE"))?;
            if kind.name != "EXPLICIT" {
                kind.read_point(line, &mut points)?;
            }
        } else if section == "EDGE_WEIGHT_SECTION" {
            for word in line.split_whitespace() {
                weights.push(number::amount(number::plain(word, "weight")?, "weight")?);
            }
        }
        Ok(())
    })?;
    let dimension = dimension.ok_or_else(|| missing("DIMENSION"))?;
    let kind = kind.ok_or_else(|| missing("EDGE_WEIGHT_TYPE"))?;
    if kind.name == "EXPLICIT" {
        return matrix(dimension as usize, layout, &weights).map(Content::from);
    }
    check_count("points", dimension, points.names.len())?;
    match kind.rule {
        Some(rule) => Ok(complete_graph(points, kind.name, rule).into()),
        None => points.into_input(context).map(Content::from),
    }
}

impl Kind {
    fn named(name: &str) -> Result<Self> {
        let manhattan: Rule = |a, b| (0..3).map(|axis| (a[axis] - b[axis]).abs()).sum();
        let maximum: Rule = |a, b| (0..3).map(|axis| (a[axis] - b[axis]).abs()).fold(0.0, f64::max);
        let kinds: [(_, Option<Rule>); 10] = [
            ("EUC_2D", None),
            ("CEIL_2D", None),
            ("EUC_3D", None),
            ("MAN_2D", Some(manhattan)),
            ("MAN_3D", Some(manhattan)),
            ("MAX_2D", Some(maximum)),
            ("MAX_3D", Some(maximum)),
            ("ATT", Some(|a, b| (a[0] - b[0]).hypot(a[1] - b[1]) / 10_f64.sqrt())),
            ("GEO", Some(great_circle)),
            ("EXPLICIT", None),
        ];
        let found = kinds.into_iter().find(|kind| kind.0.eq_ignore_ascii_case(name));
        found.map(|(name, rule)| Self { name, rule }).ok_or_else(|| {
            let known = kinds.map(|kind| kind.0).join(", ");
            error!(Unsupported, "the EDGE_WEIGHT_TYPE is {}, and not one of {known}", quoted(name))
        })
    }

    fn read_point(self, line: &str, points: &mut Points) -> Result<()> {
        let has_z = self.name.ends_with("3D");
        let mut words = Words::new(line, if has_z { "ID X Y Z" } else { "ID X Y" });
        let id = words.word()?;
        let mut at = Position::new(words.coordinate()?, words.coordinate()?);
        if self.name == "GEO" {
            // The latitude comes first, and 38.24 is 38 degrees and 24 minutes.
            let degrees = |value: f64| value.trunc() + value.fract() * 100.0 / 60.0;
            at = Position::new(degrees(at.y), degrees(at.x)).check_degrees()?;
        }
        points.add(Some(id), at, has_z.then(|| words.coordinate()).transpose()?)?;
        words.end()
    }
}

fn great_circle(a: [f64; 3], b: [f64; 3]) -> f64 {
    let half = |axis: usize| ((a[axis] - b[axis]).to_radians() / 2.0).sin().powi(2);
    let haversine = half(1) + a[1].to_radians().cos() * b[1].to_radians().cos() * half(0);
    2.0 * RADIUS * haversine.clamp(0.0, 1.0).sqrt().asin()
}

/// Every rule is a metric, so no path is shorter than the edge between its ends.
fn complete_graph(points: Points, name: &str, rule: Rule) -> Network {
    let Points { names, positions, heights, .. } = points;
    let place = |vertex: Vertex| {
        let at = positions[vertex.index()];
        [at.x, at.y, heights.get(vertex.index()).copied().unwrap_or(0.0)]
    };
    let mut network = Network::default();
    for a in Vertex::all(names.len()) {
        Vertex::all(a.index())
            .for_each(|b| network.add_edge(b, a, rule(place(a), place(b)), Direction::Both));
    }
    let is_geographic = name == "GEO";
    network.measure =
        Measure { words: format!("TSPLIB's {name}"), unit: is_geographic.then(|| "km".to_owned()) };
    (network.names, network.positions, network.system.degrees) = (names, positions, is_geographic);
    network
}

/// Stated distances need obey no triangle inequality, so each place is a client and a site.
fn matrix(size: usize, layout: &str, weights: &[f64]) -> Result<Input> {
    // Half of a symmetric matrix by columns is the other half by rows.
    let columns: fn(usize, usize) -> std::ops::Range<usize> = match &*layout.to_ascii_uppercase() {
        "FULL_MATRIX" => |_, size| 0..size,
        "UPPER_ROW" | "LOWER_COL" => |row, size| row + 1..size,
        "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, size| row..size,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
        "" => return Err(missing("EDGE_WEIGHT_FORMAT")),
        _ => {
            return Err(error!(
                Unsupported,
                "the EDGE_WEIGHT_FORMAT {} is not known",
                quoted(layout)
            ));
        }
    };
    let stated: usize = (0..size).map(|row| columns(row, size).len()).sum();
    check_count("weights", stated as u64, weights.len())?;
    let mut rows = vec![0.0; size * size];
    let cells = (0..size).flat_map(|row| columns(row, size).map(move |column| (row, column)));
    // Some files fill the diagonal with a large number, to keep a tour off it.
    for ((row, column), &weight) in cells.zip(weights).filter(|((row, column), _)| row != column) {
        rows[row * size + column] = weight;
        if stated < size * size {
            rows[column * size + row] = weight;
        }
    }
    let names = Names::from_one(size)?;
    costs::into_input(
        CostMatrix::from_rows(size, size, &rows),
        [names.clone(), names],
        Measure::default(),
    )
}

fn missing(key: &str) -> crate::Error {
    error!(Invalid, "the header has no {key} line")
}
