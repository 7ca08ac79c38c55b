//! The crate as its users call it.

#[cfg(all(
    feature = "crs",
    feature = "geojson",
    feature = "geopackage",
    feature = "graphml",
    feature = "osm",
    feature = "ros",
    feature = "shapefile",
    feature = "workbook"
))]
mod cases;
mod columns;
mod costs;
#[cfg(all(
    feature = "crs",
    feature = "geojson",
    feature = "geopackage",
    feature = "osm",
    feature = "ros",
    feature = "shapefile",
    feature = "workbook"
))]
mod damage;
mod directions;
mod generators;
#[cfg(feature = "geojson")]
mod geojson;
#[cfg(feature = "graphml")]
mod graphml;
mod joining;
#[cfg(all(
    feature = "crs",
    feature = "geojson",
    feature = "geopackage",
    feature = "graphml",
    feature = "osm",
    feature = "ros",
    feature = "shapefile",
    feature = "workbook"
))]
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
