use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flate2::bufread::MultiGzDecoder;

use crate::error::{Result, error};
use crate::memory::Frame;
use crate::{ErrorKind, limits};

/// A file to read: any path converts into one, and [`Source::memory`] holds the bytes itself.
/// A [`Frame`] converts into one too.
#[derive(Clone, Debug)]
pub struct Source {
    path: PathBuf,
    bytes: Option<Arc<[u8]>>,
    /// What stands in for the bytes, which are then empty.
    frame: Option<Arc<Frame>>,
}

impl Source {
    /// Bytes that are read as a file called `name` would be.
    pub fn memory(name: impl Into<PathBuf>, bytes: impl AsRef<[u8]>) -> Self {
        Self { path: name.into(), bytes: Some(bytes.as_ref().into()), frame: None }
    }

    pub(crate) fn frame(&self) -> Option<&Frame> {
        self.frame.as_deref()
    }

    /// The file's path, or the name that its bytes were given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The extension in lower case, looking past `.gz`.
    pub(crate) fn extension(&self) -> String {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let name = name.strip_suffix(".gz").unwrap_or(&name);
        name.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
    }

    /// The file of the same name with another extension, in either case, if it is there.
    pub(crate) fn sibling(&self, extension: &str) -> Option<Self> {
        let is_packed = self.path.extension().is_some_and(|it| it == "gz");
        let path = if is_packed { self.path.with_extension("") } else { self.path.clone() };
        let spellings = [extension.to_owned(), extension.to_uppercase(), format!("{extension}.gz")];
        let mut paths = spellings.into_iter().map(|it| path.with_extension(it));
        paths.find(|path| self.bytes.is_none() && path.is_file()).map(Self::from)
    }

    /// Runs `parse` on the decompressed bytes, and names this file in any error.
    pub(crate) fn parse<T>(&self, parse: impl FnOnce(Vec<u8>) -> Result<T>) -> Result<T> {
        self.load().and_then(parse).map_err(|error| error.in_file(&self.path))
    }

    fn load(&self) -> Result<Vec<u8>> {
        if let Some(bytes) = &self.bytes {
            return unpack(&bytes[..], bytes.len() as u64);
        }
        let file = File::open(&self.path)?;
        let size = file.metadata()?.len();
        unpack(BufReader::with_capacity(1 << 16, file), size)
    }
}

fn unpack(mut reader: impl BufRead, size: u64) -> Result<Vec<u8>> {
    if !reader.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
        return read_all(&mut reader, size, |_, _| Ok(()));
    }
    // `take` is only here to count the compressed bytes.
    let mut decoder = MultiGzDecoder::new(reader.take(u64::MAX));
    let unpacked = read_all(&mut decoder, 0, |decoder, unpacked| {
        limits::check_expansion(u64::MAX - decoder.get_ref().limit(), unpacked)
    });
    unpacked.map_err(|error| match error.kind() {
        ErrorKind::Io => {
            error!(Invalid, "the gzip data is cut short or damaged ({error}): copy it again")
        }
        _ => error,
    })
}

impl<P: AsRef<Path>> From<P> for Source {
    fn from(path: P) -> Self {
        Self { path: path.as_ref().to_owned(), bytes: None, frame: None }
    }
}

/// Reads to the end in steps, after each of which `check` sees the total so far.
fn read_all<R: Read>(
    reader: &mut R,
    expected: u64,
    check: impl Fn(&R, u64) -> Result<()>,
) -> Result<Vec<u8>> {
    const STEP: u64 = 1 << 18;
    let mut bytes = Vec::new();
    let mut wanted = expected;
    loop {
        limits::check("bytes", wanted, limits::FILE_BYTES)?;
        let room = usize::try_from(wanted + STEP).unwrap_or(usize::MAX).saturating_sub(bytes.len());
        bytes.try_reserve(room).map_err(|_| {
            error!(TooLarge, "{wanted} bytes or more do not fit in the memory available")
        })?;
        let step = reader.by_ref().take(STEP).read_to_end(&mut bytes)?;
        // No format starts with zeros, and a device may give them for ever.
        if step == 0 || bytes.starts_with(&[0; 8]) {
            return Ok(bytes);
        }
        wanted = bytes.len() as u64;
        check(reader, wanted)?;
    }
}

impl From<Frame> for Source {
    fn from(frame: Frame) -> Self {
        let named = Self::memory(&frame.name, []);
        Self { frame: Some(Arc::new(frame)), ..named }
    }
}
