#![doc = include_str!("../README.md")]
// Some shared helpers serve only the optional formats.
#![cfg_attr(not(feature = "default"), allow(dead_code, unused_variables))]

mod attributes;
mod choice;
mod context;
mod counterparts;
mod crs;
mod decimal_mark;
mod direction;
mod error;
mod formats;
pub mod generate;
mod geometry;
mod georeference;
mod input;
mod join;
mod layers;
mod limits;
mod lists;
pub mod memory;
mod names;
mod network;
mod options;
mod position;
mod read;
mod reading;
mod role;
mod slips;
mod source;
mod staged;
mod summary;
mod table;
mod text;
mod write;
mod zones;

pub use crs::system::Crs;
pub use decimal_mark::DecimalMark;
pub use error::{Error, ErrorKind, Warning};
pub use formats::orlib::{CapacitatedInstance, read_capacitated};
pub use input::Input;
pub use lists::{Endpoint, ListKind, Pair, Pairs, Row, VertexList};
pub use options::{Encoding, Format, OsmNetwork, ReadOptions, UnknownSpace};
pub use position::{Coordinates, Position};
pub use read::{read, read_with};
pub use reading::Reading;
pub use role::{Column, Layer, Role};
pub use source::Source;
pub use staged::{StagedFiles, write_atomically};
pub use write::{write_edges, write_map};
