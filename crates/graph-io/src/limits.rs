//! Limits on size and nesting, set well above real inputs. `docs/formats.md` lists them.

use crate::error::{Result, error};

/// The bytes of one file, after decompression.
pub(crate) const FILE_BYTES: u64 = 8 << 30;

/// Compressed data may grow to `FREE_EXPANSION` bytes plus `EXPANSION` times its own size.
const EXPANSION: u64 = 100;
const FREE_EXPANSION: u64 = 128 << 20;

/// The vertices of a network or point set, and the cells of a map.
pub(crate) const VERTICES: u64 = 1_000_000_000;

/// How many vertices a header may declare beyond those that its edges could touch.
pub(crate) const ISOLATED_VERTICES: u64 = 1_000_000;

/// The bytes of one id.
pub(crate) const NAME_BYTES: u64 = 1024;

/// The bytes of one line of a table.
pub(crate) const LINE_BYTES: usize = 16 << 20;

/// The bytes of a table's header.
pub(crate) const HEADER_BYTES: usize = 1 << 18;

/// How many lines of titles and notes may come before the header.
pub(crate) const PREAMBLE_LINES: usize = 100;

/// The columns of a sheet, as in Excel, and the properties of a layer.
pub(crate) const COLUMNS: u64 = 16_384;

/// The sheets of a workbook, and the layers of a GeoPackage.
pub(crate) const LAYERS: u64 = 10_000;

/// The rectangle around an `.xls` sheet's cells may hold so many, or one per byte of the file.
pub(crate) const XLS_FREE_CELLS: usize = 1 << 20;

/// The points of a TSPLIB file whose distances have to be stored.
pub(crate) const TSPLIB_POINTS: u64 = 5000;

/// The budget of work that could grow with the square of the segments, such as joining them.
pub(crate) fn pairs_among(segments: usize) -> u64 {
    1_000_000 + 200 * segments as u64
}

/// How deep XML elements, and JSON or YAML collections, may nest.
const NESTING: u64 = 100;

/// The bytes of a ROS map's description.
pub(crate) const YAML_BYTES: u64 = 1 << 20;

/// The size that one compressed block of a PBF file may grow to. The format itself allows 32 MiB.
pub(crate) fn block_bytes(packed: u64) -> u64 {
    ((1 << 20) + EXPANSION * packed).min(32 << 20)
}

pub(crate) fn check_nesting(depth: usize) -> Result<()> {
    check("levels of nesting", depth as u64, NESTING)
}

/// Parsers of well-known text call themselves for each bracket.
pub(crate) fn check_brackets(text: &str) -> Result<()> {
    let depths = text.bytes().scan(0_usize, |depth, byte| {
        *depth = match byte {
            b'(' | b'[' => *depth + 1,
            b')' | b']' => depth.saturating_sub(1),
            _ => *depth,
        };
        Some(*depth)
    });
    check_nesting(depths.max().unwrap_or(0))
}

pub(crate) fn check_cells(width: u64, height: u64) -> Result<()> {
    check("cells", width.max(1).saturating_mul(height.max(1)), VERTICES)
}

pub(crate) fn check(what: &str, count: u64, limit: u64) -> Result<()> {
    match count <= limit {
        true => Ok(()),
        false => Err(error!(TooLarge, "{count} {what} are more than the limit of {limit}")),
    }
}

pub(crate) fn check_expansion(packed: u64, unpacked: u64) -> Result<()> {
    match unpacked <= FREE_EXPANSION + EXPANSION * packed {
        true => Ok(()),
        false => Err(error!(
            TooLarge,
            "{packed} compressed bytes expand to {unpacked}, more than the limit of {} MiB plus \
             {EXPANSION} times their size; if the file is sound, store it uncompressed",
            FREE_EXPANSION >> 20
        )),
    }
}

/// Fails unless a file has as many items as its header says.
pub(crate) fn check_count(what: &str, stated: u64, found: usize) -> Result<()> {
    match (found as u64).cmp(&stated) {
        std::cmp::Ordering::Equal => Ok(()),
        order => Err(error!(
            Invalid,
            "the header promises {stated} {what}, but the file has {found}: {}",
            if order.is_lt() { "it may be truncated" } else { "correct the header" }
        )),
    }
}
