//! The tool behind `cargo xtask reproduce` and `cargo xtask compare`.

mod answer;
mod case;
mod compare;
mod markdown;
mod methods;
mod reproduce;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Command {
    /// Regenerate the paper's Tables 1 to 9, and a report that sets them beside the paper's
    Reproduce(reproduce::Arguments),
    /// Check FastMap, the refined method and every baseline against each other on the fixtures
    Compare,
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Reproduce(arguments) => reproduce::run(&arguments),
        Command::Compare => compare::run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// The checkout that this program was built in.
fn workspace() -> &'static Path {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    package.ancestors().nth(2).unwrap_or(package)
}
