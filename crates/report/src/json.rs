//! The objects of [`Style::Json`](crate::Style::Json).

use std::borrow::Cow;
use std::io::{self, Write};

use flp_graph::Space;
use flp_plan::{Comparison, Costs, Embedding, Objective, Plan, Site, Sweep, Trial};
use serde::Serialize;

use crate::text::{method_name, other_label, other_vertex, stated_position, worst_served};

#[derive(Serialize)]
pub(crate) struct Answer<'a> {
    #[serde(flatten)]
    size: Size,
    method: &'a str,
    /// Absent for the median, whose object is the released one.
    #[serde(skip_serializing_if = "Option::is_none")]
    objective: Option<&'a str>,
    status: &'a str,
    cost: f64,
    lower_bound: Option<f64>,
    #[serde(flatten)]
    coverage: Option<Coverage>,
    #[serde(skip_serializing_if = "Option::is_none")]
    worst_served: Option<Cow<'a, str>>,
    facilities: Vec<Facility<'a>>,
}

#[derive(Serialize)]
struct Coverage {
    radius: f64,
    covered_weight: f64,
    total_weight: f64,
}

#[derive(Serialize)]
pub(crate) struct Runs<'a> {
    runs: Vec<Run<'a>>,
}

#[derive(Serialize)]
struct Run<'a> {
    k: usize,
    #[serde(flatten)]
    answer: Answer<'a>,
}

#[derive(Serialize)]
pub(crate) struct Methods {
    methods: Vec<Method>,
}

#[derive(Serialize)]
struct Method {
    method: &'static str,
    status: &'static str,
    cost: Option<f64>,
    excess: Option<f64>,
    seconds: f64,
    lower_bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

/// A site, in GeoJSON too.
#[derive(Serialize)]
pub(crate) struct Facility<'a> {
    id: &'a str,
    load: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    vertex: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    position: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    opening_cost: Option<f64>,
    existing: bool,
    clients: usize,
    mean_distance: Option<f64>,
    max_distance: Option<f64>,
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
    size: Size,
    dims: usize,
    error: Option<f64>,
}

impl<'a> Answer<'a> {
    pub(crate) fn of(plan: &'a Plan) -> Self {
        Self {
            size: Size::of(plan.costs()),
            method: method_name(plan),
            objective: (plan.objective() != Objective::Median).then(|| plan.objective().name()),
            coverage: plan.radius().zip(plan.covered_weight()).map(|(radius, covered_weight)| {
                Coverage { radius, covered_weight, total_weight: plan.total_weight() }
            }),
            worst_served: worst_served(plan).map(|client| client.id()),
            status: plan.status().name(),
            cost: plan.cost(),
            lower_bound: plan.lower_bound(),
            facilities: plan.sites().iter().map(|site| Facility::of(site, plan)).collect(),
        }
    }
}

impl<'a> Runs<'a> {
    pub(crate) fn of(sweep: &'a Sweep) -> Self {
        let run = |plan: &'a Plan| Run { k: plan.sites().len(), answer: Answer::of(plan) };
        Self { runs: sweep.plans().iter().map(run).collect() }
    }
}

impl Methods {
    pub(crate) fn of(comparison: &Comparison) -> Self {
        let method = |trial: &Trial| Method {
            method: trial.method().name(),
            status: trial.status(),
            cost: trial.plan().map(Plan::cost),
            excess: trial.excess(),
            seconds: trial.time().as_secs_f64(),
            lower_bound: trial.plan().and_then(Plan::lower_bound),
            reason: trial.reason(),
        };
        Self { methods: comparison.trials().iter().map(method).collect() }
    }
}

impl<'a> Facility<'a> {
    pub(crate) fn of(site: &'a Site, plan: &'a Plan) -> Self {
        let Site { load, capacity, existing, clients, mean_distance, max_distance, .. } = *site;
        let (id, name, position) = (&site.id, site.name.as_deref(), stated_position(site, plan));
        let (label, vertex) = (other_label(site), other_vertex(site, plan));
        Self {
            id,
            load,
            name,
            label,
            vertex,
            position,
            capacity,
            opening_cost: site.opening_cost,
            existing,
            clients,
            mean_distance,
            max_distance,
        }
    }
}

impl Size {
    pub(crate) fn of(costs: &Costs) -> Self {
        let input = costs.input();
        Self {
            vertices: input.vertex_count(),
            edges: input.edge_count(),
            dropped_vertices: input.dropped_vertices(),
        }
    }
}

impl Embedded {
    pub(crate) fn of(embedding: &Embedding) -> Self {
        let size = Size::of(embedding.costs());
        Self { size, dims: embedding.dims(), error: embedding.mean_error() }
    }
}

pub(crate) fn write(out: &mut dyn Write, object: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, object)?;
    writeln!(out)
}
