//! One module per format, and the choice between them.

pub(crate) mod content;
mod costs;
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
    let format = named.map_or_else(|| by_content(&text, &extension, context), Ok)?;
    check_options(context.options, format)?;
    match format {
        Format::Edges => edges::parse(&text, context).map(Content::Network),
        Format::Points => points::parse(&text, context).map(Content::Points),
        Format::Table => costs::parse_table(&text, context).map(|it| Content::Costs(it.into())),
        Format::Matrix => costs::parse_matrix(&text, context).map(|it| Content::Costs(it.into())),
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
    let has_costs =
        matches!(format, Format::Edges | Format::Table | Format::GraphMl | Format::GeoJson);
    let (option, needs) = if options.cost.is_some() && !has_costs {
        ("cost", "an edge list, a table of costs, GraphML or GeoJSON")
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

fn by_content(text: &str, extension: &str, context: &Context<'_>) -> Result<Format> {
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
    let format = |table: &Table<'_>| match table {
        _ if table.pair(columns::ENDS).is_some() => Some(Format::Edges),
        _ if costs::is_table(table, context) => Some(Format::Table),
        _ => Axes::of(table).map(|_| Format::Points),
    };
    let wanted = "the columns source and target (edges), or x and y, or lon and lat (points), or \
                  client, site and cost (a table)";
    match Table::find(text, wanted, |table| format(table).is_some()) {
        Ok(table) => Ok(format(&table).unwrap_or(Format::Points)),
        Err(_) if costs::is_matrix(text) => Ok(Format::Matrix),
        Err(error) => Err(error.with_note("for a matrix of costs, use `--format matrix`")),
    }
}
