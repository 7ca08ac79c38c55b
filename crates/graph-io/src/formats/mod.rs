//! One module per format, and the choice between them.

mod dimacs;
pub(crate) mod edges;
pub(crate) mod movingai;
pub(crate) mod nodes;
pub(crate) mod orlib;
pub(crate) mod points;
mod tsplib;

use flp_graph::Map;

use crate::Format;
use crate::error::{Result, error};
use crate::network::Network;
use crate::position::Frame;
use crate::read::Context;
use crate::text::{Table, columns, decode};
use points::{Axes, Points};

/// What a file turned out to hold.
pub(crate) enum Content {
    Network(Network),
    Map(Map, Option<Frame>),
    Points(Points),
}

pub(crate) fn parse(bytes: Vec<u8>, context: &mut Context<'_>) -> Result<Content> {
    let options = context.options;
    let text = decode(bytes, context)?;
    let format = match options.format.or_else(|| by_extension(&context.source.extension())) {
        Some(format) => format,
        None => by_content(&text, &context.source.extension())?,
    };
    if options.cost.is_some()
        && !matches!(format, Format::Edges | Format::GraphMl | Format::GeoJson)
    {
        return Err(error!(Invalid, "the `cost` option needs an edge list, GraphML or GeoJSON"));
    }
    if options.network.is_some() {
        return Err(error!(Invalid, "the `network` option needs an OpenStreetMap extract"));
    }
    if options.image.is_some() && format != Format::Ros {
        return Err(error!(Invalid, "the `image` option needs a ROS map"));
    }
    Ok(match format {
        Format::Edges => Content::Network(edges::parse(&text, context)?),
        Format::Points => Content::Points(points::parse(&text, context)?),
        Format::MovingAi => Content::Map(movingai::parse_map(&text)?, None),
        Format::Dimacs => Content::Network(dimacs::parse_graph(&text)?),
        Format::OrLibrary => Content::Network(orlib::parse(&text)?),
        Format::Tsplib => Content::Points(tsplib::parse(&text)?),
        Format::GraphMl => return Err(disabled("graphml")),
        Format::GeoJson => return Err(disabled("geojson")),
        Format::Osm => return Err(disabled("osm")),
        Format::Ros => return Err(disabled("ros")),
    })
}

pub(crate) fn disabled(feature: &str) -> crate::Error {
    error!(
        Unsupported,
        "this build cannot read the format: enable flp-graph-io's `{feature}` feature"
    )
}

fn by_extension(extension: &str) -> Option<Format> {
    Some(match extension {
        "map" => Format::MovingAi,
        "gr" => Format::Dimacs,
        "tsp" => Format::Tsplib,
        "graphml" => Format::GraphMl,
        "geojson" => Format::GeoJson,
        "yaml" | "yml" => Format::Ros,
        _ => return None,
    })
}

fn by_content(text: &str, extension: &str) -> Result<Format> {
    let head = || text.lines().map(str::trim).filter(|line| !line.is_empty()).take(100);
    let has = |start: &str| head().any(|line| starts_with_ignoring_case(line, start));
    let first = head().next().unwrap_or_default();
    let signed = match first.as_bytes() {
        _ if matches!(extension, "csv" | "tsv") => None,
        [b'<', ..] => Some(Format::GraphMl),
        [b'{', ..] => Some(Format::GeoJson),
        _ if has("height") && has("width") => Some(Format::MovingAi),
        _ if has("p sp") => Some(Format::Dimacs),
        _ if has("edge_weight_type") => Some(Format::Tsplib),
        _ if has("image:") => Some(Format::Ros),
        _ if orlib::is_header(first) => Some(Format::OrLibrary),
        _ => None,
    };
    if let Some(format) = signed {
        return Ok(format);
    }
    let is_edges = |table: &Table<'_>| table.pair(columns::ENDS).is_some();
    let wanted = "the columns source and target (edges), or x and y, or lon and lat (points)";
    let table = Table::find(text, wanted, |table| is_edges(table) || Axes::of(table).is_some())?;
    Ok(if is_edges(&table) { Format::Edges } else { Format::Points })
}

pub(crate) fn starts_with_ignoring_case(line: &str, start: &str) -> bool {
    line.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start))
}

/// Fails unless a file has as many items as its header says.
fn check_count(what: &str, stated: u64, found: usize) -> Result<()> {
    match (found as u64).cmp(&stated) {
        std::cmp::Ordering::Equal => Ok(()),
        order => Err(error!(
            Invalid,
            "the header promises {stated} {what}, but the file has {found}: {}",
            if order.is_lt() { "it may be truncated" } else { "correct the header" }
        )),
    }
}
