use crate::Overload;

/// The largest demand, weight or cost. Sums of them stay finite.
pub(crate) const MAX_AMOUNT: f64 = 1e280;

/// Why there is no clustering or assignment.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    #[error("{what} {index} is {value}: use a number from 0 to {limit:e}")]
    BadAmount { what: &'static str, index: usize, value: f64, limit: f64 },
    #[error(
        "client {client} has the cost {cost} and the demand {demand}: keep the cost and the cost \
         per unit of demand between -{MAX_AMOUNT:e} and {MAX_AMOUNT:e}"
    )]
    BadCost { client: usize, cost: f64, demand: f64 },
    #[error("point {point} has the coordinate {value}: use a number from -{limit:e} to {limit:e}")]
    BadCoordinate { point: usize, value: f32, limit: f32 },
    #[error("cannot make {clusters} clusters of {points} points: ask for 1 to as many as points")]
    BadClusterCount { clusters: usize, points: usize },
    #[error("every weight is 0: give at least one point a weight")]
    NoWeight,
    #[error("client {client} lists site {site}, but there are {count} sites, numbered from 0")]
    NoSuchSite { client: usize, site: usize, count: usize },
    #[error("client {client} lists no site: give it at least one")]
    NoOptions { client: usize },
    #[error("expected {expected} {what}, found {found}")]
    WrongCount { what: &'static str, expected: usize, found: usize },
    #[error("{count} {what} are more than the limit of {limit}")]
    TooLarge { what: &'static str, count: usize, limit: usize },
    #[error("the clusters have room for {capacity} of a demand of {demand}: raise the capacity")]
    TooLittleCapacity { capacity: f64, demand: f64 },
    /// Proven: the listed options admit no assignment. The payload says where to add more.
    #[error(
        "the clients confined to {} of the sites exceed their capacity by {}",
        .0.sites().len(), .0.excess()
    )]
    Overloaded(Overload),
    /// Proven: the demand fits only if some client is split between sites.
    #[error("the total demand fits, but no assignment of whole clients does: raise the capacity")]
    NoPacking,
    /// Not proven: the search gave up.
    #[error("found no assignment of whole clients, though one may exist: raise the capacity")]
    PackingNotFound,
    #[error("linfa found no {clusters} centres: {reason}")]
    Linfa { clusters: usize, reason: String },
}

pub(crate) fn check_amount(
    what: &'static str,
    index: usize,
    value: f64,
    limit: f64,
) -> Result<(), Error> {
    if (0.0..=limit).contains(&value) {
        Ok(())
    } else {
        Err(Error::BadAmount { what, index, value, limit })
    }
}

pub(crate) fn check_amounts(what: &'static str, values: &[f64], limit: f64) -> Result<(), Error> {
    values.iter().enumerate().try_for_each(|(index, &v)| check_amount(what, index, v, limit))
}

pub(crate) fn check_count(what: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::WrongCount { what, expected, found }) }
}

/// Indices are stored in 31 bits.
pub(crate) fn check_size(what: &'static str, count: usize) -> Result<(), Error> {
    let limit = i32::MAX as usize;
    if count <= limit { Ok(()) } else { Err(Error::TooLarge { what, count, limit }) }
}
