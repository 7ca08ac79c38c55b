use crate::MAX_COORDINATE;

/// Why an index could not be built or queried.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    #[error("cannot index {points} points of {dims} dimensions: use 1 to 2³¹ of 1 to 2²⁰")]
    BadShape { points: usize, dims: usize },
    #[error("{what} {row} has the coordinate {value}: use a number within ±{MAX_COORDINATE:e}")]
    BadCoordinate { what: &'static str, row: usize, value: f32 },
    #[error("the tolerance is {tolerance}: use a number from 0 to 1000")]
    BadTolerance { tolerance: f32 },
    #[error("expected {expected} {what}, found {found}")]
    WrongCount { what: &'static str, expected: usize, found: usize },
    #[error("{needed} points are needed, but only {allowed} are allowed")]
    TooFewPoints { needed: usize, allowed: usize },
}

pub(crate) const NONE_ALLOWED: Error = Error::TooFewPoints { needed: 1, allowed: 0 };
