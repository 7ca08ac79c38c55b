//! The `flp` command: where do K facilities go on a road network, a map or a point set?

mod args;
mod commands;
mod console;
mod help;
mod values;

use std::process::ExitCode;

use anyhow::Context;
use clap::error::ErrorKind::ArgumentConflict;
use clap::{CommandFactory, Parser};
use flp_plan::ErrorKind::Usage;

use crate::args::Cli;
use crate::console::Console;

/// What a main thread has.
const STACK_BYTES: usize = 8 << 20;

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.downcast_ref().map(flp_plan::Error::kind) == Some(Usage) => {
            Cli::command().error(ArgumentConflict, error).exit()
        }
        Err(error) => {
            console::tell(format_args!("error: {error:#}"));
            ExitCode::FAILURE
        }
    }
}

fn run(cli: Cli) -> anyhow::Result<()> {
    let threads = cli.shared.threads.map_or(0, usize::from);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    pool.build_global().context("cannot start the threads")?;
    // On a thread of the pool, no parallel step has to be handed over and waited for.
    rayon::scope(|_| commands::run(&cli.command, &cli.shared, &Console::new(cli.shared.quiet)))
}
