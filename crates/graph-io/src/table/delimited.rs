//! Delimited text, such as CSV.

use csv::{ReaderBuilder, StringRecord};

use super::read_ahead::for_each_row;
use crate::error::{Result, error, quoted};
use crate::text::line_at;
use crate::{Error, limits};

/// The delimiter of a table with one column, whose values may then hold commas.
const NO_DELIMITER: u8 = 0;

/// Text, with the place of its header.
pub(super) struct Delimited<'a> {
    text: &'a str,
    /// Where the header starts.
    start: usize,
    /// Where the rows start.
    body: usize,
    pub(super) delimiter: u8,
}

impl<'a> Delimited<'a> {
    /// For each line that could be the header, its titles under each delimiter that it has.
    pub(super) fn headers(text: &'a str) -> Result<impl Iterator<Item = Vec<(Vec<String>, Self)>>> {
        check_line_lengths(text.as_bytes())?;
        let lines = text.split_inclusive('\n').scan(0, |start, line| {
            *start += line.len();
            Some((*start - line.len(), line.trim_end()))
        });
        let lines = lines.filter(|(_, line)| !line.is_empty()).take(limits::PREAMBLE_LINES);
        // Spaces come last, or the title "Roads from A to B" would pass for a header.
        Ok([&b",;\t|"[..], &[NO_DELIMITER], b" "].into_iter().flat_map(move |delimiters| {
            lines.clone().map(move |(start, line)| {
                let present = |&&d: &&u8| d == NO_DELIMITER || line.as_bytes().contains(&d);
                delimiters
                    .iter()
                    .filter(present)
                    .filter_map(|&it| Self::at(text, start, it))
                    .collect()
            })
        }))
    }

    fn at(text: &'a str, start: usize, delimiter: u8) -> Option<(Vec<String>, Self)> {
        // A quoted title may run over several lines.
        let rest = &text.as_bytes()[start..];
        let rest = &rest[..rest.len().min(limits::HEADER_BYTES)];
        let (mut reader, mut fields) = (reader(rest, delimiter), StringRecord::new());
        reader.read_record(&mut fields).ok()?;
        let length =
            Some(reader.position().byte() as usize).filter(|&it| it < limits::HEADER_BYTES)?;
        check_quotes(&fields, text.get(start..start + length)?).ok()?;
        if delimiter == b' ' && fields.get(0) == Some("#") {
            fields = fields.iter().skip(1).collect();
        }
        let titles =
            fields.iter().map(clean).filter(|title| delimiter != b' ' || !title.is_empty());
        Some((
            titles.map(str::to_owned).collect(),
            Self { text, start, body: start + length, delimiter },
        ))
    }

    /// The number of the header's line.
    pub(super) fn line(&self) -> usize {
        line_at(self.text.as_bytes(), self.start)
    }

    pub(super) fn body(&self) -> &'a str {
        &self.text[self.body..]
    }

    /// Whether no number can have a decimal comma.
    pub(super) fn has_only_points(&self) -> bool {
        self.delimiter == b',' && !self.text.contains('"')
    }

    /// Roughly the values of the last row, found without parsing the others.
    pub(super) fn last_values(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let last = self.body().lines().rfind(|line| line.contains(char::is_alphanumeric));
        last.unwrap_or_default()
            .split(char::from(self.delimiter))
            .map(|it| it.trim().trim_matches('"'))
    }

    /// Calls `visit` with each row of data until it answers `false`, and gives its errors a line.
    pub(super) fn scan(
        &self,
        titles: &[String],
        mut visit: impl FnMut(&StringRecord, &dyn Fn(Error) -> Error) -> Result<bool>,
    ) -> Result<()> {
        let body = self.body();
        let has_quotes = body.contains('"');
        let mut last_end = 0;
        for_each_row(reader(body.as_bytes(), self.delimiter), |fields, end| {
            let start = std::mem::replace(&mut last_end, end);
            let raw = body.get(start..end).unwrap_or_default();
            let words: Option<StringRecord> = (self.delimiter == b' ')
                .then(|| fields.iter().filter(|field| !field.is_empty()).collect());
            let fields = words.as_ref().unwrap_or(fields);
            let quotes = if has_quotes { check_quotes(fields, raw) } else { Ok(()) };
            let locate = |error: Error| {
                let blank = raw.len() - raw.trim_start_matches(['\r', '\n']).len();
                error.on_line(line_at(self.text.as_bytes(), self.body + start + blank))
            };
            let visited = quotes.and_then(|()| match self.is_data(fields, titles) {
                true => check_width(fields, titles.len()).and_then(|()| visit(fields, &locate)),
                false => Ok(true),
            });
            visited.map_err(locate)
        })
    }

    /// Blank rows, comments and repeats of the header are not data.
    fn is_data(&self, fields: &StringRecord, titles: &[String]) -> bool {
        let values = || fields.iter().map(clean);
        let first = values().next().unwrap_or_default();
        let starts_plainly = first.as_bytes().first().is_some_and(|&byte| byte != b'#');
        if starts_plainly && titles.first().is_none_or(|title| title != first) {
            return true;
        }
        let alone = titles.len() > 1 && fields.len() == 1;
        let comment = first == "#" && self.delimiter == b' '
            || first.starts_with("# ")
            || alone && first.starts_with('#');
        !(comment || values().all(str::is_empty) || values().eq(titles))
    }
}

fn check_width(fields: &StringRecord, width: usize) -> Result<()> {
    match (width..fields.len()).map(|column| clean(&fields[column])).find(|it| !it.is_empty()) {
        Some(extra) => Err(error!(
            Invalid,
            "the value {} lies beyond the header's {width} columns: put quotes around values \
             that contain the delimiter, such as numbers with a decimal comma",
            quoted(extra)
        )),
        None => Ok(()),
    }
}

fn reader(text: &[u8], delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text)
}

/// A row takes a word of memory for each delimiter, so an endless one must not be parsed.
fn check_line_lengths(text: &[u8]) -> Result<()> {
    let mut start = 0;
    while let Some(window) = text.get(start..=start + limits::LINE_BYTES) {
        start += 1 + window.iter().rposition(|&byte| byte == b'\n').ok_or_else(|| {
            let error = error!(
                TooLarge,
                "the line is longer than the limit of {} bytes",
                limits::LINE_BYTES
            );
            error.on_line(line_at(text, start))
        })?;
    }
    Ok(())
}

/// A quote that is not closed would silently swallow the rows after it.
fn check_quotes(fields: &StringRecord, raw: &str) -> Result<()> {
    let closed = |field: &&str| raw.contains(&format!("\"{}\"", field.replace('"', "\"\"")));
    let swallows = |field: &&str| field.contains('\n') && !closed(field);
    match fields.iter().find(swallows) {
        Some(field) => Err(error!(Invalid, "the quote before {} is not closed", quoted(field))),
        None => Ok(()),
    }
}

/// Drops padding, the quotes of a padded value, and the `="007"` that keeps zeros in Excel.
#[inline]
pub(super) fn clean(field: &str) -> &str {
    if let [first, .., last] | [first @ last] = field.as_bytes()
        && first.is_ascii_alphanumeric()
        && last.is_ascii_alphanumeric()
    {
        return field;
    }
    let trimmed = field.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
    let opened = match trimmed.strip_prefix("=\"") {
        None if !field.starts_with('"') => trimmed.strip_prefix('"'),
        opened => opened,
    };
    opened.and_then(|rest| rest.strip_suffix('"')).unwrap_or(trimmed)
}
