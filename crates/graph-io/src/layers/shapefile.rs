//! Esri shapefiles: geometry in `.shp`, attributes in `.dbf` and the system in `.prj`.

use std::io::Cursor;

use shapefile::{PolygonRing, ShapeReader};

use super::archive::Archive;
use super::choose::choose;
use super::dbase;
use crate::context::Context;
use crate::error::{Result, error};
use crate::geometry::shape::{Ring, Shape};
use crate::table::cells::Cells;
use crate::{Crs, Position};

/// The files that go with a `.shp`.
const COMPANIONS: [&str; 4] = ["shx", "dbf", "prj", "cpg"];

pub(super) fn parse(shp: &[u8], context: &mut Context<'_>) -> Result<Cells> {
    let [shx, dbf, prj, cpg] = COMPANIONS.map(|extension| context.companion(extension));
    assemble(shp, [shx?, dbf?, prj?, cpg?], context)
}

/// A `.dbf` on its own is a table like any other.
pub(super) fn parse_attributes(dbf: &[u8], context: &mut Context<'_>) -> Result<Cells> {
    let code_page = context.companion("cpg")?;
    Ok(dbase::parse(dbf, code_page.as_deref(), context)?.0)
}

pub(super) fn parse_zipped(bytes: &[u8], context: &mut Context<'_>) -> Result<Cells> {
    let mut archive = Archive::open(bytes)?;
    let paths = archive.names.clone();
    let split = |path: &'_ str| {
        path.rsplit_once('.').map(|(stem, it)| (stem.to_owned(), it.to_ascii_lowercase()))
    };
    // macOS adds a shadow of each file.
    let stems =
        paths.iter().filter(|path| !path.contains("__MACOSX")).filter_map(|path| split(path));
    let stems: Vec<_> = stems.filter(|(_, it)| it == "shp").map(|(stem, _)| stem).collect();
    let bare = |stem: &String| stem.rsplit(['/', '\\']).next().unwrap_or(stem).to_owned();
    let mut names: Vec<_> = stems.iter().map(bare).collect();
    if names.iter().collect::<hashbrown::HashSet<_>>().len() < names.len() {
        names.clone_from(&stems);
    }
    let stem = &stems[choose(&names, "layer", context)?];
    let mut unpack = |extension: &str| {
        let wanted = Some((stem.clone(), extension.to_owned()));
        let Some(index) = paths.iter().position(|path| split(path) == wanted) else {
            return Ok(None);
        };
        let mut bytes = Vec::new();
        archive.unpack(index, &mut bytes).map(|()| Some(bytes))
    };
    let shp = unpack("shp")?.unwrap_or_default();
    let [shx, dbf, prj, cpg] = COMPANIONS.map(unpack);
    assemble(&shp, [shx?, dbf?, prj?, cpg?], context)
}

fn assemble(
    shp: &[u8],
    [shx, dbf, prj, cpg]: [Option<Vec<u8>>; 4],
    context: &mut Context<'_>,
) -> Result<Cells> {
    let mut shapes = shapes(shp, shx.as_deref())?;
    let mut cells = Cells::default();
    if let Some(dbf) = dbf {
        let kept;
        (cells, kept) = dbase::parse(&dbf, cpg.as_deref(), context)?;
        if kept.len() != shapes.len() {
            return Err(error!(
                Invalid,
                "there are {} shapes and {} records in the .dbf file: export the layer again",
                shapes.len(),
                kept.len()
            ));
        }
        let mut kept = kept.into_iter();
        shapes.retain(|_| kept.next() == Some(true));
    } else {
        context.warn("there is no .dbf file beside it, so the shapes have no attributes");
        (cells.titles, cells.row_noun) = (Some(Vec::new()), Some("feature"));
        (1..=shapes.len()).for_each(|number| cells.end_row(number));
    }
    let prj = prj.map(|prj| String::from_utf8_lossy(&prj).replace('\u{feff}', ""));
    cells.crs = prj.filter(|prj| !prj.trim().is_empty()).map(|prj| Crs::named(&prj));
    cells.shapes = Some(shapes);
    Ok(cells)
}

fn shapes(shp: &[u8], shx: Option<&[u8]>) -> Result<Vec<Shape>> {
    check_length(shp, ".shp")?;
    let reader = match shx {
        Some(shx) => {
            check_length(shx, ".shx")?;
            ShapeReader::with_shx(Cursor::new(shp), Cursor::new(shx))
        }
        None => ShapeReader::new(Cursor::new(shp)),
    };
    let (mut shapes, mut bytes) = (Vec::new(), 0);
    for shape in reader.map_err(damaged)?.iter_shapes() {
        let shape = shape.map_err(damaged).and_then(convert);
        let shape = shape.map_err(|error| error.at("feature", shapes.len() + 1))?;
        // An index could lead to one large shape again and again.
        bytes += 16 * shape.positions().count() + 4 * (shape.lines.len() + shape.rings.len());
        if bytes > shp.len() {
            return Err(damaged("the index repeats shapes"));
        }
        shapes.push(shape);
    }
    Ok(shapes)
}

/// The header gives the file's length in words of two bytes.
fn check_length(file: &[u8], extension: &str) -> Result<()> {
    let words = file.get(24..).and_then(<[u8]>::first_chunk).map(|&it| u32::from_be_bytes(it));
    match words.map(|words| 2 * u64::from(words)) {
        Some(stated) if (100..=file.len() as u64).contains(&stated) && stated < 1 << 31 => Ok(()),
        _ => Err(damaged(format_args!("the {extension} file is not as long as it says"))),
    }
}

fn convert(source: shapefile::Shape) -> Result<Shape> {
    use shapefile::Shape as Esri;
    let mut shape = Shape::default();
    // Each kind comes plain, with measures and with heights, as three types with no common trait.
    macro_rules! path {
        ($points:expr) => {
            $points.iter().map(|at| Position::checked(at.x, at.y)).collect::<Result<Vec<_>>>()?
        };
    }
    macro_rules! lines {
        ($line:expr) => {
            for part in $line.parts() {
                shape.lines.push(path!(part));
            }
        };
    }
    macro_rules! rings {
        ($polygon:expr) => {
            for ring in $polygon.rings() {
                let is_hole = matches!(ring, PolygonRing::Inner(_));
                shape.rings.push(Ring { corners: path!(ring.points()), is_hole });
            }
        };
    }
    match source {
        Esri::NullShape => {}
        Esri::Point(point) => shape.points = path!([point]),
        Esri::PointM(point) => shape.points = path!([point]),
        Esri::PointZ(point) => shape.points = path!([point]),
        Esri::Multipoint(many) => shape.points = path!(many.points()),
        Esri::MultipointM(many) => shape.points = path!(many.points()),
        Esri::MultipointZ(many) => shape.points = path!(many.points()),
        Esri::Polyline(line) => lines!(line),
        Esri::PolylineM(line) => lines!(line),
        Esri::PolylineZ(line) => lines!(line),
        Esri::Polygon(polygon) => rings!(polygon),
        Esri::PolygonM(polygon) => rings!(polygon),
        Esri::PolygonZ(polygon) => rings!(polygon),
        Esri::Multipatch(_) => {
            return Err(error!(Unsupported, "the shape is a 3D multipatch: export its footprint"));
        }
    }
    Ok(shape)
}

fn damaged(cause: impl std::fmt::Display) -> crate::Error {
    error!(Invalid, "the shapefile is cut short or damaged ({cause}): copy it again")
}
