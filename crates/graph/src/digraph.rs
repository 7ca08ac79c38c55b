use std::sync::Arc;

use crate::arcs::Arcs;
use crate::components::{in_largest, strong_components};
use crate::cores::{Travel, contract_directed};
use crate::dijkstra::Dijkstra;
use crate::{Core, CoreRequest, Error, Graph, RoundTrips, Search, Space, Vertex};

/// A directed graph with a length on each arc. A search goes from its source along the arcs.
/// Clones share the arcs.
///
/// ```
/// use flp_graph::{Digraph, Space, Vertex};
///
/// let [a, b] = [0, 1].map(Vertex::new);
/// let hill = Digraph::from_arcs(2, [(a, b, 5.0), (b, a, 1.0)])?;
/// let mut distances = Vec::new();
/// hill.reversed().search().tree(a, &mut distances)?;
/// assert_eq!(distances, [0.0, 1.0]);
/// hill.round_trips().search().tree(a, &mut distances)?;
/// assert_eq!(distances, [0.0, 6.0]);
/// # Ok::<(), flp_graph::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Digraph {
    forward: Arc<Arcs>,
    backward: Arc<Arcs>,
}

impl Digraph {
    /// Builds a graph from the tail, head and length of each arc, in O(m log degree). Loops are
    /// left out, and of parallel arcs the shortest is kept.
    pub fn from_arcs(
        vertex_count: usize,
        arcs: impl IntoIterator<Item = (Vertex, Vertex, f64)>,
    ) -> Result<Self, Error> {
        Arcs::new(vertex_count, arcs, |tail, head| [(tail, head)]).map(Self::new)
    }

    pub(crate) fn new(forward: Arcs) -> Self {
        let (count, links) = (forward.vertex_count(), forward.links().collect());
        let mut backward = Arcs::of_checked(count, links, |tail, head| [(head, tail)]);
        backward.terminals.clone_from(&forward.terminals);
        Self { forward: Arc::new(forward), backward: Arc::new(backward) }
    }

    /// Lets paths start or end at these vertices, but not pass through them. Distances then break
    /// the triangle inequality. Vertices that the graph does not have are ignored.
    #[must_use]
    pub fn with_terminals(self, terminals: impl IntoIterator<Item = Vertex>) -> Self {
        let mut forward = Arc::unwrap_or_clone(self.forward);
        let count = forward.vertex_count();
        for terminal in terminals.into_iter().filter(|terminal| terminal.index() < count) {
            forward.terminals.resize(count, false);
            forward.terminals[terminal.index()] = true;
        }
        Self::new(forward)
    }

    /// Every arc, in order of tail and then of head.
    pub fn arcs(&self) -> impl Iterator<Item = (Vertex, Vertex, f64)> + '_ {
        self.forward.links()
    }

    /// The graph with every arc turned round, without a copy. A search in it measures the way to
    /// its source.
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self { forward: self.backward.clone(), backward: self.forward.clone() }
    }

    /// The same vertices, with the way there and back as their distance.
    pub fn round_trips(&self) -> RoundTrips {
        let labels = strong_components(&self.forward, &self.backward);
        let Self { forward, backward } = if labels.windows(2).all(|pair| pair[0] == pair[1]) {
            self.clone()
        } else {
            let on_cycles = self.arcs().filter(|(a, b, _)| labels[a.index()] == labels[b.index()]);
            let arcs = Arcs::of_checked(labels.len(), on_cycles.collect(), |a, b| [(a, b)]);
            Self::new(Arcs { terminals: self.forward.terminals.clone(), ..arcs })
        };
        RoundTrips { forward, backward }
    }

    /// The graph in which each arc may be used both ways.
    pub fn to_undirected(&self) -> Graph {
        Graph(Arcs::of_checked(self.vertex_count(), self.arcs().collect(), |a, b| [(a, b), (b, a)]))
    }

    /// The strongly connected component with the most vertices (of equals, the one that starts
    /// first), and the vertex of this graph that each of its vertices was. Their order is kept.
    pub fn largest_component(&self) -> (Self, Vec<Vertex>) {
        let labels = strong_components(&self.forward, &self.backward);
        let keep = in_largest(&labels, std::iter::repeat(1));
        let [(forward, kept), (backward, _)] =
            [&self.forward, &self.backward].map(|arcs| arcs.among(&keep));
        (Self { forward: Arc::new(forward), backward: Arc::new(backward) }, kept)
    }
}

impl Space for Digraph {
    fn vertex_count(&self) -> usize {
        self.forward.vertex_count()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(Dijkstra::new(&*self.forward, self.vertex_count()))
    }

    fn reverse_search(&self) -> Box<dyn Search + '_> {
        Box::new(Dijkstra::new(&*self.backward, self.vertex_count()))
    }

    fn is_symmetric(&self) -> bool {
        false
    }

    fn is_metric(&self) -> bool {
        self.forward.terminals.is_empty()
    }

    fn core(&self, request: &CoreRequest<'_>) -> Result<Option<Core>, Error> {
        contract_directed([&self.forward, &self.backward], request, Travel::OneWay)
    }

    fn fingerprint(&self) -> u64 {
        self.forward.fingerprint("digraph")
    }
}
