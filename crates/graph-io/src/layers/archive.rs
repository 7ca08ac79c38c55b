//! Zip archives, whose expansion is bounded before anything is unpacked.

use std::io::{self, Cursor, Read, Write};

use zip::ZipArchive;

use crate::error::{Result, error};
use crate::limits;

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// By entry.
    pub(super) names: Vec<String>,
}

impl<'a> Archive<'a> {
    pub(super) fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let (mut names, mut size) = (Vec::new(), 0_u64);
        for index in 0..zip.len() {
            let entry = zip.by_index_raw(index).map_err(damaged)?;
            names.push(String::from_utf8_lossy(entry.name_raw()).into_owned());
            size = size.saturating_add(entry.size());
        }
        limits::check_expansion(bytes.len() as u64, size)?;
        limits::check("bytes", size, limits::FILE_BYTES)?;
        Ok(Self { zip, names })
    }

    /// Unpacks an entry, and holds it to the size that it declares.
    pub(super) fn unpack(&mut self, index: usize, out: &mut impl Write) -> Result<()> {
        let entry = self.zip.by_index(index).map_err(damaged)?;
        let declared = entry.size();
        match io::copy(&mut entry.take(declared + 1), out).map_err(damaged)? <= declared {
            true => Ok(()),
            false => Err(error!(TooLarge, "an entry expands to more than its {declared} bytes")),
        }
    }
}

fn damaged(cause: impl std::fmt::Display) -> crate::Error {
    error!(
        Unsupported,
        "the zip archive or workbook is damaged or locked ({cause}): copy it again, unpack it, or \
         save the sheet as CSV"
    )
}
