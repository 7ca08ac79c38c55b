//! GraphML, of which OSMnx and NetworkX write the most.

use std::borrow::Cow;

use flp_graph::Vertex;
use hashbrown::HashMap;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::crs;
use crate::context::Context;
use crate::direction::Direction;
use crate::error::{Result, counted, error, quoted};
use crate::network::Network;
use crate::text::columns::{self, normalise};
use crate::text::{line_at, number};
use crate::{Position, limits};

pub(super) fn parse(text: &str, context: &mut Context<'_>) -> Result<Network> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let cost = context.options.cost.as_deref();
    let mut document =
        Document { cost, network: Network::for_bytes(text.len()), ..Document::default() };
    loop {
        let start = reader.buffer_position() as usize;
        let handled = match reader.read_event() {
            Ok(Event::Eof) if document.open.is_empty() => return document.finish(context),
            Ok(Event::Eof) => {
                Err(error!(Invalid, "the file ends inside an element: it may be truncated"))
            }
            Ok(event) => document.handle(event),
            Err(error) => Err(malformed(error)),
        };
        handled.map_err(|error| error.on_line(line_at(text.as_bytes(), start)))?;
    }
}

#[derive(Default)]
struct Document<'a> {
    cost: Option<&'a str>,
    network: Network,
    keys: Vec<Key>,
    /// By key id. It is filled in where the graph starts, when all keys are known.
    roles: Option<HashMap<String, Role>>,
    defaults: Values,
    has_lengths: bool,
    /// The undirected edges that have a `oneway` attribute.
    guessed: usize,
    open: Vec<Element>,
    /// The content of the `data` or `default` element that is open.
    content: String,
}

/// The declaration of an attribute.
struct Key {
    id: String,
    domain: String,
    name: String,
    default: Option<String>,
}

/// What an attribute is read as.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Length,
    OneWay,
    X,
    Y,
    Crs,
}

/// The attributes of one node or edge.
#[derive(Clone, Copy, Default)]
struct Values {
    length: Option<f64>,
    one_way: Option<Direction>,
    x: Option<f64>,
    y: Option<f64>,
}

enum Element {
    Graph { directed: bool },
    Node(Vertex, Values),
    Edge { ends: [Vertex; 2], directed: bool, values: Values },
    Data(Role),
    Default,
    Other,
}

impl Document<'_> {
    fn handle(&mut self, event: Event<'_>) -> Result<()> {
        let in_value = matches!(self.open.last(), Some(Element::Data(_) | Element::Default));
        match event {
            Event::Start(tag) => {
                limits::check_nesting(self.open.len() + 1)?;
                let element = self.start(&tag)?;
                self.open.push(element);
            }
            Event::End(_) => self.end()?,
            Event::Text(text) if in_value => self.content.push_str(&text),
            Event::CData(text) if in_value => self.content.push_str(&text),
            Event::GeneralRef(name) if in_value => {
                let reference = format!("&{};", &*name);
                self.content.push_str(&quick_xml::escape::unescape(&reference).map_err(malformed)?);
            }
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, tag: &BytesStart<'_>) -> Result<Element> {
        let local_name = tag.local_name();
        let name: &str = local_name.as_ref();
        let required =
            |key| attribute(tag, key)?.ok_or_else(|| error!(Invalid, "a <{name}> has no {key}"));
        Ok(match (name, self.open.last()) {
            ("graphml", None) => Element::Other,
            ("osm", None) => {
                return Err(error!(
                    Unsupported,
                    "this is OpenStreetMap XML: convert it to .osm.pbf"
                ));
            }
            (_, None) => return Err(error!(Invalid, "expected <graphml>, found {}", quoted(name))),
            ("key", _) if self.open.len() == 1 => {
                let id = required("id")?;
                let name = attribute(tag, "attr.name")?.unwrap_or(id.clone()).into();
                let domain = attribute(tag, "for")?.unwrap_or("all".into()).into();
                self.keys.push(Key { id: id.into(), domain, name, default: None });
                Element::Other
            }
            ("default", _) if self.roles.is_none() => Element::Default,
            ("graph", _) => {
                match self.roles {
                    None => self.assign_roles()?,
                    Some(_) if self.open.len() == 1 => {
                        return Err(error!(Unsupported, "a second graph starts here: keep one"));
                    }
                    Some(_) => {}
                }
                let directed = attribute(tag, "edgedefault")?.is_some_and(|it| it == "directed");
                Element::Graph { directed }
            }
            ("node", Some(Element::Graph { .. })) => {
                Element::Node(self.network.names.intern(required("id")?.trim())?, self.defaults)
            }
            ("edge", Some(&Element::Graph { directed })) => {
                let mut end = |key| self.network.names.intern(required(key)?.trim());
                let ends = [end("source")?, end("target")?];
                let directed = attribute(tag, "directed")?
                    .map_or(directed, |it| Direction::of_directed(&it) == Direction::Forward);
                Element::Edge { ends, directed, values: self.defaults }
            }
            ("hyperedge", _) => {
                return Err(error!(
                    Unsupported,
                    "a hyperedge has no length: replace it with edges"
                ));
            }
            ("data", _) => {
                let key = required("key")?;
                let role = self.roles.as_ref().and_then(|roles| roles.get(key.as_ref()));
                role.map_or(Element::Other, |&role| Element::Data(role))
            }
            _ => Element::Other,
        })
    }

    fn end(&mut self) -> Result<()> {
        match (self.open.pop(), self.open.last_mut()) {
            (Some(Element::Default), _) => {
                if let Some(key) = self.keys.last_mut() {
                    key.default = Some(self.content.clone());
                }
            }
            (Some(Element::Data(Role::Crs)), _) => {
                self.network.crs = Some(self.content.trim().into())
            }
            (
                Some(Element::Data(role)),
                Some(Element::Node(_, values) | Element::Edge { values, .. }),
            ) => {
                values.set(role, &self.content)?;
            }
            (Some(Element::Node(vertex, Values { x: Some(x), y: Some(y), .. })), _) => {
                self.network.place(vertex, Position { x, y })?;
            }
            (Some(Element::Edge { ends: [from, to], directed, values }), _) => {
                let length =
                    values.length.or((!self.has_lengths).then_some(1.0)).ok_or_else(|| {
                        let [from, to] =
                            [from, to].map(|end| quoted(self.network.names.get(end).unwrap_or("")));
                        let what = self.cost.unwrap_or("length");
                        error!(Invalid, "the edge from {from} to {to} has no {what}: give it one")
                    })?;
                // An arc is already the right way round, whatever its street's tag says.
                let way = if directed { Some(Direction::Forward) } else { values.one_way };
                self.guessed += usize::from(!directed && way.is_some());
                self.network.add_edge(from, to, length, way.unwrap_or(Direction::Both));
            }
            _ => {}
        }
        self.content.clear();
        Ok(())
    }

    fn assign_roles(&mut self) -> Result<()> {
        let keys = &self.keys;
        // NetworkX declares one attribute twice if its values are of two types.
        let called = |domain: &str, name: &str| -> Vec<&Key> {
            let fits = |key: &&Key| key.domain == domain || key.domain == "all";
            keys.iter()
                .filter(fits)
                .filter(|key| key.name == name || normalise(&key.name) == name)
                .collect()
        };
        let first_of = |domain, names: &[&str]| {
            names.iter().map(|name| called(domain, name)).find(|keys| !keys.is_empty())
        };
        let axes = |pairs: &[[&str; 2]]| {
            let mut found = pairs.iter().map(|pair| pair.map(|name| called("node", name)));
            found.find(|pair| pair.iter().all(|keys| !keys.is_empty()))
        };
        let lengths = match self.cost {
            Some(cost) => Some(first_of("edge", &[cost, &normalise(cost)]).ok_or_else(|| {
                error!(
                    Invalid,
                    "there is no edge attribute {} among {}",
                    quoted(cost),
                    edge_attributes(keys)
                )
            })?),
            None => first_of("edge", columns::LENGTH),
        };
        let degrees = axes(columns::DEGREES);
        (self.has_lengths, self.network.geographic) = (lengths.is_some(), degrees.is_some());
        let [x, y] = degrees.or_else(|| axes(columns::PLANAR)).unwrap_or_default();
        // A projected graph may keep its longitudes and latitudes, which its CRS does not describe.
        let crs = if self.network.geographic { Vec::new() } else { called("graph", "crs") };

        let roles = self.roles.insert(HashMap::new());
        let (lengths, one_way) = (lengths.unwrap_or_default(), called("edge", "oneway"));
        let assigned = [
            (Role::OneWay, one_way),
            (Role::Length, lengths),
            (Role::X, x),
            (Role::Y, y),
            (Role::Crs, crs),
        ];
        for (role, keys) in assigned {
            for key in keys {
                roles.insert(key.id.clone(), role);
                self.defaults.set(role, key.default.as_deref().unwrap_or(""))?;
            }
        }
        Ok(())
    }

    fn finish(mut self, context: &mut Context<'_>) -> Result<Network> {
        if !self.has_lengths && self.network.edge_count() > 0 {
            context.warn(format_args!(
                "the edges have no length, so each counts 1; the `cost` option can name another \
                 of their attributes: {}",
                edge_attributes(&self.keys)
            ));
        }
        if self.guessed > 0 && context.options.directed {
            context.warn(format_args!(
                "{} marked `oneway`, and taken to run from source to target; NetworkX does not \
                 keep that order in an undirected graph, so prefer a directed export",
                counted(self.guessed, "undirected edge is", "undirected edges are")
            ));
        }
        let mut positions = self.network.positions.iter().filter_map(|position| position.known());
        self.network.geographic |= self.network.crs.as_deref().is_some_and(crs::is_geographic)
            && positions.all(Position::fits_degrees);
        Ok(self.network)
    }
}

impl Values {
    fn set(&mut self, role: Role, content: &str) -> Result<()> {
        let content = content.trim();
        let coordinate = || number::coordinate(number::plain(content, "coordinate")?);
        match role {
            _ if content.is_empty() => {}
            Role::Length => {
                self.length = Some(number::amount(number::plain(content, "length")?, "length")?)
            }
            Role::OneWay => {
                self.one_way =
                    Some(Direction::of_one_way(content)).filter(|&way| way != Direction::Street)
            }
            Role::X => self.x = Some(coordinate()?),
            Role::Y => self.y = Some(coordinate()?),
            Role::Crs => {}
        }
        Ok(())
    }
}

fn edge_attributes(keys: &[Key]) -> String {
    let of_edges = keys.iter().filter(|key| matches!(key.domain.as_str(), "edge" | "all"));
    quoted(&of_edges.map(|key| key.name.as_str()).collect::<Vec<_>>().join(", "))
}

fn attribute<'a>(tag: &'a BytesStart<'_>, name: &str) -> Result<Option<Cow<'a, str>>> {
    let found = tag.try_get_attribute(name).map_err(malformed)?;
    found.map(|it| it.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)).transpose()
}

fn malformed(error: impl ToString) -> crate::Error {
    error!(Invalid, "the XML is malformed or truncated: {}", quoted(&error.to_string()))
}
