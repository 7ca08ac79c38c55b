//! Runs the real program.

mod case;
mod cases;
mod commands;
mod directed_roads;
mod errors;
mod networks;
mod outputs;
mod plots;
#[cfg(unix)]
mod process;
mod public_data;
mod rows;
mod support;
mod tables;
