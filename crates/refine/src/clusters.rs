use flp_graph::{Nearest, Vertex};
use flp_model::cost_of;

use crate::Error;
use crate::context::Context;

/// A client is remote if it is this many times as far from its site as is usual there.
const REMOTE: f64 = 4.0;

/// Sites, and the vertices nearest to each.
pub(crate) struct Clusters {
    pub(crate) sites: Vec<Vertex>,
    /// Per vertex, the position of its nearest site in `sites`.
    pub(crate) owners: Vec<u32>,
    /// Per site.
    pub(crate) totals: Vec<Totals>,
    /// By the objective. It is infinite if some client that needs a site has none.
    pub(crate) cost: f64,
    /// The greatest distance to a site that is not infinite.
    pub(crate) extent: f64,
    /// The remote clients, each with its distance.
    pub(crate) remote: Vec<(Vertex, f64)>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    pub(crate) clients: usize,
    /// Vertices where a site may open.
    pub(crate) places: usize,
    pub(crate) weight: f64,
    pub(crate) demand: f64,
    pub(crate) cost: f64,
}

impl Clusters {
    pub(crate) fn new(context: &Context<'_>, sites: Vec<Vertex>) -> Result<Self, Error> {
        let Nearest { owners, distances, .. } = context.from_sites.nearest(&sites)?;
        Ok(Self::of(context, sites, owners, &distances))
    }

    /// The clusters in which each vertex has the nearest site that `owners` says, `distances` away.
    pub(crate) fn of(
        context: &Context<'_>,
        sites: Vec<Vertex>,
        owners: Vec<u32>,
        distances: &[f64],
    ) -> Self {
        let (mut totals, mut extent) = (vec![Totals::default(); sites.len()], 0.0);
        for (vertex, (&owner, &distance)) in owners.iter().zip(distances).enumerate() {
            let total = &mut totals[owner as usize];
            total.places += usize::from(context.may_open[vertex]);
            if context.is_client(vertex) {
                total.clients += 1;
                total.demand += context.demands[vertex];
                total.weight += context.weights[vertex];
                total.cost += cost_of(context.weights[vertex], distance);
            }
            if distance > extent && distance < f64::INFINITY {
                extent = distance;
            }
        }
        if context.cover_reach().is_some() {
            let paid = |(&weight, &far)| context.instance.objective().paid(weight, far);
            let cost = context.weights.iter().zip(distances).map(paid).sum();
            return Self { sites, owners, totals, cost, extent, remote: Vec::new() };
        }
        let usual: Vec<f64> = totals.iter().map(|total| share(total.cost, total.weight)).collect();
        let remote = Vertex::all(owners.len()).zip(distances.iter().copied()).filter(
            |&(vertex, distance)| {
                distance > REMOTE * usual[owners[vertex.index()] as usize]
                    && context.is_client(vertex.index())
            },
        );
        let serving: f64 = totals.iter().map(|total| total.cost).sum();
        let (remote, cost) = (remote.collect(), serving + context.instance.opening_costs(&sites));
        Self { sites, owners, totals, cost, extent, remote }
    }

    /// Whether each site has room for the clients that are nearest to it.
    pub(crate) fn fit(&self, context: &Context<'_>) -> bool {
        let mut loads = self.sites.iter().zip(&self.totals);
        loads.all(|(&site, totals)| totals.demand <= context.instance.capacity(site))
    }

    pub(crate) fn totals_at(&self, vertex: usize) -> &Totals {
        &self.totals[self.owners[vertex] as usize]
    }
}

/// `part / whole`, or 0 if there is nothing to share.
pub(crate) fn share(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}
