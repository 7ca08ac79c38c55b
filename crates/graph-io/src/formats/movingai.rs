//! The maps and scenarios of N. Sturtevant's Moving AI Lab.

use flp_graph::Map;

use crate::context::Context;
use crate::error::{Result, error, quoted};
use crate::limits::check_count;
use crate::text::{Words, for_each_line, number, starts_with_ignoring_case};
use crate::{Input, ReadOptions, limits};

pub(super) fn parse_map(text: String, options: &ReadOptions) -> Result<Input> {
    let (mut width, mut height, mut size) = (None, None, None);
    let (mut free, mut water, mut rows) = (Vec::new(), Vec::new(), 0);
    for_each_line(&text, |line| {
        if line.starts_with("# ") {
            return Ok(());
        }
        if let Some((width, _)) = size {
            rows += 1;
            if line.contains('W') || line.contains('w') {
                water.resize(free.len(), false);
                water.extend(line.bytes().map(|byte| byte.eq_ignore_ascii_case(&b'W')));
            }
            return parse_row(line, width, &mut free);
        }
        let mut words = Words::new(line, "KEY VALUE");
        match words.word()?.to_ascii_lowercase().as_str() {
            "type" => return Ok(()),
            "width" => width = Some(words.whole("width")?),
            "height" => height = Some(words.whole("height")?),
            "map" => {
                let (width, height) = *size.insert(width.zip(height).ok_or_else(no_header)?);
                limits::check_cells(width, height)?;
            }
            _ => return Err(error!(Invalid, "{}; found {}", no_header(), quoted(line))),
        }
        words.end()
    })?;
    let (width, height) = size.ok_or_else(no_header)?;
    check_count("rows", height, rows)?;
    drop(text);
    let input = Input::from_map(&Map::new(width as u32, height as u32, free)?, None, options)?;
    Ok(Input { water, ..input })
}

fn no_header() -> crate::Error {
    error!(
        Invalid,
        "a map starts with the lines \"type octile\", \"height H\", \"width W\" and \"map\""
    )
}

fn parse_row(line: &str, width: u64, free: &mut Vec<bool>) -> Result<()> {
    let is_free = |byte: u8| matches!(byte.to_ascii_uppercase(), b'.' | b'G' | b'S' | b'E');
    let is_blocked = |byte: u8| matches!(byte.to_ascii_uppercase(), b'@' | b'O' | b'T' | b'W');
    if let Some(x) = line.bytes().position(|byte| !is_free(byte) && !is_blocked(byte)) {
        return Err(error!(
            Invalid,
            "column {x} has the terrain {:?}: use . G S or E for free cells, and @ O T or W for \
             blocked ones",
            line[x..].chars().next().unwrap_or_default()
        ));
    }
    check_count("cells in each row", width, line.len())?;
    free.extend(line.bytes().map(is_free));
    Ok(())
}

/// One line of a scenario. Cells are column and row.
pub(crate) struct Query {
    pub(crate) start: (i64, i64),
    pub(crate) goal: (i64, i64),
    pub(crate) length: f64,
}

pub(crate) fn is_scenario(text: &str, context: &Context<'_>) -> bool {
    let first = text.trim_start().lines().next().unwrap_or_default();
    let extension = context.source.extension();
    extension == "scen" || extension != "csv" && starts_with_ignoring_case(first, "version ")
}

/// Calls `visit` with each query of a scenario for `map`.
pub(crate) fn for_each_query(
    text: &str,
    map: &Map,
    context: &mut Context<'_>,
    mut visit: impl FnMut(Query) -> Result<()>,
) -> Result<()> {
    let size = (i64::from(map.width()), i64::from(map.height()));
    let mut other_size = None;
    for_each_line(text, |line| {
        if starts_with_ignoring_case(line, "version") || line.starts_with('#') {
            return Ok(());
        }
        // The map's name may hold spaces, so the numbers are counted from the end.
        let words: Vec<_> = line.split_whitespace().rev().take(9).collect();
        let &[length, goal_y, goal_x, y, x, height, width, _, _] = &words[..] else {
            let form = "BUCKET MAP WIDTH HEIGHT X Y GOAL_X GOAL_Y LENGTH";
            return Err(error!(Invalid, "expected \"{form}\", found {}", quoted(line)));
        };
        let whole = |word| {
            Ok::<_, crate::Error>(number::whole(word, "column or row")?.min(i64::MAX as u64) as i64)
        };
        let stated_size = (whole(width)?, whole(height)?);
        other_size = other_size.or((stated_size != size).then_some(stated_size));
        let (start, goal) = ((whole(x)?, whole(y)?), (whole(goal_x)?, whole(goal_y)?));
        visit(Query { start, goal, length: number::plain(length, "length")? })
    })?;
    if let Some((width, height)) = other_size {
        context.warn(format_args!(
            "the scenario is for a map of {width} × {height} cells, and this one has {} × {}",
            size.0, size.1
        ));
    }
    Ok(())
}
