//! Cuts off the ends of an interval through which no wanted path can lead.
//!
//! Lengths only choose where to cut, and err towards keeping. A new end is a whole column.

use crate::cone::{Cone, End, MIRROR, Root};
use crate::labels::Labels;
use crate::lattice::Lattice;

/// A path counts as beaten only by more than this share of its length, which rounding cannot be.
const ROUNDING: f64 = 1e-10;

/// A step along a row changes a path's length and its limit by at most 1 each. The rest is room
/// for limits that are a little steeper.
const EXCESS_PER_COLUMN: f64 = 2.25;

/// Drops the ends that are beyond the goal's limits, and says whether anything is left. `origin`
/// is the index that column 0 would have if the interval's points went on to it.
#[inline]
pub(crate) fn keep_within(
    cone: &mut Cone,
    root: &Root,
    origin: isize,
    limit: impl Fn(usize) -> f64,
) -> bool {
    for (side, mirror) in MIRROR.into_iter().enumerate() {
        let limit = |column: i32| limit((origin + (column * mirror) as isize) as usize);
        if cone.depth == 1 {
            // The first row may span the map, so its end is sought from the root outwards. Where
            // the columns alone exceed the limit, they do so from there on.
            let mut column = (-cone.ends[1 - side].floor - 1).min(-2);
            while column > cone.ends[side].floor {
                if root.distance - f64::from(column) > limit(column) {
                    cone.narrow(side, column);
                }
                column += column / 2;
            }
        }
        loop {
            let column = cone.ends[side].floor;
            let excess = root.distance_at(column, cone.depth) - limit(column);
            if excess < EXCESS_PER_COLUMN {
                break;
            }
            let lost = ((excess * EXCESS_PER_COLUMN.recip()) as i32).max(1);
            if lost >= -cone.ends[1 - side].floor - column {
                return false;
            }
            cone.narrow(side, column + lost);
        }
    }
    true
}

/// Drops the ends to which other roots have shorter paths, and says whether anything is left.
///
/// Rays that pass between two beaten points may still be the best further on, so being beaten is
/// not enough. But a path that beats this root at its last point beats it all along, so every ray
/// that it has crossed is lost.
pub(crate) fn keep_unbeaten(
    cone: &mut Cone,
    roots: &[Root],
    lattice: &Lattice,
    labels: &Labels,
) -> bool {
    let root = &roots[cone.root as usize];
    let origin = origin(cone, root, lattice);
    for (side, mirror) in MIRROR.into_iter().enumerate() {
        let last = -cone.ends[1 - side].floor;
        for column in cone.ends[side].ceil()..=last {
            let index = (origin + (column * mirror) as isize) as usize;
            let lead =
                root.distance_at(column, cone.depth) * (1.0 - ROUNDING) - labels.distances[index];
            if lead <= 0.0 || lattice.around[index].is_pinch() {
                break;
            }
            let rival = &roots[labels.owners[index] as usize];
            let rival = ((rival.x - root.x) * mirror, (rival.y - root.y) * cone.heading);
            let end = cone.ends[side];
            // With a lead of 2, the rival can walk a column along the row and still be first.
            if (lead > 2.0 && column - end.floor <= 1) || crosses(rival, (column, cone.depth), end)
            {
                if column == last {
                    return false;
                }
                cone.narrow(side, column);
            }
        }
    }
    true
}

/// The index that column 0 would have if the interval's points went on to it.
#[inline]
pub(crate) fn origin(cone: &Cone, root: &Root, lattice: &Lattice) -> isize {
    let (left, _) = cone.outer();
    lattice.index(root.x + left, root.y + cone.heading * cone.depth) as isize - left as isize
}

/// Whether the segment between two points, each a column and a depth, has crossed every ray from
/// `end` to the second point by the time that they reach its row.
fn crosses(from: (i32, i32), to: (i32, i32), end: End) -> bool {
    let side_of = |(column, depth): (i32, i32)| {
        i64::from(from.0) * i64::from(depth) - i64::from(column) * i64::from(from.1)
    };
    from.1 <= to.1 && side_of(to) < 0 && (from.1 <= 0 || side_of((end.columns, end.rows)) <= 0)
}
