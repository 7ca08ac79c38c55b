//! A layer of lines as a network. Every coordinate is a vertex, so lines join where they share one.

use std::fmt::Write;

use flp_graph::Vertex;

use crate::context::Context;
use crate::direction::Direction;
use crate::error::{Result, counted};
use crate::input::Measure;
use crate::join::{Line, join};
use crate::network::Network;
use crate::table::{DirectionColumn, Placement, Record, Table};
use crate::{Position, Role};

/// Whether some row has a line.
pub(super) fn are_in(table: &Table<'_>) -> bool {
    let Some(placement) = Placement::of(table, false).filter(|it| it.is_geometry()) else {
        return false;
    };
    let mut found = false;
    let scanned = table.scan(|record| {
        // Well-known text that has a line says so, and most need not be parsed.
        let text = if let Placement::Text(column) = placement { record.text(column) } else { "" };
        if !text.starts_with("POINT")
            && !text.starts_with("POLYGON")
            && !text.starts_with("MULTIPO")
        {
            found = placement.shape(record)?.lines.iter().any(|line| line.len() > 1);
        }
        Ok(!found)
    });
    scanned.is_ok() && found
}

pub(super) fn parse(mut table: Table<'_>, context: &mut Context<'_>) -> Result<Network> {
    let placement = Placement::of(&table, false).unwrap_or(Placement::Shapes);
    let cost = table.chosen(Role::Cost);
    table.prepare(&[&[(Role::Cost, cost)][..], &placement.columns()].concat(), &[], context)?;
    let mut network =
        Network { system: placement.system(&table, true, context), ..Network::default() };
    let mut directions = DirectionColumn::of(&table, Direction::Both);
    let levels = ["layer", "bridge", "tunnel"].map(|name| table.known(&[name]));
    let (mut lines, mut costs, mut skipped, mut name) = (Vec::new(), Vec::new(), 0, String::new());
    table.for_each(|record| {
        let (shape, first_edge) = (placement.shape(record)?, network.edge_count());
        let (direction, level) = (directions.read(record), level(record, levels));
        for line in &shape.lines {
            let (start, mut ends) = (network.edge_count(), None);
            for &position in line {
                name.clear();
                let _ = write!(name, "{},{}", position.x, position.y);
                let vertex = network.names.intern(&name)?;
                network.place(vertex, position)?;
                let [first, previous] = ends.unwrap_or([vertex; 2]);
                if ends.replace([first, vertex]).is_some() {
                    network.add_edge(previous, vertex, 0.0, direction);
                }
            }
            let edges = start..network.edge_count();
            lines.extend(ends.filter(|_| !edges.is_empty()).map(|ends| Line {
                edges,
                ends,
                level,
            }));
        }
        skipped += usize::from(shape.lines.is_empty());
        if let Some(column) = cost.filter(|_| !shape.lines.is_empty()) {
            costs.push((first_edge..network.edge_count(), record.amount(column, "cost")?));
        }
        Ok(())
    })?;
    if skipped > 0 {
        context.warn(format_args!(
            "skipped {} with no lines",
            counted(skipped, "feature", "features")
        ));
    }

    network.measure_edges(context)?;
    for (edges, cost) in costs {
        let edges = &mut network.edges[edges];
        let length: f64 = edges.iter().map(|edge| edge.2).sum();
        if length > 0.0 {
            edges.iter_mut().for_each(|edge| edge.2 = edge.2 / length * cost);
        }
    }
    if cost.is_some() {
        network.measure = Measure::of_column(&table, cost);
    }
    if network.system.degrees && !context.options.first_release {
        mend_antimeridian(&mut network);
    }
    match context.options.join {
        Some(reach) => join(&mut network, &lines, reach, context)?,
        None => warn_of_pieces(&network, context),
    }
    Ok(network)
}

/// A line's level by OpenStreetMap's tags, which many road layers keep.
fn level(record: &Record<'_>, [layer, bridge, tunnel]: [Option<usize>; 3]) -> i32 {
    let value = |column: Option<usize>| column.map_or("", |it| record.text(it));
    let is = |column| {
        !matches!(Direction::of_one_way(value(column)), Direction::Unstated | Direction::Street)
    };
    let stated = value(layer).parse().ok().filter(|&layer| layer != 0);
    stated.unwrap_or(i32::from(is(bridge)) - i32::from(is(tunnel)))
}

/// RFC 7946 cuts a line at longitude 180, and goes on at -180.
fn mend_antimeridian(network: &mut Network) {
    for east in Vertex::all(network.positions.len()) {
        let Position { x, y } = network.positions[east.index()];
        if x == 180.0
            && let Some(west) = network.names.find(&format!("-180,{y}"))
        {
            network.add_edge(east, west, 0.0, Direction::Both);
        }
    }
}

/// Suggests joining if more than one vertex in twenty lies outside the largest piece.
fn warn_of_pieces(network: &Network, context: &mut Context<'_>) {
    fn root(parents: &mut [usize], mut at: usize) -> usize {
        while parents[at] != at {
            parents[at] = parents[parents[at]];
            at = parents[at];
        }
        at
    }
    let total = network.names.len();
    let (mut parents, mut sizes) = (Vec::from_iter(0..total), vec![0; total]);
    for (from, to, _) in &network.edges {
        let [a, b] = [from, to].map(|end| root(&mut parents, end.index()));
        parents[a.max(b)] = a.min(b);
    }
    (0..total).for_each(|vertex| sizes[root(&mut parents, vertex)] += 1);
    if 20 * sizes.iter().max().unwrap_or(&0) < 19 * total {
        context.warn(format_args!(
            "the lines fall into {} pieces, as they join only where they share a coordinate; \
             `--join 0` also joins those that cross or touch, and `--join DISTANCE` closes gaps",
            sizes.iter().filter(|&&size| size > 0).count()
        ));
    }
}
