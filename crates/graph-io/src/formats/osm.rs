//! OpenStreetMap extracts. Every node of a kept way is a vertex.

use std::fmt::Write;

use flp_graph::Vertex;
use osmpbf::{PrimitiveBlock, Way};

use super::pbf::Blocks;
use crate::context::Context;
use crate::direction::Direction;
use crate::error::{Result, counted, error};
use crate::network::Network;
use crate::{OsmNetwork, Position};

pub(super) fn parse(bytes: &[u8], context: &mut Context<'_>) -> Result<Network> {
    let kind = context.options.network.unwrap_or(OsmNetwork::Drive);
    let mut blocks = Blocks::find(bytes)?;
    // Ways are read first, so that only their nodes have to be held.
    let read = blocks.map(|block| (has_nodes(block), segments(block, kind)))?;
    let (with_nodes, segments): (Vec<_>, Vec<_>) = read.into_iter().unzip();
    let mut ids: Vec<i64> = segments.iter().flatten().flat_map(|segment| segment.ends).collect();
    ids.sort_unstable();
    ids.dedup();
    ids.shrink_to_fit();

    blocks.retain(&with_nodes);
    let mut positions = vec![None; ids.len()];
    for (index, position) in blocks.map(|block| nodes(block, &ids))?.into_iter().flatten() {
        positions[index] = Some(position);
    }

    let mut network = Network { geographic: true, ..Network::default() };
    let mut vertices: Vec<Option<Vertex>> = vec![None; ids.len()];
    let (mut name, mut cut_off) = (String::new(), 0);
    for Segment { ends, direction } in segments.into_iter().flatten() {
        let located =
            ends.map(|id| ids.binary_search(&id).ok().and_then(|at| Some((at, positions[at]?))));
        let [Some(from), Some(to)] = located else {
            cut_off += 1;
            continue;
        };
        let mut vertex = |(index, position): (usize, Position)| -> Result<Vertex> {
            if let Some(vertex) = vertices[index] {
                return Ok(vertex);
            }
            name.clear();
            let _ = write!(name, "{}", ids[index]);
            let vertex = network.names.intern(&name)?;
            network.place(vertex, position)?;
            Ok(*vertices[index].insert(vertex))
        };
        let (from, to) = (vertex(from)?, vertex(to)?);
        network.add_edge(from, to, 0.0, direction);
    }
    if network.edge_count() == 0 {
        let way = if kind == OsmNetwork::Drive { "road for cars" } else { "way for walking" };
        return Err(error!(Invalid, "the graph is empty: the extract has no {way} with its nodes"));
    }
    if cut_off > 0 {
        let segments = counted(cut_off, "road segment", "road segments");
        context.warn(format_args!("skipped {segments} whose nodes lie outside the extract"));
    }
    network.measure_edges()?;
    Ok(network)
}

/// Two nodes that follow each other on a way.
struct Segment {
    ends: [i64; 2],
    direction: Direction,
}

fn segments(block: &PrimitiveBlock, kind: OsmNetwork) -> Vec<Segment> {
    let mut segments = Vec::new();
    for way in block.groups().flat_map(|group| group.ways()) {
        if let Some(direction) = use_of(&way, kind) {
            let ends = way.refs().zip(way.refs().skip(1));
            segments.extend(ends.map(|(from, to)| Segment { ends: [from, to], direction }));
        }
    }
    segments
}

/// How a way may be used in this kind of network, if at all.
fn use_of(way: &Way<'_>, kind: OsmNetwork) -> Option<Direction> {
    let tag = |key: &str| way.tags().find(|tag| tag.0 == key).map(|tag| tag.1);
    let highway = tag("highway").filter(|_| tag("area") != Some("yes"))?;
    let class = highway.strip_suffix("_link").unwrap_or(highway);
    let is_street = matches!(
        class,
        "trunk"
            | "primary"
            | "secondary"
            | "tertiary"
            | "unclassified"
            | "residential"
            | "living_street"
            | "road"
    );
    // The most specific access tag decides.
    let is_open =
        |keys: &[&str]| !matches!(keys.iter().find_map(|key| tag(key)), Some("no" | "private"));
    match kind {
        OsmNetwork::Drive => {
            let implied =
                highway == "motorway" || matches!(tag("junction"), Some("roundabout" | "circular"));
            let keys = ["oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"];
            let direction = match keys.into_iter().find_map(tag) {
                Some(value) => Direction::of_directed(value),
                None if implied => Direction::Forward,
                None => Direction::Both,
            };
            let open = is_open(&["motorcar", "motor_vehicle", "vehicle", "access"]);
            ((is_street || class == "motorway") && open).then_some(direction)
        }
        OsmNetwork::Walk => {
            let walkable = match class {
                "service" | "track" | "pedestrian" | "footway" | "path" | "steps" | "corridor"
                | "elevator" | "bridleway" => true,
                "cycleway" => matches!(tag("foot"), Some("yes" | "designated" | "permissive")),
                _ => is_street,
            };
            // Plain `oneway` binds only vehicles.
            let direction = tag("oneway:foot").map_or(Direction::Both, Direction::of_directed);
            (walkable && is_open(&["foot", "access"])).then_some(direction)
        }
    }
}

fn has_nodes(block: &PrimitiveBlock) -> bool {
    block.groups().any(|group| group.nodes().len() + group.dense_nodes().len() > 0)
}

/// The block's nodes that are among `ids`, each with its index there.
fn nodes(block: &PrimitiveBlock, ids: &[i64]) -> Vec<(usize, Position)> {
    let all = block.groups().flat_map(|group| {
        let plain = group.nodes().map(|node| (node.id(), node.nano_lon(), node.nano_lat()));
        plain.chain(group.dense_nodes().map(|node| (node.id(), node.nano_lon(), node.nano_lat())))
    });
    let wanted = all.filter_map(|(id, lon, lat)| {
        Some((ids.binary_search(&id).ok()?, Position { x: lon as f64 / 1e9, y: lat as f64 / 1e9 }))
    });
    wanted.collect()
}
