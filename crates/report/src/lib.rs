#![doc = include_str!("../README.md")]

mod assignment;
mod error;
mod geojson;
mod json;
mod outputs;
mod plot;
mod report;
mod sources;
mod summary;
mod table;
mod text;

pub use assignment::{Columns, write_assignment};
pub use error::Error;
pub use flp_graph_io::StagedFiles;
pub use geojson::write_geojson;
pub use outputs::{Outputs, check_paths};
pub use plot::{PictureFormat, write_curve, write_picture};
pub use report::{Report, Style};
pub use text::printable;
