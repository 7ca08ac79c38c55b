use std::borrow::Cow;
use std::io::{self, Write};

use flp_plan::Plan;

/// Writes CSV with a row per client: `id,facility,distance`. The last two are blank if no site
/// reaches it.
pub fn write_assignment(out: &mut dyn Write, plan: &Plan) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    let sites: Vec<_> = plan.sites().iter().map(|site| inert(&site.id)).collect();
    table.write_record(["id", "facility", "distance"]).map_err(into_io)?;
    for client in plan.clients() {
        let (id, site) = (client.id(), client.site.map(|site| &sites[site]));
        table.serialize((inert(&id), site, site.and(Some(client.distance)))).map_err(into_io)?;
    }
    table.flush()
}

/// Keeps the kind of an I/O error, by which a closed pipe is known.
fn into_io(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// Puts an apostrophe wherever a spreadsheet could start a formula: at the start of the text, and
/// after what it splits cells at in other locales. Numbers, and positions such as
/// `-0.1,51.5`, are no formulas.
fn inert(text: &str) -> Cow<'_, str> {
    const FORMULA: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let is_number = |part: &str| {
        let digits = part.strip_prefix('-').unwrap_or(part);
        digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
    };
    if !text.contains(FORMULA) || text.split(',').all(is_number) {
        return text.into();
    }
    let cells = text.split_inclusive([';', '\t', '\r', '\n']).flat_map(|cell| {
        let bare =
            cell.trim_start_matches(|c: char| c.is_whitespace() || c.is_control() || c == '"');
        [if bare.starts_with(FORMULA) { "'" } else { "" }, cell]
    });
    cells.collect()
}
