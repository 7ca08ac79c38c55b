//! The usual names of columns, most telling first, in the form that [`normalise`] gives.

pub(crate) type Aliases = &'static [&'static str];

pub(crate) const ENDS: &[[&str; 2]] = &[
    ["source", "target"],
    ["fromnodeid", "tonodeid"],
    ["u", "v"],
    ["from", "to"],
    ["sourceid", "targetid"],
    ["fromid", "toid"],
    ["fromnode", "tonode"],
    ["startnode", "endnode"],
    ["node1", "node2"],
    ["src", "dst"],
    ["tail", "head"],
    ["origin", "destination"],
    ["start", "end"],
    ["start", "goal"],
];
pub(crate) const CLIENT_AND_SITE: &[[&str; 2]] = &[
    ["client", "site"],
    ["clientid", "siteid"],
    ["client", "facility"],
    ["customer", "site"],
    ["customer", "facility"],
    ["customerid", "facilityid"],
];
pub(crate) const DEGREES: &[[&str; 2]] =
    &[["lon", "lat"], ["longitude", "latitude"], ["lng", "lat"], ["long", "lat"]];
pub(crate) const PLANAR: &[[&str; 2]] =
    &[["x", "y"], ["xcoord", "ycoord"], ["easting", "northing"], ["pointx", "pointy"]];

pub(crate) const LENGTH: Aliases = &[
    "length",
    "lengthm",
    "lengthkm",
    "distance",
    "distancem",
    "distancekm",
    "dist",
    "len",
    "weight",
    "cost",
];
pub(crate) const COST: Aliases = &[
    "cost",
    "totalcost",
    "distance",
    "distancem",
    "distancekm",
    "dist",
    "length",
    "traveltime",
    "time",
    "duration",
    "minutes",
    "seconds",
];
/// What a row calls itself.
pub(crate) const ID: Aliases =
    &["id", "customerid", "clientid", "siteid", "agentid", "nodeid", "node", "vertexid", "vertex"];
/// The names that can only mean a vertex of the input.
pub(crate) const VERTEX: Aliases = &["nodeid", "node", "vertexid", "vertex"];
/// The id in a file of nodes. OSMnx calls it `osmid`.
pub(crate) const NODE: Aliases = &["nodeid", "node", "vertexid", "vertex", "osmid", "id"];
pub(crate) const WEIGHT: Aliases = &["weight", "weights"];
pub(crate) const DEMAND: Aliases = &["demand", "demands"];
pub(crate) const CAPACITY: Aliases = &["capacity", "capacities"];

/// Drops case, punctuation and a unit in brackets: `Length (m)` becomes `length`.
pub(crate) fn normalise(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or(name);
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
