use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::Error;
use crate::error::{Result, error};

/// Output files that replace the old ones only when all are complete.
///
/// Each is written beside its destination and renamed by [`commit`](Self::commit). Until then, and
/// if this is dropped, the old files stay as they were. A replaced file keeps its permissions, and
/// a symbolic link is followed. What is not a regular file, such as `/dev/stdout`, is written at
/// once.
#[derive(Debug, Default)]
#[must_use = "nothing is replaced until commit"]
pub struct StagedFiles {
    staged: Vec<(TempPath, PathBuf)>,
}

impl StagedFiles {
    /// No files yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Lets `write` fill the file that will become `path`. Its output is buffered.
    pub fn stage(
        &mut self,
        path: impl AsRef<Path>,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let path = path.as_ref();
        self.try_stage(path, write).map_err(|error| error.in_file(path))
    }

    fn try_stage(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let target = match destination(path)? {
            Destination::File(target) => target,
            Destination::Stream(stream) => {
                return match buffered(stream, write) {
                    // The reader has all that it wants.
                    Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
                    written => Ok(written?),
                };
            }
        };
        if self.staged.iter().any(|(_, other)| *other == target) {
            return Err(error!(Invalid, "two outputs go to this file: give each its own"));
        }
        let permissions = fs::metadata(&target).ok().map(|old| old.permissions());
        if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(error!(Io, "the file is read-only"));
        }
        // Opened like any new file, so that the umask decides who may read it.
        let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
        let folder = target.parent().unwrap_or(&target);
        let mut file = tempfile::Builder::new().prefix(".flp-").make_in(folder, create)?;
        if let Some(permissions) = permissions {
            file.as_file().set_permissions(permissions)?;
        }
        buffered(file.as_file_mut(), write)?;
        file.as_file().sync_all()?;
        self.staged.push((file.into_temp_path(), target));
        Ok(())
    }

    /// Puts every staged file in place, each in one atomic step.
    pub fn commit(self) -> Result<()> {
        self.staged.into_iter().try_for_each(|(file, target)| {
            file.persist(&target).map_err(|failure| Error::from(failure.error).in_file(&target))
        })
    }
}

/// Writes one file as [`StagedFiles`] does: whole, or not at all.
pub fn write_atomically(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let mut files = StagedFiles::new();
    files.stage(path, write)?;
    files.commit()
}

fn buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write(&mut out)?;
    out.flush()
}

enum Destination {
    /// The real path of a regular file, which need not exist.
    File(PathBuf),
    Stream(Box<dyn Write>),
}

fn destination(path: &Path) -> Result<Destination> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        // Even where these lead to a regular file, the process has it open and shares its offset.
        match path.to_str() {
            Some("/dev/stdout" | "/dev/fd/1") => {
                return Ok(Destination::Stream(Box::new(io::stdout())));
            }
            Some("/dev/stderr" | "/dev/fd/2") => {
                return Ok(Destination::Stream(Box::new(io::stderr())));
            }
            _ => {}
        }
        let special = fs::symlink_metadata(&path).is_ok_and(|it| !it.is_file() && !it.is_symlink());
        let in_folder = path.parent().zip(path.file_name());
        let descriptor = path.starts_with("/dev/fd") || path.starts_with("/proc");
        let Some((folder, name)) = in_folder.filter(|_| !special && !descriptor) else {
            return Ok(Destination::Stream(Box::new(OpenOptions::new().append(true).open(&path)?)));
        };
        match fs::read_link(&path) {
            Ok(link) => path = folder.join(link),
            Err(_) => return Ok(Destination::File(folder.canonicalize()?.join(name))),
        }
    }
    Err(error!(Io, "the symbolic links lead in a circle"))
}
