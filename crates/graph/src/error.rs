use crate::{MAX_LENGTH, MAX_VERTICES, Vertex};

/// Why a space could not be built or searched.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    #[error("there is no vertex {vertex}: the space has {count} vertices, numbered from 0")]
    NoSuchVertex { vertex: Vertex, count: usize },
    #[error("{length} is not a length: use a number from 0 to {MAX_LENGTH:e}")]
    BadLength { length: f64 },
    #[error("{size} is not a cell size: use a number above 0 and at most {MAX_LENGTH:e}")]
    BadCellSize { size: f64 },
    #[error("point {point} has the coordinate {value}: use a number between -{limit} and {limit}")]
    BadCoordinate { point: usize, value: f64, limit: f64 },
    #[error("{count} {what} are more than the limit of {limit}")]
    TooLarge { what: &'static str, count: usize, limit: usize },
    #[error("expected {expected} {what}, found {found}")]
    WrongCount { what: &'static str, expected: usize, found: usize },
    #[error(
        "the distances from {from} to {to} and back must be equal, and 0 if they are one vertex"
    )]
    NotSymmetric { from: Vertex, to: Vertex },
}

impl Vertex {
    /// Its index, or an error if a space of `count` vertices does not have it.
    #[inline]
    pub fn index_in(self, count: usize) -> Result<usize, Error> {
        if self.index() < count {
            Ok(self.index())
        } else {
            Err(Error::NoSuchVertex { vertex: self, count })
        }
    }
}

pub(crate) fn check_length(length: f64) -> Result<f64, Error> {
    if (0.0..=MAX_LENGTH).contains(&length) {
        // Turns -0 into 0, so that lengths order by their bits.
        Ok(length + 0.0)
    } else {
        Err(Error::BadLength { length })
    }
}

pub(crate) fn check_size(what: &'static str, count: usize) -> Result<(), Error> {
    check_limit(what, count, MAX_VERTICES)
}

pub(crate) fn check_limit(what: &'static str, count: usize, limit: usize) -> Result<(), Error> {
    if count <= limit { Ok(()) } else { Err(Error::TooLarge { what, count, limit }) }
}

pub(crate) fn check_count(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::WrongCount { what, expected, found }) }
}
