use flp_graph::Vertex;

use crate::Error;
use crate::context::Context;
use crate::model::Capacities;

/// Sites, and the vertices nearest to each.
pub(crate) struct Clusters {
    pub(crate) sites: Vec<Vertex>,
    /// Per vertex, the position of its nearest site in `sites`.
    pub(crate) owners: Vec<u32>,
    /// Per site.
    pub(crate) totals: Vec<Totals>,
    pub(crate) cost: f64,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    pub(crate) clients: usize,
    /// Vertices where a site may open.
    pub(crate) places: usize,
    pub(crate) weight: f64,
    pub(crate) demand: f64,
}

impl Clusters {
    pub(crate) fn new(context: &Context<'_>, sites: Vec<Vertex>) -> Result<Self, Error> {
        let nearest = context.searches.nearest(sites.iter().copied())?;
        let (owners, distances) = (nearest.owners, nearest.distances);
        Error::unless_connected(&distances)?;
        let mut totals = vec![Totals::default(); sites.len()];
        let mut cost = 0.0;
        for (vertex, (&owner, &distance)) in owners.iter().zip(&distances).enumerate() {
            let (total, weight) = (&mut totals[owner as usize], context.model.weights[vertex]);
            total.demand += context.model.demand(vertex);
            total.clients += usize::from(context.model.is_client(vertex));
            total.places += usize::from(context.may_open[vertex]);
            total.weight += weight;
            cost += weight * distance;
        }
        Ok(Self { sites, owners, totals, cost })
    }

    pub(crate) fn respects(&self, capacities: &Capacities<'_>) -> bool {
        self.sites
            .iter()
            .zip(&self.totals)
            .all(|(&site, totals)| totals.demand <= capacities.of(site))
    }

    pub(crate) fn totals_at(&self, vertex: usize) -> &Totals {
        &self.totals[self.owners[vertex] as usize]
    }
}

/// `part / whole`, or 0 if there is nothing to share.
pub(crate) fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}
