//! Dijkstra's algorithm on a grid, with buckets one cell wide.
//!
//! No edge is shorter than a bucket, so the vertices in one cannot improve each other and need no
//! sorting. No edge is as long as two buckets, so three lists hold the whole front.

use std::f64::consts::SQRT_2;

use crate::Grid;
use crate::dijkstra::{Flood, Source, Visitor};
use crate::grid::DIAGONAL;

impl Flood for Grid {
    type Queue = [Vec<u32>; 3];

    fn flood(
        &self,
        [current, next, after]: &mut Self::Queue,
        sources: &[Source],
        distances: &mut [f64],
        visitor: &mut impl Visitor,
    ) {
        let size = self.map().cell_size();
        let mut waiting = sources.iter().copied().peekable();
        let mut floor = 0.0;
        loop {
            if current.is_empty() && next.is_empty() {
                let Some(source) = waiting.peek() else { return };
                floor = source.distance;
            }
            // The limits come from the same additions as the distances, so they round alike.
            let next_floor = floor + size;
            let after_floor = next_floor + size;
            while let Some(source) =
                waiting.next_if(|s| s.distance < next_floor || s.distance <= floor)
            {
                if source.distance < distances[source.vertex] {
                    distances[source.vertex] = source.distance;
                    visitor.start(source);
                    current.push(source.vertex as u32);
                }
            }

            for &tail in current.iter() {
                let tail = tail as usize;
                let distance = distances[tail];
                if distance < floor || !visitor.expand(tail, distance) {
                    continue;
                }
                let links = self.links[tail];
                let heads = links.heads(tail);
                let (straight, diagonal) = (distance + size, distance + size * SQRT_2);
                macro_rules! relax {
                    ($($step:literal)*) => {$(
                        if links.has($step) {
                            let head = heads[$step];
                            let new = if DIAGONAL[$step] { diagonal } else { straight };
                            let old = distances[head];
                            if new < old {
                                distances[head] = new;
                                visitor.improve(tail, head, old);
                                if new >= after_floor {
                                    if old == f64::INFINITY {
                                        after.push(head as u32);
                                    }
                                } else if old >= after_floor {
                                    next.push(head as u32);
                                }
                            }
                        }
                    )*};
                }
                // Unrolled, so that each direction has branches of its own to predict.
                relax!(0 1 2 3 4 5 6 7);
            }
            current.clear();
            std::mem::swap(current, next);
            std::mem::swap(next, after);
            floor = next_floor;
        }
    }
}
