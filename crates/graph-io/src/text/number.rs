//! Numbers, in the spelling of a format or of a locale.

use std::num::IntErrorKind;

use flp_graph::MAX_LENGTH;

use crate::DecimalMark::{self, Comma, Point};
use crate::Position;
use crate::error::{Result, error, quoted};

/// A number with a decimal point and no grouping.
pub(crate) fn plain(text: &str, what: &str) -> Result<f64> {
    text.parse().map_err(|_| not_a_number(text, what))
}

pub(crate) fn not_a_number(text: &str, what: &str) -> crate::Error {
    error!(
        Invalid,
        "the {what} {} is not a number: write one such as 12.5, with no unit",
        quoted(text)
    )
}

pub(crate) fn whole(text: &str, what: &str) -> Result<u64> {
    text.parse::<u64>().map_err(|error| match error.kind() {
        IntErrorKind::PosOverflow => error!(TooLarge, "the {what} {} is too large", quoted(text)),
        _ => error!(Invalid, "the {what} {} is not a whole number of 0 or more", quoted(text)),
    })
}

/// The value of up to 15 digits and nothing else, which is exact as an `f64`.
#[inline]
pub(crate) fn digits(text: &str) -> Option<u64> {
    if !(1..=15).contains(&text.len()) {
        return None;
    }
    let append = |sum, byte: u8| byte.is_ascii_digit().then(|| 10 * sum + u64::from(byte - b'0'));
    text.bytes().try_fold(0, append)
}

/// Checks a length, weight, demand or capacity.
pub(crate) fn amount(value: f64, what: &str) -> Result<f64> {
    match (0.0..=MAX_LENGTH).contains(&value) {
        true => Ok(value + 0.0),
        false => {
            Err(error!(Invalid, "the {what} is {value:?}: use a number from 0 to {MAX_LENGTH:e}"))
        }
    }
}

pub(crate) fn coordinate(value: f64) -> Result<f64> {
    Position::checked(value, 0.0).map(|at| at.x)
}

/// A number as a spreadsheet shows it, perhaps with grouped digits.
pub(crate) fn localised(text: &str, mark: DecimalMark) -> Option<f64> {
    let (decimal, group) = if mark == Point { ('.', ',') } else { (',', '.') };
    if let Ok(value) = text.parse()
        && (mark == Point || !text.contains(group))
    {
        return Some(value);
    }
    let (sign, unsigned) = match text.strip_prefix(['-', '−']) {
        Some(unsigned) => ("-", unsigned),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (integer, fraction) = unsigned.split_once(decimal).unwrap_or((unsigned, ""));
    let groups: Vec<_> =
        integer.split([group, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']).collect();
    if let [first, middle @ .., last] = &groups[..] {
        // India groups by two before the last three.
        let regular = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && middle.iter().all(|digits| matches!(digits.len(), 2 | 3))
            && last.len() == 3
            && groups.iter().all(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()));
        if !regular {
            return None;
        }
    }
    format!("{sign}{}.{fraction}", groups.concat()).parse().ok()
}

/// The only decimal mark under which `text` is a number, if there is just one.
pub(crate) fn evident_mark(text: &str) -> Option<DecimalMark> {
    match (localised(text, Point), localised(text, Comma)) {
        (Some(_), None) => Some(Point),
        (None, Some(_)) => Some(Comma),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_locale_and_refuses_irregular_groups() {
        for (text, with_point, with_comma) in [
            ("12", Some(12.0), Some(12.0)),
            ("1.234", Some(1.234), Some(1234.0)),
            ("0.234", Some(0.234), None),
            ("1,5", None, Some(1.5)),
            ("1,234.5", Some(1234.5), None),
            ("−1.234,5", None, Some(-1234.5)),
            ("1\u{a0}234,5", None, Some(1234.5)),
            ("1'234.5", Some(1234.5), None),
            ("12,34,567", Some(1_234_567.0), None),
            ("1,5E+03", None, Some(1500.0)),
            ("1 2", None, None),
            ("1.2.3", None, None),
            ("-", None, None),
            ("12 m", None, None),
        ] {
            assert_eq!(localised(text, Point), with_point, "{text}");
            assert_eq!(localised(text, Comma), with_comma, "{text}");
        }
    }
}
