use std::borrow::Cow;
use std::io::{self, Write};

use flp_plan::Plan;

/// Writes CSV with a row per client. Its site and distance are blank if it has no site.
pub fn write_assignment(out: &mut dyn Write, plan: &Plan, columns: Columns) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    let sites: Vec<_> = plan.sites().iter().map(|site| inert(&site.id)).collect();
    let names: Vec<_> = plan
        .sites()
        .iter()
        .map(|site| inert(site.label.as_ref().or(site.name.as_ref()).unwrap_or(&site.id)))
        .collect();
    let further = [
        columns.site_name.then_some("facility_name"),
        columns.snap_distance.then_some("snap_distance"),
    ];
    let titles = ["id", "facility", "distance"].into_iter().chain(further.into_iter().flatten());
    table.write_record(titles).map_err(into_io)?;
    for client in plan.clients() {
        let (id, site) = (client.id(), client.site.map(|site| &sites[site]));
        let row = (inert(&id), site, site.and(Some(client.distance)));
        let name = columns.site_name.then(|| client.site.map(|site| &names[site]));
        let snapped = columns.snap_distance.then(|| client.snap_distance());
        table.serialize((row, name.as_slice(), snapped.as_slice())).map_err(into_io)?;
    }
    table.flush()
}

/// The columns that an assignment has after `id`, `facility` and `distance`; by default, none.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Columns {
    site_name: bool,
    snap_distance: bool,
}

impl Columns {
    /// Whether to add `facility_name`: the site's label, or else its name or id.
    pub fn site_name(self, site_name: bool) -> Self {
        Self { site_name, ..self }
    }

    /// Whether to add `snap_distance`: how far the client was moved to reach its vertex.
    pub fn snap_distance(self, snap_distance: bool) -> Self {
        Self { snap_distance, ..self }
    }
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
