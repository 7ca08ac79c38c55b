//! One module per format, and the choice between them.

pub(crate) mod content;
pub(crate) mod costs;
mod dimacs;
pub(crate) mod edges;
#[cfg(feature = "graphml")]
mod graphml;
#[cfg(feature = "graphml")]
mod graphml_keys;
#[cfg(feature = "ros")]
mod image;
mod lines;
pub(crate) mod movingai;
pub(crate) mod nodes;
pub(crate) mod orlib;
#[cfg(feature = "osm")]
mod osm;
pub(crate) mod points;
#[cfg(feature = "ros")]
mod ros;
mod tntp;
mod tsplib;

use crate::context::Context;
use crate::error::{Result, error, with_feature};
use crate::table::{Header, Placement, Sheet, Table, titles};
use crate::text::starts_with_ignoring_case;
use crate::{Format, ReadOptions, Role, layers};
use content::Content;

pub(crate) fn parse(bytes: Vec<u8>, context: &mut Context<'_>) -> Result<Content> {
    let (extension, options) = (context.source.extension(), context.options);
    let named = options.format.or(by_extension(&extension));
    let is_pbf = bytes.get(6..15) == Some(b"OSMHeader");
    if is_pbf && options.format.is_none_or(|it| it == Format::Osm)
        || extension == "pbf" && named == Some(Format::Osm)
    {
        check_options(options, Some(Format::Osm))?;
        return with_feature!("osm", osm::pbf::parse(&bytes, context).map(Content::from));
    }
    let text = match layers::open(bytes, context)? {
        Sheet::Text(text) => text,
        layer => return parse_rows(layer, context),
    };
    let format = named.map_or_else(|| by_content(&text, &extension), |it| Ok(Some(it)))?;
    let format = match format {
        Some(Format::GeoJson) => return parse_rows(layers::from_geojson(text)?, context),
        None | Some(Format::Edges | Format::Points | Format::Table | Format::Matrix) => {
            let is_json = format.is_some() && layers::is_json(&text);
            return parse_rows(
                if is_json { layers::from_geojson(text)? } else { Sheet::Text(text) },
                context,
            );
        }
        Some(format) => format,
    };
    check_options(options, Some(format))?;
    match format {
        Format::MovingAi => movingai::parse_map(text, options).map(Content::from),
        Format::Dimacs => dimacs::parse_graph(&text).map(Content::from),
        Format::OrLibrary => orlib::parse(&text).map(Content::from).map_err(|error| {
            error.with_note("the file was read as OR-Library; an edge list needs a header")
        }),
        Format::Tntp => tntp::parse(&text, context).map(Content::from),
        Format::GraphMl => {
            with_feature!("graphml", graphml::parse(&text, context).map(Content::from))
        }
        Format::Osm => with_feature!("osm", osm::xml::parse(&text, context).map(Content::from)),
        Format::Ros => with_feature!("ros", ros::parse(&text, context).map(Content::from)),
        _ => tsplib::parse(&text, context),
    }
}

/// Reads text, a sheet or a layer as what its columns and its geometry make it.
fn parse_rows(sheet: Sheet, context: &mut Context<'_>) -> Result<Content> {
    let options = context.options;
    let format = match options.format {
        Some(format @ (Format::Edges | Format::Points | Format::Table | Format::Matrix)) => {
            Some(format)
        }
        _ => {
            let wanted = "the columns x and y or lon and lat (points), source and target (edges), \
                          or client, site and cost (a table), or else `--format matrix`";
            let is_header = |header: &Header| by_titles(header, options);
            match Table::find(&sheet, (wanted, &[Role::X, Role::Y]), context, is_header) {
                Ok((table, Format::Points)) if lines::are_in(&table) => {
                    check_options(options, None)?;
                    return lines::parse(table, context).map(Content::from);
                }
                Ok((_, format)) => Some(format),
                Err(_) if costs::is_matrix(&sheet, context) => Some(Format::Matrix),
                Err(error) => return Err(error),
            }
        }
    };
    check_options(options, format)?;
    match format {
        Some(Format::Edges) => edges::parse(&sheet, context).map(Content::from),
        Some(Format::Table) => costs::parse_table(sheet, context).map(Content::from),
        Some(Format::Matrix) => costs::parse_matrix(sheet, context).map(Content::from),
        _ => points::parse(&sheet, context).map(Content::from),
    }
}

/// What the user named comes first, then geometry, then the usual titles. Lines count as points
/// here, until the rows have been seen.
fn by_titles(header: &Header, options: &ReadOptions) -> Option<Format> {
    let is_chosen = |roles: &[Role]| roles.iter().any(|&role| header.chosen(role).is_some());
    let is_placed = Placement::of(header, false).is_some();
    let has_ends = header.pair([Role::Source, Role::Target], titles::ENDS).is_some();
    let is_pgrouting = header.known(&["reversecost"]).is_some() && !options.first_release;
    let has_sides = header.pair([Role::Client, Role::Site], titles::CLIENT_AND_SITE).is_some();
    Some(match () {
        () if is_chosen(&[Role::Client, Role::Site]) && costs::sides(header).is_some() => {
            Format::Table
        }
        () if has_ends && (is_chosen(&[Role::Source, Role::Target]) || is_pgrouting) => {
            Format::Edges
        }
        () if is_placed && (header.has_shapes || is_chosen(&[Role::X, Role::Lon])) => {
            Format::Points
        }
        () if has_ends => Format::Edges,
        () if has_sides && (!is_placed || header.column(Role::Cost, titles::COST).is_some()) => {
            Format::Table
        }
        () if is_placed => Format::Points,
        () => return None,
    })
}

/// An option that the format would ignore is a mistake. No format stands for a layer of lines.
pub(crate) fn check_options(options: &ReadOptions, format: Option<Format>) -> Result<()> {
    use Format::{Edges, GraphMl, Osm, Ros, Table, Tntp};
    let has_costs = matches!(format, None | Some(Edges | Table | GraphMl | Tntp | Osm));
    let (option, needs) = if options.cost.is_some() && !has_costs {
        ("cost", "a network whose edges have attributes, or a table of costs")
    } else if options.network.is_some() && format != Some(Osm) {
        ("network", "an OpenStreetMap extract")
    } else if options.image.is_some() && format != Some(Ros) {
        ("image", "a ROS map")
    } else if options.unknown.is_some() && format != Some(Ros) {
        ("unknown", "a ROS map")
    } else if options.join.is_some() && format.is_some() {
        ("join", "a layer of lines")
    } else {
        return Ok(());
    };
    Err(error!(Invalid, "the `{option}` option needs {needs}: leave it out"))
}

fn by_extension(extension: &str) -> Option<Format> {
    Some(match extension {
        "map" => Format::MovingAi,
        "gr" => Format::Dimacs,
        "tsp" | "atsp" => Format::Tsplib,
        "tntp" => Format::Tntp,
        "graphml" => Format::GraphMl,
        "geojson" => Format::GeoJson,
        "pbf" | "osm" => Format::Osm,
        "yaml" | "yml" => Format::Ros,
        _ => return None,
    })
}

/// The format that a text's first lines give away; `None` leaves it to be a table.
fn by_content(text: &str, extension: &str) -> Result<Option<Format>> {
    let head = || text.lines().map(str::trim).filter(|line| !line.is_empty()).take(100);
    let has = |start: &str| head().any(|line| starts_with_ignoring_case(line, start));
    let first = head().next().unwrap_or_default();
    let opens =
        |tag| head().any(|line| line.get(..line.len().min(500)).is_some_and(|it| it.contains(tag)));
    Ok(match first.as_bytes() {
        _ if matches!(extension, "csv" | "tsv") => None,
        _ if has("<number of ") => Some(Format::Tntp),
        [b'<', ..] if opens("<osm") && !opens("<graphml") => Some(Format::Osm),
        [b'<', ..] => Some(Format::GraphMl),
        _ if layers::is_json(text) => Some(Format::GeoJson),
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
    })
}
