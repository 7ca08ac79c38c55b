use std::borrow::Cow;

use flp_graph::{Graph, Grid, GridRule, Map, PointSet, Search, Space, Vertex};

use crate::error::{Result, error, quoted};
use crate::names::Names;
use crate::position::Frame;
use crate::{Coordinates, Position, ReadOptions, Warning};

/// A network, map or point set that was read, with the names and positions of its vertices.
///
/// As a [`Space`] it is the file's largest component, unless the whole input was asked for.
/// Vertices are numbered in the order in which the file first mentions them, and on a map row by
/// row. A DIMACS or OR-Library file counts as mentioning 1 to n in its header.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) body: Body,
    pub(crate) coordinates: Option<Coordinates>,
    pub(crate) crs: Option<String>,
    pub(crate) stated_k: Option<usize>,
    pub(crate) dropped: usize,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) options: ReadOptions,
}

#[derive(Clone, Debug)]
pub(crate) enum Body {
    Network {
        graph: Graph,
        /// Of every vertex in the file.
        names: Names,
        /// Per vertex of the graph, its number among `names`. Ascending.
        kept: Vec<Vertex>,
        /// Per vertex of the graph, or empty.
        positions: Vec<Position>,
    },
    Map {
        grid: Grid,
        frame: Option<Frame>,
    },
    Points {
        points: PointSet,
        names: Names,
    },
}

impl Input {
    pub(crate) fn new(body: Body) -> Self {
        Self {
            body,
            coordinates: None,
            crs: None,
            stated_k: None,
            dropped: 0,
            warnings: Vec::new(),
            options: ReadOptions::default(),
        }
    }

    pub(crate) fn from_map(map: &Map, frame: Option<Frame>, options: &ReadOptions) -> Result<Self> {
        let whole = Grid::new(map, options.grid);
        let total = whole.vertex_count();
        if total == 0 {
            return Err(error!(Invalid, "the graph is empty: the map has no free cell"));
        }
        let grid = if options.whole_input { whole } else { whole.largest_component() };
        let coordinates = frame.map_or(Coordinates::MapCells, |_| Coordinates::MapMetres);
        let dropped = total - grid.vertex_count();
        Ok(Self { coordinates: Some(coordinates), dropped, ..Self::new(Body::Map { grid, frame }) })
    }

    /// The graph, if the input is a network.
    pub fn graph(&self) -> Option<&Graph> {
        if let Body::Network { graph, .. } = &self.body { Some(graph) } else { None }
    }

    /// The grid, if the input is a map.
    pub fn grid(&self) -> Option<&Grid> {
        if let Body::Map { grid, .. } = &self.body { Some(grid) } else { None }
    }

    /// The points, if the input is a point set.
    pub fn points(&self) -> Option<&PointSet> {
        if let Body::Points { points, .. } = &self.body { Some(points) } else { None }
    }

    fn space(&self) -> &dyn Space {
        match &self.body {
            Body::Network { graph, .. } => graph,
            Body::Map { grid, .. } => grid,
            Body::Points { points, .. } => points,
        }
    }

    /// The number of undirected edges, without loops and parallels. A point set has none.
    pub fn edge_count(&self) -> usize {
        self.graph().map(Graph::edge_count).or(self.grid().map(Grid::edge_count)).unwrap_or(0)
    }

    /// How many of the file's vertices lie outside the largest component, and were left out.
    pub fn dropped_vertices(&self) -> usize {
        self.dropped
    }

    /// The number of sites that the file asks for, as OR-Library files do.
    pub fn stated_k(&self) -> Option<usize> {
        self.stated_k
    }

    /// What the user should be told: dropped vertices, ignored directions, guesses.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A vertex's id in the file, or `column,row` on a map; `None` if there is no such vertex.
    pub fn name(&self, vertex: Vertex) -> Option<Cow<'_, str>> {
        match &self.body {
            Body::Network { names, kept, .. } => {
                names.get(*kept.get(vertex.index())?).map(Cow::from)
            }
            Body::Map { grid, .. } => grid.position(vertex).map(|(x, y)| format!("{x},{y}").into()),
            Body::Points { names, .. } => names.get(vertex).map(Cow::from),
        }
    }

    /// The vertex of this name. The error's [kind](crate::ErrorKind) tells an unknown name from a
    /// dropped vertex and from a blocked cell.
    pub fn vertex(&self, name: &str) -> Result<Vertex> {
        let unknown = || {
            let example = quoted(&self.name(Vertex::new(0)).unwrap_or_default());
            error!(
                UnknownVertex,
                "the input has no vertex {}: its ids look like {example}",
                quoted(name)
            )
        };
        match &self.body {
            Body::Network { names, kept, .. } => {
                let index = kept.binary_search(&names.find(name).ok_or_else(unknown)?);
                index.map(|index| Vertex::new(index as u32)).map_err(|_| dropped(name))
            }
            Body::Map { grid, .. } => {
                let (x, y) = parse_cell(name).ok_or_else(unknown)?;
                vertex_at(grid, x, y)
            }
            Body::Points { names, .. } => names.find(name).ok_or_else(unknown),
        }
    }

    /// What positions mean; `None` if no vertex has one.
    pub fn coordinates(&self) -> Option<Coordinates> {
        self.coordinates
    }

    /// The coordinate reference system, in the file's own words, if it names one.
    pub fn crs(&self) -> Option<&str> {
        self.crs.as_deref()
    }

    /// Where a vertex is, if that is known. Of a point in three dimensions, the first two.
    pub fn position(&self, vertex: Vertex) -> Option<Position> {
        match &self.body {
            Body::Network { positions, .. } => positions.get(vertex.index())?.known(),
            Body::Map { grid, .. } => {
                let (column, row) = grid.position(vertex)?;
                let inset = self.vertex_inset();
                self.map_position(f64::from(column) + inset, f64::from(row) + inset)
            }
            Body::Points { points, .. } => {
                let coordinate = |axis| points.coordinates().get((vertex.index(), axis)).copied();
                Some(Position { x: coordinate(0)?, y: coordinate(1)? })
            }
        }
    }

    /// The position of a place on a map, measured in cells from its top-left corner: cell (x, y)
    /// covers x to x + 1 and y to y + 1. `None` if the input is no map.
    ///
    /// This is for drawing a map under its vertices, which lie at the centres of their cells, or
    /// under [`GridRule::Corners`] at the top left.
    pub fn map_position(&self, column: f64, row: f64) -> Option<Position> {
        let Body::Map { grid, frame } = &self.body else { return None };
        Some(match frame {
            Some(frame) => frame.to_world(grid.map(), Position { x: column, y: row }),
            None => Position { x: column - self.vertex_inset(), y: row - self.vertex_inset() },
        })
    }

    /// How far into its cell a vertex lies.
    pub(crate) fn vertex_inset(&self) -> f64 {
        if self.options.grid == GridRule::Corners { 0.0 } else { 0.5 }
    }
}

impl Space for Input {
    fn vertex_count(&self) -> usize {
        self.space().vertex_count()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        self.space().search()
    }

    fn is_metric(&self) -> bool {
        true
    }

    fn fingerprint(&self) -> u64 {
        self.space().fingerprint()
    }
}

pub(crate) fn parse_cell(name: &str) -> Option<(i64, i64)> {
    let (x, y) = name.split_once(',')?;
    Some((x.trim().parse().ok()?, y.trim().parse().ok()?))
}

pub(crate) fn vertex_at(grid: &Grid, x: i64, y: i64) -> Result<Vertex> {
    let (width, height) = (grid.map().width(), grid.map().height());
    if !(0..width.into()).contains(&x) || !(0..height.into()).contains(&y) {
        return Err(error!(
            UnknownVertex,
            "the cell {x},{y} is off the map, which has {width} columns (x) and {height} rows \
             (y), counted from 0"
        ));
    }
    let (x, y) = (x as u32, y as u32);
    grid.vertex(x, y).ok_or_else(|| {
        if !grid.map().is_free(x, y) {
            error!(BlockedCell, "the cell {x},{y} is blocked: choose a free one (x is the column)")
        } else if !grid.rule().has_vertex(grid.map(), x, y) {
            error!(DroppedVertex, "two obstacles touch at the corner {x},{y}: choose one beside it")
        } else {
            dropped(&format!("{x},{y}"))
        }
    })
}

fn dropped(name: &str) -> crate::Error {
    error!(
        DroppedVertex,
        "the vertex {} is on an island, cut off from the largest component: join it up or choose \
         another",
        quoted(name)
    )
}
