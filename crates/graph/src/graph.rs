//! An undirected graph in three flat arrays.
//!
//! The arcs of vertex `v` are `first_arc[v]..first_arc[v + 1]`, sorted by head. Every edge is
//! stored as two arcs of one length. There are no loops and no parallel edges.

use crate::components::in_largest_component;
use crate::dijkstra::Dijkstra;
use crate::error::{check_length, check_limit, check_size};
use crate::fingerprint::fingerprint;
use crate::queue::bucket_width;
use crate::{Error, Search, Space, Vertex};

/// An undirected graph with a length on each edge.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    pub(crate) first_arc: Vec<u32>,
    pub(crate) heads: Vec<u32>,
    pub(crate) lengths: Vec<f64>,
    pub(crate) bucket_width: f64,
}

impl Graph {
    /// Builds a graph from its edges, in O(m log degree). Loops are left out, and of parallel
    /// edges the shortest is kept.
    pub fn from_edges(
        vertex_count: usize,
        edges: impl IntoIterator<Item = (Vertex, Vertex, f64)>,
    ) -> Result<Self, Error> {
        check_size("vertices", vertex_count)?;
        let edges: Vec<_> = edges.into_iter().collect();
        check_limit("edges", edges.len(), u32::MAX as usize / 2)?;

        let mut arc_ends = vec![0_u32; vertex_count + 1];
        for &(a, b, length) in &edges {
            check_length(length)?;
            arc_ends[a.index_in(vertex_count)? + 1] += 1;
            arc_ends[b.index_in(vertex_count)? + 1] += 1;
        }
        for vertex in 0..vertex_count {
            arc_ends[vertex + 1] += arc_ends[vertex];
        }
        let mut heads = vec![0; 2 * edges.len()];
        let mut lengths = vec![0.0; 2 * edges.len()];
        for (a, b, length) in edges {
            for (tail, head) in [(a, b), (b, a)] {
                let arc = &mut arc_ends[tail.index()];
                heads[*arc as usize] = head.0;
                lengths[*arc as usize] = length + 0.0;
                *arc += 1;
            }
        }
        Ok(Self::simplified(&arc_ends[..vertex_count], heads, lengths))
    }

    /// Sorts each vertex's arcs, which end at `arc_ends`, and drops loops and parallels in place.
    fn simplified(arc_ends: &[u32], mut heads: Vec<u32>, mut lengths: Vec<f64>) -> Self {
        let mut first_arc = Vec::with_capacity(arc_ends.len() + 1);
        let mut arcs = Vec::new();
        let (mut start, mut kept) = (0, 0);
        for (tail, &end) in (0..).zip(arc_ends) {
            first_arc.push(kept as u32);
            arcs.extend((start..end as usize).map(|arc| (heads[arc], lengths[arc].to_bits())));
            arcs.sort_unstable();
            arcs.dedup_by_key(|&mut (head, _)| head);
            for (head, length) in arcs.drain(..).filter(|&(head, _)| head != tail) {
                heads[kept] = head;
                lengths[kept] = f64::from_bits(length);
                kept += 1;
            }
            start = end as usize;
        }
        first_arc.push(kept as u32);
        heads.truncate(kept);
        heads.shrink_to_fit();
        lengths.truncate(kept);
        lengths.shrink_to_fit();
        let bucket_width = bucket_width(&lengths, arc_ends.len());
        Self { first_arc, heads, lengths, bucket_width }
    }

    /// The number of undirected edges.
    pub fn edge_count(&self) -> usize {
        self.heads.len() / 2
    }

    /// The neighbours of `vertex` in order, each with the edge's length. A vertex that the graph
    /// does not have has none.
    pub fn neighbours(&self, vertex: Vertex) -> impl Iterator<Item = (Vertex, f64)> + '_ {
        let arcs = match self.first_arc.get(vertex.index()..) {
            Some(&[start, end, ..]) => start as usize..end as usize,
            _ => 0..0,
        };
        let heads = self.heads[arcs.clone()].iter().map(|&head| Vertex(head));
        heads.zip(self.lengths[arcs].iter().copied())
    }

    /// Every edge once, with the smaller vertex first.
    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex, f64)> + '_ {
        Vertex::all(self.vertex_count()).flat_map(move |tail| {
            let later = self.neighbours(tail).filter(move |&(head, _)| tail < head);
            later.map(move |(head, length)| (tail, head, length))
        })
    }

    /// The connected component with the most vertices (of equals, the one that starts first), and
    /// the vertex of this graph that each of its vertices was. Their order is kept.
    pub fn largest_component(&self) -> (Self, Vec<Vertex>) {
        let joins = self.edges().map(|(a, b, _)| (a.0, b.0));
        let keep = in_largest_component(std::iter::repeat_n(1, self.vertex_count()), joins);
        let kept: Vec<_> = Vertex::all(keep.len()).filter(|vertex| keep[vertex.index()]).collect();
        let mut renumbered = vec![0; self.vertex_count()];
        for (new, old) in (0..).zip(&kept) {
            renumbered[old.index()] = new;
        }
        let mut first_arc = vec![0];
        let mut heads = Vec::with_capacity(self.heads.len());
        let mut lengths = Vec::with_capacity(self.heads.len());
        for &old in &kept {
            for (head, length) in self.neighbours(old) {
                heads.push(renumbered[head.index()]);
                lengths.push(length);
            }
            first_arc.push(heads.len() as u32);
        }
        let bucket_width = bucket_width(&lengths, kept.len());
        (Self { first_arc, heads, lengths, bucket_width }, kept)
    }
}

impl Space for Graph {
    fn vertex_count(&self) -> usize {
        self.first_arc.len() - 1
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(Dijkstra::new(self, self.vertex_count()))
    }

    fn is_metric(&self) -> bool {
        true
    }

    fn fingerprint(&self) -> u64 {
        let edges = self
            .edges()
            .flat_map(|(a, b, length)| [u64::from(a.0) << 32 | u64::from(b.0), length.to_bits()]);
        fingerprint("graph", std::iter::once(self.vertex_count() as u64).chain(edges))
    }
}
