//! Groups of neighbouring clients that the table treats as one.

use flp_graph::Vertex;

use crate::clusters::{Clusters, share};
use crate::context::Context;
use crate::sampling::sample_by;
use crate::{Error, Random};

pub(crate) struct Cells {
    /// Per vertex, its cell. Vertices that are no clients have `count()`.
    pub(crate) of_vertex: Vec<u32>,
    /// Per cell, the number of its clients, and the sums of their weights and demands.
    pub(crate) sizes: Vec<u32>,
    pub(crate) weights: Vec<f64>,
    pub(crate) demands: Vec<f64>,
}

impl Cells {
    /// About `count` cells, as many in each cluster, and smaller where the weight is. There is one
    /// around each of the `remote` clients. A site that reaches a cell's seed reaches all of it.
    pub(crate) fn new(
        context: &Context<'_>,
        clusters: &Clusters,
        count: usize,
        remote: &[Vertex],
        random: &mut Random,
    ) -> Result<Self, Error> {
        let importance = |vertex: usize| {
            let totals = clusters.totals_at(vertex);
            let by_weight = share(context.weights[vertex], totals.weight);
            if context.is_client(vertex) { by_weight + 0.5 / totals.clients as f64 } else { 0.0 }
        };
        let mut seeds = sample_by(context.vertex_count(), importance, count, random);
        seeds.extend(remote);
        // Cells that one site serves are then close in memory.
        seeds.sort_unstable_by_key(|&seed| (clusters.owners[seed.index()], seed));
        seeds.dedup();

        let mut of_vertex = vec![0; context.vertex_count()];
        if seeds.len() < clusters.totals.iter().map(|totals| totals.clients).sum() {
            let nearest = context.from_sites.nearest_roughly(&seeds)?;
            let is_cut_off =
                |at: usize| nearest.distances[at].is_infinite() && context.is_client(at);
            seeds.extend(Vertex::all(of_vertex.len()).filter(|vertex| is_cut_off(vertex.index())));
            of_vertex = nearest.owners;
        }
        (0..).zip(&seeds).for_each(|(cell, seed)| of_vertex[seed.index()] = cell);
        let (mut weights, mut demands) = (vec![0.0; seeds.len()], vec![0.0; seeds.len()]);
        let mut sizes = vec![0; seeds.len()];
        for (vertex, cell) in of_vertex.iter_mut().enumerate() {
            if context.is_client(vertex) {
                sizes[*cell as usize] += 1;
                weights[*cell as usize] += context.weights[vertex];
                demands[*cell as usize] += context.demands[vertex];
            } else {
                *cell = seeds.len() as u32;
            }
        }
        Ok(Self { of_vertex, sizes, weights, demands })
    }

    pub(crate) fn count(&self) -> usize {
        self.weights.len()
    }

    /// Whether each client is a cell of its own.
    pub(crate) fn are_clients(&self) -> bool {
        self.sizes.iter().all(|&size| size == 1)
    }
}
