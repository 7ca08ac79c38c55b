use std::sync::OnceLock;

use flp_graph::{Digraph, Graph, Vertex};

use crate::context::Context;
use crate::direction::{self, Direction, Edge};
use crate::error::{Result, counted, error, quoted};
use crate::input::{Body, Links};
use crate::names::Names;
use crate::position::point_set;
use crate::{Coordinates, Input, Position};

/// A network as its file has it. Every reader of graphs fills one in.
#[derive(Default)]
pub(crate) struct Network {
    pub(crate) names: Names,
    pub(crate) edges: Vec<Edge>,
    /// By edge. None is backward: such an edge is turned round.
    pub(crate) directions: Vec<Direction>,
    /// By vertex. It may stop short, and may hold unknown positions.
    pub(crate) positions: Vec<Position>,
    pub(crate) geographic: bool,
    pub(crate) crs: Option<String>,
    pub(crate) stated_k: Option<usize>,
}

impl Network {
    pub(crate) fn for_bytes(file_size: usize) -> Self {
        Self { names: Names::for_bytes(file_size), ..Self::default() }
    }

    #[inline]
    pub(crate) fn add_edge(&mut self, from: Vertex, to: Vertex, length: f64, way: Direction) {
        let backward = way == Direction::Backward;
        self.edges.push(if backward { (to, from, length) } else { (from, to, length) });
        self.directions.push(if backward { Direction::Forward } else { way });
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// Sets a vertex's position, and returns the one that it had.
    pub(crate) fn place(&mut self, vertex: Vertex, position: Position) -> Result<Option<Position>> {
        let position = if self.geographic { position.check_degrees()? } else { position };
        self.positions.resize(self.positions.len().max(vertex.index() + 1), Position::UNKNOWN);
        Ok(std::mem::replace(&mut self.positions[vertex.index()], position).known())
    }

    /// Gives a vertex its position. A node that no edge touches becomes an isolated vertex.
    pub(crate) fn place_node(&mut self, id: &str, position: Position) -> Result<()> {
        let vertex = self.names.intern(id)?;
        match self.place(vertex, position)? {
            Some(before) if before != position => {
                Err(error!(Invalid, "the node {} has two positions: keep one", quoted(id)))
            }
            _ => Ok(()),
        }
    }

    /// Makes each edge as long as its ends are apart. Every vertex must have a position.
    pub(crate) fn measure_edges(&mut self) -> Result<()> {
        let points = point_set(self.positions.iter().copied(), self.geographic)?;
        for (from, to, length) in &mut self.edges {
            *length = points.distance(*from, *to)?;
        }
        Ok(())
    }

    pub(crate) fn into_input(self, context: &mut Context<'_>) -> Result<Input> {
        let total = self.names.len();
        if total == 0 {
            return Err(error!(Invalid, "the graph is empty: the file has no vertices or edges"));
        }
        let whole = context.options.whole_input.then(|| Vertex::all(total).collect());
        let (links, kept) = if context.options.directed {
            let arcs = direction::into_arcs(self.edges, &self.directions, context);
            let all = Digraph::from_arcs(total, arcs)?;
            let (digraph, kept) = match whole {
                Some(kept) => (all, kept),
                None => all.largest_component(),
            };
            (Links::Directed(digraph, OnceLock::new()), kept)
        } else {
            direction::warn_ignored(&self.edges, &self.directions, context);
            let all = Graph::from_edges(total, self.edges)?;
            let (graph, kept) = match whole {
                Some(kept) => (all, kept),
                None => all.largest_component(),
            };
            (Links::Undirected(graph), kept)
        };
        let position =
            |old: &Vertex| *self.positions.get(old.index()).unwrap_or(&Position::UNKNOWN);
        let unplaced = kept.iter().filter(|old| position(old).known().is_none()).count();
        let placed = unplaced < kept.len();
        if placed && unplaced > 0 {
            context.warn(format_args!(
                "{} no coordinates, and can be neither drawn nor snapped to",
                counted(unplaced, "vertex has", "vertices have")
            ));
        }
        let positions = if placed { kept.iter().map(position).collect() } else { Vec::new() };
        let coordinates = if self.geographic { Coordinates::LonLat } else { Coordinates::Planar };
        let dropped = total - kept.len();
        let mut next_kept = kept.iter().peekable();
        let left_out = Vertex::all(total).filter(|old| next_kept.next_if_eq(&old).is_none());
        let islands = left_out.filter_map(|old| position(&old).known()).collect();
        let names = self.names;
        let mut input = Input::new(Body::Network { links, names, kept, positions, islands });
        input.coordinates = placed.then_some(coordinates);
        (input.crs, input.stated_k, input.dropped) = (self.crs, self.stated_k, dropped);
        Ok(input)
    }
}
