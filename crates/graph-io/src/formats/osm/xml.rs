//! The XML encoding, as the website, Overpass and JOSM write it.

use quick_xml::events::{BytesStart, Event};

use super::roads::{self, Node, Segment};
use super::tags::Rules;
use crate::Position;
use crate::context::Context;
use crate::error::{Result, error, quoted};
use crate::network::Network;
use crate::text::number;
use crate::text::xml::{attribute, for_each_event, required};

pub(crate) fn parse(text: &str, context: &mut Context<'_>) -> Result<Network> {
    let rules = Rules::new(context.options)?;
    let mut extract = Extract::default();
    for_each_event(text, |event, _| match event {
        Event::Start(tag) => extract.start(&tag),
        Event::End(_) => {
            extract.end(rules);
            Ok(())
        }
        _ => Ok(()),
    })?;
    if extract.has_remark {
        context.warn("the file has a <remark>, by which Overpass says that a query was cut short");
    }
    let Extract { segments, on_ways, nodes, .. } = extract;
    let ids = roads::node_ids(&segments);
    roads::build(segments, &ids, on_ways.into_iter().chain(nodes), rules, context)
}

#[derive(Default)]
struct Extract {
    segments: Vec<Segment>,
    nodes: Vec<Node>,
    /// The nodes whose places their ways carry.
    on_ways: Vec<Node>,
    has_remark: bool,
    depth: usize,
    /// The element that is open under the root, and what it has shown so far.
    open: Option<Element>,
    tags: Vec<(String, String)>,
}

enum Element {
    Node(Node),
    Way(Vec<i64>),
}

impl Extract {
    fn start(&mut self, tag: &BytesStart<'_>) -> Result<()> {
        self.depth += 1;
        let name = tag.local_name();
        let name: &str = name.as_ref();
        let is =
            |key, value| Ok::<_, crate::Error>(attribute(tag, key)?.is_some_and(|it| it == value));
        match (self.depth, name, &mut self.open) {
            (1, "osm", _) => {}
            (1, ..) => return Err(error!(Invalid, "expected <osm>, found {}", quoted(name))),
            // JOSM keeps what its user has deleted.
            (2, "node" | "way", _) if is("action", "delete")? || is("visible", "false")? => {}
            (2, "node", _) => self.open = node(tag, "id")?.map(Element::Node),
            (2, "way", _) => self.open = Some(Element::Way(Vec::new())),
            (2, "remark", _) => self.has_remark = true,
            (3, "tag", Some(_)) => {
                self.tags.push((required(tag, "k")?.into(), required(tag, "v")?.into()))
            }
            (3, "nd", Some(Element::Way(ids))) => {
                ids.push(id(tag, "ref")?);
                self.on_ways.extend(node(tag, "ref")?);
            }
            _ => {}
        }
        Ok(())
    }

    fn end(&mut self, rules: Rules) {
        self.depth = self.depth.saturating_sub(1);
        let Some(element) = self.open.take_if(|_| self.depth == 1) else { return };
        let tag = |key: &str| self.tags.iter().find(|tag| tag.0 == key).map(|tag| tag.1.as_str());
        match element {
            Element::Node(node) => {
                self.nodes.push(Node { is_barrier: rules.is_barrier(&tag), ..node })
            }
            Element::Way(ids) => {
                if let Some(passage) = rules.passage(&tag) {
                    self.segments
                        .extend(ids.windows(2).map(|it| Segment { ends: [it[0], it[1]], passage }));
                }
            }
        }
        self.tags.clear();
    }
}

fn id(tag: &BytesStart<'_>, key: &str) -> Result<i64> {
    let text = required(tag, key)?;
    text.parse().map_err(|_| error!(Invalid, "the id {} is not a whole number", quoted(&text)))
}

/// The node that a tag places, if it has coordinates.
fn node(tag: &BytesStart<'_>, id_key: &str) -> Result<Option<Node>> {
    let Some((lon, lat)) = attribute(tag, "lon")?.zip(attribute(tag, "lat")?) else {
        return Ok(None);
    };
    let position =
        Position::checked(number::plain(&lon, "longitude")?, number::plain(&lat, "latitude")?)?;
    Ok(Some(Node { id: id(tag, id_key)?, position: position.check_degrees()?, is_barrier: false }))
}
