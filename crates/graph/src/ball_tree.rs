//! Nested balls around the points of a set, so that a search can skip the far ones.

use std::ops::Range;

use crate::cartesian::Cartesian;
use crate::{Reach, Vertex};

const LEAF_SIZE: usize = 24;

/// Keeps rounding from pruning a point that lies exactly on a limit.
const WIDER: f64 = 1.0 + 1e-7;

#[derive(Clone, Debug)]
pub(crate) struct BallTree {
    /// The vertices, arranged so that each ball is a run of them.
    order: Vec<Vertex>,
    /// The Cartesian coordinates in that order.
    points: Vec<f64>,
    /// In depth-first order: a ball's first half follows it.
    balls: Vec<Ball>,
}

#[derive(Clone, Debug)]
struct Ball {
    centre: Vertex,
    radius: f64,
    members: Range<u32>,
    /// The first ball that is not inside this one.
    skip_to: u32,
}

impl Ball {
    fn is_leaf(&self) -> bool {
        self.members.len() <= LEAF_SIZE
    }
}

impl BallTree {
    pub(crate) fn new(set: &Cartesian) -> Self {
        let mut order: Vec<_> = Vertex::all(set.values.len() / set.dims).collect();
        let mut balls = Vec::new();
        if !order.is_empty() {
            split(set, &mut order, 0, &mut balls);
        }
        let points = order.iter().flat_map(|&vertex| set.point(vertex)).copied().collect();
        Self { order, points, balls }
    }

    fn members<'a>(
        &'a self,
        ball: &Ball,
        set: &'a Cartesian,
        origin: &'a [f64],
    ) -> impl Iterator<Item = (Vertex, f64)> + 'a {
        let run = ball.members.start as usize..ball.members.end as usize;
        let points = self.points[run.start * origin.len()..].chunks_exact(origin.len());
        self.order[run].iter().zip(points).map(|(&vertex, to)| (vertex, set.measure(origin, to)))
    }

    pub(crate) fn within(
        &self,
        set: &Cartesian,
        origin: &[f64],
        reach: Reach<'_>,
        found: &mut Vec<(Vertex, f64)>,
    ) {
        let mut at = 0;
        while let Some(ball) = self.balls.get(at) {
            // A member is at most a radius nearer than the centre, and its limit as much higher.
            let to_centre = set.measure(origin, set.point(ball.centre));
            if to_centre > (reach.limit(ball.centre) + 2.0 * ball.radius) * WIDER {
                at = ball.skip_to as usize;
                continue;
            }
            if ball.is_leaf() {
                let members = self.members(ball, set, origin);
                found.extend(members.filter(|&(vertex, distance)| reach.admits(vertex, distance)));
            }
            at += 1;
        }
    }

    pub(crate) fn closest(&self, set: &Cartesian, target: &[f64]) -> Option<(Vertex, f64)> {
        let mut best = (f64::INFINITY, *self.order.first()?);
        let to_centre = |at: usize| (set.measure(target, set.point(self.balls[at].centre)), at);
        let mut pending = vec![to_centre(0)];
        while let Some((distance, at)) = pending.pop() {
            let ball = &self.balls[at];
            if distance > (best.0 + ball.radius) * WIDER {
                continue;
            }
            if ball.is_leaf() {
                for (vertex, distance) in self.members(ball, set, target) {
                    if (distance, vertex) < best {
                        best = (distance, vertex);
                    }
                }
            } else {
                let (a, b) = (to_centre(at + 1), to_centre(self.balls[at + 1].skip_to as usize));
                pending.extend(if a.0 < b.0 { [b, a] } else { [a, b] });
            }
        }
        Some((best.1, best.0))
    }
}

/// Adds the ball around `members`, which start at `offset` in the whole order, and its halves.
fn split(set: &Cartesian, members: &mut [Vertex], offset: usize, balls: &mut Vec<Ball>) {
    let mut low = set.point(members[0]).to_vec();
    let mut high = low.clone();
    for &member in members.iter() {
        for ((low, high), &value) in low.iter_mut().zip(&mut high).zip(set.point(member)) {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    let middle: Vec<f64> = low.iter().zip(&high).map(|(low, high)| (low + high) / 2.0).collect();
    let off_middle = members.iter().map(|&m| (set.measure(&middle, set.point(m)).to_bits(), m));
    let centre = off_middle.min().map_or(members[0], |(_, member)| member);
    let from_centre =
        members.iter().map(|&member| set.measure(set.point(centre), set.point(member)));

    let at = balls.len();
    balls.push(Ball {
        centre,
        radius: from_centre.fold(0.0, f64::max),
        members: offset as u32..(offset + members.len()) as u32,
        skip_to: 0,
    });
    if !balls[at].is_leaf() {
        let extent = |axis: &usize| (high[*axis] - low[*axis]).to_bits();
        let widest = (0..low.len()).max_by_key(extent).unwrap_or(0);
        let half = members.len() / 2;
        members.select_nth_unstable_by(half, |&a, &b| {
            set.point(a)[widest].total_cmp(&set.point(b)[widest]).then(a.cmp(&b))
        });
        let (first, second) = members.split_at_mut(half);
        split(set, first, offset, balls);
        split(set, second, offset + half, balls);
    }
    balls[at].skip_to = balls.len() as u32;
}
