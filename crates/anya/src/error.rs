use flp_graph::GridRule;

use crate::Point;

/// Why a search could not be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    #[error("{point} is off the map: x must be below {width} and y below {height}")]
    OffMap { point: Point, width: u32, height: u32 },
    #[error("{point} is on a blocked cell: choose a free one")]
    Blocked { point: Point },
    #[error("any-angle paths join cell corners: use the grid rule Corners, not {rule:?}")]
    WrongRule { rule: GridRule },
}
