use flp_graph::{Graph, Space, Vertex};

use crate::context::Context;
use crate::error::{Result, counted, error, quoted};
use crate::input::Body;
use crate::names::Names;
use crate::position::point_set;
use crate::{Coordinates, Input, Position};

/// A network as its file has it. Every reader of graphs fills one in.
#[derive(Default)]
pub(crate) struct Network {
    pub(crate) names: Names,
    pub(crate) edges: Vec<(Vertex, Vertex, f64)>,
    /// By edge.
    pub(crate) directions: Vec<Direction>,
    /// By vertex. It may stop short, and may hold unknown positions.
    pub(crate) positions: Vec<Position>,
    pub(crate) geographic: bool,
    pub(crate) crs: Option<String>,
    pub(crate) stated_k: Option<usize>,
}

/// Which way an edge may be travelled, according to its file.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Both,
    Forward,
    Unstated,
}

impl Direction {
    pub(crate) fn one_way_if(one_way: bool) -> Self {
        if one_way { Self::Forward } else { Self::Both }
    }
}

impl Network {
    pub(crate) fn for_bytes(file_size: usize) -> Self {
        Self { names: Names::for_bytes(file_size), ..Self::default() }
    }

    #[inline]
    pub(crate) fn add_edge(&mut self, from: Vertex, to: Vertex, length: f64, way: Direction) {
        self.edges.push((from, to, length));
        self.directions.push(way);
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
        let one_way = self.one_way_edges();
        if one_way > 0 {
            context.warn(format_args!(
                "direction was ignored: {} one-way or longer one way than the other, and \
                 distances are undirected",
                counted(one_way, "edge is", "edges are")
            ));
        }
        let whole = Graph::from_edges(total, self.edges)?;
        let (graph, kept) = match context.options.whole_input {
            true => (whole, Vertex::all(total).collect()),
            false => whole.largest_component(),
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
        let dropped = total - graph.vertex_count();
        let mut input = Input::new(Body::Network { graph, names: self.names, kept, positions });
        input.coordinates = placed.then_some(coordinates);
        (input.crs, input.stated_k, input.dropped) = (self.crs, self.stated_k, dropped);
        Ok(input)
    }

    /// The number of joined pairs of vertices whose shortest edge depends on the direction.
    fn one_way_edges(&self) -> usize {
        if self.directions.iter().all(|&way| way == Direction::Both) {
            return 0;
        }
        let arcs = self.edges.iter().zip(&self.directions).filter(|((a, b, _), _)| a != b);
        let mut arcs: Vec<_> = arcs
            .map(|(&(a, b, length), &way)| {
                let pair = (a.min(b).index() as u64) << 32 | a.max(b).index() as u64;
                (pair, (length as f32).min(f32::MAX), a < b, way)
            })
            .collect();
        arcs.sort_unstable_by_key(|&(pair, ..)| pair);

        let (mut pairs, mut listed_twice, mut stated, mut unstated) = (0, 0, 0, 0);
        for parallel in arcs.chunk_by(|a, b| a.0 == b.0) {
            let [up, down] = [true, false].map(|upwards| {
                let usable =
                    parallel.iter().filter(|arc| arc.2 == upwards || arc.3 == Direction::Both);
                usable.map(|arc| arc.1).fold(f32::INFINITY, f32::min)
            });
            // The two lengths of one street may differ by rounding.
            let uneven = usize::from(up.max(down) > up.min(down) * 1.001);
            let both_ways = up.max(down).is_finite();
            pairs += 1;
            listed_twice += usize::from(both_ways);
            match both_ways || parallel.iter().any(|arc| arc.3 == Direction::Forward) {
                true => stated += uneven,
                false => unstated += uneven,
            }
        }
        // A list that gives many of its edges in both directions is a list of arcs.
        if 4 * listed_twice >= pairs { stated + unstated } else { stated }
    }
}
