use std::ops::Deref;

use super::cells::{Cells, Value};
use super::delimited::Delimited;
use super::header::Header;
use super::record::{Fields, Record};
use super::titles::{self, is_total};
use crate::DecimalMark::{self, Comma, Point};
use crate::context::Context;
use crate::error::{Result, error, listed, quoted};
use crate::text::number;
use crate::{Error, Role, limits};

/// A file's content, before its header has been found.
pub(crate) enum Sheet {
    Text(String),
    Cells(Box<Cells>),
}

/// A header and the rows under it.
pub(crate) struct Table<'a> {
    header: Header,
    rows: Rows<'a>,
    /// `None` while a number such as 1,234 could mean two things.
    mark: Option<DecimalMark>,
    /// The number of rows before a last one that only adds them up.
    before_total: Option<usize>,
}

enum Rows<'a> {
    Text(Delimited<'a>),
    /// With the first row after the header.
    Cells(&'a Cells, usize),
}

impl Deref for Table<'_> {
    type Target = Header;

    fn deref(&self) -> &Header {
        &self.header
    }
}

impl<'a> Table<'a> {
    /// Finds the first line in which `columns` finds what it needs. `wanted` describes it for the error, and
    /// `roles` are what the user could name to make it so.
    pub(crate) fn find<T>(
        sheet: &'a Sheet,
        (wanted, roles): (&str, &[Role]),
        context: &Context<'_>,
        columns: impl Fn(&Header) -> Option<T>,
    ) -> Result<(Self, T)> {
        let new = |(titles, rows): (Vec<String>, Rows<'a>)| {
            let is_layer = matches!(rows, Rows::Cells(cells, _) if cells.titles.is_some());
            let mut header = Header::new(titles, is_layer, context);
            header.has_shapes = matches!(rows, Rows::Cells(cells, _) if cells.shapes.is_some());
            header.is_keyed = matches!(rows, Rows::Cells(cells, _) if cells.is_keyed);
            Self { header, rows, mark: Some(Point), before_total: None }
        };
        // A header has more words than a title above it, and than a row of numbers under it.
        let words = |table: &Self| {
            let width =
                table.titles.iter().rposition(|title| !title.is_empty()).map_or(0, |it| it + 1);
            table.titles[..width].iter().filter(|title| title.parse::<f64>().is_err()).count()
        };
        let mut likeliest: Option<Self> = None;
        for (readings, is_last_resort) in candidates(sheet)? {
            let (mut fitting, mut others) = (Vec::new(), Vec::new());
            for table in readings.into_iter().map(new) {
                match columns(&table) {
                    Some(found) => fitting.push((table, found)),
                    None => others.push(table),
                }
            }
            if let Some((table, found)) = fitting.into_iter().max_by_key(|it| it.0.titles.len()) {
                return table
                    .check()
                    .map_err(|error| table.at_header(error))
                    .map(|()| (table, found));
            }
            for table in others {
                let least = likeliest.as_ref().map_or(0, words);
                if likeliest.is_none() || words(&table) > least && (!is_last_resort || least < 2) {
                    likeliest = Some(table);
                }
            }
        }
        let Some(table) = likeliest else {
            return Err(error!(Invalid, "expected a header with {wanted}"));
        };
        let error = table.check().err().unwrap_or_else(|| {
            let cure = match roles {
                [] => String::new(),
                _ => format!(": name them by role, as in {}", table.options(roles)),
            };
            error!(
                Invalid,
                "expected a header with {wanted}, found {}{cure}",
                listed(&table.titles)
            )
        });
        Err(table.at_header(error))
    }

    /// Gives an error the place of the header.
    pub(crate) fn at_header(&self, error: Error) -> Error {
        match &self.rows {
            Rows::Text(text) => error.on_line(text.line()),
            Rows::Cells(cells, 0) if cells.row_noun.is_none() && cells.row_count() > 0 => {
                error.on_line(cells.place(0))
            }
            Rows::Cells(_, 0) => error,
            Rows::Cells(cells, first) => error.at("row", cells.place(first - 1)),
        }
    }

    /// The layer, if the file is not text.
    pub(crate) fn cells(&self) -> Option<&'a Cells> {
        if let Rows::Cells(cells, _) = self.rows { Some(cells) } else { None }
    }

    /// About the size of the file.
    pub(crate) fn bytes(&self) -> usize {
        match &self.rows {
            Rows::Text(text) => text.body().len(),
            Rows::Cells(cells, _) => cells.bytes() as usize,
        }
    }

    /// No fewer than the rows, found without parsing them.
    pub(crate) fn most_rows(&self) -> usize {
        match &self.rows {
            Rows::Text(text) => {
                text.body().trim().bytes().filter(|&byte| byte == b'\n').count() + 1
            }
            Rows::Cells(cells, first) => cells.row_count() - first,
        }
    }

    /// Declares the columns that will be read, each of which must have a title of its own.
    /// `numbers` are any further columns of numbers.
    pub(crate) fn prepare(
        &mut self,
        columns: &[(Role, Option<usize>)],
        numbers: &[usize],
        context: &mut Context<'_>,
    ) -> Result<()> {
        for title in columns.iter().filter_map(|it| Some(&self.titles[it.1?])) {
            let is_twin = |other: &&String| {
                *other == title || !self.is_exact && other.eq_ignore_ascii_case(title)
            };
            if self.titles.iter().filter(is_twin).count() > 1 {
                let error =
                    error!(Ambiguous, "two columns are called {}: rename one", quoted(title));
                return Err(self.at_header(error));
            }
        }
        self.record(columns, context);
        let is_text = |role| {
            matches!(
                role,
                Role::Id | Role::Source | Role::Target | Role::Client | Role::Site | Role::Geometry
            )
        };
        let roles = columns.iter().filter(|it| !is_text(it.0)).filter_map(|it| it.1);
        let numbers: Vec<_> = roles.chain(numbers.iter().copied()).collect();
        if !numbers.is_empty() && !matches!(&self.rows, Rows::Text(text) if text.has_only_points())
        {
            self.mark = self.decimal_mark(&numbers, context.options.decimal)?;
        }
        if !context.options.first_release {
            self.skip_total(&numbers, context);
        }
        Ok(())
    }

    /// The mark that the numbers show; `fallback` counts if they leave it open.
    fn decimal_mark(
        &self,
        numbers: &[usize],
        fallback: Option<DecimalMark>,
    ) -> Result<Option<DecimalMark>> {
        let degrees = self.pair([Role::Lon, Role::Lat], titles::DEGREES);
        let (mut evident, mut points, mut commas) = (None, false, false);
        self.scan(|record| {
            for &column in numbers.iter().filter(|&&column| !record.is_typed(column)) {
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
            Ok(evident.is_none())
        })?;
        let delimiter = if let Rows::Text(text) = &self.rows { text.delimiter } else { b'\t' };
        // Spreadsheets write semicolons where the comma is the decimal mark.
        let usual = match delimiter {
            b';' => (!points).then_some(Comma),
            _ => (!commas).then_some(Point),
        };
        let settled = usual.filter(|_| delimiter == b',');
        Ok(evident.or(settled).or(fallback).or(usual))
    }

    /// Leaves out a last row that is called a total, if its numbers are the sums of those above.
    fn skip_total(&mut self, numbers: &[usize], context: &mut Context<'_>) {
        let label = match &self.rows {
            Rows::Text(text) => text.last_values().find(|it| is_total(it)),
            Rows::Cells(cells, _) if cells.titles.is_none() => {
                let last = (0..cells.row_count()).rfind(|&row| cells.row(row).next().is_some());
                last.and_then(|row| cells.row(row).map(|it| it.1.text).find(|it| is_total(it)))
            }
            Rows::Cells(..) => None,
        };
        let Some(label) = label else { return };
        let (mut sums, mut last, mut rows) =
            (vec![0.0; numbers.len()], vec![None; numbers.len()], 0);
        let scanned = self.for_each(|record| {
            rows += 1;
            for ((sum, last), &column) in sums.iter_mut().zip(&mut last).zip(numbers) {
                *sum +=
                    std::mem::replace(last, record.number(column, "number").ok()).unwrap_or(0.0);
            }
            Ok(())
        });
        // The rows may have been rounded after they were added.
        let is_sum = |(sum, last): (&f64, &Option<f64>)| {
            last.is_none_or(|it| (it - sum).abs() <= 1e-3 * sum.abs())
        };
        if scanned.is_ok() && rows > 1 && !numbers.is_empty() && sums.iter().zip(&last).all(is_sum)
        {
            context.warn(format_args!(
                "skipped the last row, {}, which adds up the others",
                quoted(label)
            ));
            self.before_total = Some(rows - 1);
        } else if rows > 1 && !numbers.is_empty() {
            let label = quoted(label);
            context.warn(format_args!(
                "the last row, {label}, is not the sum of the others, and was read like them"
            ));
        }
    }

    /// Calls `visit` with each row of data, and gives its errors the row's place.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(&Record<'_>) -> Result<()>) -> Result<()> {
        let mut left = self.before_total.unwrap_or(usize::MAX);
        self.scan(|record| {
            left -= 1;
            visit(record).map(|()| left > 0)
        })
    }

    /// [`for_each`](Self::for_each), until `visit` answers `false`.
    pub(crate) fn scan(&self, mut visit: impl FnMut(&Record<'_>) -> Result<bool>) -> Result<()> {
        let (titles, mark) = (&self.titles[..], self.mark);
        let (cells, first) = match &self.rows {
            Rows::Text(text) => {
                return text.scan(titles, |fields, locate| {
                    visit(&Record {
                        fields: Fields::Text(fields),
                        titles,
                        mark,
                        shape: None,
                        feature_id: None,
                        locate,
                    })
                });
            }
            Rows::Cells(cells, first) => (*cells, *first),
        };
        let mut values = vec![Value::default(); titles.len()];
        for row in first..cells.row_count() {
            let own = || cells.row(row).filter(|cell| cell.0 < titles.len());
            // A sheet may have blank rows and repeats of its header.
            if cells.titles.is_none()
                && own().all(|(column, value)| !value.is_number && value.text == titles[column])
            {
                continue;
            }
            own().for_each(|(column, value)| values[column] = value);
            let shape = cells.shapes.as_ref().map(|shapes| &shapes[row]);
            let feature_id =
                (row < cells.ids.len()).then(|| cells.ids.get(row)).filter(|id| !id.is_empty());
            let locate = &|error: Error| cells.locate(row, error);
            let record =
                Record { fields: Fields::Cells(&values), titles, mark, shape, feature_id, locate };
            if !visit(&record).map_err(locate)? {
                break;
            }
            own().for_each(|(column, _)| values[column] = Value::default());
        }
        Ok(())
    }
}

/// The ways to read one line as a header, and whether that takes spaces for delimiters.
type Candidate<'a> = (Vec<(Vec<String>, Rows<'a>)>, bool);

/// The lines that could be the header, the likeliest first.
fn candidates(sheet: &Sheet) -> Result<Box<dyn Iterator<Item = Candidate<'_>> + '_>> {
    Ok(match sheet {
        Sheet::Text(text) => Box::new(Delimited::headers(text)?.map(|readings| {
            let has_spaces = readings.iter().any(|(_, text)| text.delimiter == b' ');
            (
                readings.into_iter().map(|(titles, text)| (titles, Rows::Text(text))).collect(),
                has_spaces,
            )
        })),
        Sheet::Cells(cells) => match &cells.titles {
            Some(titles) => {
                Box::new([(vec![(titles.clone(), Rows::Cells(cells, 0))], false)].into_iter())
            }
            None => {
                let filled = (0..cells.row_count()).filter(|&row| cells.row(row).next().is_some());
                Box::new(filled.take(limits::PREAMBLE_LINES).map(|row| {
                    let mut titles = Vec::new();
                    for (column, value) in cells.row(row) {
                        titles.resize(titles.len().max(column + 1), String::new());
                        value.text.clone_into(&mut titles[column]);
                    }
                    (vec![(titles, Rows::Cells(cells, row + 1))], false)
                }))
            }
        },
    })
}
