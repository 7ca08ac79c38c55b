//! One module per format, and the choice between them.

pub(crate) mod content;
#[cfg(any(feature = "geojson", feature = "graphml"))]
pub(crate) mod crs;
mod dimacs;
pub(crate) mod edges;
#[cfg(feature = "geojson")]
pub(crate) mod features;
#[cfg(feature = "geojson")]
mod geojson;
#[cfg(feature = "graphml")]
mod graphml;
#[cfg(feature = "ros")]
mod image;
pub(crate) mod movingai;
pub(crate) mod nodes;
pub(crate) mod orlib;
#[cfg(feature = "osm")]
mod osm;
#[cfg(feature = "osm")]
mod pbf;
pub(crate) mod points;
#[cfg(feature = "ros")]
mod ros;
mod tsplib;

use crate::context::Context;
use crate::error::{Result, error, with_feature};
use crate::text::{Table, columns, decode, starts_with_ignoring_case};
use crate::{Format, ReadOptions};
use content::Content;
use points::Axes;

pub(crate) fn parse(bytes: Vec<u8>, context: &mut Context<'_>) -> Result<Content> {
    let extension = context.source.extension();
    let is_pbf = bytes.get(6..15) == Some(b"OSMHeader");
    let named =
        context.options.format.or(is_pbf.then_some(Format::Osm)).or(by_extension(&extension));
    let (text, binary) = match named {
        Some(Format::Osm) => (String::new(), bytes),
        _ => (decode(bytes, context)?, Vec::new()),
    };
    let format = named.map_or_else(|| by_content(&text, &extension), Ok)?;
    check_options(context.options, format)?;
    match format {
        Format::Edges => edges::parse(&text, context).map(Content::Network),
        Format::Points => points::parse(&text, context).map(Content::Points),
        Format::MovingAi => movingai::parse_map(&text).map(|map| Content::Map(map, None)),
        Format::Dimacs => dimacs::parse_graph(&text).map(Content::Network),
        Format::OrLibrary => orlib::parse(&text).map(Content::Network).map_err(|error| {
            error.with_note("the file was read as OR-Library; an edge list needs a header")
        }),
        Format::Tsplib => tsplib::parse(&text).map(Content::Points),
        Format::GraphMl => {
            with_feature!("graphml", graphml::parse(&text, context).map(Content::Network))
        }
        Format::GeoJson => with_feature!("geojson", geojson::parse(&text, context)),
        Format::Osm => with_feature!("osm", osm::parse(&binary, context).map(Content::Network)),
        Format::Ros => with_feature!(
            "ros",
            ros::parse(&text, context).map(|(map, frame)| Content::Map(map, Some(frame)))
        ),
    }
}

/// An option that the format would ignore is a mistake.
fn check_options(options: &ReadOptions, format: Format) -> Result<()> {
    let has_costs = matches!(format, Format::Edges | Format::GraphMl | Format::GeoJson);
    let (option, needs) = if options.cost.is_some() && !has_costs {
        ("cost", "an edge list, GraphML or GeoJSON")
    } else if options.network.is_some() && format != Format::Osm {
        ("network", "an OpenStreetMap extract")
    } else if options.image.is_some() && format != Format::Ros {
        ("image", "a ROS map")
    } else {
        return Ok(());
    };
    Err(error!(Invalid, "the `{option}` option needs {needs}: leave it out"))
}

fn by_extension(extension: &str) -> Option<Format> {
    Some(match extension {
        "map" => Format::MovingAi,
        "gr" => Format::Dimacs,
        "tsp" => Format::Tsplib,
        "graphml" => Format::GraphMl,
        "geojson" => Format::GeoJson,
        "pbf" => Format::Osm,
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
        _ if has("height ") && has("width ") => Some(Format::MovingAi),
        _ if has("p sp") => Some(Format::Dimacs),
        _ if has("edge_weight_type") => Some(Format::Tsplib),
        _ if has("image:") => Some(Format::Ros),
        _ if orlib::has_integers(first, 3) => Some(Format::OrLibrary),
        _ if head()
            .zip(1..=3)
            .filter(|&(line, count)| orlib::has_integers(line, count))
            .count()
            == 3 =>
        {
            return Err(error!(
                Unsupported,
                "only the library reads a file of capacitated problems, with `read_capacitated`"
            ));
        }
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
