//! Excel workbooks. A formula counts with the value that was saved beside it.

use std::io::{self, Cursor};
use std::panic::catch_unwind;

use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsx};

use super::archive::Archive;
use super::choose::choose;
use crate::context::Context;
use crate::error::{Result, error, listed};
use crate::limits;
use crate::table::cells::Cells;
use crate::table::titles::normalise;

/// The names of sheets that describe the others.
const NOTES: [&str; 7] =
    ["readme", "notes", "about", "info", "metadata", "instructions", "contents"];

pub(super) fn parse_xlsx(bytes: &[u8], context: &mut Context<'_>) -> Result<Cells> {
    let mut archive = Archive::open(bytes)?;
    if !archive.names.iter().any(|name| name.to_ascii_lowercase().ends_with("workbook.xml")) {
        return Err(error!(
            Unsupported,
            "this zip archive holds {}, and neither a shapefile nor an .xlsx workbook: unpack it, \
             or save the sheet as CSV",
            listed(&archive.names)
        ));
    }
    // calamine does not bound what it unpacks.
    (0..archive.names.len()).try_for_each(|index| archive.unpack(index, &mut io::sink()))?;

    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().to_vec();
    let each_cell = |name: &str, visit: &mut Visit<'_>| {
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            if !visit(cell.get_position(), &cell.get_value().clone().into())? {
                break;
            }
        }
        Ok(())
    };
    read_sheet(&sheets, bytes.len(), each_cell, context)
}

pub(super) fn parse_xls(bytes: &[u8], context: &mut Context<'_>) -> Result<Cells> {
    let mut options = XlsOptions::default();
    options.max_cells = bytes.len().max(limits::XLS_FREE_CELLS);
    // calamine reads every sheet at once, and panics at some records that end too soon.
    let opened = catch_unwind(|| Xls::new_with_options(Cursor::new(bytes), options));
    let mut workbook = opened.map_err(|_| damaged("a record is malformed"))?.map_err(damaged)?;
    let sheets = workbook.sheets_metadata().to_vec();
    let each_cell = |name: &str, visit: &mut Visit<'_>| {
        let range = workbook.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            if !visit((top + row as u32, left + column as u32), value)? {
                break;
            }
        }
        Ok(())
    };
    read_sheet(&sheets, bytes.len(), each_cell, context)
}

/// Takes a cell with its row and column, and answers whether it wants more.
type Visit<'a> = dyn FnMut((u32, u32), &Data) -> Result<bool> + 'a;

fn read_sheet(
    sheets: &[calamine::Sheet],
    file_size: usize,
    mut each_cell: impl FnMut(&str, &mut Visit<'_>) -> Result<()>,
    context: &mut Context<'_>,
) -> Result<Cells> {
    limits::check("sheets", sheets.len() as u64, limits::LAYERS)?;
    let mut names = Vec::new();
    for sheet in sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        let is_named = context.options.layers.iter().any(|layer| layer.name == sheet.name);
        let mut is_blank = true;
        if sheet.visible == SheetVisible::Visible || is_named {
            each_cell(&sheet.name, &mut |_, value| {
                is_blank = *value == Data::Empty;
                Ok(is_blank)
            })?;
        }
        names.extend((!is_blank).then(|| sheet.name.clone()));
    }

    let is_notes = |name: &String| {
        NOTES.contains(&normalise(name).as_str())
            && !context.options.layers.iter().any(|it| it.name == *name)
    };
    if !names.iter().all(is_notes) {
        names.retain(|name| !is_notes(name));
    }

    let (mut cells, mut current) = (Cells::default(), None);
    cells.row_noun = Some("row");
    each_cell(&names[choose(&names, "sheet", context)?], &mut |(row, column), value| {
        if let Some(before) = current.replace(row).filter(|&before| before != row) {
            cells.end_row(before as usize + 1);
        }
        limits::check("columns", u64::from(column) + 1, limits::COLUMNS)?;
        let column = column as usize;
        match value {
            Data::String(text) => cells.push(column, text, false),
            Data::Int(_) | Data::Float(_) => cells.push(column, &value.to_string(), true),
            // Its number counts days, and is rarely what was typed.
            Data::DateTime(days) => cells.push(column, &format!("date or time {days}"), false),
            other => cells.push(column, &other.to_string(), false),
        }
        // Many cells may share one long string.
        limits::check_expansion(file_size as u64, cells.bytes()).map(|()| true)
    })?;
    cells.end_row(current.map_or(1, |row| row as usize + 1));
    Ok(cells)
}

fn damaged(cause: impl std::fmt::Display) -> crate::Error {
    let cause = crate::error::quoted(&cause.to_string());
    error!(Invalid, "the workbook is damaged or locked ({cause}): save the sheet again, or as CSV")
}
