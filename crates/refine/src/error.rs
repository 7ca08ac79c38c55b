use flp_graph::Vertex;

/// Why sites could not be refined.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    #[error(transparent)]
    Space(#[from] flp_graph::Error),
    #[error("expected one {what} for each of {expected} vertices, found {found}")]
    WrongCount { what: &'static str, expected: usize, found: usize },
    #[error("vertex {vertex} has the {what} {value}, which is negative, too large or not a number")]
    BadAmount { what: &'static str, vertex: Vertex, value: f64 },
    #[error("there are no sites to start from")]
    NoSites,
    #[error("the start has site {0} twice, or it is neither a candidate nor an existing site")]
    BadSite(Vertex),
    #[error("the existing site {0} is missing from the start")]
    MissingSite(Vertex),
    #[error("no path leads from vertex {0} to some site: use one connected component")]
    Disconnected(Vertex),
    #[error("the swap search lowers a sum, as the median and cover are, and not the {objective}")]
    NoSum { objective: &'static str },
    #[error(transparent)]
    Assignment(#[from] flp_clustering::Error),
    #[error(transparent)]
    Model(flp_model::Error),
}
