use std::fmt::{self, Display};
use std::path::Path;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no answer. It prints in the user's own names, with what would fix it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    warnings: Vec<Warning>,
}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Options contradict each other, or one is missing.
    Usage,
    /// A file or list cannot be read, or does not suit the input.
    Input,
    /// The problem has no solution, or the method cannot find one.
    Unsolved,
    /// A fault of ours, such as a lower bound above a cost.
    Internal,
}

/// Something that was moved, merged, dropped or guessed on the way to an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(String);

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self { kind, message: message.to_string(), warnings: Vec::new() }
    }

    pub(crate) fn in_file(kind: ErrorKind, file: &Path, message: impl Display) -> Self {
        Self::new(kind, format_args!("{}: {message}", file.display()))
    }

    pub(crate) fn after(self, warnings: &[Warning]) -> Self {
        Self { warnings: warnings.to_vec(), ..self }
    }

    /// If solving failed, the warnings that the plan would have had so far. They may tell why.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// What sort of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl Warning {
    pub(crate) fn new(message: impl Display) -> Self {
        Self(message.to_string())
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(formatter)
    }
}

impl Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl std::error::Error for Error {}

impl From<flp_graph_io::Error> for Error {
    fn from(error: flp_graph_io::Error) -> Self {
        Self::new(ErrorKind::Input, error)
    }
}
