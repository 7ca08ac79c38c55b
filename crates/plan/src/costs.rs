use std::borrow::Cow;
use std::fmt::{self, Display};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use flp_anya::AnyAngle;
use flp_graph::{Grid, Space, Vertex};
use flp_graph_io::Input;

use crate::error::{Error, ErrorKind, Result, Warning};
use crate::reading::{Metric, Reading};

/// What it costs to get from place to place: a network, a map or a point set, under a metric.
/// Clones share the data, and so do the problems and plans that are made from it.
#[derive(Clone)]
pub struct Costs(Arc<Shared>);

struct Shared {
    input: Input,
    path: PathBuf,
    metric: Metric,
    /// Built for the first search, since single paths do without it.
    any_angle: OnceLock<Result<AnyAngle>>,
    warnings: Vec<Warning>,
}

impl Costs {
    /// Reads a file in any format, and keeps its largest component.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, Reading::default())
    }

    /// [`read`](Self::read) with options.
    pub fn read_with(path: impl AsRef<Path>, reading: impl Into<Reading>) -> Result<Self> {
        let (path, reading) = (path.as_ref().to_owned(), reading.into());
        let input = flp_graph_io::read_with(&path, &reading.options()?)?;
        let (kind, metric) = (kind(&input), reading.metric);
        let mut warnings: Vec<_> = input.warnings().iter().map(Warning::new).collect();
        if input.grid().is_none() && metric == Metric::AnyAngle {
            let message = format_args!(
                "--metric any-angle needs a map (.map or ROS .yaml), and this is a {kind}: leave \
                 the option out"
            );
            return Err(Error::in_file(ErrorKind::Input, &path, message));
        }
        if input.grid().is_none() && reading.grid.is_some() {
            let path = path.display();
            warnings.push(Warning::new(format_args!("{path}: --grid has no effect on a {kind}")));
        }
        Ok(Self(Arc::new(Shared { input, path, metric, any_angle: OnceLock::new(), warnings })))
    }

    /// The vertices with their names and positions, and what else the file stated.
    pub fn input(&self) -> &Input {
        &self.0.input
    }

    /// The file that was read.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// `network`, `map` or `point set`.
    pub fn kind(&self) -> &'static str {
        kind(self.input())
    }

    /// What was dropped, ignored or guessed in reading.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }

    pub(crate) fn any_angle_grid(&self) -> Option<&Grid> {
        self.input().grid().filter(|_| self.0.metric == Metric::AnyAngle)
    }

    pub(crate) fn space(&self) -> Result<&dyn Space> {
        let Some(grid) = self.any_angle_grid() else { return Ok(self.input()) };
        let build = || AnyAngle::new(grid).map_err(|error| self.error(error));
        Ok(self.0.any_angle.get_or_init(build).as_ref().map_err(Error::clone)?)
    }

    pub(crate) fn name(&self, vertex: Vertex) -> Cow<'_, str> {
        self.input().name(vertex).unwrap_or_default()
    }

    /// An error that this input is the cause of.
    pub(crate) fn error(&self, message: impl Display) -> Error {
        Error::in_file(ErrorKind::Input, self.path(), message)
    }
}

impl fmt::Debug for Costs {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Costs").field(&self.path()).finish()
    }
}

fn kind(input: &Input) -> &'static str {
    match (input.grid(), input.graph()) {
        (Some(_), _) => "map",
        (_, Some(_)) => "network",
        _ => "point set",
    }
}
