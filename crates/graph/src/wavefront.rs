//! Dijkstra's algorithm on a grid, with buckets one cell wide.
//!
//! No edge is shorter than a bucket, so the vertices in one cannot improve each other and need no
//! sorting. No edge is as long as two buckets, so three lists hold the whole front.
//!
//! In the open, only paths that take their diagonal steps first are followed (the canonical
//! ordering of jump point search), so most vertices try one edge instead of eight.

use std::f64::consts::SQRT_2;

use crate::Grid;
use crate::flood::{Flood, Seam, Source, Visitor};
use crate::grid::DIAGONAL;

/// Per step that reached a vertex with all eight edges, the steps worth trying next: the same one,
/// and after a diagonal its two parts. The last entry is for sources.
const ONWARD: [u8; 9] =
    [0b1011, 1 << 1, 0b1_0110, 1 << 3, 1 << 4, 0b110_1000, 1 << 6, 0b1101_0000, 0xff];
const FROM_NOWHERE: u32 = 8;

#[derive(Clone, Copy)]
pub(crate) struct Arrival {
    distance: f64,
    vertex: u32,
    step: u32,
}

impl Flood for Grid {
    type Queue = [Vec<Arrival>; 3];

    /// It runs between two rows, so that no canonical path leaves a half and comes back.
    fn seam(&self) -> Option<Seam> {
        let width = self.map().width();
        let row = self.cells.get(self.cells.len() / 2)? / width;
        let start = |row: u32| self.cells.partition_point(|&cell| cell / width < row);
        let vertices = (start(row.saturating_sub(1))..start(row + 1)).collect();
        Some(Seam { middle: start(row), vertices })
    }

    fn flood(
        &self,
        queue: &mut Self::Queue,
        sources: &[Source],
        distances: &mut [f64],
        visitor: &mut impl Visitor,
    ) {
        let [mut current, mut next, mut after] = std::mem::take(queue);
        let size = self.map().cell_size();
        let mut waiting = sources.iter().copied().peekable();
        let mut floor = 0.0;
        loop {
            if current.is_empty() && next.is_empty() {
                let Some(source) = waiting.peek() else { break };
                floor = source.distance;
            }
            floor += size;
            while let Some(source) = waiting.next_if(|source| source.distance <= floor) {
                let Source { vertex, distance, .. } = source;
                if distance < distances[vertex] {
                    distances[vertex] = distance;
                    visitor.start(source);
                    current.push(Arrival { distance, vertex: vertex as u32, step: FROM_NOWHERE });
                }
            }

            for &Arrival { distance, vertex, step } in &current {
                let tail = vertex as usize;
                if distance > distances[tail] || !visitor.expand(tail, distance) {
                    continue;
                }
                let links = self.links[tail];
                let heads = links.heads(tail);
                let mut relax = |step: u32, length: f64| {
                    let head = heads[step as usize % 8];
                    let (new, old) = (distance + length, distances[head]);
                    (new < old).then(|| {
                        distances[head] = new;
                        visitor.improve(tail, head, old);
                        Arrival { distance: new, vertex: head as u32, step }
                    })
                };
                let steps =
                    if links.edges() == 0xff { ONWARD[step as usize] } else { links.edges() };
                for step in ones(steps & !DIAGONAL) {
                    if let Some(arrival) = relax(step, size) {
                        next.push(arrival);
                    }
                }
                for step in ones(steps & DIAGONAL) {
                    match relax(step, size * SQRT_2) {
                        Some(arrival) if arrival.distance < floor + size => next.push(arrival),
                        Some(arrival) => after.push(arrival),
                        None => {}
                    }
                }
            }
            current.clear();
            (current, next, after) = (next, after, current);
        }
        *queue = [current, next, after];
    }
}

#[inline]
fn ones(mut bits: u8) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros());
        bits &= bits.wrapping_sub(1);
        lowest
    })
}
