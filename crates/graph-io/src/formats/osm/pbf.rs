//! The binary encoding.

use osmpbf::PrimitiveBlock;

use super::blocks::Blocks;
use super::roads::{self, Node, Segment};
use super::tags::Rules;
use crate::Position;
use crate::context::Context;
use crate::error::Result;
use crate::network::Network;

pub(crate) fn parse(bytes: &[u8], context: &mut Context<'_>) -> Result<Network> {
    let rules = Rules::new(context.options)?;
    let mut blocks = Blocks::find(bytes)?;
    // Ways are read first, so that only their nodes have to be held.
    let (mut with_nodes, mut segments, mut on_ways) = (Vec::new(), Vec::new(), Vec::new());
    for (has_nodes, (own_segments, own_nodes)) in
        blocks.map(|block| (has_nodes(block), ways(block, rules)))?
    {
        with_nodes.push(has_nodes);
        segments.extend(own_segments);
        on_ways.extend(own_nodes);
    }
    let ids = roads::node_ids(&segments);
    blocks.retain(&with_nodes);
    let nodes = blocks.map(|block| nodes(block, &ids, rules))?;
    roads::build(
        segments,
        &ids,
        on_ways.into_iter().chain(nodes.into_iter().flatten()),
        rules,
        context,
    )
}

/// The segments of the ways that are kept, and the nodes whose places those ways carry.
fn ways(block: &PrimitiveBlock, rules: Rules) -> (Vec<Segment>, Vec<Node>) {
    let (mut segments, mut nodes, mut tags) = (Vec::new(), Vec::new(), Vec::new());
    for way in block.groups().flat_map(|group| group.ways()) {
        tags.clear();
        tags.extend(way.tags());
        if let Some(passage) = rules.passage(&|key| value(tags.iter().copied(), key)) {
            let ends = way.refs().zip(way.refs().skip(1));
            segments.extend(ends.map(|(from, to)| Segment { ends: [from, to], passage }));
            let located = way.refs().zip(way.node_locations());
            let located = located.map(|(id, at)| node(id, at.nano_lon(), at.nano_lat(), false));
            // A node that lies outside the extract is given an impossible place.
            nodes.extend(located.filter(|node| node.position.fits_degrees()));
        }
    }
    (segments, nodes)
}

fn has_nodes(block: &PrimitiveBlock) -> bool {
    block.groups().any(|group| group.nodes().len() + group.dense_nodes().len() > 0)
}

/// The block's nodes that are among `ids`.
fn nodes(block: &PrimitiveBlock, ids: &[i64], rules: Rules) -> Vec<Node> {
    let is_wanted = |id| ids.binary_search(&id).is_ok();
    let mut nodes = Vec::new();
    for group in block.groups() {
        for it in group.nodes().filter(|it| is_wanted(it.id())) {
            let is_barrier = rules.is_barrier(&|key| value(it.tags(), key));
            nodes.push(node(it.id(), it.nano_lon(), it.nano_lat(), is_barrier));
        }
        for it in group.dense_nodes().filter(|it| is_wanted(it.id())) {
            let is_barrier = rules.is_barrier(&|key| value(it.tags(), key));
            nodes.push(node(it.id(), it.nano_lon(), it.nano_lat(), is_barrier));
        }
    }
    nodes
}

fn node(id: i64, nano_lon: i64, nano_lat: i64, is_barrier: bool) -> Node {
    Node { id, position: Position::new(nano_lon as f64 / 1e9, nano_lat as f64 / 1e9), is_barrier }
}

fn value<'a>(mut tags: impl Iterator<Item = (&'a str, &'a str)>, key: &str) -> Option<&'a str> {
    tags.find(|tag| tag.0 == key).map(|tag| tag.1)
}
