//! The objects that `--json` prints.

use std::io::{self, Write};

use flp_graph::Space;
use flp_graph_io::Input;
use serde::Serialize;

use crate::outcome::{Facility, Outcome};

#[derive(Serialize)]
pub(crate) struct Answer<'a> {
    #[serde(flatten)]
    size: Size,
    method: &'a str,
    status: &'a str,
    cost: f64,
    lower_bound: Option<f64>,
    facilities: &'a [Facility<'a>],
}

#[derive(Serialize)]
pub(crate) struct Size {
    vertices: usize,
    edges: usize,
    dropped_vertices: usize,
}

#[derive(Serialize)]
pub(crate) struct Embedded {
    #[serde(flatten)]
    pub(crate) size: Size,
    pub(crate) dims: usize,
    pub(crate) error: f64,
}

impl<'a> Answer<'a> {
    pub(crate) fn of(outcome: &'a Outcome<'a>) -> Self {
        Self {
            size: Size::of(&outcome.world.input),
            method: outcome.method,
            status: outcome.solution.status().name(),
            cost: outcome.solution.cost(),
            lower_bound: outcome.solution.lower_bound(),
            facilities: &outcome.facilities,
        }
    }
}

impl Size {
    pub(crate) fn of(input: &Input) -> Self {
        Self {
            vertices: input.vertex_count(),
            edges: input.edge_count(),
            dropped_vertices: input.dropped_vertices(),
        }
    }
}

pub(crate) fn write(out: &mut dyn Write, object: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, object)?;
    writeln!(out)
}
