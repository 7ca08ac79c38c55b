//! Small spaces that stand for large ones.

mod contraction;
mod lattice;
mod level;
mod parts;
mod spaces;
mod thinning;

pub(crate) use contraction::{contract, contract_directed};
pub(crate) use lattice::lattice;
pub(crate) use parts::Travel;
pub use parts::{Core, CoreRequest};
pub(crate) use thinning::thin;
