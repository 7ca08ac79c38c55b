use flp_graph::{MAX_LENGTH, Vertex};

/// Why a problem could not be bounded or solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    #[error(
        "cannot open {sites} sites: there are {existing} existing ones and {places} places in all, and at least 1 must open"
    )]
    BadSiteCount { sites: usize, existing: usize, places: usize },
    #[error("vertex {vertex} has the weight {weight}: use a number from 0 to {MAX_LENGTH:e}")]
    BadWeight { vertex: Vertex, weight: f64 },
    #[error("the start has {found} sites with the existing ones, but only {sites} may open")]
    StartTooLarge { found: usize, sites: usize },
    #[error("the start has a site at vertex {site}, which is no candidate")]
    NotACandidate { site: Vertex },
    #[error("no site of the start reaches the client at vertex {client}")]
    Unreachable { client: Vertex },
    #[error(
        "branch and bound on {clients} clients and {candidates} candidates needs {:.1} GB, above \
         the limit of {:.1} GB: use the default method (refined) with a lower bound, or fewer \
         candidates",
        *needed_bytes as f64 / 1e9,
        *limit_bytes as f64 / 1e9
    )]
    TooLarge { clients: usize, candidates: usize, needed_bytes: u64, limit_bytes: u64 },
    #[error(
        "internal error: the lower bound {bound} is above the cost {cost} of a solution, so nothing \
         is proven; please report this input"
    )]
    AboveCost { bound: f64, cost: f64 },
    #[error("the centre is no sum: bound the fewest sites at each radius")]
    NoSum,
    #[error(transparent)]
    Model(flp_model::Error),
    #[error(transparent)]
    Space(#[from] flp_graph::Error),
}
