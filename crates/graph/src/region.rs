//! The distances from many vertices around a centre, for little more than one search.
//!
//! Far from the centre, paths from those vertices run outwards as its own do. So one sweep in the
//! order of the centre's search finds them all, with a lane of a vector for each.

use std::array::from_fn;

use crate::arcs::Arcs;
use crate::vertex::Vertex;

/// The lanes of one sweep.
const LANES: usize = 16;

/// Paths may turn inwards within this many times the distance of the farthest source. So many sweeps
/// each way settle them there.
const INNER_REACH: f64 = 2.5;
const INNER_SWEEPS: usize = 3;

pub(crate) const OUTSIDE: u32 = u32::MAX;

/// What a search of a network has reached, with the arcs among that, from
/// [`Search::region`](crate::Search::region). Its vertices go by their positions in
/// [`found`](Self::found).
pub struct Region {
    found: Vec<(Vertex, f64)>,
    /// By tail. In units of the greatest distance, so that any lengths fit.
    arcs: Vec<Arc>,
    unit: f64,
    /// Per vertex, the one before it on its shortest path.
    parents: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Arc {
    tail: u32,
    head: u32,
    length: f32,
}

impl Region {
    /// The most sources of one call of [`distances`](Self::distances).
    pub const SOURCES: usize = LANES;

    /// Each vertex of `found` comes after the one before it on its path. `positions` has an entry per
    /// vertex of the network, which is `OUTSIDE` before and after.
    pub(crate) fn new(network: &Arcs, found: Vec<(Vertex, f64)>, positions: &mut [u32]) -> Self {
        let unit = found.iter().map(|it| it.1).fold(f64::MIN_POSITIVE, f64::max);
        (0..).zip(&found).for_each(|(at, (vertex, _))| positions[vertex.index()] = at);
        let degree = |vertex: Vertex| {
            network.first_arc[vertex.index() + 1] - network.first_arc[vertex.index()]
        };
        let mut arcs =
            vec![Arc::default(); 1 + found.iter().map(|it| degree(it.0) as usize).sum::<usize>()];
        let (mut parents, mut count, scale) = (vec![0; found.len() + 1], 0, unit.recip());
        for (tail, &(vertex, distance)) in (0..).zip(&found) {
            for (head, length) in network.from(vertex) {
                let head = positions[head.index()];
                arcs[count] = Arc { tail, head, length: (length * scale) as f32 };
                count += usize::from(head != OUTSIDE);
                let there = found[(head as usize).min(found.len() - 1)].1;
                let is_parent = (head != OUTSIDE) & (head > tail) & (distance + length == there);
                parents[if is_parent { head as usize } else { found.len() }] = tail;
            }
        }
        arcs.truncate(count);
        parents.pop();
        found.iter().for_each(|(vertex, _)| positions[vertex.index()] = OUTSIDE);
        Self { found, arcs, unit, parents }
    }

    /// The vertices and their distances, from the centre outwards.
    pub fn found(&self) -> &[(Vertex, f64)] {
        &self.found
    }

    /// Per vertex, the sum of `weight` over those whose shortest path from the centre leads through it.
    pub fn traffic(&self, weight: impl Fn(Vertex) -> f64) -> Vec<f64> {
        let mut traffic: Vec<f64> = self.found.iter().map(|it| weight(it.0)).collect();
        for (at, &parent) in self.parents.iter().enumerate().skip(1).rev() {
            traffic[parent as usize] += traffic[at];
        }
        traffic
    }

    /// Replaces `distances` with those of each vertex from each of the first
    /// [`SOURCES`](Self::SOURCES) `sources`, and returns their unit. They are those of true paths, and
    /// for sources near the centre seldom longer than the shortest within the region.
    pub fn distances(&self, sources: &[usize], distances: &mut Vec<[f32; LANES]>) -> f64 {
        distances.clear();
        distances.resize(self.found.len(), [f32::INFINITY; LANES]);
        let mut reach = 0.0_f64;
        for (lane, &source) in (0..LANES).zip(sources).filter(|it| *it.1 < self.found.len()) {
            distances[source][lane] = 0.0;
            reach = reach.max(INNER_REACH * self.found[source].1);
        }
        let last = self.found.iter().rposition(|it| it.1 <= reach).unwrap_or(0);
        let inner = &self.arcs[..self.arcs.partition_point(|arc| arc.tail as usize <= last)];
        let mut relax = |&Arc { tail, head, length }: &Arc| {
            let (from, to) = (distances[tail as usize], &mut distances[head as usize]);
            *to = from_fn(|lane| {
                if from[lane] + length < to[lane] { from[lane] + length } else { to[lane] }
            });
        };
        for _ in 0..INNER_SWEEPS {
            inner.iter().for_each(&mut relax);
            inner.iter().rev().for_each(&mut relax);
        }
        self.arcs.iter().for_each(&mut relax);
        self.unit
    }
}
