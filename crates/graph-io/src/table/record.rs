use csv::StringRecord;

use super::cells::Value;
use super::delimited::clean;
use crate::DecimalMark::{self, Point};
use crate::error::{Result, error, quoted};
use crate::geometry::shape::Shape;
use crate::text::number;
use crate::{Error, Position};

/// One row of a table.
pub(crate) struct Record<'a> {
    pub(super) fields: Fields<'a>,
    pub(super) titles: &'a [String],
    /// `None` while a number such as 1,234 could mean two things.
    pub(super) mark: Option<DecimalMark>,
    /// The row's own geometry, in a format that has one.
    pub(crate) shape: Option<&'a Shape>,
    /// What the format calls the row, apart from its columns.
    pub(crate) feature_id: Option<&'a str>,
    pub(super) locate: &'a dyn Fn(Error) -> Error,
}

pub(super) enum Fields<'a> {
    Text(&'a StringRecord),
    Cells(&'a [Value<'a>]),
}

impl<'a> Record<'a> {
    /// Gives the row's place to an error that is kept for later.
    pub(crate) fn locate(&self, error: Error) -> Error {
        (self.locate)(error)
    }

    /// Whether a value is a number. In a layer, digits that are stored as text are not.
    pub(crate) fn has_number(&self, column: usize) -> bool {
        let reads = |mark| number::localised(self.text(column), mark).is_some_and(f64::is_finite);
        self.is_typed(column) || self.shape.is_none() && (reads(Point) || reads(DecimalMark::Comma))
    }

    pub(crate) fn width(&self) -> usize {
        match self.fields {
            Fields::Text(fields) => fields.len(),
            Fields::Cells(values) => values.len(),
        }
    }

    /// The value in a column; empty if the row stops short of it.
    #[inline]
    pub(crate) fn text(&self, column: usize) -> &'a str {
        match self.fields {
            Fields::Text(fields) => fields.get(column).map_or("", clean),
            Fields::Cells(values) => values.get(column).map_or("", |value| value.text),
        }
    }

    /// The column, if it is there and this row has a value in it.
    pub(crate) fn stated(&self, column: Option<usize>) -> Option<usize> {
        column.filter(|&column| !self.text(column).is_empty())
    }

    /// Whether the file stores the value as a number, and not as text.
    #[inline]
    pub(super) fn is_typed(&self, column: usize) -> bool {
        matches!(self.fields, Fields::Cells(values) if values.get(column).is_some_and(|it| it.is_number))
    }

    #[inline]
    pub(crate) fn filled(&self, column: usize) -> Result<&'a str> {
        match self.text(column) {
            "" => Err(error!(
                Invalid,
                "there is no value under {}: fill it in or remove the row",
                quoted(&self.titles[column])
            )),
            value => Ok(value),
        }
    }

    pub(crate) fn number(&self, column: usize, what: &str) -> Result<f64> {
        let text = self.filled(column)?;
        if let Some(whole) = number::digits(text) {
            return Ok(whole as f64);
        }
        let mark = match self.mark {
            _ if self.is_typed(column) => return number::plain(text, what),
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

    pub(crate) fn position(&self, [x, y]: [usize; 2]) -> Result<Position> {
        Position::checked(self.number(x, "coordinate")?, self.number(y, "coordinate")?)
    }
}
