//! Inputs and lists that a program holds. They pass the same checks as files, and each has a name
//! that stands in messages where a file's would.

mod frame;
mod labels;
mod matrix;
mod network;
mod points;

pub use frame::Frame;
pub use matrix::Matrix;
pub use network::Network;
pub use points::Points;
