//! Conversion from and to petgraph. A node's index is its vertex's number.

use petgraph::graph::UnGraph;
use petgraph::visit::{EdgeRef, IntoEdgeReferences, NodeCompactIndexable};

use crate::{Error, Graph, Space, Vertex};

impl Graph {
    /// Copies a petgraph graph, ignoring direction. `length` measures each edge.
    ///
    /// ```
    /// use petgraph::graph::UnGraph;
    ///
    /// let roads = UnGraph::<(), u32>::from_edges([(0, 1, 7), (1, 2, 5)]);
    /// let graph = flp_graph::Graph::from_petgraph(&roads, |edge| f64::from(*edge.weight()))?;
    /// assert_eq!(graph.to_petgraph().edge_count(), 2);
    /// # Ok::<(), flp_graph::Error>(())
    /// ```
    pub fn from_petgraph<G>(
        graph: G,
        mut length: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self, Error>
    where
        G: IntoEdgeReferences + NodeCompactIndexable,
    {
        let vertex = |node| Vertex(graph.to_index(node) as u32);
        let edges = graph.edge_references();
        let edges = edges.map(|edge| (vertex(edge.source()), vertex(edge.target()), length(edge)));
        Self::from_edges(graph.node_count(), edges)
    }

    /// Copies this graph into petgraph, with lengths as the edge weights.
    pub fn to_petgraph(&self) -> UnGraph<(), f64> {
        let mut graph = UnGraph::with_capacity(self.vertex_count(), self.edge_count());
        for _ in 0..self.vertex_count() {
            graph.add_node(());
        }
        graph.extend_with_edges(self.edges().map(|(a, b, length)| (a.0, b.0, length)));
        graph
    }
}
