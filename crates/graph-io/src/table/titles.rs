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
    ["origin", "dest"],
    ["originid", "destinationid"],
    ["initnode", "termnode"],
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
pub(crate) const OPENING_COST: Aliases = &["openingcost", "openingcosts"];
pub(crate) const GEOMETRY: Aliases = &["geometry", "wkt", "geom", "thegeom", "wktgeom"];
/// What people call a row, beside its id.
pub(crate) const LABEL: Aliases = &["name", "label"];

/// Drops case, punctuation and a unit in brackets: `Length (m)` becomes `length`.
pub(crate) fn normalise(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or(name);
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether a label is what a spreadsheet puts beside its sums.
pub(crate) fn is_total(label: &str) -> bool {
    let words = [
        "total",
        "totals",
        "grandtotal",
        "sum",
        "summe",
        "gesamt",
        "totaal",
        "totale",
        "suma",
        "somme",
    ];
    label.len() < 20 && words.contains(&normalise(label).as_str())
}

/// The unit that a title states, as `Length (km)` and `length_m` do.
pub(crate) fn unit_in(title: &str) -> Option<String> {
    let title = title.to_lowercase();
    let last = title.rsplit(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty())?;
    let unit = match last {
        "m" | "metres" | "meters" => "m",
        "km" | "kilometres" | "kilometers" => "km",
        "ft" | "feet" => "ft",
        "mi" | "miles" => "mi",
        "s" | "sec" | "seconds" => "s",
        "min" | "minutes" => "min",
        "h" | "hours" => "h",
        _ => return None,
    };
    Some(unit.to_owned())
}

/// Whether a title is that of a number which only tells rows apart.
pub(crate) fn is_serial(title: &str) -> bool {
    let name = normalise(title);
    name.ends_with("id")
        || ["", "index", "unnamed0", "zip", "postcode", "z"].contains(&name.as_str())
}
