//! Which way an edge may be travelled, and what a whole file's edges make of that.

use flp_graph::Vertex;

use crate::context::Context;
use crate::error::counted;

pub(crate) type Edge = (Vertex, Vertex, f64);

/// Which way an edge may be travelled, according to its file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Direction {
    Both,
    Forward,
    Backward,
    /// Part of a two-way street, whose way back may have a row of its own, as in OSMnx's tables.
    Street,
    /// The file says something that is not understood, or that changes with the hour.
    Unclear,
    Unstated,
}

impl Direction {
    /// The meaning of a value under `oneway`, in OpenStreetMap, ArcGIS or a database.
    pub(crate) fn of_one_way(value: &str) -> Self {
        let among = |words: &[&str]| words.iter().any(|word| value.eq_ignore_ascii_case(word));
        match value {
            "" => Self::Unstated,
            _ if among(&["1", "true", "yes", "t", "y", "1.0", "ft", "forward"]) => Self::Forward,
            _ if among(&["0", "false", "no", "f", "n", "0.0", "b", "both"]) => Self::Street,
            _ if among(&["-1", "-1.0", "reverse", "reversed", "tf", "backward"]) => Self::Backward,
            // Traffic takes turns, as on a narrow bridge.
            _ if among(&["alternating"]) => Self::Street,
            _ => Self::Unclear,
        }
    }

    /// Whether OpenStreetMap's tags make a road one-way without a `oneway` tag.
    pub(crate) fn is_implied(highway: Option<&str>, junction: Option<&str>) -> bool {
        highway == Some("motorway") || matches!(junction, Some("roundabout" | "circular"))
    }

    /// The meaning of a value under `directed`, as in GMNS and GraphML.
    pub(crate) fn of_directed(value: &str) -> Self {
        match Self::of_one_way(value) {
            Self::Street => Self::Both,
            direction => direction,
        }
    }
}

/// Between how many pairs of vertices the shortest edge depends on the direction.
pub(crate) fn one_way(edges: &[Edge], directions: &[Direction]) -> usize {
    if !directions.iter().any(|way| matches!(way, Direction::Forward | Direction::Unstated)) {
        return 0;
    }
    let survey = Survey::of(edges, directions);
    survey.uneven + if survey.lists_arcs() { survey.listed_once } else { 0 }
}

pub(crate) fn warn_ignored(one_way: usize, context: &mut Context<'_>) {
    if one_way > 0 {
        context.warn(format_args!(
            "direction was ignored: {} one-way or longer one way than the other, and distances \
             are undirected; `--direction` follows it",
            counted(one_way, "edge is", "edges are")
        ));
    }
}

/// Turns edges into arcs, by adding the way back of each that has one.
pub(crate) fn into_arcs(
    mut edges: Vec<Edge>,
    directions: &[Direction],
    context: &mut Context<'_>,
) -> Vec<Edge> {
    let count = |way| directions.iter().filter(|&&own| own == way).count();
    let (unstated, unclear) = (count(Direction::Unstated), count(Direction::Unclear));
    let survey = (unstated + count(Direction::Street) > 0).then(|| Survey::of(&edges, directions));
    let lists_arcs = survey.as_ref().is_some_and(Survey::lists_arcs);
    let streets_are_paired = survey.is_some_and(|survey| survey.lone_streets == 0);
    for (index, way) in directions.iter().enumerate() {
        let is_arc = match way {
            Direction::Forward | Direction::Backward => true,
            Direction::Unstated => lists_arcs,
            Direction::Street => streets_are_paired,
            Direction::Both | Direction::Unclear => false,
        };
        if !is_arc {
            let (from, to, length) = edges[index];
            edges.push((to, from, length));
        }
    }

    if unstated > 0 && lists_arcs {
        context.warn(format_args!(
            "{} no direction; as many edges are listed both ways, each was read as one-way from \
             its source to its target (a column `directed` of 1 or 0 would settle it)",
            counted(unstated, "row states", "rows state")
        ));
    } else if edges.len() == 2 * directions.len() && unclear == 0 {
        let cure =
            if unstated > 0 { "; if its rows are arcs, add a column `directed` of 1" } else { "" };
        context.warn(format_args!("the file has no directions, so every edge is two-way{cure}"));
    }
    if unclear > 0 {
        context.warn(format_args!(
            "{} a direction that is unknown or changes with the hour, taken as two-way",
            counted(unclear, "edge has", "edges have")
        ));
    }
    edges
}

/// Counts of the pairs of vertices that edges join.
#[derive(Default)]
struct Survey {
    pairs: usize,
    /// Those that can be travelled both ways even if every row without a direction is an arc.
    both_ways: usize,
    /// Those that the file makes one-way, or longer one way.
    uneven: usize,
    /// Those that rows without a direction list one way only.
    listed_once: usize,
    /// Those with a two-way street that has no row for the way back.
    lone_streets: usize,
}

impl Survey {
    fn of(edges: &[Edge], directions: &[Direction]) -> Self {
        let mut survey = Self::default();
        for parallel in by_pair(edges, directions).chunk_by(|a, b| a.pair == b.pair) {
            let is_arc = |way| matches!(way, Direction::Forward | Direction::Unstated);
            let [up, down] = [true, false].map(|upwards| {
                let usable =
                    parallel.iter().filter(|arc| arc.upwards == upwards || !is_arc(arc.way));
                usable.map(|arc| arc.length).fold(f32::INFINITY, f32::min)
            });
            // The two lengths of one street may differ by rounding.
            let uneven = usize::from(up.max(down) > up.min(down) * 1.001);
            let both_ways = up.max(down).is_finite();
            survey.pairs += 1;
            survey.both_ways += usize::from(both_ways);
            match both_ways || parallel.iter().any(|arc| arc.way == Direction::Forward) {
                true => survey.uneven += uneven,
                false => survey.listed_once += uneven,
            }
            let streets = parallel.iter().filter(|arc| arc.way == Direction::Street);
            let balance: isize = streets.map(|arc| if arc.upwards { 1 } else { -1 }).sum();
            survey.lone_streets += usize::from(balance != 0);
        }
        survey
    }

    /// A list that gives many of its edges in both directions is a list of arcs.
    fn lists_arcs(&self) -> bool {
        4 * self.both_ways >= self.pairs
    }
}

/// An edge, by its lower and its higher end.
#[derive(Clone, Copy)]
struct Listed {
    pair: [Vertex; 2],
    length: f32,
    /// Whether its source is the lower end.
    upwards: bool,
    way: Direction,
}

/// The edges that are no loops, sorted by their ends: by counting, and then within each vertex.
fn by_pair(edges: &[Edge], directions: &[Direction]) -> Vec<Listed> {
    let all = edges.iter().zip(directions).filter(|((a, b, _), _)| a != b);
    let all = all.map(|(&(a, b, length), &way)| Listed {
        pair: [a.min(b), a.max(b)],
        length: (length as f32).min(f32::MAX),
        upwards: a < b,
        way,
    });
    let Some(any) = all.clone().max_by_key(|edge| edge.pair[0]) else { return Vec::new() };
    let mut ends = vec![0; any.pair[0].index() + 1];
    all.clone().for_each(|edge| ends[edge.pair[0].index()] += 1);
    let mut total = 0;
    for end in &mut ends {
        total += *end;
        *end = total;
    }
    let mut sorted = vec![any; total];
    for edge in all {
        let end = &mut ends[edge.pair[0].index()];
        *end -= 1;
        sorted[*end] = edge;
    }
    for around in sorted.chunk_by_mut(|a, b| a.pair[0] == b.pair[0]) {
        around.sort_unstable_by_key(|edge| edge.pair[1]);
    }
    sorted
}
