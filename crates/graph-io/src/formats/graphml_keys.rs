//! Which of a GraphML file's attributes are read, and as what.

use hashbrown::{HashMap, HashSet};
use quick_xml::events::BytesStart;

use crate::Role;
use crate::attributes::AttributeColumns;
use crate::context::Context;
use crate::error::Result;
use crate::table::titles::{self, normalise};
use crate::table::{Header, Placement};
use crate::text::xml::{attribute, required};

/// The declaration of an attribute.
pub(super) struct Key {
    pub(super) id: String,
    domain: String,
    name: String,
    pub(super) default: Option<String>,
}

impl Key {
    pub(super) fn new(tag: &BytesStart<'_>) -> Result<Self> {
        let id = required(tag, "id")?;
        let name = attribute(tag, "attr.name")?.unwrap_or(id.clone()).into();
        let domain = attribute(tag, "for")?.unwrap_or("all".into()).into();
        Ok(Self { id: id.into(), domain, name, default: None })
    }

    fn is_for(&self, domain: &str) -> bool {
        self.domain == domain || self.domain == "all"
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Length,
    OneWay,
    X,
    Y,
    Id,
    Label,
    Weight,
    Demand,
    Crs,
}

pub(super) struct Plan {
    /// The names of the edges' attributes, and which is the length.
    pub(super) edges: Header,
    pub(super) length: Option<usize>,
    pub(super) is_lon_lat: bool,
    /// Whether an attribute replaces the nodes' ids.
    pub(super) has_ids: bool,
    /// By key id, for nodes and the graph, and then for edges.
    meanings: [HashMap<String, Meaning>; 2],
}

impl Plan {
    pub(super) fn new(keys: &[Key], context: &mut Context<'_>) -> Result<Self> {
        let [nodes, edges, graph] = ["node", "edge", "graph"].map(|domain| {
            // NetworkX declares one attribute twice if its values are of two types.
            let mut seen = HashSet::new();
            let names = keys.iter().filter(|key| key.is_for(domain) && seen.insert(&key.name));
            Header::new(names.map(|key| key.name.clone()).collect(), true, context)
        });
        edges.check_roles(|role| role == Role::Cost)?;
        nodes.check_roles(|role| role != Role::Cost)?;
        let length = edges.column(Role::Cost, titles::LENGTH);
        let placement = Placement::of(&nodes, false).filter(|it| !it.is_geometry());
        let places = placement.map(Placement::columns).unwrap_or_default();
        let (id, attributes) = (nodes.chosen(Role::Id), AttributeColumns::of(&nodes));
        edges.record(&[(Role::Cost, length)], context);
        nodes.record(&[&[(Role::Id, id)][..], &places, &attributes.columns()].concat(), context);

        let axis = |index: usize| places.get(index).and_then(|it| it.1);
        let mut meanings = [HashMap::new(), HashMap::new()];
        for (header, domain, column, meaning) in [
            (&edges, "edge", edges.known(&["oneway"]), Meaning::OneWay),
            (&edges, "edge", length, Meaning::Length),
            (&nodes, "node", attributes.label, Meaning::Label),
            (&nodes, "node", id, Meaning::Id),
            (&nodes, "node", axis(0), Meaning::X),
            (&nodes, "node", axis(1), Meaning::Y),
            (&nodes, "node", attributes.amounts[1], Meaning::Demand),
            (&nodes, "node", attributes.amounts[0], Meaning::Weight),
            (&graph, "graph", graph.known(&["crs"]), Meaning::Crs),
        ] {
            let Some(title) = column.map(|column| &header.titles[column]) else { continue };
            // Version 0.1.0 let `LENGTH` overwrite `length`.
            let is_loose = context.options.first_release
                && context.options.cost.as_ref().is_none_or(|it| *it == normalise(it));
            let is_it = |key: &&Key| {
                key.name == *title || is_loose && normalise(&key.name) == normalise(title)
            };
            for key in keys.iter().filter(|key| key.is_for(domain)).filter(is_it) {
                meanings[usize::from(domain == "edge")].insert(key.id.clone(), meaning);
            }
        }
        let is_lon_lat = matches!(placement, Some(Placement::LonLat(_)));
        Ok(Self { edges, length, is_lon_lat, has_ids: id.is_some(), meanings })
    }

    pub(super) fn meaning(&self, key: &str, of_edge: bool) -> Option<Meaning> {
        self.meanings[usize::from(of_edge)].get(key).copied()
    }
}
