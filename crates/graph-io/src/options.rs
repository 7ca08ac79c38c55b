use std::str::FromStr;

use flp_graph::GridRule;

use crate::choice::choice;
use crate::error::{Result, error, quoted};
use crate::{Column, Crs, DecimalMark, Error, Layer, Source};

/// How to read an input, and the lists that are later read against it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
#[must_use]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) grid: GridRule,
    pub(crate) nodes: Option<Source>,
    pub(crate) image: Option<Source>,
    pub(crate) cost: Option<String>,
    pub(crate) network: Option<OsmNetwork>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) decimal: Option<DecimalMark>,
    pub(crate) max_snap: Option<f64>,
    pub(crate) whole_input: bool,
    pub(crate) directed: bool,
    pub(crate) keep_positions: bool,
    pub(crate) columns: Vec<Column>,
    pub(crate) layers: Vec<Layer>,
    pub(crate) crs: Option<Crs>,
    pub(crate) join: Option<f64>,
    pub(crate) unknown: Option<UnknownSpace>,
    pub(crate) first_release: bool,
}

impl ReadOptions {
    /// The input's format. Otherwise its name and content decide.
    pub fn format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// How a map becomes a graph.
    pub fn grid(self, grid: GridRule) -> Self {
        Self { grid, ..self }
    }

    /// Coordinates for a network's vertices: a CSV or a DIMACS `.co` file.
    pub fn nodes(self, nodes: impl Into<Source>) -> Self {
        Self { nodes: Some(nodes.into()), ..self }
    }

    /// The image of a ROS map, in place of the one that its YAML file names.
    pub fn image(self, image: impl Into<Source>) -> Self {
        Self { image: Some(image.into()), ..self }
    }

    /// The column, attribute or property that holds each edge's cost. On OpenStreetMap, `time`
    /// gives seconds.
    pub fn cost(self, name: impl Into<String>) -> Self {
        Self { cost: Some(name.into()), ..self }
    }

    /// Which ways of an OpenStreetMap extract to keep; otherwise those that cars may use.
    pub fn network(self, network: OsmNetwork) -> Self {
        Self { network: Some(network), ..self }
    }

    /// The code page of text files that are not Unicode.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }
    }

    /// The decimal mark of tables whose own numbers leave it open, as `1.234` does.
    pub fn decimal(self, mark: DecimalMark) -> Self {
        Self { decimal: Some(mark), ..self }
    }

    /// How far a position in a list may lie from its vertex, in metres for longitude and latitude
    /// and otherwise in the coordinates' unit. The default follows the size of the input.
    pub fn max_snap(self, distance: f64) -> Self {
        Self { max_snap: Some(distance), ..self }
    }

    /// Whether to keep every component, and not just the largest.
    pub fn whole_input(self, whole_input: bool) -> Self {
        Self { whole_input, ..self }
    }

    /// Whether a network keeps its directions, as [`Input::digraph`](crate::Input::digraph). Its
    /// components are then the strongly connected ones.
    pub fn directed(self, directed: bool) -> Self {
        Self { directed, ..self }
    }

    /// Whether the rows of a point set's lists are to stay where they are. Each still learns its
    /// nearest point, but none counts as moved, and only [`max_snap`](Self::max_snap) refuses one.
    pub fn keep_positions(self, keep_positions: bool) -> Self {
        Self { keep_positions, ..self }
    }

    /// Names a column, beside those named before. [`Input::check_choices`](crate::Input::check_choices)
    /// finds one that no file has.
    pub fn column(mut self, column: Column) -> Self {
        self.columns.push(column);
        self
    }

    /// Names a layer or sheet, beside those named before.
    pub fn layer(mut self, layer: Layer) -> Self {
        self.layers.push(layer);
        self
    }

    /// The system of `x` and `y` in files that name none.
    pub fn crs(self, crs: Crs) -> Self {
        Self { crs: Some(crs), ..self }
    }

    /// Joins lines where they cross, and each line's end to any line within this distance: metres
    /// on the globe, and otherwise the coordinates' unit.
    pub fn join(self, distance: f64) -> Self {
        Self { join: Some(distance), ..self }
    }

    /// What becomes of the unexplored part of a ROS map.
    pub fn unknown(self, unknown: UnknownSpace) -> Self {
        Self { unknown: Some(unknown), ..self }
    }

    /// Whether to build the graph that version 0.1.0 did, faults and all, so as to recognise an
    /// embedding that it saved. See [`Input::counterparts`](crate::Input::counterparts).
    pub fn first_release(self, first_release: bool) -> Self {
        Self { first_release, ..self }
    }
}

choice! {
    /// A format of input.
    pub Format {
        /// A CSV edge list.
        Edges = "edges",
        /// A CSV file of points.
        Points = "points",
        /// A MovingAI `.map`.
        MovingAi = "movingai",
        /// A DIMACS `.gr` graph.
        Dimacs = "dimacs",
        /// An OR-Library `pmed` instance.
        OrLibrary = "orlib",
        /// TSPLIB points.
        Tsplib = "tsplib",
        /// GraphML, as OSMnx writes it.
        GraphMl = "graphml",
        /// GeoJSON lines or points.
        GeoJson = "geojson",
        /// An OpenStreetMap extract, as PBF or XML.
        Osm = "osm",
        /// A ROS occupancy map's `.yaml`.
        Ros = "ros",
        /// Costs, with a row for each pair of a client and a site.
        Table = "table",
        /// Costs, with a row for each client and a column for each site.
        Matrix = "matrix",
        /// A network of Transportation Networks for Research.
        Tntp = "tntp",
    }
}

choice! {
    /// Which ways of an OpenStreetMap extract make the network.
    pub OsmNetwork {
        /// Public roads.
        Drive = "drive",
        /// Streets and paths that are open to pedestrians.
        Walk = "walk",
    }
}

choice! {
    /// What becomes of the grey that map savers write for unexplored space.
    pub UnknownSpace {
        /// It is blocked, whatever the thresholds.
        Blocked = "blocked",
        /// The map's thresholds decide, as they do in Nav2.
        Thresholds = "thresholds",
    }
}

/// A text encoding. It parses from a WHATWG label, such as `windows-1250` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(label: &str) -> Result<Self> {
        let known = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        known.map(Self).ok_or_else(|| {
            error!(
                Unsupported,
                "{} is not a known encoding: try windows-1252, windows-1250, macintosh, shift_jis \
                 or gbk",
                quoted(label)
            )
        })
    }
}
