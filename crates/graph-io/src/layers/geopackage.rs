//! The feature and attribute tables of an OGC GeoPackage, which is an SQLite database.

use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OptionalExtension};

use super::choose::choose;
use crate::context::Context;
use crate::error::{Result, error, quoted};
use crate::geometry::shape::Shape;
use crate::geometry::wkb;
use crate::table::cells::Cells;
use crate::{Crs, Error, limits};

pub(super) fn parse(bytes: Vec<u8>, context: &mut Context<'_>) -> Result<Cells> {
    read(bytes, context).map_err(|failure| failure.0)
}

fn read(mut bytes: Vec<u8>, context: &mut Context<'_>) -> Result<Cells, Failure> {
    // These two bytes ask for a write-ahead log, which a database in memory cannot have.
    if let Some(versions @ [2, 2]) = bytes.get_mut(18..20) {
        versions.fill(1);
        if context.companion("gpkg-wal")?.is_some_and(|log| !log.is_empty()) {
            context.warn(
                "its latest edits are still in the -wal file: close the program that has it open",
            );
        }
    }
    let (database, size) = (open(&bytes)?, bytes.len());
    drop(bytes);
    let names = layers(&database)?;
    let name = &names[choose(&names, "layer", context)?];
    let geometry = geometry_column(&database, name)?;

    let mut select =
        database.prepare(&format!("SELECT * FROM \"{}\"", name.replace('"', "\"\"")))?;
    let mut cells = Cells::default();
    let titles = column_titles(&database, name)?;
    let shapes_at = geometry.as_ref().map(|(column, _)| {
        let found = titles.iter().position(|title| title.eq_ignore_ascii_case(column));
        found.ok_or_else(|| {
            error!(Invalid, "the layer lacks its geometry column {}", quoted(column))
        })
    });
    let shapes_at = shapes_at.transpose()?;
    if let Some((_, system)) = geometry {
        cells.crs = crs(&database, system)?;
    }
    let (mut rows, mut shapes, mut blobs) = (select.query([])?, Vec::new(), 0);
    while let Some(row) = rows.next()? {
        let number = cells.row_count() + 1;
        for column in 0..titles.len() {
            match row.get_ref(column)? {
                ValueRef::Blob(blob) if shapes_at == Some(column) => {
                    blobs += blob.len() as u64;
                    shapes.push(shape(blob).map_err(|error| error.at("feature", number))?);
                }
                _ if shapes_at == Some(column) => shapes.push(Shape::default()),
                ValueRef::Integer(value) => cells.push(column, &value.to_string(), true),
                ValueRef::Real(value) => cells.push(column, &value.to_string(), true),
                ValueRef::Text(text) => cells.push(column, &String::from_utf8_lossy(text), false),
                ValueRef::Null | ValueRef::Blob(_) => {}
            }
        }
        cells.end_row(number);
        // Damaged pages and computed columns can give more than the file holds.
        limits::check("rows", number as u64, size as u64)?;
        limits::check_expansion(size as u64, cells.bytes() + blobs)?;
    }
    (cells.titles, cells.row_noun) = (Some(titles), Some("feature"));
    cells.shapes = shapes_at.map(|_| shapes);
    Ok(cells)
}

/// A read-only copy in memory, which runs none of the file's own queries.
fn open(bytes: &[u8]) -> Result<Connection, Failure> {
    let mut database = Connection::open_in_memory()?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, bytes.len().clamp(1 << 16, 1 << 30) as i32)?;
    database.deserialize_read_exact(MAIN_DB, bytes, bytes.len(), true)?;
    Ok(database)
}

fn layers(database: &Connection) -> Result<Vec<String>, Failure> {
    let query =
        "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')";
    let mut select = database.prepare(query)?;
    let names = select.query_map([], |row| row.get(0))?.take(limits::LAYERS as usize + 1);
    let mut names = names.collect::<Result<Vec<String>, _>>()?;
    limits::check("layers", names.len() as u64, limits::LAYERS)?;
    // QGIS keeps its colours there.
    names.retain(|name| name != "layer_styles");
    Ok(names)
}

/// The titles in the order of `SELECT *`. A statement's own would panic on one that is not UTF-8.
fn column_titles(database: &Connection, layer: &str) -> Result<Vec<String>, Failure> {
    let mut select =
        database.prepare("SELECT name FROM pragma_table_xinfo(?1) WHERE hidden != 1")?;
    Ok(select.query_map([layer], |row| row.get(0))?.collect::<Result<_, _>>()?)
}

/// The title of a layer's geometry and the id of its system. A table of attributes has none.
fn geometry_column(database: &Connection, layer: &str) -> Result<Option<(String, i64)>, Failure> {
    if !database.table_exists(None, "gpkg_geometry_columns")? {
        return Ok(None);
    }
    let query =
        "SELECT column_name, srs_id FROM gpkg_geometry_columns WHERE lower(table_name) = lower(?1)";
    Ok(database.query_row(query, [layer], |row| Ok((row.get(0)?, row.get(1)?))).optional()?)
}

fn crs(database: &Connection, system: i64) -> Result<Option<Crs>, Failure> {
    let query = "SELECT organization || ':' || organization_coordsys_id, definition \
                 FROM gpkg_spatial_ref_sys WHERE srs_id = ?1";
    let found = database.query_row(query, [system], |row| Ok([row.get(0)?, row.get(1)?]));
    let Some([code, definition]): Option<[String; 2]> = found.optional()? else { return Ok(None) };
    // The ids -1 and 0 stand for no system, and GDAL has one more of its own.
    if system <= 0 || definition.contains("Undefined") {
        return Ok(None);
    }
    let by_code = Crs::named(&code);
    let by_definition = || Some(Crs::named(&definition)).filter(Crs::is_known);
    Ok(Some(if by_code.is_known() { by_code } else { by_definition().unwrap_or(by_code) }))
}

/// Well-known binary follows a header of eight bytes and an envelope, whose size the flags give.
fn shape(blob: &[u8]) -> Result<Shape> {
    let binary = match blob {
        [b'G', b'P', _, flags, ..] => {
            let envelope = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7));
            envelope.and_then(|envelope| blob.get(8 + envelope..))
        }
        _ => None,
    };
    Ok(wkb::parse(binary.ok_or_else(|| error!(Invalid, "the geometry is damaged"))?)?.0)
}

/// An error of either kind. Converting directly would put SQLite's into the public interface.
struct Failure(Error);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl From<rusqlite::Error> for Failure {
    fn from(cause: rusqlite::Error) -> Self {
        let cause = quoted(&cause.to_string());
        Self(error!(
            Invalid,
            "the GeoPackage cannot be read ({cause}): export the layer again, as a table and not a view"
        ))
    }
}
