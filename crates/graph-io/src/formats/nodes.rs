//! Coordinates for a network's vertices, from a second file.

use super::dimacs;
use super::points::Axes;
use crate::context::Context;
use crate::error::{Result, error, quoted};
use crate::network::Network;
use crate::text::{columns, decode};

pub(crate) fn parse(
    bytes: Vec<u8>,
    network: &mut Network,
    context: &mut Context<'_>,
) -> Result<()> {
    let text = decode(bytes, context)?;
    let joined = network.names.len();
    (network.positions, network.crs) = (Vec::new(), None);
    if context.source.extension() == "co"
        || text.lines().take(100).any(|line| line.starts_with("p aux"))
    {
        dimacs::parse_coordinates(&text, network)?;
    } else {
        let wanted = "the column id, and x and y or lon and lat";
        let (mut table, axes) =
            Axes::find_table(&text, |t| t.column(columns::NODE).is_some(), wanted)?;
        let id = table.required(columns::NODE)?;
        table.prepare(&[id], &axes.columns, context.options.decimal)?;
        network.geographic = axes.degrees;
        table.for_each(|record| match axes.are_blank(record) {
            true => Ok(()),
            false => network.place_node(record.filled(id)?, axes.read(record)?),
        })?;
    }
    match network.positions.iter().take(joined).find_map(|position| position.known()) {
        None if joined > 0 => Err(error!(
            Invalid,
            "no id here is a vertex of the network, whose ids look like {}",
            quoted(network.names.iter().next().unwrap_or_default())
        )),
        _ => Ok(()),
    }
}
