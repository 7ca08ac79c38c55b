//! The one local search: swaps of an open column of a cost table for a closed one, adds and drops.

mod anneal;
mod capacitated;
mod descent;
mod landscape;
mod open_sites;
mod planner;
mod service;
mod uncapacitated;

pub(crate) use anneal::{Chain, Cooling, anneal};
pub(crate) use capacitated::Capacitated;
pub use descent::descend;
pub(crate) use landscape::{Landscape, with_vacancies};
pub(crate) use planner::{Loads, Planner};
pub(crate) use uncapacitated::Uncapacitated;
