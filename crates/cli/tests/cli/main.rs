//! Runs the real program.

mod case;
mod cases;
mod columns;
mod commands;
mod comparisons;
mod coordinates;
mod directed_roads;
mod errors;
mod formats;
mod networks;
mod objectives;
mod old_embeddings;
mod outputs;
mod plots;
#[cfg(unix)]
mod process;
mod public_data;
mod public_plans;
mod rows;
mod support;
mod sweeps;
mod tables;
mod walkthrough;
