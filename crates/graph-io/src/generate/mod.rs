//! Random graphs and maps. One seed gives one result, in time linear in its size.

mod maps;
mod waxman;

pub use maps::{maze, rooms, streets};
pub use waxman::{Waxman, WaxmanModel};
