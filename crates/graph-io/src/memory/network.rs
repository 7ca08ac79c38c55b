use std::fmt::Display;

use flp_graph::Vertex;

use super::labels::{Labels, check_count};
use crate::context::Context;
use crate::direction::Direction;
use crate::error::{Result, error, quoted};
use crate::georeference::System;
use crate::input::Measure;
use crate::table::titles;
use crate::text::number;
use crate::{Crs, Input, Position, ReadOptions, network, read};

/// A graph in memory. Of parallel edges, the shortest counts.
#[derive(Clone, Debug)]
#[must_use]
pub struct Network {
    vertex_count: usize,
    edges: Vec<(usize, usize, f64)>,
    directed: bool,
    labels: Labels,
    positions: Option<Vec<[f64; 2]>>,
    crs: Option<Crs>,
    measure: Measure,
}

impl Network {
    /// Takes the two ends of each edge, counted from 0, and its length.
    pub fn new(vertex_count: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        let (labels, positions, crs, measure) = Default::default();
        let edges = edges.into_iter().collect();
        Self { vertex_count, edges, directed: false, labels, positions, crs, measure }
    }

    /// Whether each edge leads only from its first end to its second.
    pub fn directed(self, directed: bool) -> Self {
        Self { directed, ..self }
    }

    /// What each vertex is called; otherwise its number.
    pub fn labels(self, labels: impl IntoIterator<Item = impl Display>) -> Self {
        Self { labels: Labels::new(labels), ..self }
    }

    /// The `x` and `y` of each vertex, or two NaNs where they are not known.
    pub fn positions(self, positions: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { positions: Some(positions.into_iter().collect()), ..self }
    }

    /// The system of the positions, in any spelling that [`Crs`] parses from.
    pub fn crs(self, crs: &str) -> Self {
        Self { crs: Some(Crs::named(crs)), ..self }
    }

    /// What the lengths are, for reports: a title such as `travel_time`, and a unit such as `s`.
    pub fn measure(self, title: &str, unit: Option<&str>) -> Self {
        let unit = unit.map(str::to_owned).or_else(|| titles::unit_in(title));
        Self { measure: Measure { words: format!("attribute {}", quoted(title)), unit }, ..self }
    }

    /// Whether its edges have directions.
    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// Checks the graph as [`read_with`](crate::read_with) checks a file.
    pub fn into_input(self, options: &ReadOptions) -> Result<Input> {
        read::from_memory("the graph", options, |context| Ok(self.check(context)?.into()))
    }

    fn check(self, context: &mut Context<'_>) -> Result<network::Network> {
        let count = self.vertex_count;
        if count == 0 {
            return Err(error!(Invalid, "it is empty: it has no vertices"));
        }
        let names = self.labels.into_names(count, "vertices")?;
        let mut network = network::Network { names, measure: self.measure, ..Default::default() };
        let name = |network: &network::Network, at| quoted(network.names.get(at).unwrap_or(""));
        let way = if self.directed { Direction::Forward } else { Direction::Both };
        for (from, to, length) in self.edges {
            if from.max(to) >= count {
                return Err(error!(
                    UnknownVertex,
                    "an edge joins {from} and {to}, but the vertices are numbered from 0 to {}",
                    count - 1
                ));
            }
            let [from, to] = [from, to].map(|end| Vertex::new(end as u32));
            let length = number::amount(length, "length").map_err(|error| {
                let [from, to] = [from, to].map(|end| name(&network, end));
                error!(Invalid, "for the edge from {from} to {to}, {error}")
            })?;
            network.add_edge(from, to, length, way);
        }
        let Some(positions) = self.positions else { return Ok(network) };
        check_count(positions.len(), "positions", count, "vertices")?;
        network.system = System::of(self.crs.as_ref(), context);
        let known =
            Vertex::all(count).zip(positions).filter(|(_, at)| !at.iter().all(|it| it.is_nan()));
        for (vertex, [x, y]) in known {
            Position::checked(x, y).and_then(|at| network.place(vertex, at)).map_err(|error| {
                error!(Invalid, "for the vertex {}, {error}", name(&network, vertex))
            })?;
        }
        Ok(network)
    }
}
