//! The crate as its users call it.

#[cfg(feature = "default")]
mod cases;
mod columns;
mod costs;
#[cfg(feature = "default")]
mod damage;
mod directions;
mod generators;
#[cfg(feature = "geojson")]
mod geojson;
#[cfg(feature = "graphml")]
mod graphml;
mod joining;
#[cfg(feature = "default")]
mod layers;
mod limits;
mod lists;
mod mutations;
#[cfg(feature = "osm")]
mod osm;
#[cfg(feature = "osm")]
mod osm_tags;
mod placing;
mod public_data;
#[cfg(feature = "ros")]
mod ros;
mod saved_text;
mod support;
#[cfg(all(feature = "crs", feature = "geojson"))]
mod systems;
mod text_formats;
mod tntp_and_tsplib;
mod writing;
