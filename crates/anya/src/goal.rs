//! What a search is after. The defaults are Anya-Dijkstra's.

use crate::cone::{Cone, Root, length};
use crate::labels::Labels;

/// Steers a search. Lengths are in cells.
pub(crate) trait Goal {
    /// Whether `limit` is ever finite.
    const LIMITED: bool = false;

    /// No wanted path is longer than this at the point with this index. The limits of two points
    /// should differ by at most the distance between them.
    fn limit(&self, _index: usize) -> f64 {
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
