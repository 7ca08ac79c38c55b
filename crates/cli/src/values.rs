//! The values that options take, and how each is parsed.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use clap::builder::{PathBufValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use flp_plan::{Components, Direction, GridRule, Method, Metric, Objective};
use flp_report::PictureFormat;

/// The values of an option, each with its name and its help. Another spelling has no help.
type Choices<T> = &'static [(T, &'static str, &'static str)];

pub(crate) const METHODS: Choices<Method> = &[
    (Method::Refined, "refined", "The FastMap answer, improved with true distances"),
    (Method::FastMap, "fastmap", "The paper's pipeline and nothing more: embed, cluster, snap"),
    (Method::Exact, "exact", "A proven optimum, for small inputs and for meetings"),
    (Method::Pam, "pam", "The FasterPAM baseline, on all pairs of distances"),
    (Method::Ilp, "ilp", "The integer-programming baseline, on all pairs of distances"),
];

/// Whether linfa clusters.
pub(crate) const KMEANS: Choices<bool> =
    &[(false, "builtin", "Our own kernel, which is faster"), (true, "linfa", "linfa's k-means")];

pub(crate) const OBJECTIVES: Choices<Objective> = &[
    (Objective::Median, "median", "The sum of weight times distance, plus any opening costs"),
    (Objective::Centre, "centre", "The largest distance to a client"),
    (Objective::Centre, "center", ""),
    (Objective::Cover, "cover", "The weight that is not within --radius of a site"),
    (Objective::Fewest, "fewest", "The number of sites that have every client within --radius"),
];

pub(crate) const GRID_RULES: Choices<GridRule> = &[
    (GridRule::Octile, "octile", "Cells with 8 neighbours and no corner cutting, as in MovingAI"),
    (GridRule::Corners, "corners", "The top-left corners of free cells, as in the paper"),
    (GridRule::Four, "four", "Cells with 4 neighbours"),
];

pub(crate) const METRICS: Choices<Metric> = &[
    (Metric::Graph, "graph", "Along edges; between points, in a straight line"),
    (
        Metric::AnyAngle,
        "any-angle",
        "In any direction on a map, with the vertices of --grid corners",
    ),
];

pub(crate) const DIRECTIONS: Choices<Direction> = &[
    (Direction::Ignore, "ignore", "Every edge goes both ways"),
    (Direction::ToSite, "to-site", "Clients travel to their site"),
    (Direction::FromSite, "from-site", "Deliveries or ambulances travel from the site"),
    (Direction::RoundTrip, "round-trip", "There and back"),
];

pub(crate) const COMPONENTS: Choices<Components> = &[
    (Components::Largest, "largest", "The one with the most vertices"),
    (Components::All, "all", "Every one, which takes enough sites to reach each client"),
];

pub(crate) fn choice<T: Copy + Send + Sync>(
    choices: Choices<T>,
) -> impl TypedValueParser<Value = T> {
    let values = choices
        .iter()
        .map(|&(_, name, help)| PossibleValue::new(name).help(help).hide(help.is_empty()));
    PossibleValuesParser::new(values).try_map(|name| {
        choices.iter().find(|choice| choice.1 == name).map(|choice| choice.0).ok_or("unknown")
    })
}

pub(crate) fn picture() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| PictureFormat::of(&path).map(|_| path))
}

pub(crate) fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: std::error::Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

pub(crate) fn amount(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&amount| amount >= 0.0).ok_or("use a number that is 0 or more")
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    Duration::try_from_secs_f64(amount(text)?).map_err(|_| "use a smaller number of seconds")
}

pub(crate) fn range(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    match (first.parse(), last.trim_start_matches('=').parse()) {
        (Ok(first), Ok(last)) if (1..=last).contains(&first) => Ok(first..=last),
        _ => Err("use two whole numbers that run upwards from 1 or more, as in 2..20"),
    }
}

pub(crate) fn excess(text: &str) -> Result<(Method, f64), &'static str> {
    let (name, percent) = text.split_once('=').ok_or("use METHOD=PERCENT, as in refined=0.5")?;
    let method = Method::ALL.iter().find(|method| method.name() == name);
    let method = method.ok_or("the methods are fastmap, refined, pam, ilp and exact")?;
    Ok((*method, amount(percent.trim_end_matches('%'))?))
}
