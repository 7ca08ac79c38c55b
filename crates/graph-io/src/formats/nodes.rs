//! Coordinates for a network's vertices, from a second file.

use super::{dimacs, tntp};
use crate::attributes::AttributeColumns;
use crate::context::Context;
use crate::error::{Result, error, quoted};
use crate::georeference::System;
use crate::network::Network;
use crate::table::{Header, Placement, Sheet, Table, titles};
use crate::{Role, layers, slips};

pub(crate) fn parse(
    bytes: Vec<u8>,
    network: &mut Network,
    context: &mut Context<'_>,
) -> Result<()> {
    let (joined, extension) = (network.names.len(), context.source.extension());
    (network.positions, network.system, network.georeference) =
        (Vec::new(), System::default(), None);
    match layers::open_rows(bytes, context)? {
        Sheet::Text(text)
            if extension == "co" || text.lines().take(100).any(|it| it.starts_with("p aux")) =>
        {
            dimacs::parse_coordinates(&text, network, context)?;
        }
        Sheet::Text(text) if extension == "tntp" => {
            parse_table(&Sheet::Text(tntp::nodes_as_table(&text)), network, context)?;
        }
        sheet => parse_table(&sheet, network, context)?,
    }
    if joined > 0
        && network.positions.iter().take(joined).all(|position| position.known().is_none())
    {
        return Err(error!(
            Invalid,
            "no id here is a vertex of the network, whose ids look like {}: name the right column \
             with `--column nodes.id=TITLE`",
            quoted(network.names.iter().next().unwrap_or_default())
        ));
    }
    slips::warn_of_swaps(&network.positions, &network.names, context);
    network.settle(context).map(drop)
}

fn parse_table(sheet: &Sheet, network: &mut Network, context: &mut Context<'_>) -> Result<()> {
    let columns =
        |header: &Header| header.column(Role::Id, titles::NODE).zip(Placement::of(header, false));
    let wanted = ("the column id, and x and y or lon and lat", &[Role::Id, Role::X, Role::Y][..]);
    let (mut table, (id, placement)) = Table::find(sheet, wanted, context, columns)?;
    let attributes = AttributeColumns::of(&table);
    let read = [&[(Role::Id, Some(id))][..], &placement.columns(), &attributes.columns()].concat();
    table.prepare(&read, &[], context)?;
    network.system = placement.system(&table, true, context);
    let mut centroids = 0;
    table.for_each(|record| {
        let vertex = match placement.is_blank(record) {
            true => network.names.find(record.text(id)),
            false => {
                let position = placement.point(record, network.system.degrees, &mut centroids)?;
                Some(network.place_node(record.filled(id)?, position)?)
            }
        };
        vertex.map_or(Ok(()), |vertex| network.attributes.read(vertex, record, attributes))
    })?;
    Placement::report_centroids(centroids, context);
    Ok(())
}
