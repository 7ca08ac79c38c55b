use std::io::{self, Write};

use flp_graph_io::{Coordinates, Position};
use flp_plan::Plan;
use serde::Serialize;
use serde_json::json;

use crate::json::Facility;

/// Writes the clients and then the sites as points, so that a GIS draws the sites on top. They are in
/// WGS 84 wherever the coordinate system is known.
pub fn write_geojson(out: &mut dyn Write, plan: &Plan) -> io::Result<()> {
    let input = plan.costs().input();
    let in_degrees = plan.problem().coordinates() == Some(Coordinates::LonLat);
    let is_known =
        plan.sites().iter().filter_map(|site| site.position).any(|at| input.to_wgs84(at).is_some());
    write!(out, r#"{{"type":"FeatureCollection","#)?;
    // RFC 7946 knows only WGS 84. For a system that we cannot convert, GDAL and QGIS read the
    // older `crs` member.
    if let Some(name) = input.crs().filter(|_| !is_known && !in_degrees) {
        write!(out, r#""crs":{},"#, json!({ "type": "name", "properties": { "name": name } }))?;
    }
    write!(out, r#""features":["#)?;
    let mut separator = "\n";
    let mut add = |at: Option<Position>, properties: Properties<'_>| -> io::Result<()> {
        out.write_all(std::mem::replace(&mut separator, ",\n").as_bytes())?;
        let at = at.and_then(|at| if is_known { input.to_wgs84(at) } else { Some(at) });
        let geometry = at.map(|at| Point::new(at, in_degrees));
        Ok(serde_json::to_writer(&mut *out, &Feature { geometry, properties })?)
    };
    for client in plan.clients() {
        let properties = Properties::Client {
            id: &client.id(),
            facility: client.site.map(|site| plan.sites()[site].id.as_str()),
            distance: client.distance,
            weight: client.weight,
            covered: client.covered,
        };
        add(client.position(), properties)?;
    }
    for site in plan.sites() {
        add(
            site.position,
            Properties::Site { facility: &site.id, site: Facility::of(site, plan) },
        )?;
    }
    writeln!(out, "\n]}}")
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    geometry: Option<Point>,
    properties: Properties<'a>,
}

#[derive(Serialize)]
#[serde(tag = "type")]
struct Point {
    coordinates: [f64; 2],
}

/// Both roles have a `facility`, so that one rule colours a site and its clients alike.
#[derive(Serialize)]
#[serde(tag = "role", rename_all = "lowercase")]
enum Properties<'a> {
    Client {
        id: &'a str,
        facility: Option<&'a str>,
        distance: f64,
        weight: f64,
        #[serde(skip_serializing_if = "Option::is_none")]
        covered: Option<bool>,
    },
    Site {
        facility: &'a str,
        #[serde(flatten)]
        site: Facility<'a>,
    },
}

impl Point {
    fn new(Position { x, y, .. }: Position, in_degrees: bool) -> Self {
        let wraps = in_degrees && x.abs() > 180.0;
        Self { coordinates: [if wraps { x - 360f64.copysign(x) } else { x }, y] }
    }
}
