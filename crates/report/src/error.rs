use std::path::PathBuf;

use flp_graph_io::Coordinates;
use flp_plan::Problem;

/// Why an output cannot be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    #[error("{output}: use a name that ends in .png or .svg")]
    NotAPicture { output: PathBuf },
    #[error("{output}: this file is an input, and would be overwritten: choose another name")]
    ReplacesInput { output: PathBuf },
    #[error(
        "{input}: {option} needs coordinates, and this network has none: give them with --nodes \
         FILE, or use --assignment"
    )]
    NoCoordinates { input: PathBuf, option: &'static str },
    #[error(
        "{input}: {option} needs coordinates, and a table has none: add them to the lists of \
         --weights and --candidates, or use --assignment"
    )]
    UnplacedTable { input: PathBuf, option: &'static str },
    #[error("cannot write {0}")]
    Unwritable(flp_graph_io::Error),
}

/// The coordinates that `option` needs.
pub(crate) fn coordinates(problem: &Problem, option: &'static str) -> Result<Coordinates, Error> {
    let input = problem.costs().path().to_owned();
    problem.coordinates().ok_or(match problem.costs().input().costs() {
        Some(_) => Error::UnplacedTable { input, option },
        None => Error::NoCoordinates { input, option },
    })
}
