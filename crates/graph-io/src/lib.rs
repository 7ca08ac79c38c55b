#![doc = include_str!("../README.md")]
// Some shared helpers serve only the optional formats.
#![cfg_attr(
    not(all(feature = "geojson", feature = "graphml", feature = "osm", feature = "ros")),
    allow(dead_code, unused_variables)
)]

mod context;
mod direction;
mod error;
mod formats;
pub mod generate;
mod input;
mod limits;
mod lists;
mod names;
mod network;
mod options;
mod position;
mod read;
mod source;
mod staged;
mod text;
mod write;

pub use error::{Error, ErrorKind, Warning};
pub use formats::orlib::{CapacitatedInstance, read_capacitated};
pub use input::Input;
pub use lists::{Endpoint, ListKind, Pair, Pairs, Row, VertexList};
pub use options::{DecimalMark, Encoding, Format, OsmNetwork, ReadOptions};
pub use position::{Coordinates, Position};
pub use read::{read, read_with};
pub use source::Source;
pub use staged::{StagedFiles, write_atomically};
pub use write::{write_edges, write_map};
