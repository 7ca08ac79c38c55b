use std::borrow::Cow;

use flp_graph::Vertex;
use flp_graph_io::{Coordinates, Position, VertexList};
use flp_solver::Solution;
use serde::Serialize;

use crate::question::Question;
use crate::world::World;

/// A solution in the user's terms, from which every output is written.
pub(crate) struct Outcome<'a> {
    pub(crate) world: &'a World<'a>,
    pub(crate) question: &'a Question,
    pub(crate) method: &'a str,
    pub(crate) solution: &'a Solution,
    /// In the order of the solution's sites.
    pub(crate) facilities: Vec<Facility<'a>>,
}

/// An open site. Its fields are those of the JSON and GeoJSON outputs.
#[derive(Serialize)]
pub(crate) struct Facility<'a> {
    #[serde(skip)]
    pub(crate) vertex: Vertex,
    pub(crate) id: Cow<'a, str>,
    pub(crate) load: f64,
    /// The site's own id in a list that placed it by coordinates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<&'a str>,
    /// In the input's coordinates. A map of cells has them in the id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) position: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) capacity: Option<f64>,
    pub(crate) existing: bool,
    pub(crate) clients: usize,
    /// Weighted; `None` if no weight is served.
    pub(crate) mean_distance: Option<f64>,
    pub(crate) max_distance: Option<f64>,
}

/// A row of the list of clients, or without one, a vertex.
pub(crate) struct Client<'a> {
    own_id: Option<&'a str>,
    own_position: Option<Position>,
    pub(crate) vertex: Vertex,
    pub(crate) weight: f64,
    /// Its site's position among the facilities.
    pub(crate) site: usize,
    pub(crate) distance: f64,
}

impl<'a> Outcome<'a> {
    pub(crate) fn new(
        world: &'a World<'a>,
        question: &'a Question,
        method: &'a str,
        solution: &'a Solution,
    ) -> Self {
        let mut outcome = Self { world, question, method, solution, facilities: Vec::new() };
        let mut facilities = outcome.name_facilities();
        let mut totals = vec![(0.0, 0.0); facilities.len()];
        for client in outcome.clients() {
            let (facility, (weight, cost)) =
                (&mut facilities[client.site], &mut totals[client.site]);
            facility.clients += 1;
            facility.max_distance = Some(client.distance.max(facility.max_distance.unwrap_or(0.0)));
            *weight += client.weight;
            *cost += client.weight * client.distance;
        }
        for (facility, (weight, cost)) in facilities.iter_mut().zip(totals) {
            facility.mean_distance = (weight > 0.0).then(|| cost / weight);
        }
        outcome.facilities = facilities;
        outcome
    }

    fn name_facilities(&self) -> Vec<Facility<'a>> {
        let (question, sites) = (self.question, self.solution.sites());
        let capacities = question.site_capacities();
        let input = &self.world.input;
        let in_cells = input.coordinates() == Some(Coordinates::MapCells);
        let facility = |(&vertex, &load)| Facility {
            vertex,
            id: self.world.name(vertex),
            load,
            name: None,
            position: input.position(vertex).filter(|_| !in_cells).map(|at| [at.x, at.y]),
            capacity: capacities
                .get(&vertex)
                .copied()
                .or(question.capacity)
                .filter(|c| c.is_finite()),
            existing: false,
            clients: 0,
            mean_distance: None,
            max_distance: None,
        };
        let mut facilities: Vec<_> =
            sites.iter().zip(self.solution.loads()).map(facility).collect();
        for row in question.site_lists().flat_map(VertexList::rows) {
            if let Ok(slot) = sites.binary_search(&row.vertex)
                && row.id != facilities[slot].id
            {
                facilities[slot].name = Some(row.id);
            }
        }
        for row in question.existing.iter().flat_map(VertexList::rows) {
            if let Ok(slot) = sites.binary_search(&row.vertex) {
                facilities[slot].existing = true;
            }
        }
        facilities
    }

    /// The clients in the order of their file.
    pub(crate) fn clients(&self) -> impl Iterator<Item = Client<'a>> + use<'a> {
        let (solution, list) = (self.solution, self.question.clients.as_ref());
        let client = move |vertex: Vertex| Client {
            own_id: None,
            own_position: None,
            vertex,
            weight: 1.0,
            site: solution.assignment()[vertex.index()] as usize,
            distance: solution.distances()[vertex.index()],
        };
        let rows = list.into_iter().flat_map(VertexList::rows).map(move |row| Client {
            own_id: Some(row.id),
            own_position: row.position,
            weight: row.weight,
            ..client(row.vertex)
        });
        let unlisted = if list.is_some() { 0 } else { solution.assignment().len() };
        rows.chain(Vertex::all(unlisted).map(client))
    }

    pub(crate) fn id_of(&self, client: &Client<'a>) -> Cow<'a, str> {
        client.own_id.map_or_else(|| self.world.name(client.vertex), Cow::from)
    }

    pub(crate) fn position_of(&self, client: &Client<'a>) -> Option<Position> {
        client.own_position.or_else(|| self.world.input.position(client.vertex))
    }
}
