use std::str::SplitWhitespace;

use super::number;
use crate::error::{Result, error, quoted};

/// Calls `visit` with each line that is not blank, trimmed, and gives its errors a line number.
pub(crate) fn for_each_line<'a>(
    text: &'a str,
    mut visit: impl FnMut(&'a str) -> Result<()>,
) -> Result<()> {
    let lines = (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty());
    for (number, line) in lines {
        visit(line).map_err(|error| error.on_line(number))?;
    }
    Ok(())
}

/// The number of the line that holds a byte.
pub(crate) fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}

/// The values on one line of a format that parts them with white space.
pub(crate) struct Words<'a> {
    line: &'a str,
    words: SplitWhitespace<'a>,
    /// What the line should look like, for errors.
    form: &'static str,
}

impl<'a> Words<'a> {
    pub(crate) fn new(line: &'a str, form: &'static str) -> Self {
        Self { line, words: line.split_whitespace(), form }
    }

    pub(crate) fn word(&mut self) -> Result<&'a str> {
        self.words.next().ok_or_else(|| self.malformed())
    }

    pub(crate) fn keyword(&mut self, keyword: &str) -> Result<()> {
        if self.word()?.eq_ignore_ascii_case(keyword) { Ok(()) } else { Err(self.malformed()) }
    }

    pub(crate) fn whole(&mut self, what: &str) -> Result<u64> {
        number::whole(self.word()?, what)
    }

    pub(crate) fn amount(&mut self, what: &str) -> Result<f64> {
        number::amount(number::plain(self.word()?, what)?, what)
    }

    pub(crate) fn coordinate(&mut self) -> Result<f64> {
        number::coordinate(number::plain(self.word()?, "coordinate")?)
    }

    pub(crate) fn end(mut self) -> Result<()> {
        if self.words.next().is_none() { Ok(()) } else { Err(self.malformed()) }
    }

    fn malformed(&self) -> crate::Error {
        error!(Invalid, "expected \"{}\", found {}", self.form, quoted(self.line))
    }
}

pub(crate) fn starts_with_ignoring_case(line: &str, start: &str) -> bool {
    line.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start))
}
