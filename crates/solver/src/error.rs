use flp_graph::Vertex;

/// Why a problem could not be solved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    #[error("the input has no vertices")]
    EmptySpace,
    #[error("K is 0: ask for at least one site")]
    NoSites,
    #[error(
        "K is {sites}, but there are only {vertices} vertices: ask for at most {vertices} sites"
    )]
    TooManySites { sites: usize, vertices: usize },
    #[error(
        "K is {sites}, but there are only {places} candidate and existing sites: lower K or add candidates"
    )]
    TooFewCandidates { sites: usize, places: usize },
    #[error(
        "K is {sites}, but {existing} sites exist already and count toward it: ask for at least {existing}"
    )]
    TooManyExisting { sites: usize, existing: usize },
    #[error("there are no agents: a meeting needs at least one")]
    NoAgents,
    #[error("all weights are 0: give at least one vertex a positive weight")]
    NoWeight,
    #[error("expected one {what} for each of {expected} vertices, found {found}")]
    WrongCount { what: &'static str, expected: usize, found: usize },
    #[error("vertex {vertex} has the {what} {value}: use a number from 0 to 1e100")]
    BadAmount { what: &'static str, vertex: Vertex, value: f64 },
    #[error("{capacity} is not a capacity: use a number that is 0 or more")]
    BadCapacity { capacity: f64 },
    #[error("vertex {site} is given two different capacities: keep one")]
    TwoCapacities { site: Vertex },
    #[error("vertex {site} is listed twice as a site: list it once")]
    RepeatedSite { site: Vertex },
    #[error("client {client} is not assigned to one of the sites")]
    Unassigned { client: Vertex },
    #[error("the site at vertex {site} is assigned {load}, but its capacity is {capacity}")]
    Overloaded { site: Vertex, load: f64, capacity: f64 },
    #[error("none of these sites can serve vertex {client}: no path or cost joins them")]
    Unreachable { client: Vertex },
    #[error(
        "no candidate or existing site can serve vertex {client}: add one that can, or remove it"
    )]
    OutOfReach { client: Vertex },
    /// `client` is the farthest of the `count` clients that cannot be covered.
    #[error(
        "no candidate or existing site covers vertex {client}{}: the nearest is {distance} away; \
         raise the radius to that, add a candidate, or ask for the objective cover",
        if *count > 1 { format!(", the farthest of {count} such clients") } else { String::new() }
    )]
    OutOfRadius { client: Vertex, distance: f64, count: usize },
    #[error(
        "these sites do not cover vertex {client}, which is {distance} from its site: raise the \
         radius, or ask for the objective cover"
    )]
    NotCovered { client: Vertex, distance: f64 },
    #[error(
        "FastMap clusters into a given number of sites, and here that is to be found: use the \
         default method (refined)"
    )]
    NoCountToCluster,
    /// Fewer than `least` sites cannot reach every client, and `enough` can.
    #[error("K is {sites}, but {}", how_many(*sites, *least, *enough))]
    TooFewSites { sites: usize, least: usize, enough: usize },
    #[error(
        "FastMap needs the distances among all places, and a table has only those from sites to clients: use the default method (refined)"
    )]
    NoEmbedding,

    #[error(
        "too little capacity: with K = {sites} there are {capacity} places for a demand of {demand}; raise the capacity or the number of sites"
    )]
    TooLittleCapacity { sites: usize, capacity: f64, demand: f64 },
    #[error(
        "vertex {client} has a demand of {demand}, but a client goes whole to one site and none holds more than {capacity}: raise the capacity"
    )]
    ClientTooLarge { client: Vertex, demand: f64, capacity: f64 },
    #[error(
        "the total demand fits, but no assignment of whole clients to the sites does: raise the capacity or the number of sites"
    )]
    NoPacking,
    #[error(
        "the total demand fits, but so tightly that no assignment of whole clients was found: raise the capacity or the number of sites"
    )]
    NoPackingFound,

    #[error(
        "the embedding has {embedded} vertices and the input {vertices}: embed this input again"
    )]
    ForeignEmbedding { embedded: usize, vertices: usize },
    #[error("a table's clients and candidates must be given: start from its `spec`")]
    NoRoles,
    #[error(transparent)]
    Model(flp_model::Error),
    #[error(transparent)]
    Space(#[from] flp_graph::Error),
    #[error(transparent)]
    Embedding(#[from] flp_fastmap::Error),
    #[error(transparent)]
    Clustering(#[from] flp_clustering::Error),
    #[error(transparent)]
    Snapping(#[from] flp_lsh::Error),
    #[error(transparent)]
    Refinement(#[from] flp_refine::Error),
    #[error(transparent)]
    Bound(#[from] flp_bound::Error),
}

impl From<flp_model::Error> for Error {
    fn from(error: flp_model::Error) -> Self {
        use flp_model::Error as Model;
        match error {
            Model::BadSiteCount { sites: 0, .. } => Self::NoSites,
            Model::BadSiteCount { sites, existing, .. } if sites < existing => {
                Self::TooManyExisting { sites, existing }
            }
            Model::BadSiteCount { sites, places, .. } => Self::TooFewCandidates { sites, places },
            Model::WrongCount { what, expected, found } => {
                Self::WrongCount { what, expected, found }
            }
            Model::BadAmount { what, vertex, value } => Self::BadAmount { what, vertex, value },
            Model::BadCapacity { capacity } => Self::BadCapacity { capacity },
            Model::TwoCapacities { site } => Self::TwoCapacities { site },
            Model::TooLittleCapacity { sites, capacity, demand } => {
                Self::TooLittleCapacity { sites, capacity, demand }
            }
            Model::ClientTooLarge { client, demand, capacity } => {
                Self::ClientTooLarge { client, demand, capacity }
            }
            Model::Space(error) => Self::Space(error),
            other => Self::Model(other),
        }
    }
}

fn how_many(sites: usize, least: usize, enough: usize) -> String {
    if least == enough {
        format!("it takes {enough} sites to reach every client: ask for at least {enough}")
    } else if least > sites {
        format!("it takes {least} to {enough} sites to reach every client: ask for {enough}")
    } else {
        format!(
            "the fewest sites found that reach every client are {enough}: ask for {enough}, or try the exact method"
        )
    }
}

impl Error {
    /// Whether more sites might make the problem feasible.
    pub fn needs_more_sites(&self) -> bool {
        self.is_infeasible() && !matches!(self, Self::ClientTooLarge { .. })
            || matches!(self, Self::TooFewSites { .. } | Self::TooManyExisting { .. })
    }

    /// Whether a heuristic has failed to find a feasible answer that an exact method might find.
    pub fn may_have_solution(&self) -> bool {
        match *self {
            Self::TooFewSites { sites, least, .. } => least <= sites,
            _ => matches!(
                self,
                Self::NoPacking
                    | Self::NoPackingFound
                    | Self::Unreachable { .. }
                    | Self::NotCovered { .. }
            ),
        }
    }

    /// Whether the sites cannot serve the clients.
    pub(crate) fn is_infeasible(&self) -> bool {
        matches!(
            self,
            Self::TooLittleCapacity { .. }
                | Self::ClientTooLarge { .. }
                | Self::NoPacking
                | Self::NoPackingFound
                | Self::Unreachable { .. }
                | Self::NotCovered { .. }
        )
    }
}
