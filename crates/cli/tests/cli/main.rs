//! Runs the real program.

mod cases;
mod commands;
mod errors;
mod outputs;
mod plots;
#[cfg(unix)]
mod process;
mod public_data;
mod support;
