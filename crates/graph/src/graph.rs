//! An undirected graph in three flat arrays.
//!
//! The arcs of vertex `v` are `first_arc[v]..first_arc[v + 1]`, sorted by head. Every edge is
//! stored as two arcs of one length. There are no loops and no parallel edges.

use crate::components::largest_component;
use crate::dijkstra::{Dijkstra, Flood, Source, Visitor};
use crate::error::{check_length, check_limit, check_size};
use crate::fingerprint::fingerprint;
use crate::queue::BucketQueue;
use crate::{Error, Search, Space, Vertex};

/// An undirected graph with a length on each edge.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    first_arc: Vec<u32>,
    heads: Vec<u32>,
    lengths: Vec<f64>,
    bucket_width: f64,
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
        let kept = largest_component(self.vertex_count(), self.edges().map(|(a, b, _)| (a, b)));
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

/// A width that about one edge in two per vertex falls short of, so that most edges leave their
/// bucket and yet few buckets are empty.
fn bucket_width(lengths: &[f64], vertex_count: usize) -> f64 {
    const SAMPLE: usize = 4096;
    let sample = lengths.iter().step_by((lengths.len() / SAMPLE) | 1);
    let mut sample: Vec<f64> = sample.copied().filter(|length| length.is_normal()).collect();
    if sample.is_empty() {
        return 1.0;
    }
    let share = (0.5 * vertex_count as f64 / lengths.len() as f64).min(0.5);
    let rank = (share * sample.len() as f64) as usize;
    *sample.select_nth_unstable_by(rank, f64::total_cmp).1
}

impl Space for Graph {
    fn vertex_count(&self) -> usize {
        self.first_arc.len() - 1
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(Dijkstra::new(self, self.vertex_count()))
    }

    fn fingerprint(&self) -> u64 {
        let edges = self
            .edges()
            .flat_map(|(a, b, length)| [u64::from(a.0) << 32 | u64::from(b.0), length.to_bits()]);
        fingerprint("graph", std::iter::once(self.vertex_count() as u64).chain(edges))
    }
}

impl Flood for Graph {
    type Queue = BucketQueue;

    fn flood(
        &self,
        queue: &mut BucketQueue,
        sources: &[Source],
        distances: &mut [f64],
        visitor: &mut impl Visitor,
    ) {
        queue.restart(self.bucket_width);
        for &source in sources {
            if source.distance < distances[source.vertex] {
                distances[source.vertex] = source.distance;
                visitor.start(source);
                queue.push(source.distance, source.vertex as u32);
            }
        }
        let mut bucket = Vec::new();
        loop {
            let mut opened = bucket.iter().copied();
            while let Some((distance, tail)) = opened.next().or_else(|| queue.pop_current()) {
                let tail = tail as usize;
                if distance > distances[tail] || !visitor.expand(tail, distance) {
                    continue;
                }
                let arcs = self.first_arc[tail] as usize..self.first_arc[tail + 1] as usize;
                for (&head, &length) in self.heads[arcs.clone()].iter().zip(&self.lengths[arcs]) {
                    let (new, old) = (distance + length, distances[head as usize]);
                    if new < old {
                        distances[head as usize] = new;
                        visitor.improve(tail, head as usize, old);
                        queue.push(new, head);
                    }
                }
            }
            if !queue.open_next(&mut bucket) {
                return;
            }
        }
    }
}
