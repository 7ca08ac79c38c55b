use std::sync::OnceLock;

use flp_graph::{Digraph, Graph, Vertex};

use crate::attributes::Attributes;
use crate::context::Context;
use crate::direction::{self, Direction, Edge};
use crate::error::{Result, counted, error, quoted};
use crate::georeference::{Georeference, System};
use crate::input::{Body, Links, Measure};
use crate::names::Names;
use crate::position::point_set;
use crate::table::{Header, titles};
use crate::{Error, Input, Position, Role, slips, zones};

/// A network as its file has it. Every reader of graphs fills one in.
#[derive(Default)]
pub(crate) struct Network {
    pub(crate) names: Names,
    pub(crate) edges: Vec<Edge>,
    /// By edge. None is backward: such an edge is turned round.
    pub(crate) directions: Vec<Direction>,
    /// By vertex. It may stop short, and may hold unknown positions.
    pub(crate) positions: Vec<Position>,
    pub(crate) system: System,
    /// Set once the positions are complete.
    pub(crate) georeference: Option<Georeference>,
    pub(crate) attributes: Attributes,
    pub(crate) measure: Measure,
    pub(crate) blanks: Blanks,
    /// The vertices where a path may start or end, but which it may not pass.
    pub(crate) zones: Vec<Vertex>,
    pub(crate) stated_k: Option<usize>,
}

/// The edges whose file leaves their length blank.
#[derive(Default)]
pub(crate) struct Blanks {
    /// Each edge, and the length of its geometry if it has one.
    pub(crate) edges: Vec<(usize, Option<f64>)>,
    /// What to report if they cannot be measured.
    pub(crate) refusal: Option<Error>,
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

    pub(crate) fn position(&self, vertex: Vertex) -> Option<Position> {
        self.positions.get(vertex.index())?.known()
    }

    /// Sets a vertex's position, and returns the one that it had.
    pub(crate) fn place(&mut self, vertex: Vertex, position: Position) -> Result<Option<Position>> {
        let position = if self.system.degrees { position.check_degrees()? } else { position };
        self.positions.resize(self.positions.len().max(vertex.index() + 1), Position::UNKNOWN);
        Ok(std::mem::replace(&mut self.positions[vertex.index()], position).known())
    }

    /// Gives a vertex its position. A node that no edge touches becomes an isolated vertex.
    pub(crate) fn place_node(&mut self, id: &str, position: Position) -> Result<Vertex> {
        let vertex = self.names.intern(id)?;
        match self.place(vertex, position)? {
            Some(before) if before != position => {
                Err(error!(Invalid, "the node {} has two positions: keep one", quoted(id)))
            }
            _ => Ok(vertex),
        }
    }

    /// Declares the positions complete, which may convert them.
    pub(crate) fn settle(&mut self, context: &mut Context<'_>) -> Result<Georeference> {
        let settled = match self.georeference.take() {
            Some(settled) => settled,
            None => Georeference::settle(self.system.clone(), &mut self.positions, context)?,
        };
        self.system = settled.positions.clone();
        Ok(self.georeference.insert(settled).clone())
    }

    /// Makes each edge as long as its ends are apart. Every vertex must have a position.
    pub(crate) fn measure_edges(&mut self, context: &mut Context<'_>) -> Result<()> {
        self.measure = Measure::of_coordinates("along the lines", &self.settle(context)?);
        slips::warn_of_degrees(&self.system, &self.positions, context);
        let points = point_set(self.positions.iter().copied(), self.system.degrees)?;
        for (from, to, length) in &mut self.edges {
            *length = points.distance(*from, *to)?;
        }
        Ok(())
    }

    /// Gephi gives every edge a weight of 1, which must not hide its real length in silence.
    pub(crate) fn warn_of_unit_lengths(
        &self,
        header: &Header,
        length: Option<usize>,
        context: &mut Context<'_>,
    ) {
        let Some(length) = length.filter(|_| header.choice(Role::Cost).is_none()) else { return };
        let is_other = |(at, title): &(usize, &String)| {
            let name = titles::normalise(title);
            *at != length
                && [titles::LENGTH, titles::COST]
                    .iter()
                    .any(|it| it.iter().any(|it| name.contains(it)))
        };
        if let Some((_, other)) = header.titles.iter().enumerate().find(is_other)
            && self.edges.iter().all(|edge| edge.2 == 1.0)
        {
            let (used, other) = (quoted(&header.titles[length]), quoted(other));
            context.warn(format_args!(
                "{used} is 1 on every edge; to use {other}, name it with `--cost`"
            ));
        }
    }

    /// Measures the edges that have no length, in the unit of those that have one.
    fn fill_blanks(&mut self, context: &mut Context<'_>) -> Result<()> {
        let Some(refusal) = self.blanks.refusal.take() else { return Ok(()) };
        let placed = self.positions.iter().map(|at| at.known().unwrap_or(Position::new(0.0, 0.0)));
        let points = point_set(placed, self.system.degrees)?;
        let straight = |&(from, to, _): &Edge| {
            self.position(from).and(self.position(to)).and(points.distance(from, to).ok())
        };
        let stated = self.edges.iter().filter(|edge| edge.2 > 0.0);
        let sums = stated.filter_map(|edge| Some([edge.2, straight(edge)?]));
        let [lengths, straights] = sums.fold([0.0; 2], |sum, it| [sum[0] + it[0], sum[1] + it[1]]);
        // Roads wind a little. Any other ratio means that lengths and coordinates differ in unit.
        let ratio =
            Some(lengths / straights).filter(|it| it.is_finite() && !(0.9..1.5).contains(it));
        let measured = self.blanks.edges.iter().map(|&(edge, along)| {
            Ok((
                edge,
                along.or_else(|| straight(&self.edges[edge])).ok_or_else(|| refusal.clone())?,
            ))
        });
        for (edge, length) in measured.collect::<Result<Vec<_>>>()? {
            self.edges[edge].2 = length * ratio.unwrap_or(1.0);
        }
        if lengths == 0.0 {
            slips::warn_of_degrees(&self.system, &self.positions, context);
        }
        let scaled = ratio.map(|it| format!(", times {it:.3e} to match the unit of the others"));
        context.warn(format_args!(
            "{} no length, and measured from the coordinates{}",
            counted(self.blanks.edges.len(), "edge was given", "edges were given"),
            scaled.unwrap_or_default()
        ));
        Ok(())
    }

    pub(crate) fn into_input(mut self, context: &mut Context<'_>) -> Result<Input> {
        let total = self.names.len();
        if total == 0 {
            return Err(error!(Invalid, "the graph is empty: the file has no vertices or edges"));
        }
        let georeference = self.settle(context)?;
        self.fill_blanks(context)?;
        let (links, kept) = self.link(context)?;

        let unplaced = kept.iter().filter(|&&old| self.position(old).is_none()).count();
        let placed = unplaced < kept.len();
        if placed && unplaced > 0 {
            context.warn(format_args!(
                "{} no coordinates, and can be neither drawn nor snapped to",
                counted(unplaced, "vertex has", "vertices have")
            ));
        }
        let own = kept.iter().map(|&old| self.position(old).unwrap_or(Position::UNKNOWN));
        let positions = if placed { own.collect() } else { Vec::new() };
        let mut next_kept = kept.iter().peekable();
        let left_out = Vertex::all(total).filter(|old| next_kept.next_if_eq(&old).is_none());
        let islands = left_out.filter_map(|old| self.position(old)).collect();
        Ok(Input {
            coordinates: placed.then_some(georeference.coordinates()),
            georeference,
            attributes: self.attributes,
            stated_k: self.stated_k,
            dropped: total - kept.len(),
            ..Input::new(
                Body::Network { links, names: self.names, kept, positions, islands },
                self.measure,
            )
        })
    }

    /// The graph of the edges, and the vertex of the file that each of its vertices is.
    fn link(&mut self, context: &mut Context<'_>) -> Result<(Links, Vec<Vertex>)> {
        let (total, mut edges) = (self.names.len(), std::mem::take(&mut self.edges));
        let whole = context.options.whole_input.then(|| Vertex::all(total).collect());
        if context.options.directed {
            edges = direction::into_arcs(edges, &self.directions, context);
        } else if self.zones.is_empty() {
            let build = || {
                let all = Graph::from_edges(total, edges.iter().copied())?;
                Ok::<_, Error>(match whole {
                    Some(kept) => (all, kept),
                    None => all.largest_component(),
                })
            };
            let (built, one_way) =
                rayon::join(build, || direction::one_way(&edges, &self.directions));
            direction::warn_ignored(one_way, context);
            return built.map(|(graph, kept)| (Links::Undirected(graph), kept));
        } else {
            direction::warn_ignored(direction::one_way(&edges, &self.directions), context);
            edges =
                edges.iter().flat_map(|&(a, b, length)| [(a, b, length), (b, a, length)]).collect();
        }
        let (digraph, kept) = match whole {
            Some(kept) => {
                (Digraph::from_arcs(total, edges)?.with_terminals(self.zones.clone()), kept)
            }
            None if self.zones.is_empty() => Digraph::from_arcs(total, edges)?.largest_component(),
            None => zones::largest_component(total, edges, &self.zones)?,
        };
        Ok((Links::Directed(digraph, OnceLock::new()), kept))
    }
}
