use flp_graph::Vertex;

/// The most memory that a table of distances, or an ILP, may need.
pub(crate) const MAX_BYTES: u64 = 4_000_000_000;

/// Why a method gave no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    #[error(
        "this method needs all {rows} × {columns} distances, which take {:.1} GB, above its limit \
         of {} GB: use the default method (refined), which needs no such table, or fewer candidates",
        gigabytes(*bytes), gigabytes(MAX_BYTES)
    )]
    TableTooLarge { rows: usize, columns: usize, bytes: u64 },
    #[error(
        "the ILP would have about {variables} variables and take {:.1} GB, above its limit of \
         {} GB: use the default method (refined) with a lower bound, or fewer candidates",
        gigabytes(*bytes), gigabytes(MAX_BYTES)
    )]
    IlpTooLarge { variables: usize, bytes: u64 },
    #[error(
        "the {:.1} GB that the table of distances takes are not free: use the default method \
         (refined), which needs no such table",
        gigabytes(*bytes)
    )]
    OutOfMemory { bytes: u64 },
    #[error("no path leads from vertex {from} to vertex {to}: use one connected component")]
    Disconnected { from: Vertex, to: Vertex },
    #[error("a matrix of all pairs is symmetric, and this space is directed")]
    Directed,
    #[error("PAM cannot honour capacities: use the default method (refined), exact or ilp")]
    PamWithCapacities,
    #[error(
        "PAM lowers a sum, and the centre is a largest distance: use the default method (refined), \
         exact or ilp"
    )]
    PamForCentre,
    #[error("the ILP solver failed ({reason}): use the default method (refined)")]
    BackEnd { reason: String },
    /// The problem is bad or infeasible.
    #[error(transparent)]
    Solver(#[from] flp_solver::Error),
}

impl From<flp_graph::Error> for Error {
    fn from(error: flp_graph::Error) -> Self {
        Self::Solver(error.into())
    }
}

impl From<flp_bound::Error> for Error {
    fn from(error: flp_bound::Error) -> Self {
        Self::Solver(error.into())
    }
}

fn gigabytes(bytes: u64) -> f64 {
    bytes as f64 / 1e9
}
