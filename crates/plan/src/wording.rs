//! Messages of the crates below, which know vertices only by number, in the user's words.

use flp_graph::Vertex;

/// The solver's message, with the option that helps and what `describe` says for each `vertex N`.
pub(crate) fn reword(error: &flp_baselines::Error, describe: impl Fn(Vertex) -> String) -> String {
    use flp_baselines::Error::Solver;
    use flp_solver::Error::{Embedding, NoPackingFound};
    let text = match error {
        Solver(NoPackingFound) => format!("{error}, or let --method exact settle it"),
        Solver(Embedding(flp_fastmap::Error::Disconnected { from, to })) => format!(
            "FastMap needs a path between every two places, and none joins vertex {from} and \
             vertex {to}: use the default method (refined), or --components largest"
        ),
        _ => error.to_string(),
    };
    let mut parts = text.split("vertex ");
    let mut message = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let rest = part.trim_start_matches(|c: char| c.is_ascii_digit());
        message += &match part[..part.len() - rest.len()].parse() {
            Ok(number) => describe(Vertex::new(number)) + rest,
            Err(_) => format!("vertex {part}"),
        };
    }
    message
}
