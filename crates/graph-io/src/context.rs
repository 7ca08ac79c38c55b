use std::fmt::Display;

use crate::error::Result;
use crate::role::Purpose;
use crate::{ReadOptions, Reading, Source, Warning};

/// What a reader knows besides the bytes, and where its findings go.
pub(crate) struct Context<'a> {
    pub(crate) source: &'a Source,
    pub(crate) file: Purpose,
    pub(crate) options: &'a ReadOptions,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) reading: Reading,
}

impl<'a> Context<'a> {
    pub(crate) fn new(source: &'a Source, file: Purpose, options: &'a ReadOptions) -> Self {
        Self {
            source,
            file,
            options,
            warnings: Vec::new(),
            reading: Reading::new(file, source.path()),
        }
    }

    /// Runs a reader on the file.
    pub(crate) fn read<T>(
        &mut self,
        reader: impl FnOnce(Vec<u8>, &mut Self) -> Result<T>,
    ) -> Result<T> {
        self.source.parse(|bytes| reader(bytes, self))
    }

    /// The file beside this one with another extension, if there is one.
    pub(crate) fn companion(&mut self, extension: &str) -> Result<Option<Vec<u8>>> {
        let Some(source) = self.source.sibling(extension) else { return Ok(None) };
        self.reading.files.push(source.path().to_owned());
        source.parse(Ok).map(Some)
    }

    pub(crate) fn warn(&mut self, message: impl Display) {
        self.warnings.push(Warning::new(self.source.path(), message));
    }
}
