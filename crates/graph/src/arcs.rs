//! Arcs in three flat arrays.
//!
//! The arcs of vertex `v` are `first_arc[v]..first_arc[v + 1]`, sorted by head. There are no loops
//! and no parallel arcs.

use crate::error::{Error, check_length, check_limit, check_size};
use crate::fingerprint::fingerprint_of_links;
use crate::queue::bucket_width;
use crate::vertex::Vertex;

/// A tail, a head and a length.
pub(crate) type Link = (Vertex, Vertex, f64);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Arcs {
    pub(crate) first_arc: Vec<u32>,
    pub(crate) heads: Vec<u32>,
    pub(crate) lengths: Vec<f64>,
    pub(crate) bucket_width: f64,
    /// Per vertex, whether paths may only start or end there. Empty if there are none.
    pub(crate) terminals: Vec<bool>,
}

impl Arcs {
    /// Takes the `N` arcs that `ways` makes of each link. Of parallel arcs the shortest is kept.
    pub(crate) fn new<const N: usize>(
        vertex_count: usize,
        links: impl IntoIterator<Item = Link>,
        ways: impl Fn(Vertex, Vertex) -> [(Vertex, Vertex); N],
    ) -> Result<Self, Error> {
        check_size("vertices", vertex_count)?;
        let links: Vec<_> = links.into_iter().collect();
        check_limit("edges", links.len(), u32::MAX as usize / 2)?;
        for &(a, b, length) in &links {
            check_length(length)?;
            a.index_in(vertex_count)?;
            b.index_in(vertex_count)?;
        }
        Ok(Self::of_checked(vertex_count, links, ways))
    }

    pub(crate) fn of_checked<const N: usize>(
        vertex_count: usize,
        links: Vec<Link>,
        ways: impl Fn(Vertex, Vertex) -> [(Vertex, Vertex); N],
    ) -> Self {
        let mut arc_ends = vec![0_u32; vertex_count + 1];
        for &(a, b, _) in &links {
            ways(a, b).iter().for_each(|(tail, _)| arc_ends[tail.index() + 1] += 1);
        }
        for vertex in 0..vertex_count {
            arc_ends[vertex + 1] += arc_ends[vertex];
        }
        let mut heads = vec![0; N * links.len()];
        let mut lengths = vec![0.0; N * links.len()];
        for (a, b, length) in links {
            for (tail, head) in ways(a, b) {
                let arc = &mut arc_ends[tail.index()];
                heads[*arc as usize] = head.0;
                lengths[*arc as usize] = length + 0.0;
                *arc += 1;
            }
        }
        Self::simplified(&arc_ends[..vertex_count], heads, lengths)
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
        Self { first_arc, heads, lengths, bucket_width, terminals: Vec::new() }
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.first_arc.len() - 1
    }

    #[inline]
    pub(crate) fn is_terminal(&self, vertex: usize) -> bool {
        self.terminals.get(vertex) == Some(&true)
    }

    /// The heads and lengths of the arcs that leave `tail`.
    pub(crate) fn from(&self, tail: Vertex) -> impl Iterator<Item = (Vertex, f64)> + '_ {
        let arcs = match self.first_arc.get(tail.index()..) {
            Some(&[start, end, ..]) => start as usize..end as usize,
            _ => 0..0,
        };
        let heads = self.heads[arcs.clone()].iter().map(|&head| Vertex(head));
        heads.zip(self.lengths[arcs].iter().copied())
    }

    pub(crate) fn links(&self) -> impl Iterator<Item = Link> + '_ {
        Vertex::all(self.vertex_count())
            .flat_map(move |tail| self.from(tail).map(move |(head, length)| (tail, head, length)))
    }

    /// A terminal counts as a loop, which no graph has.
    pub(crate) fn fingerprint(&self, kind: &str) -> u64 {
        let terminals = Vertex::all(self.terminals.len()).filter(|at| self.terminals[at.index()]);
        let links = self.links().chain(terminals.map(|terminal| (terminal, terminal, 0.0)));
        fingerprint_of_links(kind, self.vertex_count(), links)
    }

    /// The arcs among the vertices to `keep`, and the number that each of those had.
    pub(crate) fn among(&self, keep: &[bool]) -> (Self, Vec<Vertex>) {
        let kept: Vec<_> = Vertex::all(keep.len()).filter(|vertex| keep[vertex.index()]).collect();
        if kept.len() == keep.len() {
            return (self.clone(), kept);
        }
        let mut renumbered = vec![0; keep.len()];
        for (new, old) in (0..).zip(&kept) {
            renumbered[old.index()] = new;
        }
        let mut first_arc = vec![0];
        let mut heads = Vec::with_capacity(self.heads.len());
        let mut lengths = Vec::with_capacity(self.heads.len());
        for &old in &kept {
            for (head, length) in self.from(old).filter(|(head, _)| keep[head.index()]) {
                heads.push(renumbered[head.index()]);
                lengths.push(length);
            }
            first_arc.push(heads.len() as u32);
        }
        let bucket_width = bucket_width(&lengths, kept.len());
        let terminals = kept.iter().filter_map(|old| self.terminals.get(old.index()).copied());
        (Self { first_arc, heads, lengths, bucket_width, terminals: terminals.collect() }, kept)
    }
}
