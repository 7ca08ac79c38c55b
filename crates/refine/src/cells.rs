//! Groups of neighbouring clients that the table treats as one.

use crate::clusters::{Clusters, share};
use crate::context::Context;
use crate::sampling::sample_by;
use crate::{Error, Random};

pub(crate) struct Cells {
    /// Per vertex, its cell. Vertices that are no clients have `count()`.
    pub(crate) of_vertex: Vec<u32>,
    /// Per cell, the sum of its clients' weights.
    pub(crate) weights: Vec<f64>,
    /// Per cell, the sum of their demands, in units of `demand_unit`. Zero without capacities.
    pub(crate) demands: Vec<f64>,
    /// The largest demand of a cell, which keeps the others within an `f32`.
    pub(crate) demand_unit: f64,
    /// Whether each client is a cell of its own.
    pub(crate) are_clients: bool,
}

impl Cells {
    /// About `count` cells, as many in each cluster, and smaller where the weight is.
    pub(crate) fn new(
        context: &Context<'_>,
        clusters: &Clusters,
        count: usize,
        random: &mut Random,
    ) -> Result<Self, Error> {
        let model = context.model;
        let importance = |vertex: usize| {
            let totals = clusters.totals_at(vertex);
            let by_weight = share(model.weights[vertex], totals.weight);
            if model.is_client(vertex) { by_weight + 0.5 / totals.clients as f64 } else { 0.0 }
        };
        let mut seeds = sample_by(context.vertex_count(), importance, count, random);
        // Cells that one site serves are then close in memory.
        seeds.sort_by_key(|seed| clusters.owners[seed.index()]);

        let are_clients = seeds.len() == clusters.totals.iter().map(|totals| totals.clients).sum();
        let mut of_vertex = if are_clients {
            vec![0; context.vertex_count()]
        } else {
            context.searches.nearest(seeds.iter().copied())?.owners
        };
        for (cell, seed) in seeds.iter().enumerate() {
            of_vertex[seed.index()] = cell as u32;
        }
        let (mut weights, mut demands) = (vec![0.0; seeds.len()], vec![0.0; seeds.len()]);
        for (vertex, cell) in of_vertex.iter_mut().enumerate() {
            if model.is_client(vertex) {
                weights[*cell as usize] += model.weights[vertex];
                demands[*cell as usize] += model.demand(vertex);
            } else {
                *cell = seeds.len() as u32;
            }
        }
        let demand_unit = demands.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        demands.iter_mut().for_each(|demand| *demand /= demand_unit);
        Ok(Self { of_vertex, weights, demands, demand_unit, are_clients })
    }

    pub(crate) fn count(&self) -> usize {
        self.weights.len()
    }
}
