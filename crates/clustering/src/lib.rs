#![cfg_attr(feature = "kmeans", doc = include_str!("../README.md"))]
#![cfg_attr(not(feature = "kmeans"), doc = "Assignment under capacities: see [`Transport`].")]

mod error;
mod flow;
#[cfg(feature = "kmeans")]
mod kmeans;
mod knapsack;
mod numeric;
mod shortlist;
mod transport;
mod whole;

pub use error::Error;
pub use flow::{Flow, Overload, Share};
#[cfg(feature = "kmeans")]
pub use kmeans::{Clusters, KMeans};
pub use knapsack::{Item, Load};
pub use transport::Transport;
pub use whole::{Assignment, Effort};
