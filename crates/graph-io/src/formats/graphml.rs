//! GraphML, of which OSMnx and NetworkX write the most.

use flp_graph::Vertex;
use hashbrown::HashMap;
use quick_xml::events::{BytesStart, Event};

use super::graphml_keys::{Key, Meaning, Plan};
use crate::context::Context;
use crate::direction::Direction;
use crate::error::{Result, counted, error, listed, quoted};
use crate::georeference::System;
use crate::input::Measure;
use crate::names::Names;
use crate::network::Network;
use crate::table::titles::normalise;
use crate::text::xml::{attribute, for_each_event, malformed, required};
use crate::text::{line_at, number};
use crate::{Crs, Position, Role};

pub(super) fn parse(text: &str, context: &mut Context<'_>) -> Result<Network> {
    let mut document =
        Document { text, network: Network::for_bytes(text.len()), ..Document::default() };
    for_each_event(text, |event, offset| document.handle(event, offset, context))?;
    document.finish(context)
}

#[derive(Default)]
struct Document<'a> {
    text: &'a str,
    network: Network,
    keys: Vec<Key>,
    /// It is made where the graph starts, when all keys are known.
    plan: Option<Plan>,
    defaults: Values,
    crs: Option<Crs>,
    /// What the attribute that the user chose calls each node.
    ids: HashMap<Vertex, String>,
    /// The undirected edges that have a `oneway` attribute.
    guessed: usize,
    open: Vec<Element>,
    /// The content of the `data` or `default` element that is open.
    content: String,
}

/// The attributes of one node or edge.
#[derive(Clone, Default)]
struct Values {
    length: Option<f64>,
    one_way: Option<Direction>,
    x: Option<f64>,
    y: Option<f64>,
    amounts: [Option<f64>; 2],
    id: String,
    label: String,
}

enum Element {
    Graph { directed: bool },
    Node(Vertex, Values),
    Edge { ends: [Vertex; 2], directed: bool, values: Values },
    Data(Meaning),
    Default,
    Other,
}

impl Document<'_> {
    fn handle(&mut self, event: Event<'_>, offset: usize, context: &mut Context<'_>) -> Result<()> {
        let in_value = matches!(self.open.last(), Some(Element::Data(_) | Element::Default));
        match event {
            Event::Start(tag) => {
                let element = self.start(&tag, context)?;
                self.open.push(element);
            }
            Event::End(_) => self.end(offset)?,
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

    fn start(&mut self, tag: &BytesStart<'_>, context: &mut Context<'_>) -> Result<Element> {
        let local_name = tag.local_name();
        let name: &str = local_name.as_ref();
        Ok(match (name, self.open.last()) {
            ("graphml", None) => Element::Other,
            (_, None) => return Err(error!(Invalid, "expected <graphml>, found {}", quoted(name))),
            ("key", _) if self.open.len() == 1 => {
                self.keys.push(Key::new(tag)?);
                Element::Other
            }
            ("default", _) if self.plan.is_none() => Element::Default,
            ("graph", _) => {
                match self.plan {
                    None => self.make_plan(context)?,
                    Some(_) if self.open.len() == 1 => {
                        return Err(error!(Unsupported, "a second graph starts here: keep one"));
                    }
                    Some(_) => {}
                }
                let directed = attribute(tag, "edgedefault")?.is_some_and(|it| it == "directed");
                Element::Graph { directed }
            }
            ("node", Some(Element::Graph { .. })) => Element::Node(
                self.network.names.intern(required(tag, "id")?.trim())?,
                self.defaults.clone(),
            ),
            ("edge", Some(&Element::Graph { directed })) => {
                let mut end = |key| self.network.names.intern(required(tag, key)?.trim());
                let ends = [end("source")?, end("target")?];
                let own = attribute(tag, "directed")?.map(|it| Direction::of_directed(&it));
                let directed = own.map_or(directed, |own| own == Direction::Forward);
                Element::Edge { ends, directed, values: self.defaults.clone() }
            }
            ("hyperedge", _) => {
                return Err(error!(
                    Unsupported,
                    "a hyperedge has no length: replace it with edges"
                ));
            }
            ("data", parent) => {
                let (key, of_edge) =
                    (required(tag, "key")?, matches!(parent, Some(Element::Edge { .. })));
                let meaning = self.plan.as_ref().and_then(|plan| plan.meaning(&key, of_edge));
                meaning.map_or(Element::Other, Element::Data)
            }
            _ => Element::Other,
        })
    }

    fn make_plan(&mut self, context: &mut Context<'_>) -> Result<()> {
        let plan = self.plan.insert(Plan::new(&self.keys, context)?);
        self.network.system.degrees = plan.is_lon_lat;
        for (key, of_edge) in self.keys.iter().flat_map(|key| [(key, false), (key, true)]) {
            if let Some((meaning, default)) =
                plan.meaning(&key.id, of_edge).zip(key.default.as_ref())
            {
                self.defaults.set(meaning, default)?;
            }
        }
        Ok(())
    }

    fn end(&mut self, offset: usize) -> Result<()> {
        match (self.open.pop(), self.open.last_mut()) {
            (Some(Element::Default), _) => {
                if let Some(key) = self.keys.last_mut() {
                    key.default = Some(self.content.clone());
                }
            }
            (Some(Element::Data(Meaning::Crs)), _) if self.crs.is_none() => {
                self.crs = Some(self.content.trim()).filter(|it| !it.is_empty()).map(Crs::named);
            }
            (
                Some(Element::Data(meaning)),
                Some(Element::Node(_, values) | Element::Edge { values, .. }),
            ) => {
                values.set(meaning, &self.content)?;
            }
            (Some(Element::Node(vertex, values)), _) => {
                if let Some((x, y)) = values.x.zip(values.y) {
                    self.network.place(vertex, Position { x, y })?;
                }
                self.network.attributes.add(vertex, &values.label, values.amounts);
                if !values.id.is_empty() {
                    self.ids.insert(vertex, values.id);
                }
            }
            (Some(Element::Edge { ends: [from, to], directed, values }), _) => {
                let title =
                    self.plan.as_ref().and_then(|plan| Some(&plan.edges.titles[plan.length?]));
                let blanks = &mut self.network.blanks;
                if let (Some(title), None) = (title, values.length) {
                    blanks.edges.push((self.network.edges.len(), None));
                    blanks.refusal.get_or_insert_with(|| {
                        let [from, to] =
                            [from, to].map(|end| quoted(self.network.names.get(end).unwrap_or("")));
                        let error = error!(
                            Invalid,
                            "the edge from {from} to {to} has no {title:.80}: give it one"
                        );
                        error.on_line(line_at(self.text.as_bytes(), offset))
                    });
                }
                let length = values.length.unwrap_or(if title.is_some() { 0.0 } else { 1.0 });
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

    fn finish(self, context: &mut Context<'_>) -> Result<Network> {
        let Self { mut network, plan: Some(plan), .. } = self else { return Ok(self.network) };
        network.measure = Measure::of_column(&plan.edges, plan.length);
        if plan.edges.known(&["osmid"]).is_some() {
            let units = [("length", "m"), ("traveltime", "s")];
            let of_osmnx = units.iter().find(|(name, _)| {
                context.reading.column(Role::Cost).is_some_and(|it| normalise(it) == *name)
            });
            network.measure.unit = network.measure.unit.or(of_osmnx.map(|it| it.1.to_owned()));
        }
        network.warn_of_unit_lengths(&plan.edges, plan.length, context);
        if plan.length.is_none() && network.edge_count() > 0 {
            context.warn(format_args!(
                "the edges have no length, so each counts 1; the `cost` option can name another \
                 of their attributes: {}",
                listed(&plan.edges.titles)
            ));
        }
        if self.guessed > 0 && context.options.directed {
            context.warn(format_args!(
                "{} marked `oneway`, and taken to run from source to target; NetworkX does not \
                 keep that order in an undirected graph, so prefer a directed export",
                counted(self.guessed, "undirected edge is", "undirected edges are")
            ));
        }
        // A projected graph may keep its longitudes and latitudes, which its CRS does not describe.
        if plan.is_lon_lat {
            context.reading.crs = Some(Crs::wgs84().to_string());
        } else if !network.positions.is_empty() {
            network.system = System::of(self.crs.as_ref(), context);
            if network.system.degrees
                && !network.positions.iter().filter_map(|at| at.known()).all(Position::fits_degrees)
            {
                context.warn(
                    "x and y are not the degrees that their system has, and were taken for a plane",
                );
                (network.system, context.reading.crs) = (System::default(), None);
            }
        }
        if plan.has_ids {
            network.names = renamed(&network.names, &self.ids)?;
        }
        Ok(network)
    }
}

/// The names that an attribute gives. A node without it keeps its id.
fn renamed(names: &Names, ids: &HashMap<Vertex, String>) -> Result<Names> {
    let mut renamed = Names::default();
    for (vertex, name) in Vertex::all(names.len()).zip(names.iter()) {
        renamed.add_new(ids.get(&vertex).map_or(name, String::as_str), "nodes")?;
    }
    Ok(renamed)
}

impl Values {
    fn set(&mut self, meaning: Meaning, content: &str) -> Result<()> {
        let content = content.trim();
        let coordinate = || number::coordinate(number::plain(content, "coordinate")?).map(Some);
        let amount = |what| number::amount(number::plain(content, what)?, what).map(Some);
        match meaning {
            _ if content.is_empty() => {}
            Meaning::Length => self.length = amount("length")?,
            Meaning::OneWay => {
                self.one_way =
                    Some(Direction::of_one_way(content)).filter(|&way| way != Direction::Street);
            }
            Meaning::X => self.x = coordinate()?,
            Meaning::Y => self.y = coordinate()?,
            Meaning::Weight => self.amounts[0] = amount("weight")?,
            Meaning::Demand => self.amounts[1] = amount("demand")?,
            // Every node and edge starts as a copy of the defaults.
            Meaning::Id => self.id = content.chars().take(1025).collect(),
            Meaning::Label => self.label = content.chars().take(200).collect(),
            Meaning::Crs => {}
        }
        Ok(())
    }
}
