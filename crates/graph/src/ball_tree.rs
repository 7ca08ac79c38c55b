//! Nested balls around the points of a set, so that a search can skip the far ones.

use std::ops::Range;

use crate::cartesian::{Cartesian, squared_chord};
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

    fn run(&self) -> Range<usize> {
        self.members.start as usize..self.members.end as usize
    }
}

impl BallTree {
    pub(crate) fn new(set: &Cartesian) -> Self {
        let mut order: Vec<_> = Vertex::all(set.values.len() / set.dims).collect();
        let (mut points, mut balls) = (set.values.clone(), Vec::new());
        if !order.is_empty() {
            split(set, &mut order, &mut points, 0, &mut balls);
        }
        Self { order, points, balls }
    }

    fn members<'a>(
        &'a self,
        ball: &Ball,
        set: &'a Cartesian,
        origin: &'a [f64],
    ) -> impl Iterator<Item = (Vertex, f64)> + 'a {
        let run = ball.run();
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
                // The limits lie all over memory. Fetched first, they arrive side by side.
                let mut limits = [0.0; LEAF_SIZE];
                let vertices = &self.order[ball.run()];
                limits.iter_mut().zip(vertices).for_each(|(limit, &it)| *limit = reach.limit(it));
                for (member, limit) in self.members(ball, set, origin).zip(limits) {
                    if member.1 <= limit {
                        found.push(member);
                    }
                }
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

/// Adds the ball around `members`, which start at `offset` in the whole order, and its halves. Their
/// `points` are moved with them, so that every pass reads memory in order.
fn split(
    set: &Cartesian,
    members: &mut [Vertex],
    points: &mut [f64],
    offset: usize,
    balls: &mut Vec<Ball>,
) {
    let rows = points.chunks_exact(set.dims);
    let extreme = |axis: usize, pick: fn(f64, f64) -> f64| {
        rows.clone().map(|row| row[axis]).fold(points[axis], pick)
    };
    let sides: Vec<_> =
        (0..set.dims).map(|axis| (extreme(axis, f64::min), extreme(axis, f64::max))).collect();
    let middle: Vec<f64> = sides.iter().map(|(low, high)| (low + high) / 2.0).collect();
    let off_middle = rows.clone().map(|row| squared_chord(&middle, row).to_bits());
    let centre = off_middle.zip(members.iter()).min().map_or(members[0], |(_, &member)| member);
    let farthest = rows.clone().map(|row| squared_chord(set.point(centre), row));

    let at = balls.len();
    balls.push(Ball {
        centre,
        radius: set.length(farthest.fold(0.0, f64::max)),
        members: offset as u32..(offset + members.len()) as u32,
        skip_to: 0,
    });
    if !balls[at].is_leaf() {
        let extent = |axis: &usize| (sides[*axis].1 - sides[*axis].0).to_bits();
        let half = halve(members, points, (0..set.dims).max_by_key(extent).unwrap_or(0));
        let (members, points) = (members.split_at_mut(half), points.split_at_mut(half * set.dims));
        split(set, members.0, points.0, offset, balls);
        split(set, members.1, points.1, offset + half, balls);
    }
    balls[at].skip_to = balls.len() as u32;
}

/// Moves the half that is lower on `axis` to the front, and returns its size.
fn halve(members: &mut [Vertex], points: &mut [f64], axis: usize) -> usize {
    let (dims, half) = (points.len() / members.len(), members.len() / 2);
    let key =
        |at: usize, members: &[Vertex], points: &[f64]| (points[at * dims + axis], members[at]);
    let order = |a: &(f64, Vertex), b: &(f64, Vertex)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
    let mut keys: Vec<_> = (0..members.len()).map(|at| key(at, members, points)).collect();
    let (median, mut lower) = (*keys.select_nth_unstable_by(half, order).1, 0);
    for at in 0..members.len() {
        let is_lower = order(&key(at, members, points), &median).is_lt();
        members.swap(lower, at);
        (0..dims).for_each(|axis| points.swap(lower * dims + axis, at * dims + axis));
        lower += usize::from(is_lower);
    }
    half
}
