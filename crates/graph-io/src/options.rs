use std::str::FromStr;

use flp_graph::GridRule;

use crate::error::{Result, error, quoted};
use crate::{Error, Source};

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

    /// The column, GraphML attribute or GeoJSON property that holds each edge's cost.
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
}

/// An enum whose variants parse from the given names.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident = $text:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$about])* #[doc = concat!("Parses from `", $text, "`.")] $variant,)+
        }

        impl $name {
            /// The names that parse.
            pub const NAMES: &'static [&'static str] = &[$($text),+];
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self> {
                match name.to_ascii_lowercase().as_str() {
                    $($text => Ok(Self::$variant),)+
                    _ => Err(error!(
                        Invalid, "{} is not one of {}", quoted(name), Self::NAMES.join(", ")
                    )),
                }
            }
        }
    };
}

choice! {
    /// A format of input.
    Format {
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
        /// An OpenStreetMap `.osm.pbf` extract.
        Osm = "osm",
        /// A ROS occupancy map's `.yaml`.
        Ros = "ros",
        /// Costs, with a row for each pair of a client and a site.
        Table = "table",
        /// Costs, with a row for each client and a column for each site.
        Matrix = "matrix",
    }
}

choice! {
    /// Which ways of an OpenStreetMap extract make the network.
    OsmNetwork {
        /// Public roads.
        Drive = "drive",
        /// Streets and paths that are open to pedestrians.
        Walk = "walk",
    }
}

choice! {
    /// What parts a number's whole from its fraction.
    DecimalMark {
        /// As in 1,234.5.
        Point = "point",
        /// As in 1.234,5.
        Comma = "comma",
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
