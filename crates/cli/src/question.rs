use std::collections::BTreeMap;

use anyhow::anyhow;
use flp_graph::Vertex;
use flp_graph_io::VertexList;
use flp_solver::{Error, Problem};

use crate::world::World;

/// A problem in the user's terms: lists whose rows have their own ids.
#[derive(Default)]
pub(crate) struct Question {
    pub(crate) site_count: usize,
    /// `None` for every vertex.
    pub(crate) clients: Option<VertexList>,
    pub(crate) is_meeting: bool,
    pub(crate) capacity: Option<f64>,
    /// Where sites may open, or the sites to be evaluated.
    pub(crate) places: Option<VertexList>,
    pub(crate) existing: Option<VertexList>,
}

impl Question {
    pub(crate) fn problem(&self) -> Problem {
        let mut problem = match &self.clients {
            None => Problem::new(self.site_count),
            Some(agents) if self.is_meeting && agents.rows().all(|row| row.weight == 1.0) => {
                Problem::meeting(agents.rows().map(|row| row.vertex))
            }
            Some(clients) => Problem::new(self.site_count).weights(clients.weights()),
        };
        if let Some(demands) = self.clients.as_ref().and_then(VertexList::demands) {
            problem = problem.demands(demands);
        }
        if let Some(capacity) = self.capacity {
            problem = problem.capacity(capacity);
        }
        if let Some(places) = &self.places {
            problem = problem.candidates(places.vertices());
        }
        if let Some(existing) = &self.existing {
            problem = problem.existing(existing.vertices());
        }
        problem.site_capacities(self.site_capacities())
    }

    /// The lists of sites. Where both have a vertex, the later one has the last word.
    pub(crate) fn site_lists(&self) -> impl Iterator<Item = &VertexList> {
        self.places.iter().chain(&self.existing)
    }

    pub(crate) fn site_capacities(&self) -> BTreeMap<Vertex, f64> {
        let rows =
            self.site_lists().flat_map(|list| list.vertices().into_iter().zip(list.capacities()));
        rows.filter_map(|(site, capacity)| Some((site, capacity?))).collect()
    }

    /// The solver's error, with the user's name for a vertex in place of its number.
    pub(crate) fn explain(&self, error: Error, world: &World<'_>) -> anyhow::Error {
        let (vertex, list) = match error {
            Error::BadAmount { vertex: client, .. }
            | Error::Unreachable { client }
            | Error::ClientTooLarge { client, .. } => (client, &self.clients),
            Error::TwoCapacities { site }
            | Error::RepeatedSite { site }
            | Error::Overloaded { site, .. } => (site, &self.places),
            _ => return anyhow!("{error}"),
        };
        let name = world.name(vertex);
        let rows = list.iter().flat_map(VertexList::rows).filter(|row| row.vertex == vertex);
        let ids: Vec<_> = rows.map(|row| row.id).collect();
        let whose = match ids[..] {
            [id] if id != name => format!(" (the row \"{id}\")"),
            [first, _, ..] => format!(" (where {} rows add up, \"{first}\" first)", ids.len()),
            _ => String::new(),
        };
        let named = format!("vertex \"{name}\"{whose}");
        anyhow!(error.to_string().replacen(&format!("vertex {vertex}"), &named, 1))
    }
}
