//! Opens a file that holds rows, whatever program wrote it.

#[cfg(any(feature = "shapefile", feature = "workbook"))]
mod archive;
#[cfg(any(feature = "geopackage", feature = "shapefile", feature = "workbook"))]
mod choose;
#[cfg(feature = "shapefile")]
mod dbase;
#[cfg(feature = "geojson")]
mod geojson;
#[cfg(feature = "geopackage")]
mod geopackage;
#[cfg(feature = "shapefile")]
mod shapefile;
#[cfg(feature = "workbook")]
mod workbook;

use crate::context::Context;
use crate::error::{Result, with_feature};
use crate::table::Sheet;
use crate::text::decode;

/// Opens a binary file by its first bytes, and decodes any other as text.
pub(crate) fn open(bytes: Vec<u8>, context: &mut Context<'_>) -> Result<Sheet> {
    if let Some(frame) = context.source.frame() {
        return Ok(Sheet::Cells(Box::new(frame.to_cells()?)));
    }
    let cells = match bytes[..] {
        [0, 0, 0x27, 0x0a, ..] => with_feature!("shapefile", shapefile::parse(&bytes, context)),
        [b'P', b'K', 3, 4, ..] if holds_shapefile(&bytes) => {
            with_feature!("shapefile", shapefile::parse_zipped(&bytes, context))
        }
        [b'P', b'K', 3, 4, ..] => with_feature!("workbook", workbook::parse_xlsx(&bytes, context)),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            with_feature!("workbook", workbook::parse_xls(&bytes, context))
        }
        _ if bytes.starts_with(b"SQLite format 3\0") => {
            with_feature!("geopackage", geopackage::parse(bytes, context))
        }
        _ if context.source.extension() == "dbf" => {
            with_feature!("shapefile", shapefile::parse_attributes(&bytes, context))
        }
        _ => return decode(bytes, context).map(Sheet::Text),
    };
    cells.map(|cells| Sheet::Cells(Box::new(cells)))
}

/// [`open`] for a file of rows, which is GeoJSON if it looks like it.
pub(crate) fn open_rows(bytes: Vec<u8>, context: &mut Context<'_>) -> Result<Sheet> {
    match open(bytes, context)? {
        Sheet::Text(text) if is_json(&text) => from_geojson(text),
        sheet => Ok(sheet),
    }
}

pub(crate) fn is_json(text: &str) -> bool {
    text.trim_start().starts_with(['{', '\x1e'])
}

pub(crate) fn from_geojson(text: String) -> Result<Sheet> {
    with_feature!("geojson", geojson::parse(text).map(|cells| Sheet::Cells(Box::new(cells))))
}

/// Whether a name in the directory at the end of a zip archive ends in `.shp`.
fn holds_shapefile(zip: &[u8]) -> bool {
    const NAME_LENGTH: usize = 28;
    const NAME: usize = 46;
    let entries =
        (0..zip.len()).rev().take(1 << 20).filter(|&at| zip[at..].starts_with(b"PK\x01\x02"));
    let mut names = entries.filter_map(|at| {
        let length = u16::from_le_bytes(*zip.get(at + NAME_LENGTH..)?.first_chunk()?);
        zip.get(at + NAME..at + NAME + usize::from(length))?.last_chunk::<4>()
    });
    names.any(|ending| ending.eq_ignore_ascii_case(b".shp"))
}
