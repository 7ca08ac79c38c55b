use std::fmt::Display;

use crate::error::Result;
use crate::{ReadOptions, Source, Warning};

/// What a reader knows besides the bytes, and where its warnings go.
pub(crate) struct Context<'a> {
    pub(crate) source: &'a Source,
    pub(crate) options: &'a ReadOptions,
    pub(crate) warnings: Vec<Warning>,
}

impl<'a> Context<'a> {
    /// Runs a reader on a file.
    pub(crate) fn run<T>(
        source: &'a Source,
        options: &'a ReadOptions,
        reader: impl FnOnce(Vec<u8>, &mut Self) -> Result<T>,
    ) -> Result<(T, Vec<Warning>)> {
        let mut context = Self { source, options, warnings: Vec::new() };
        let read = source.parse(|bytes| reader(bytes, &mut context))?;
        Ok((read, context.warnings))
    }

    pub(crate) fn warn(&mut self, message: impl Display) {
        self.warnings.push(Warning::new(self.source.path(), message));
    }
}
