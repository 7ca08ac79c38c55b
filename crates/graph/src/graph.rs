use crate::arcs::Arcs;
use crate::components::in_largest_component;
use crate::cores::contract;
use crate::dijkstra::Dijkstra;
use crate::fingerprint::fingerprint_of_links;
use crate::{Core, CoreRequest, Error, Search, Space, Vertex};

/// An undirected graph with a length on each edge, which is stored as two arcs.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph(pub(crate) Arcs);

impl Graph {
    /// Builds a graph from its edges, in O(m log degree). Loops are left out, and of parallel
    /// edges the shortest is kept.
    pub fn from_edges(
        vertex_count: usize,
        edges: impl IntoIterator<Item = (Vertex, Vertex, f64)>,
    ) -> Result<Self, Error> {
        Arcs::new(vertex_count, edges, |a, b| [(a, b), (b, a)]).map(Self)
    }

    /// The number of undirected edges.
    pub fn edge_count(&self) -> usize {
        self.0.heads.len() / 2
    }

    /// The neighbours of `vertex` in order, each with the edge's length. A vertex that the graph
    /// does not have has none.
    pub fn neighbours(&self, vertex: Vertex) -> impl Iterator<Item = (Vertex, f64)> + '_ {
        self.0.from(vertex)
    }

    /// Every edge once, with the smaller vertex first.
    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex, f64)> + '_ {
        self.0.links().filter(|(tail, head, _)| tail < head)
    }

    /// The connected component with the most vertices (of equals, the one that starts first), and
    /// the vertex of this graph that each of its vertices was. Their order is kept.
    pub fn largest_component(&self) -> (Self, Vec<Vertex>) {
        let joins = self.edges().map(|(a, b, _)| (a.0, b.0));
        let keep = in_largest_component(std::iter::repeat_n(1, self.vertex_count()), joins);
        let (arcs, kept) = self.0.among(&keep);
        (Self(arcs), kept)
    }
}

impl Space for Graph {
    fn vertex_count(&self) -> usize {
        self.0.vertex_count()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(Dijkstra::new(&self.0, self.vertex_count()))
    }

    fn is_metric(&self) -> bool {
        true
    }

    fn core(&self, request: &CoreRequest<'_>) -> Result<Option<Core>, Error> {
        contract(&self.0, request)
    }

    fn fingerprint(&self) -> u64 {
        fingerprint_of_links("graph", self.vertex_count(), self.edges())
    }
}
