//! The crate as its users call it.

mod costs;
mod directions;
mod generators;
#[cfg(feature = "geojson")]
mod geojson;
#[cfg(feature = "graphml")]
mod graphml;
mod limits;
mod lists;
mod mutations;
#[cfg(feature = "osm")]
mod osm;
mod placing;
mod public_data;
#[cfg(feature = "ros")]
mod ros;
mod saved_text;
mod support;
mod text_formats;
mod writing;
