use csv::{ReaderBuilder, StringRecord};

use super::columns::{self, Aliases, normalise};
use super::lines::line_at;
use super::number;
use crate::DecimalMark::{self, Comma, Point};
use crate::error::{Result, error, quoted};
use crate::limits;

/// How many lines of titles and notes may come before the header.
const PREAMBLE_LINES: usize = 100;

/// The delimiter of a table with one column, whose values may then hold commas.
const NO_DELIMITER: u8 = 0;

/// Delimited text with a header.
pub(crate) struct Table<'a> {
    text: &'a str,
    /// Where the header starts.
    start: usize,
    /// Where the rows start.
    body: usize,
    delimiter: u8,
    titles: Vec<String>,
    /// The titles, normalised.
    names: Vec<String>,
    /// `None` while a number such as 1,234 could mean two things.
    mark: Option<DecimalMark>,
}

impl<'a> Table<'a> {
    /// Finds the first line that `is_header` accepts. `wanted` describes it for the error.
    pub(crate) fn find(
        text: &'a str,
        wanted: &str,
        is_header: impl Fn(&Table<'a>) -> bool,
    ) -> Result<Self> {
        check_line_lengths(text.as_bytes())?;
        let lines = text.split_inclusive('\n').scan(0, |start, line| {
            *start += line.len();
            Some((*start - line.len(), line.trim_end()))
        });
        let lines: Vec<_> =
            lines.filter(|(_, line)| !line.is_empty()).take(PREAMBLE_LINES).collect();
        // Spaces come last, or the title "Roads from A to B" would pass for a header.
        for delimiters in [&b",;\t|"[..], &[NO_DELIMITER], b" "] {
            for &(start, line) in &lines {
                let present = |&&d: &&u8| d == NO_DELIMITER || line.as_bytes().contains(&d);
                let tables = delimiters.iter().filter(present);
                let tables = tables.filter_map(|&delimiter| Self::at(text, start, delimiter));
                if let Some(table) = tables.filter(&is_header).max_by_key(|t| t.names.len()) {
                    return Ok(table);
                }
            }
        }
        let (start, first) = lines.first().copied().unwrap_or_default();
        let error = error!(Invalid, "expected a header with {wanted}, found {}", quoted(first));
        Err(error.on_line(line_at(text.as_bytes(), start)))
    }

    fn at(text: &'a str, start: usize, delimiter: u8) -> Option<Self> {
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
        let titles: Vec<_> = titles.map(str::to_owned).collect();
        let names = titles.iter().map(|title| normalise(title)).collect();
        Some(Self {
            text,
            start,
            body: start + length,
            delimiter,
            titles,
            names,
            mark: Some(Point),
        })
    }

    /// The column with the first of these names that the header has.
    pub(crate) fn column(&self, aliases: &[&str]) -> Option<usize> {
        aliases.iter().find_map(|alias| self.names.iter().position(|name| name == alias))
    }

    pub(crate) fn pair(&self, pairs: &[[&str; 2]]) -> Option<[usize; 2]> {
        pairs.iter().find_map(|&[a, b]| Some([self.column(&[a])?, self.column(&[b])?]))
    }

    /// The column that the user asked for.
    pub(crate) fn chosen(&self, title: &str) -> Result<usize> {
        let exact = self.titles.iter().position(|own| own == title);
        exact.or_else(|| self.column(&[&normalise(title)])).ok_or_else(|| self.lacks(title))
    }

    pub(crate) fn required(&self, aliases: Aliases) -> Result<usize> {
        self.column(aliases).ok_or_else(|| self.lacks(aliases[0]))
    }

    fn lacks(&self, title: &str) -> crate::Error {
        let titles = quoted(&self.titles.join(", "));
        error!(Invalid, "there is no column {} among {titles}", quoted(title)).on_line(self.line())
    }

    /// No fewer than the rows that follow the header, found without parsing them.
    pub(crate) fn most_rows(&self) -> usize {
        let body = self.text[self.body..].trim();
        body.bytes().filter(|&byte| byte == b'\n').count() + 1
    }

    pub(crate) fn line(&self) -> usize {
        line_at(self.text.as_bytes(), self.start)
    }

    pub(crate) fn titles(&self) -> &[String] {
        &self.titles
    }

    /// Declares the columns that will be read. None may share its title with another, and the
    /// numbers among them settle the decimal mark; `fallback` counts if they do not.
    pub(crate) fn prepare(
        &mut self,
        texts: &[usize],
        numbers: &[usize],
        fallback: Option<DecimalMark>,
    ) -> Result<()> {
        for title in texts.iter().chain(numbers).map(|&column| &self.titles[column]) {
            if self.titles.iter().filter(|other| other.eq_ignore_ascii_case(title)).count() > 1 {
                let error =
                    error!(Ambiguous, "two columns are called {}: rename one", quoted(title));
                return Err(error.on_line(self.line()));
            }
        }
        self.settle_decimal_mark(numbers, fallback)
    }

    pub(crate) fn settle_decimal_mark(
        &mut self,
        numbers: &[usize],
        fallback: Option<DecimalMark>,
    ) -> Result<()> {
        let commas_are_delimiters = self.delimiter == b',' && !self.text.contains('"');
        if !numbers.is_empty() && !commas_are_delimiters {
            self.mark = self.decimal_mark(numbers, fallback)?;
        }
        Ok(())
    }

    fn decimal_mark(
        &self,
        numbers: &[usize],
        fallback: Option<DecimalMark>,
    ) -> Result<Option<DecimalMark>> {
        let degrees = self.pair(columns::DEGREES);
        let (mut evident, mut points, mut commas) = (None, false, false);
        self.for_each(|record| {
            for &column in numbers {
                let value = record.text(column);
                let (point, comma) = (value.contains('.'), value.contains(','));
                (points, commas) = (points || point, commas || comma);
                if evident.is_none() && (point || comma) {
                    // Degrees have no thousands.
                    evident = match degrees.is_some_and(|pair| pair.contains(&column)) {
                        true => Some(if comma { Comma } else { Point }),
                        false => number::evident_mark(value),
                    };
                }
            }
            Ok(())
        })?;
        // Spreadsheets write semicolons where the comma is the decimal mark.
        let usual = match self.delimiter {
            b';' => (!points).then_some(Comma),
            _ => (!commas).then_some(Point),
        };
        let settled = usual.filter(|_| self.delimiter == b',');
        Ok(evident.or(settled).or(fallback).or(usual))
    }

    /// Calls `visit` with each row of data, and gives its errors a line number.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(&Record<'_>) -> Result<()>) -> Result<()> {
        let body = &self.text[self.body..];
        let has_quotes = body.contains('"');
        let mut reader = reader(body.as_bytes(), self.delimiter);
        let mut fields = StringRecord::new();
        loop {
            let start = reader.position().byte() as usize;
            if !reader.read_record(&mut fields).map_err(|error| error!(Invalid, "{error}"))? {
                return Ok(());
            }
            let raw = body.get(start..reader.position().byte() as usize).unwrap_or_default();
            if self.delimiter == b' ' {
                fields = fields.iter().filter(|field| !field.is_empty()).collect();
            }
            let record = Record { table: self, fields: &fields };
            let quotes = if has_quotes { check_quotes(&fields, raw) } else { Ok(()) };
            let visited = quotes.and_then(|()| match record.is_data() {
                true => record.check_width().and_then(|()| visit(&record)),
                false => Ok(()),
            });
            visited.map_err(|error| {
                let blank = raw.len() - raw.trim_start_matches(['\r', '\n']).len();
                error.on_line(line_at(self.text.as_bytes(), self.body + start + blank))
            })?;
        }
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
fn clean(field: &str) -> &str {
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

/// One row of a [`Table`].
pub(crate) struct Record<'a> {
    table: &'a Table<'a>,
    fields: &'a StringRecord,
}

impl<'a> Record<'a> {
    /// Blank rows, comments and repeats of the header are not data.
    fn is_data(&self) -> bool {
        let values = || self.fields.iter().map(clean);
        let first = self.text(0);
        let alone = self.table.names.len() > 1 && self.fields.len() == 1;
        let comment = first == "#" && self.table.delimiter == b' '
            || first.starts_with("# ")
            || alone && first.starts_with('#');
        !(comment || values().all(str::is_empty) || values().eq(&self.table.titles))
    }

    fn check_width(&self) -> Result<()> {
        let width = self.table.names.len();
        match (width..self.fields.len()).map(|column| self.text(column)).find(|v| !v.is_empty()) {
            Some(extra) => Err(error!(
                Invalid,
                "the value {} lies beyond the header's {width} columns: put quotes around values \
                 that contain the delimiter, such as numbers with a decimal comma",
                quoted(extra)
            )),
            None => Ok(()),
        }
    }

    pub(crate) fn width(&self) -> usize {
        self.fields.len()
    }

    /// The value in a column; empty if the row stops short of it.
    #[inline]
    pub(crate) fn text(&self, column: usize) -> &'a str {
        self.fields.get(column).map_or("", clean)
    }

    #[inline]
    pub(crate) fn filled(&self, column: usize) -> Result<&'a str> {
        match self.text(column) {
            "" => Err(error!(
                Invalid,
                "there is no value under {}: fill it in or remove the row",
                quoted(&self.table.titles[column])
            )),
            value => Ok(value),
        }
    }

    fn number(&self, column: usize, what: &str) -> Result<f64> {
        let text = self.filled(column)?;
        let mark = match self.table.mark {
            None if text.contains(['.', ',']) && number::localised(text, Point).is_some() => {
                return Err(error!(
                    Ambiguous,
                    "the {what} {} may have a decimal mark or a thousands separator: set the \
                     `decimal` option to point or comma",
                    quoted(text)
                ));
            }
            mark => mark.unwrap_or(Point),
        };
        number::localised(text, mark).ok_or_else(|| match number::evident_mark(text) {
            Some(_) => error!(
                Ambiguous,
                "the {what} {} has another decimal mark than the numbers before it: use one mark",
                quoted(text)
            ),
            None => number::not_a_number(text, what),
        })
    }

    pub(crate) fn amount(&self, column: usize, what: &str) -> Result<f64> {
        number::amount(self.number(column, what)?, what)
    }

    pub(crate) fn coordinate(&self, column: usize) -> Result<f64> {
        number::coordinate(self.number(column, "coordinate")?)
    }
}
