use std::borrow::Cow;
use std::sync::OnceLock;

use flp_graph::{Digraph, Graph, Grid, GridRule, Map, PointSet, Search, Space, Vertex};
use flp_model::CostMatrix;

use crate::attributes::Attributes;
use crate::error::{Result, error, quoted};
use crate::georeference::Georeference;
use crate::names::Names;
use crate::position::Frame;
use crate::table::{Header, titles};
use crate::{Coordinates, Position, ReadOptions, Reading, Warning};

/// A network, map, point set or table of costs, with the names and positions of its vertices.
///
/// As a [`Space`] it is the file's largest component, unless the whole input was asked for.
/// Vertices are numbered in the order in which the file first mentions them, and on a map row by
/// row. A DIMACS or OR-Library file counts as mentioning 1 to n in its header.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) body: Body,
    pub(crate) coordinates: Option<Coordinates>,
    pub(crate) georeference: Georeference,
    pub(crate) measure: Measure,
    pub(crate) attributes: Attributes,
    /// By cell of a MovingAI map. It may stop short.
    pub(crate) water: Vec<bool>,
    pub(crate) readings: Vec<Reading>,
    pub(crate) weight_hint: Option<Warning>,
    pub(crate) stated_k: Option<usize>,
    pub(crate) dropped: usize,
    pub(crate) warnings: Vec<Warning>,
    pub(crate) options: ReadOptions,
}

#[derive(Clone, Debug)]
pub(crate) enum Body {
    Network {
        links: Links,
        /// Of every vertex in the file.
        names: Names,
        /// Per vertex of the graph, its number among `names`. Ascending.
        kept: Vec<Vertex>,
        /// Per vertex of the graph, or empty.
        positions: Vec<Position>,
        /// Where the dropped vertices are.
        islands: Vec<Position>,
    },
    Map {
        grid: Grid,
        frame: Option<Frame>,
    },
    Points {
        points: PointSet,
        names: Names,
    },
    Costs {
        costs: CostMatrix,
        clients: Names,
        sites: Names,
    },
}

#[derive(Clone, Debug)]
pub(crate) enum Links {
    Undirected(Graph),
    /// With its undirected graph, once that is asked for.
    Directed(Digraph, OnceLock<Graph>),
}

/// What a distance is, in words for the user.
#[derive(Clone, Debug)]
pub(crate) struct Measure {
    pub(crate) words: String,
    pub(crate) unit: Option<String>,
}

impl Measure {
    /// Without a column, edges are counted.
    pub(crate) fn of_column(header: &Header, column: Option<usize>) -> Self {
        match column.map(|column| &header.titles[column]) {
            Some(title) => {
                Self { words: format!("column {}", quoted(title)), unit: titles::unit_in(title) }
            }
            None => Self { words: "1 for each edge".to_owned(), unit: Some("edges".to_owned()) },
        }
    }

    pub(crate) fn of_coordinates(words: &str, georeference: &Georeference) -> Self {
        Self { words: words.to_owned(), unit: georeference.unit() }
    }
}

impl Default for Measure {
    fn default() -> Self {
        Self { words: "as stated".to_owned(), unit: None }
    }
}

impl Input {
    pub(crate) fn new(body: Body, measure: Measure) -> Self {
        Self {
            body,
            coordinates: None,
            georeference: Georeference::default(),
            measure,
            attributes: Attributes::default(),
            water: Vec::new(),
            readings: Vec::new(),
            weight_hint: None,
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
        let unit = Some(frame.map_or("cells", |_| "m").to_owned());
        let measure = Measure { words: "steps between free cells".to_owned(), unit };
        Ok(Self {
            coordinates: Some(coordinates),
            dropped,
            ..Self::new(Body::Map { grid, frame }, measure)
        })
    }

    /// The graph, if the input is a network. Of a directed one, the same vertices and edges
    /// without their directions.
    pub fn graph(&self) -> Option<&Graph> {
        let Body::Network { links, .. } = &self.body else { return None };
        Some(match links {
            Links::Undirected(graph) => graph,
            Links::Directed(digraph, graph) => graph.get_or_init(|| digraph.to_undirected()),
        })
    }

    /// The arcs, if the input is a network that was read as [directed](ReadOptions::directed),
    /// or has zones that no path may pass. Searches of the input then follow them.
    pub fn digraph(&self) -> Option<&Digraph> {
        match &self.body {
            Body::Network { links: Links::Directed(digraph, _), .. } => Some(digraph),
            _ => None,
        }
    }

    /// The costs, if the input is a table or matrix. Its clients are the first vertices, and its
    /// sites follow.
    pub fn costs(&self) -> Option<&CostMatrix> {
        if let Body::Costs { costs, .. } = &self.body { Some(costs) } else { None }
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
            Body::Network { links: Links::Undirected(graph), .. } => graph,
            Body::Network { links: Links::Directed(digraph, _), .. } => digraph,
            Body::Costs { costs, .. } => costs,
            Body::Map { grid, .. } => grid,
            Body::Points { points, .. } => points,
        }
    }

    /// The number of undirected edges, without loops and parallels. A point set has none, and a
    /// table of costs has one for each pair that can be used.
    pub fn edge_count(&self) -> usize {
        let edges = self.graph().map(Graph::edge_count).or(self.grid().map(Grid::edge_count));
        edges.or(self.costs().map(CostMatrix::pair_count)).unwrap_or(0)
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
            Body::Costs { clients, sites, .. } => match vertex.index().checked_sub(clients.len()) {
                Some(site) => sites.get(Vertex::new(site as u32)).map(Cow::from),
                None => clients.get(vertex).map(Cow::from),
            },
        }
    }

    /// The vertex of this name. The error's [kind](crate::ErrorKind) tells an unknown name from a
    /// dropped vertex and from a blocked cell. In a table of costs, a client comes before a site.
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
                let in_file = names.find(name).ok_or_else(unknown)?;
                // A vertex moves down by no more places than there are dropped vertices.
                let first = in_file.index().saturating_sub(names.len() - kept.len());
                let near = &kept[first..kept.len().min(in_file.index() + 1)];
                let index = near.binary_search(&in_file).map(|index| first + index);
                index.map(|index| Vertex::new(index as u32)).map_err(|_| dropped(name))
            }
            Body::Map { grid, .. } => {
                let (x, y) = parse_cell(name).ok_or_else(unknown)?;
                vertex_at(grid, x, y)
            }
            Body::Points { names, .. } => names.find(name).ok_or_else(unknown),
            Body::Costs { .. } => self.client(name).or(self.site(name)).map_err(|_| unknown()),
        }
    }

    /// The client of this name in a table of costs; in any other input, the vertex.
    pub fn client(&self, name: &str) -> Result<Vertex> {
        let Body::Costs { clients, .. } = &self.body else { return self.vertex(name) };
        find_among(clients, "client", name)
    }

    /// The site of this name in a table of costs; in any other input, the vertex.
    pub fn site(&self, name: &str) -> Result<Vertex> {
        let Body::Costs { clients, sites, .. } = &self.body else { return self.vertex(name) };
        Ok(Vertex::new((clients.len() + find_among(sites, "site", name)?.index()) as u32))
    }

    /// The id of a vertex, by its number among all that its file has.
    pub(crate) fn name_in_file(&self, vertex: Vertex) -> Option<&str> {
        match &self.body {
            Body::Network { names, .. }
            | Body::Points { names, .. }
            | Body::Costs { clients: names, .. } => names.get(vertex),
            Body::Map { .. } => None,
        }
    }

    /// What the input was cut down to, for messages.
    pub(crate) fn component(&self) -> &'static str {
        match self.digraph().filter(|_| self.options.directed) {
            Some(_) => "the largest strongly connected component",
            None => "the largest component",
        }
    }

    /// What positions mean; `None` if no vertex has one.
    pub fn coordinates(&self) -> Option<Coordinates> {
        self.coordinates
    }

    /// Where a vertex is, if that is known. Of a point in three dimensions, the first two.
    pub fn position(&self, vertex: Vertex) -> Option<Position> {
        match &self.body {
            Body::Network { positions, .. } => positions.get(vertex.index())?.known(),
            Body::Map { grid, .. } => self.cell_position(grid.position(vertex)?),
            Body::Costs { .. } => None,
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

    /// Where the vertex of a map's cell is, or would be.
    pub(crate) fn cell_position(&self, (column, row): (u32, u32)) -> Option<Position> {
        let inset = self.vertex_inset();
        self.map_position(f64::from(column) + inset, f64::from(row) + inset)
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

    fn reverse_search(&self) -> Box<dyn Search + '_> {
        self.space().reverse_search()
    }

    fn is_symmetric(&self) -> bool {
        self.space().is_symmetric()
    }

    fn is_bipartite(&self) -> bool {
        self.space().is_bipartite()
    }

    fn envelope(&self, radii: &[(Vertex, f64)]) -> Result<Vec<f64>, flp_graph::Error> {
        self.space().envelope(radii)
    }

    fn prunes_exactly(&self) -> bool {
        self.space().prunes_exactly()
    }

    fn is_metric(&self) -> bool {
        self.space().is_metric()
    }

    fn core(
        &self,
        request: &flp_graph::CoreRequest<'_>,
    ) -> Result<Option<flp_graph::Core>, flp_graph::Error> {
        self.space().core(request)
    }

    fn fingerprint(&self) -> u64 {
        self.space().fingerprint()
    }
}

fn find_among(names: &Names, what: &str, name: &str) -> Result<Vertex> {
    names.find(name).ok_or_else(|| {
        let example = quoted(names.iter().next().unwrap_or_default());
        error!(
            UnknownVertex,
            "the costs have no {what} {}: their ids look like {example}",
            quoted(name)
        )
    })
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
        "the vertex {} is on an island, cut off from the largest component: join it up, choose \
         another, or use `--components all`",
        quoted(name)
    )
}
