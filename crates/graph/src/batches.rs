//! Dijkstra's algorithm on a general graph, a bucket at a time.
//!
//! Whether an entry is stale and whether an arc improves its head are coin tosses to the processor.
//! Each is settled for a whole batch in a loop without branches, whose cache misses then overlap.

use crate::arcs::Arcs;
use crate::flood::{Flood, Seam, Source, Visitor};
use crate::queue::BucketQueue;
use crate::vertex::Vertex;

/// Above this degree most arcs improve nothing, and a branch that skips them is predicted well.
const SPARSE_DEGREE: usize = 12;

/// At most one vertex in so many may lie on the seam.
const NARROW_SEAM: usize = 16;

#[derive(Default)]
pub(crate) struct Buffers {
    queue: BucketQueue,
    batch: Vec<(f64, u32)>,
    tails: Vec<Tail>,
    improvements: Vec<Improvement>,
}

#[derive(Clone, Copy, Default)]
struct Tail {
    distance: f64,
    vertex: u32,
    first_arc: u32,
    end_arc: u32,
}

#[derive(Clone, Copy, Default)]
struct Improvement {
    tail: u32,
    head: u32,
    old: f64,
    new: f64,
}

impl Flood for Arcs {
    type Queue = Buffers;

    fn arcs(&self) -> Option<&Arcs> {
        self.terminals.is_empty().then_some(self)
    }

    fn seam(&self) -> Option<Seam> {
        let (count, middle) = (self.arcs()?.vertex_count(), self.vertex_count() / 2);
        let heads =
            |at: usize| &self.heads[self.first_arc[at] as usize..self.first_arc[at + 1] as usize];
        let is_first = |head: &u32| (*head as usize) < middle;
        let (first, second): (Vec<_>, Vec<_>) = rayon::join(
            || (0..middle).filter(|&at| !heads(at).last().is_none_or(is_first)).collect(),
            || (middle..count).filter(|&at| heads(at).first().is_some_and(is_first)).collect(),
        );
        let vertices = [first, second].concat();
        (NARROW_SEAM * vertices.len() <= count).then_some(Seam { middle, vertices })
    }

    fn flood(
        &self,
        Buffers { queue, batch, tails, improvements }: &mut Buffers,
        sources: &[Source],
        distances: &mut [f64],
        visitor: &mut impl Visitor,
    ) {
        queue.restart(self.bucket_width);
        // No terminal is expanded, so the paths from one start at its neighbours.
        let exits = sources.iter().filter(|source| self.is_terminal(source.vertex));
        let exits = exits.flat_map(|&Source { vertex, distance, label }| {
            let arcs = self.from(Vertex(vertex as u32));
            arcs.map(move |(head, length)| Source {
                vertex: head.index(),
                distance: distance + length,
                label,
            })
        });
        for source in sources.iter().copied().chain(exits) {
            if source.distance < distances[source.vertex] {
                distances[source.vertex] = source.distance;
                visitor.start(source);
                queue.push(source.distance, source.vertex as u32);
            }
        }
        while queue.pop_batch(batch) {
            let tails = at_least(tails, batch.len());
            let (mut live, mut arc_count) = (0, 0);
            for &(distance, vertex) in batch.iter() {
                let at = vertex as usize;
                let (first_arc, end_arc) = (self.first_arc[at], self.first_arc[at + 1]);
                tails[live] = Tail { distance, vertex, first_arc, end_arc };
                let is_current = (distance <= distances[at]) & !self.is_terminal(at);
                live += usize::from(is_current & visitor.expand(at, distance));
                arc_count += (end_arc - first_arc) as usize;
            }

            let improvements = at_least(improvements, arc_count);
            let improved = if arc_count > SPARSE_DEGREE * batch.len() {
                self.relax::<true>(&tails[..live], distances, improvements)
            } else {
                self.relax::<false>(&tails[..live], distances, improvements)
            };
            for &Improvement { tail, head, old, new } in &improvements[..improved] {
                visitor.improve(tail as usize, head as usize, old);
                queue.push(new, head);
            }
        }
    }
}

impl Arcs {
    /// Follows the arcs of `tails`, and returns how many `improvements` it wrote.
    #[inline]
    fn relax<const DENSE: bool>(
        &self,
        tails: &[Tail],
        distances: &mut [f64],
        improvements: &mut [Improvement],
    ) -> usize {
        let mut improved = 0;
        for tail in tails {
            let arcs = tail.first_arc as usize..tail.end_arc as usize;
            for (&head, &length) in self.heads[arcs.clone()].iter().zip(&self.lengths[arcs]) {
                let (new, old) = (tail.distance + length, distances[head as usize]);
                if DENSE && new >= old {
                    continue;
                }
                distances[head as usize] = f64::from_bits(new.to_bits().min(old.to_bits()));
                improvements[improved] = Improvement { tail: tail.vertex, head, old, new };
                improved += usize::from(new < old);
            }
        }
        improved
    }
}

#[inline]
fn at_least<T: Clone + Default>(buffer: &mut Vec<T>, length: usize) -> &mut [T] {
    if buffer.len() < length {
        buffer.resize(length, T::default());
    }
    buffer
}
