//! The network of an extract's ways, whichever encoding they came in.

use std::fmt::Write;

use flp_graph::Vertex;

use super::tags::{Passage, Rules};
use crate::context::Context;
use crate::direction::Direction;
use crate::error::{Result, counted, error};
use crate::georeference::System;
use crate::input::Measure;
use crate::network::Network;
use crate::{Crs, OsmNetwork, Position};

/// Two nodes that follow each other on a way.
pub(super) struct Segment {
    pub(super) ends: [i64; 2],
    pub(super) passage: Passage,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) id: i64,
    pub(super) position: Position,
    pub(super) is_barrier: bool,
}

/// The ids of the segments' nodes, ascending.
pub(super) fn node_ids(segments: &[Segment]) -> Vec<i64> {
    let mut ids: Vec<_> = segments.iter().flat_map(|segment| segment.ends).collect();
    ids.sort_unstable();
    ids.dedup();
    ids.shrink_to_fit();
    ids
}

/// `ids` are the segments' [`node_ids`]. Of two `nodes` with one id, the later counts.
pub(super) fn build(
    segments: Vec<Segment>,
    ids: &[i64],
    nodes: impl Iterator<Item = Node>,
    rules: Rules,
    context: &mut Context<'_>,
) -> Result<Network> {
    let mut found = vec![None; ids.len()];
    for node in nodes {
        if let Ok(index) = ids.binary_search(&node.id) {
            found[index] = Some(node);
        }
    }
    context.reading.crs = Some(Crs::wgs84().to_string());
    let mut network = Network { system: System::LON_LAT, ..Network::default() };
    // By node, its vertex and how many it has become.
    let mut vertices = vec![(Vertex::new(0), 0_u32); ids.len()];
    let (mut name, mut cut_off, mut passages) = (String::new(), 0, Vec::new());
    for Segment { ends, passage } in segments {
        let located =
            ends.map(|id| ids.binary_search(&id).ok().and_then(|at| Some((at, found[at]?))));
        let [Some(from), Some(to)] = located else {
            cut_off += 1;
            continue;
        };
        let mut vertex = |(index, node): (usize, Node)| -> Result<Vertex> {
            let (vertex, count) = &mut vertices[index];
            // Each road ends at a barrier in a vertex of its own.
            if *count == 0 || node.is_barrier {
                *count += 1;
                name.clear();
                let _ = if *count == 1 {
                    write!(name, "{}", node.id)
                } else {
                    write!(name, "{}/{count}", node.id)
                };
                *vertex = network.names.intern(&name)?;
                network.place(*vertex, node.position)?;
            }
            Ok(*vertex)
        };
        let (from, to) = (vertex(from)?, vertex(to)?);
        network.add_edge(from, to, 0.0, passage.direction);
        passages.extend(rules.by_time.then_some(passage));
    }
    if network.edge_count() == 0 {
        let way =
            if rules.network == OsmNetwork::Drive { "road for cars" } else { "way for walking" };
        return Err(error!(Invalid, "the graph is empty: the extract has no {way} with its nodes"));
    }
    if cut_off > 0 {
        let segments = counted(cut_off, "road segment", "road segments");
        context.warn(format_args!("skipped {segments} whose nodes lie outside the extract"));
    }
    network.measure_edges(context)?;
    if rules.by_time {
        to_seconds(&mut network, &passages, rules, context);
    }
    Ok(network)
}

fn to_seconds(
    network: &mut Network,
    passages: &[Passage],
    rules: Rules,
    context: &mut Context<'_>,
) {
    let (mut total, mut guessed) = (0.0, 0.0);
    for (edge, passage) in passages.iter().enumerate() {
        let (from, to, metres) = network.edges[edge];
        let [there, back] = passage.speeds.map(|speed| metres * 3.6 / f64::from(speed));
        network.edges[edge].2 = if passage.direction == Direction::Backward { back } else { there };
        if passage.direction == Direction::Both && there != back {
            network.directions[edge] = Direction::Forward;
            network.add_edge(to, from, back, Direction::Forward);
        }
        total += metres;
        guessed += if passage.is_guessed { metres } else { 0.0 };
    }
    let words = match rules.network {
        OsmNetwork::Drive => "driving time, from speed limits and road classes",
        OsmNetwork::Walk => "walking time at 5 km/h",
    };
    network.measure = Measure { words: words.to_owned(), unit: Some("s".to_owned()) };
    if guessed > 0.0 {
        context.warn(format_args!(
            "{:.0}% of the roads, by length, have no speed limit in the file, and got the usual \
             speed of their class",
            (100.0 * guessed / total).max(1.0)
        ));
    }
}
