use std::fmt;
use std::path::{Path, PathBuf};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file could not be read or written. It prints as the file, the line, the bad value and
/// what would fix it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    file: Option<PathBuf>,
    /// Such as line 3, or feature 12.
    place: Option<(&'static str, usize)>,
    message: String,
}

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The operating system refused.
    Io,
    /// A value or the file's structure is wrong.
    Invalid,
    /// The file can be read in two ways, and an option has to choose.
    Ambiguous,
    /// The format, or this variety of it, cannot be read by this build.
    Unsupported,
    /// A limit on size or nesting was passed.
    TooLarge,
    /// The input has no vertex of that name.
    UnknownVertex,
    /// The vertex is in the file, but not in its largest component.
    DroppedVertex,
    /// The cell is blocked.
    BlockedCell,
    /// A position is too far from every vertex.
    TooFar,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        Self(Box::new(Details { kind, file: None, place: None, message: message.to_string() }))
    }

    /// Names the file, unless a reader further in already has.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.0.file.get_or_insert_with(|| file.to_owned());
        self
    }

    pub(crate) fn on_line(self, line: usize) -> Self {
        self.at("line", line)
    }

    pub(crate) fn at(mut self, noun: &'static str, number: usize) -> Self {
        self.0.place.get_or_insert((noun, number));
        self
    }

    /// Names the row at fault by its id, unless the message does already.
    pub(crate) fn in_row(mut self, id: &str) -> Self {
        let id = quoted(id);
        if !self.0.message.contains(&id) && !self.0.message.starts_with("for the row") {
            self.0.message = format!("for the row {id}, {}", self.0.message);
        }
        self
    }

    pub(crate) fn with_note(mut self, note: &str) -> Self {
        self.0.message.extend([" (", note, ")"]);
        self
    }

    /// What sort of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The line, row or feature at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.map(|(_, number)| number)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file(), self.0.place) {
            (Some(file), Some((noun, at))) => {
                write!(formatter, "{}, {noun} {at}: ", file.display())?
            }
            (Some(file), None) => write!(formatter, "{}: ", file.display())?,
            (None, _) => {}
        }
        write_printable(formatter, &self.0.message)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, error)
    }
}

impl From<flp_graph::Error> for Error {
    fn from(error: flp_graph::Error) -> Self {
        match error {
            flp_graph::Error::TooLarge { .. } => Self::new(ErrorKind::TooLarge, error),
            _ => Self::new(ErrorKind::Invalid, error),
        }
    }
}

/// Something that the user should be told about a file that was read all the same.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(String);

impl Warning {
    pub(crate) fn new(file: &Path, message: impl fmt::Display) -> Self {
        Self(format!("{}: {message}", file.display()))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_printable(formatter, &self.0)
    }
}

/// Messages repeat text from files, which must not be able to steer a terminal.
fn write_printable(formatter: &mut fmt::Formatter<'_>, message: &str) -> fmt::Result {
    message.chars().try_for_each(|c| match c.is_control() {
        true => write!(formatter, "{}", c.escape_debug()),
        false => write!(formatter, "{c}"),
    })
}

/// An [`Error`] of a kind, with a formatted message.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::Error::new($crate::ErrorKind::$kind, format_args!($($message)+))
    };
}
pub(crate) use error;

/// Text from a file, cut to fit in a message.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// Titles or names, as many as a message has room for.
pub(crate) fn listed(names: &[String]) -> String {
    const MOST: usize = 60;
    let mut names = names.iter().filter(|name| !name.is_empty());
    let shown: Vec<_> = names.by_ref().take(MOST).map(|name| quoted(name)).collect();
    match names.count() {
        0 if shown.is_empty() => "none".to_owned(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// "1 row" or "2 rows".
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// Evaluates a reader if its feature is on, and otherwise fails with the feature's name.
macro_rules! with_feature {
    ($feature:literal, $read:expr) => {{
        #[cfg(feature = $feature)]
        let read = $read;
        #[cfg(not(feature = $feature))]
        let read = Err($crate::error::error!(
            Unsupported,
            "this build cannot read the format: enable the `{}` feature of flp-graph-io",
            $feature
        ));
        read
    }};
}
pub(crate) use with_feature;
