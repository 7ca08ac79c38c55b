//! The user's own words on which column or layer to read.

use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::choice::choice;
use crate::error::{Result, error, quoted};

choice! {
    /// What a column, attribute or property is read as.
    pub Role {
        /// The name of a point, node, client or site.
        Id = "id",
        /// Where an edge starts.
        Source = "source",
        /// Where an edge ends.
        Target = "target",
        /// The client in a table of costs.
        Client = "client",
        /// The site in a table of costs.
        Site = "site",
        /// The length of an edge, or the cost of a pair.
        Cost = "cost",
        /// The easting, or the longitude in a geographic [`Crs`](crate::Crs).
        X = "x",
        /// The northing, or the latitude.
        Y = "y",
        /// The longitude in WGS 84.
        Lon = "lon",
        /// The latitude in WGS 84.
        Lat = "lat",
        /// Well-known text.
        Geometry = "geometry",
        /// How much a client's distance counts.
        Weight = "weight",
        /// What a client takes of its site's capacity.
        Demand = "demand",
        /// How much demand a site can serve.
        Capacity = "capacity",
        /// What it costs to open a site.
        OpeningCost = "opening-cost",
    }
}

choice! {
    /// What a file is for.
    pub(crate) Purpose {
        /// The network, map, points or costs.
        Input = "input",
        /// Coordinates for a network.
        Nodes = "nodes",
        /// Weighted clients.
        Weights = "weights",
        /// Agents that are to meet.
        Agents = "agents",
        /// Where a site may open.
        Candidates = "candidates",
        /// Sites that are open.
        Existing = "existing",
        /// Sites to evaluate.
        Sites = "sites",
        /// Distance queries.
        Pairs = "pairs",
    }
}

impl Role {
    /// Whether the two are read together, and so cannot share a column. Others can: naming the
    /// sites' opening cost `cost` must not take that title from the roads.
    pub(crate) fn is_rival(self, other: Self) -> bool {
        let group = |role| match role {
            Self::Source | Self::Target | Self::Client | Self::Site | Self::Cost => 0,
            Self::Id | Self::X | Self::Y | Self::Lon | Self::Lat | Self::Geometry => 1,
            Self::Weight | Self::Demand => 2,
            Self::Capacity | Self::OpeningCost => 3,
        };
        group(self) == group(other)
    }
}

impl Purpose {
    /// An option for this file alone, as it is typed.
    pub(crate) fn option(self, flag: &str, value: &str) -> String {
        let is_plain = value.chars().all(|c| c.is_alphanumeric() || "=._-".contains(c));
        let quote = if is_plain { "" } else { "\"" };
        format!("`--{flag} {quote}{self}.{value:.80}{quote}`")
    }
}

/// The title of the column that plays a [`Role`]. It parses from `[FILE.]ROLE=TITLE`.
///
/// FILE is `input`, `nodes`, `weights`, `agents`, `candidates`, `existing`, `sites` or `pairs`;
/// without it, this holds in every file that has the title. An empty TITLE turns the role off.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub(crate) file: Option<Purpose>,
    pub(crate) role: Role,
    pub(crate) title: String,
}

impl FromStr for Column {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (key, title) = text.split_once('=').ok_or_else(|| {
            error!(
                Invalid,
                "expected [FILE.]ROLE=TITLE, as in weight=POP2000, found {}",
                quoted(text)
            )
        })?;
        let (file, role) =
            key.split_once('.').map_or((None, key), |(file, role)| (Some(file), role));
        let (file, role) =
            (file.map(str::parse).transpose()?, role.trim().replace('_', "-").parse()?);
        Ok(Self { file, role, title: title.trim().to_owned() })
    }
}

impl fmt::Display for Column {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = self.file.map_or(String::new(), |file| format!("{file}."));
        write!(formatter, "{file}{}={}", self.role, self.title)
    }
}

/// The layer of a GeoPackage or zip archive, or the sheet of a workbook. It parses from
/// `[FILE.]NAME`, with FILE as for a [`Column`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layer {
    pub(crate) file: Option<Purpose>,
    pub(crate) name: String,
}

impl FromStr for Layer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let prefixed =
            text.split_once('.').and_then(|(file, name)| Some((Some(file.parse().ok()?), name)));
        match prefixed.unwrap_or((None, text)) {
            (_, "") => Err(error!(Invalid, "the name of the layer is empty")),
            (file, name) => Ok(Self { file, name: name.to_owned() }),
        }
    }
}

impl fmt::Display for Layer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = self.file.map_or(String::new(), |file| format!("{file}."));
        write!(formatter, "{file}{}", self.name)
    }
}
