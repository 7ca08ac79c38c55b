//! The instances of the paper's Table 1, and generated maps for when its own are missing.

use anyhow::Result;
use flp_anya::AnyAngle;
use flp_graph::{Graph, Grid, GridRule, Map, Space};
use flp_graph_io::generate::{self, Waxman, WaxmanModel};
use flp_graph_io::{ReadOptions, Source};
use serde::{Deserialize, Serialize};

use super::maps::{MapFile, MapSources};
use crate::case::Metric;

/// The paper runs the methods that need all pairs on up to 1,092 vertices, and not on 5,000.
const MOST_SMALL_VERTICES: usize = 2_000;
const WAXMAN_SIZES: [usize; 4] = [800, 1_000, 5_000, 10_000];
const GENERATOR_SEED: u64 = 1;

pub(super) struct Instance {
    pub(super) row: Row,
    shape: Shape,
}

enum Shape {
    Map(Box<Grid>, Box<AnyAngle>),
    Network(Graph),
}

/// What the tables need to know of an instance.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Row {
    /// Its number in the paper. A generated map has none.
    pub(super) number: Option<usize>,
    pub(super) name: String,
    pub(super) is_map: bool,
    pub(super) vertices: usize,
    pub(super) edges: usize,
}

/// A map of the paper that could not be had.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Missing {
    pub(super) name: String,
    pub(super) reason: String,
}

pub(super) struct Gathered {
    pub(super) instances: Vec<Instance>,
    pub(super) missing: Vec<Missing>,
}

pub(super) fn gather(sources: &mut MapSources) -> Result<Gathered> {
    let (mut instances, mut missing) = (Vec::new(), Vec::new());
    let files = MapFile::all()?;
    for (number, file) in (1..).zip(&files) {
        let name = file.name();
        match sources.fetch(file) {
            Ok(bytes) => {
                let source = Source::memory(format!("{name}.map"), bytes);
                let input = flp_graph_io::read_with(source, &ReadOptions::default())?;
                let grid = input.grid().ok_or_else(|| anyhow::anyhow!("{name} is not a map"))?;
                instances.push(Instance::map(Some(number), name, grid.map())?);
            }
            Err(error) => missing.push(Missing { name: name.into(), reason: format!("{error:#}") }),
        }
    }
    for (number, size) in (files.len() + 1..).zip(WAXMAN_SIZES) {
        let graph = Waxman::new(WaxmanModel::DistanceIndependent).generate(size, GENERATOR_SEED)?;
        instances.push(Instance::network(Some(number), &format!("wm{size:05}"), &graph));
    }
    if !missing.is_empty() {
        for (kind, map) in [
            ("rooms", generate::rooms(32, 32, GENERATOR_SEED)?),
            ("maze", generate::maze(34, 34, 4, GENERATOR_SEED)?),
            ("streets", generate::streets(48, 48, GENERATOR_SEED)?),
            ("streets", generate::streets(320, 320, GENERATOR_SEED)?),
        ] {
            let name = format!("generated-{kind}-{}", map.width());
            instances.push(Instance::map(None, &name, &map)?);
        }
    }
    Ok(Gathered { instances, missing })
}

impl Instance {
    pub(super) fn map(number: Option<usize>, name: &str, map: &Map) -> Result<Self> {
        let grid = Grid::new(map, GridRule::Corners).largest_component();
        let (vertices, edges) = (grid.vertex_count(), grid.edge_count());
        let any_angle = Box::new(AnyAngle::new(&grid)?);
        let row = Row { number, name: name.into(), is_map: true, vertices, edges };
        Ok(Self { row, shape: Shape::Map(Box::new(grid), any_angle) })
    }

    pub(super) fn network(number: Option<usize>, name: &str, graph: &Graph) -> Self {
        let (graph, _) = graph.largest_component();
        let (vertices, edges) = (graph.vertex_count(), graph.edge_count());
        let row = Row { number, name: name.into(), is_map: false, vertices, edges };
        Self { row, shape: Shape::Network(graph) }
    }

    /// A network has only its graph distance, and is in no any-angle table.
    pub(super) fn space(&self, metric: Metric) -> &dyn Space {
        match (&self.shape, metric) {
            (Shape::Map(grid, _), Metric::Graph) => grid.as_ref(),
            (Shape::Map(_, any_angle), Metric::AnyAngle) => any_angle.as_ref(),
            (Shape::Network(graph), _) => graph,
        }
    }

    pub(super) fn to_graph(&self) -> Result<Graph> {
        match &self.shape {
            Shape::Map(grid, _) => Ok(grid.to_graph()?),
            Shape::Network(graph) => Ok(graph.clone()),
        }
    }
}

impl Row {
    /// Whether the methods that need all pairs run on it.
    pub(super) fn is_small(&self) -> bool {
        self.vertices <= MOST_SMALL_VERTICES
    }

    /// κ, as in the paper.
    pub(super) fn dims(&self) -> usize {
        if self.is_map { 10 } else { 100 }
    }

    pub(super) fn has(&self, metric: Metric) -> bool {
        self.is_map || metric == Metric::Graph
    }
}
