use std::borrow::Cow;
use std::fmt::{self, Display};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use flp_anya::AnyAngle;
use flp_graph::{Grid, Space, Vertex};
use flp_graph_io::memory::{Matrix, Network, Points};
use flp_graph_io::{Input, Row, Source};

use crate::error::{Error, ErrorKind, Result, Warning};
use crate::reading::{Direction, Metric, Reading};

/// What it costs to get from place to place: a network, map, point set or table of costs.
/// Clones share the data, and so do the problems and plans that are made from it.
#[derive(Clone)]
pub struct Costs(Arc<Shared>);

struct Shared {
    input: Input,
    /// `None` for an input in memory.
    source: Option<Source>,
    reading: Reading,
    /// The distances from a site, where they are not the input's own. Built for the first search,
    /// since single any-angle paths do without it.
    space: OnceLock<Result<Option<Box<dyn Space + Send>>>>,
    warnings: Vec<Warning>,
}

impl Costs {
    /// Reads a file in any format, and keeps its largest component.
    pub fn read(source: impl Into<Source>) -> Result<Self> {
        Self::read_with(source, Reading::default())
    }

    /// [`read`](Self::read) with options.
    pub fn read_with(source: impl Into<Source>, reading: impl Into<Reading>) -> Result<Self> {
        let (source, reading): (Source, Reading) = (source.into(), reading.into());
        let input = flp_graph_io::read_with(source.clone(), &reading.options()?)?;
        Self::new(input, Some(source), reading)
    }

    /// Takes a graph in memory. A directed one is followed to the site, unless `reading` has
    /// another [`Direction`].
    ///
    /// ```
    /// use flp_plan::{Costs, Network, Reading};
    ///
    /// let ring = Network::new(3, [(0, 1, 2.0), (1, 2, 3.0), (2, 0, 4.0)]).directed(true);
    /// let costs = Costs::from_network(ring.labels(["mill", "ford", "inn"]), Reading::default())?;
    /// assert_eq!(costs.distance("ford", "mill")?, Some(7.0));
    /// # Ok::<(), flp_plan::Error>(())
    /// ```
    pub fn from_network(network: Network, reading: impl Into<Reading>) -> Result<Self> {
        let mut reading = reading.into();
        reading.direction =
            reading.direction.or(network.is_directed().then_some(Direction::ToSite));
        let input = network.into_input(&reading.options()?)?;
        if input.digraph().is_some() && input.vertex_count() == 1 && input.dropped_vertices() > 0 {
            let message = "it is directed, and no two vertices can reach each other: if each edge \
                           is given once for both ways, use --direction ignore, and otherwise \
                           --components all";
            return Err(Error::in_file(ErrorKind::Input, path(&input), message));
        }
        Self::new(input, None, reading)
    }

    /// Takes costs in memory, with a row per client and a column per site.
    pub fn from_matrix(matrix: Matrix<'_>, reading: impl Into<Reading>) -> Result<Self> {
        let reading = reading.into();
        Self::new(matrix.into_input(&reading.options()?)?, None, reading)
    }

    /// Takes points in memory.
    pub fn from_points(points: Points, reading: impl Into<Reading>) -> Result<Self> {
        let reading = reading.into();
        Self::new(points.into_input(&reading.options()?)?, None, reading)
    }

    fn new(input: Input, source: Option<Source>, reading: Reading) -> Result<Self> {
        let path = path(&input);
        let (kind, metric) = (kind(&input), reading.metric);
        // The hint about weights waits until a problem is known to have no list of clients.
        let warnings = input.warnings().iter().filter(|&it| Some(it) != input.weight_hint());
        let mut warnings: Vec<_> = warnings.map(Warning::new).collect();
        if input.grid().is_none() && metric == Metric::AnyAngle {
            let message = format_args!(
                "--metric any-angle needs a map (.map or ROS .yaml), and this is a {kind}: leave \
                 the option out"
            );
            return Err(Error::in_file(ErrorKind::Input, path, message));
        }
        if input.is_bipartite() && reading.direction == Some(Direction::RoundTrip) {
            let message = "a table has one cost for each pair, and none for the way back: add the \
                           two in the table, and leave --direction out";
            return Err(Error::in_file(ErrorKind::Input, path, message));
        }
        if input.grid().is_none() && reading.grid.is_some() {
            let path = path.display();
            warnings.push(Warning::new(format_args!("{path}: --grid has no effect on a {kind}")));
        }
        Ok(Self(Arc::new(Shared { input, source, reading, space: OnceLock::new(), warnings })))
    }

    /// The vertices with their names and positions, and what else the file stated.
    pub fn input(&self) -> &Input {
        &self.0.input
    }

    /// The file that was read, or what messages call an input in memory.
    pub fn path(&self) -> &Path {
        path(self.input())
    }

    /// `network`, `map`, `point set` or `table`.
    pub fn kind(&self) -> &'static str {
        kind(self.input())
    }

    /// How distance is measured.
    pub fn metric(&self) -> Metric {
        self.0.reading.metric
    }

    /// Which way it is travelled.
    pub fn direction(&self) -> Direction {
        self.0.reading.direction.unwrap_or_default()
    }

    /// What was dropped, ignored or guessed in reading.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }

    /// The same files as version 0.1.0 read them; `None` if they cannot be read again.
    pub(crate) fn of_first_release(&self) -> Option<Self> {
        let is_stream = |file: &Path| file.exists() && !file.is_file();
        if self.input().files().any(is_stream) {
            return None;
        }
        Self::read_with(self.0.source.clone()?, self.0.reading.of_first_release()).ok()
    }

    pub(crate) fn any_angle_grid(&self) -> Option<&Grid> {
        self.input().grid().filter(|_| self.metric() == Metric::AnyAngle)
    }

    /// The space in which a search from a site gives its cost to each client, for one leg.
    pub(crate) fn space(&self) -> Result<&dyn Space> {
        let build = || -> Result<Option<Box<dyn Space + Send>>> {
            Ok(Some(match (self.any_angle_grid(), self.input().digraph(), self.direction()) {
                (Some(grid), ..) => Box::new(AnyAngle::new(grid).map_err(|it| self.error(it))?),
                (_, Some(digraph), Direction::ToSite) => Box::new(digraph.reversed()),
                (_, Some(digraph), Direction::RoundTrip) => Box::new(digraph.round_trips()),
                _ => return Ok(None),
            }))
        };
        Ok(match self.0.space.get_or_init(build).as_ref().map_err(Error::clone)? {
            Some(space) => &**space,
            None => self.input(),
        })
    }

    /// How many times a distance in the [`space`](Self::space) counts. Without directions, a round
    /// trip is the same way twice.
    pub(crate) fn legs(&self) -> f64 {
        let is_twice = self.direction() == Direction::RoundTrip && self.input().digraph().is_none();
        if is_twice { 2.0 } else { 1.0 }
    }

    /// The numbers of the vertices that are clients unless a list says otherwise.
    pub(crate) fn client_vertices(&self) -> Range<u32> {
        0..self.input().costs().map_or(self.input().vertex_count(), |it| it.client_count()) as u32
    }

    /// The numbers of the vertices at which a site may open unless a list says otherwise.
    pub(crate) fn site_vertices(&self) -> Range<u32> {
        let first = self.input().costs().map_or(0, |table| table.client_count());
        first as u32..self.input().vertex_count() as u32
    }

    /// In the plane and on the sphere, such a row stays where it is.
    #[inline]
    pub(crate) fn is_between_points(&self, row: &Row<'_>) -> bool {
        row.snap_distance > 0.0 && self.input().points().is_some()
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

fn path(input: &Input) -> &Path {
    input.files().next().unwrap_or(Path::new(""))
}

fn kind(input: &Input) -> &'static str {
    match (input.grid(), input.graph()) {
        _ if input.is_bipartite() => "table",
        (Some(_), _) => "map",
        (_, Some(_)) => "network",
        _ => "point set",
    }
}
