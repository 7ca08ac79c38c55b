use flp_graph::GridRule;
use flp_graph_io::ReadOptions;

use crate::error::{Error, ErrorKind, Result};

/// How a file, or an input in memory, becomes [`Costs`](crate::Costs). It converts from the
/// readers' own options, of which it decides `directed` and `keep_positions` itself:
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
    pub(crate) direction: Option<Direction>,
    components: Option<Components>,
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

/// Which way a network's one-way streets, and costs that differ by direction, are travelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// Every edge goes both ways, at the lesser of its costs.
    #[default]
    Ignore,
    /// Clients travel to their site.
    ToSite,
    /// Deliveries or ambulances travel from the site.
    FromSite,
    /// The sum of both.
    RoundTrip,
}

/// Which parts to keep of an input that is not connected, or with a direction, strongly connected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Components {
    /// The one with the most vertices.
    #[default]
    Largest,
    /// All. There must be enough sites to reach every client.
    All,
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

    /// Which way a network is travelled; otherwise [`Direction::Ignore`], except that a directed
    /// [`Network`](crate::Network) is followed to the site.
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction: Some(direction), ..self }
    }

    /// Which components to keep.
    pub fn components(self, components: Components) -> Self {
        Self { components: Some(components), ..self }
    }

    pub(crate) fn of_first_release(&self) -> Self {
        Self { options: self.options.clone().first_release(true), ..self.clone() }
    }

    pub(crate) fn options(&self) -> Result<ReadOptions> {
        let directed = self.direction.unwrap_or_default() != Direction::Ignore;
        let options = self.options.clone().keep_positions(true).directed(directed);
        let whole = self.components.map(|components| components == Components::All);
        let options = whole.into_iter().fold(options, ReadOptions::whole_input);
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
