//! The TNTP files of Transportation Networks for Research.

use flp_graph::Vertex;

use crate::Role;
use crate::context::Context;
use crate::direction::Direction;
use crate::error::{Result, error, quoted};
use crate::input::Measure;
use crate::limits::check_count;
use crate::network::Network;
use crate::table::Header;
use crate::text::{for_each_line, number};

/// The fields of a link, in the order that the format fixes.
const FIELDS: [&str; 10] = [
    "init_node",
    "term_node",
    "capacity",
    "length",
    "free_flow_time",
    "b",
    "power",
    "speed",
    "toll",
    "link_type",
];
const LENGTH: usize = 3;
const TIME: usize = 4;

pub(super) fn parse(text: &str, context: &mut Context<'_>) -> Result<Network> {
    let header = Header::new(titles(text), false, context);
    let column = match context.options.cost.as_deref() {
        Some("time") => TIME,
        _ => header.check().map(|()| header.chosen(Role::Cost).unwrap_or(LENGTH))?,
    };
    header.record(&[(Role::Cost, Some(column))], context);
    let mut network = Network::for_bytes(text.len());
    network.measure = Measure::of_column(&header, Some(column));

    let (mut links, mut first_through) = (None, 1);
    for_each_line(text, |line| {
        if let Some((key, value)) = line.strip_prefix('<').and_then(|rest| rest.split_once('>')) {
            let value = value.split_whitespace().next().unwrap_or_default();
            match key.trim().to_ascii_uppercase().as_str() {
                "NUMBER OF LINKS" => links = Some(number::whole(value, "number of links")?),
                "FIRST THRU NODE" => first_through = number::whole(value, "first through node")?,
                _ => {}
            }
        } else if !line.starts_with('~') {
            links.ok_or_else(no_metadata)?;
            let fields: Vec<_> =
                line.trim_end_matches(';').split_whitespace().take(column + 2).collect();
            let (&[from, to, ..], Some(cost)) = (&fields[..], fields.get(column)) else {
                let form = "FROM TO CAPACITY LENGTH TIME ... ;";
                return Err(error!(Invalid, "expected \"{form}\", found {}", quoted(line)));
            };
            let mut node = |id| number::whole(id, "node").and_then(|_| network.names.intern(id));
            let (from, to) = (node(from)?, node(to)?);
            network.add_edge(
                from,
                to,
                number::amount(number::plain(cost, "cost")?, "cost")?,
                Direction::Forward,
            );
        }
        Ok(())
    })?;
    check_count("links", links.ok_or_else(no_metadata)?, network.edge_count())?;
    let ids = Vertex::all(network.names.len()).zip(network.names.iter());
    let zones = ids
        .filter(|(_, id)| id.parse().is_ok_and(|id: u64| first_through > 1 && id < first_through));
    network.zones = zones.map(|(vertex, _)| vertex).collect();
    Ok(network)
}

/// The standard fields, but after the time those that the file's own comment names.
fn titles(text: &str) -> Vec<String> {
    let head = text
        .lines()
        .map(str::trim)
        .take_while(|line| line.is_empty() || line.starts_with(['<', '~']));
    let comment = head.filter(|line| line.starts_with('~') && line.contains('\t')).last();
    let own = comment.unwrap_or_default().split('\t').map(|it| it.trim_matches(['~', ';', ' ']));
    let own: Vec<_> = own.filter(|title| !title.is_empty()).skip(TIME + 1).collect();
    let rest = if own.is_empty() { &FIELDS[TIME + 1..] } else { &own };
    FIELDS[..=TIME].iter().chain(rest).map(|&title| title.to_owned()).collect()
}

/// A file of nodes as a table that spaces part. Some have no header.
pub(super) fn nodes_as_table(text: &str) -> String {
    let has_header = !text.trim_start().starts_with(|c: char| c.is_ascii_digit());
    let rows = text.replace(['\t', ';', '~'], " ");
    if has_header { rows } else { format!("node x y\n{rows}") }
}

fn no_metadata() -> crate::Error {
    error!(
        Invalid,
        "a TNTP network starts with lines such as <NUMBER OF LINKS> 76: give the _net file as the \
         input, and the _node file to `--nodes`"
    )
}
