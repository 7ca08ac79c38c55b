//! What a search is after. The defaults are Anya-Dijkstra's.

use crate::cone::{Cone, Root, length};
use crate::labels::Labels;
use crate::lattice::Lattice;

/// Added to a limit, so that rounding cuts off no path.
pub(crate) const SLACK: f64 = 0.25;

/// Steers a search. Lengths are in cells.
pub(crate) trait Goal {
    /// Whether `limit` is ever finite.
    const LIMITED: bool = false;

    /// Whether starts should take short steps at first, to give each other time to spread.
    const CROWDED: bool = false;

    /// A path that is longer than this at the point with this index is not wanted. Nor is one that
    /// at a point nearby is longer than this plus the way between the two.
    fn limit(&self, _index: usize, _labels: &Labels) -> f64 {
        f64::INFINITY
    }

    /// A lower bound on the wanted paths through this root.
    fn root_key(&self, root: &Root) -> f64 {
        root.distance
    }

    /// A lower bound on the wanted paths through this interval.
    fn cone_key(&self, root: &Root, cone: &Cone) -> f64 {
        let (left, right) = cone.outer();
        root.distance_at(left.max(0).min(right), cone.depth)
    }

    /// Nodes with this key or a larger one are of no use.
    fn cutoff(&self, _labels: &Labels) -> f64 {
        f64::INFINITY
    }
}

/// The distance to every point.
pub(crate) struct Everywhere;

impl Goal for Everywhere {}

/// The distance to every point from the nearest of many starts, which hem each other in.
pub(crate) struct Contested<'a>(pub(crate) &'a Lattice);

impl Goal for Contested<'_> {
    const LIMITED: bool = true;
    const CROWDED: bool = true;

    #[inline]
    fn limit(&self, index: usize, labels: &Labels) -> f64 {
        // The label of a pinch may be that of its other side.
        if self.0.around[index].is_pinch() {
            f64::INFINITY
        } else {
            labels.distances[index] + SLACK
        }
    }
}

/// The distance to one point.
pub(crate) struct Target {
    pub(crate) x: i32,
    pub(crate) y: i32,
    pub(crate) index: usize,
}

impl Goal for Target {
    fn root_key(&self, root: &Root) -> f64 {
        root.distance_at(self.x - root.x, self.y - root.y)
    }

    fn cone_key(&self, root: &Root, cone: &Cone) -> f64 {
        // A target on the root's side of the row is as far as its mirror image beyond the row.
        let beyond = f64::from(((self.y - root.y) * cone.heading - cone.depth).abs());
        let (column, depth) = (f64::from(self.x - root.x), f64::from(cone.depth));
        let (left, right) = cone.outer();
        let crossing = (column * depth / (depth + beyond)).max(left.into()).min(right.into());
        root.distance + length(crossing, depth) + length(column - crossing, beyond)
    }

    fn cutoff(&self, labels: &Labels) -> f64 {
        labels.distances[self.index]
    }
}
