//! CSV edge lists.

use crate::context::Context;
use crate::direction::Direction;
use crate::error::{Result, quoted};
use crate::network::Network;
use crate::text::{Table, columns};

pub(super) fn parse(text: &str, context: &mut Context<'_>) -> Result<Network> {
    let (mut table, [from, to]) = find_table(text)?;
    let length = match &context.options.cost {
        Some(title) => Some(table.chosen(title)?),
        None => table.column(columns::LENGTH),
    };
    let (directed, one_way) = (table.column(&["directed"]), table.column(&["oneway"]));
    table.prepare(&[from, to], length.as_slice(), context.options.decimal)?;
    let mut titles = table.titles().iter().enumerate();
    let other = titles.find(|(at, title)| ![from, to].contains(at) && !title.is_empty());
    if let (None, Some((_, title))) = (length, other) {
        context.warn(format_args!(
            "there is no length column, so every edge counts 1; to use another column, such as \
             {}, name it with the `cost` option",
            quoted(title)
        ));
    }

    let mut network = Network::for_bytes(text.len());
    table.for_each(|record| {
        let from = network.names.intern(record.filled(from)?)?;
        let to = network.names.intern(record.filled(to)?)?;
        let length = length.map_or(Ok(1.0), |column| record.amount(column, "length"))?;
        let direction = match (directed, one_way) {
            (Some(column), _) => Direction::of_directed(record.text(column)),
            (None, Some(column)) => Direction::of_one_way(record.text(column)),
            (None, None) => Direction::Unstated,
        };
        network.add_edge(from, to, length, direction);
        Ok(())
    })?;
    // pandas writes 7.0 in a column of whole numbers that once had a gap.
    let has_twin =
        |name: &&str| name.strip_suffix(".0").is_some_and(|it| network.names.find(it).is_some());
    if let Some(name) = network.names.iter().find(has_twin) {
        context.warn(format_args!(
            "ids are text, so {} is another vertex than the same number without .0",
            quoted(name)
        ));
    }
    let is_trips = table.pair(&[["origin", "destination"]]) == Some([from, to]);
    if length.is_some() && context.options.format.is_none() && resembles_costs(&network, is_trips) {
        context.warn(
            "the rows were read as roads, so a path may lead through other places; if each row \
             is the whole cost from a client to a site, use `--format table`",
        );
    }
    Ok(network)
}

/// Whether no place is both a source and a target although paths could lead round through them,
/// or origins and destinations are joined far more densely than by roads.
fn resembles_costs(network: &Network, is_trips: bool) -> bool {
    let (vertices, edges) = (network.names.len(), network.edge_count());
    let mut is_source = vec![false; vertices];
    network.edges.iter().for_each(|edge| is_source[edge.0.index()] = true);
    let has_two_sides = network.edges.iter().all(|edge| !is_source[edge.1.index()]);
    edges >= vertices
        && (has_two_sides || is_trips && edges >= vertices * (vertices - 1).min(20) / 2)
}

/// The table, and the columns of each row's two ends.
pub(crate) fn find_table(text: &str) -> Result<(Table<'_>, [usize; 2])> {
    let wanted = "the columns source and target, from and to, or u and v";
    let table = Table::find(text, wanted, |table| table.pair(columns::ENDS).is_some())?;
    let ends = table.pair(columns::ENDS).unwrap_or_default();
    Ok((table, ends))
}
