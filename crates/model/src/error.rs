use flp_graph::Vertex;

/// Why a problem or a table of costs is not sound.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages explain the fields")]
pub enum Error {
    #[error("K is {sites}, but it must be at least 1 and {existing}, and at most {places}")]
    BadSiteCount { sites: usize, existing: usize, places: usize },
    #[error("expected {expected} values of {what}, found {found}")]
    WrongCount { what: &'static str, expected: usize, found: usize },
    #[error("vertex {vertex} has the {what} {value}: use a number from 0 to 1e100")]
    BadAmount { what: &'static str, vertex: Vertex, value: f64 },
    #[error("{capacity} is not a capacity: use a number that is 0 or more")]
    BadCapacity { capacity: f64 },
    #[error("vertex {site} is given two different capacities: keep one")]
    TwoCapacities { site: Vertex },
    #[error("the {what} is {value}: use a number from 0 to 1e100")]
    BadSetting { what: &'static str, value: f64 },
    #[error("vertex {site} is given two different opening costs: keep one")]
    TwoOpeningCosts { site: Vertex },
    #[error("the number of sites is missing, and with this objective more are always better")]
    NoSiteCount,
    #[error("the number of sites is what the objective fewest finds: leave it out")]
    NeedlessSiteCount,
    #[error(
        "opening costs add to a sum of distances, and the cost of the objective {objective} is \
         none: leave them out, or use the median"
    )]
    NeedlessOpeningCosts { objective: &'static str },
    #[error("{sites} sites have {capacity} places for a demand of {demand}")]
    TooLittleCapacity { sites: usize, capacity: f64, demand: f64 },
    #[error("vertex {client} has a demand of {demand}, and no site holds more than {capacity}")]
    ClientTooLarge { client: Vertex, demand: f64, capacity: f64 },
    #[error("client {client} has two costs at site {site}: keep one")]
    RepeatedPair { client: usize, site: usize },
    #[error("client {client} costs {cost} at site {site}: use a number from 0 to 1e100")]
    BadCost { client: usize, site: usize, cost: f64 },
    #[error(transparent)]
    Space(#[from] flp_graph::Error),
}
