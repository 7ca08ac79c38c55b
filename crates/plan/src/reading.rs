use flp_graph::GridRule;
use flp_graph_io::ReadOptions;

use crate::error::{Error, ErrorKind, Result};

/// How a file becomes [`Costs`](crate::Costs). It converts from the readers' own options:
///
/// ```
/// use flp_plan::{Metric, ReadOptions, Reading};
///
/// let reading = Reading::from(ReadOptions::default().image("floor.png")).metric(Metric::AnyAngle);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reading {
    options: ReadOptions,
    pub(crate) grid: Option<GridRule>,
    pub(crate) metric: Metric,
}

/// How distance is measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// Along edges; between points, in a straight line.
    #[default]
    Graph,
    /// In any direction around a map's obstacles, between the vertices of [`GridRule::Corners`].
    AnyAngle,
}

impl Reading {
    /// How a map becomes a graph.
    pub fn grid(self, grid: impl Into<Option<GridRule>>) -> Self {
        Self { grid: grid.into(), ..self }
    }

    /// How distance is measured.
    pub fn metric(self, metric: Metric) -> Self {
        Self { metric, ..self }
    }

    pub(crate) fn options(&self) -> Result<ReadOptions> {
        let options = self.options.clone();
        match (self.metric, self.grid) {
            (Metric::Graph, grid) => Ok(grid.into_iter().fold(options, ReadOptions::grid)),
            (_, None | Some(GridRule::Corners)) => Ok(options.grid(GridRule::Corners)),
            _ => Err(Error::new(
                ErrorKind::Usage,
                "--metric any-angle has the vertices of --grid corners: leave --grid out",
            )),
        }
    }
}

impl From<ReadOptions> for Reading {
    fn from(options: ReadOptions) -> Self {
        Self { options, ..Self::default() }
    }
}
