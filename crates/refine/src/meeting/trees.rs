use flp_graph::Vertex;
use flp_model::cost_of;
use rayon::prelude::*;

use crate::Error;
use crate::context::Context;

pub(super) struct Meeting<'a, 'b> {
    pub(super) context: &'a Context<'b>,
    pub(super) clients: Vec<Vertex>,
    /// Per client, its part of the weight.
    pub(super) shares: Vec<f64>,
    /// The vertices that are still in the running.
    pub(super) places: Vec<Vertex>,
}

/// What is kept of one shortest-path tree.
pub(super) struct Tree {
    pub(super) root: Vertex,
    pub(super) to_clients: Vec<f64>,
    pub(super) to_places: Vec<f64>,
    /// The mean distance to the clients.
    pub(super) cost: f64,
}

impl Meeting<'_, '_> {
    /// The best place by a tree from every client, or `None` if the run is stopped first.
    pub(super) fn compare_all(&self) -> Result<Option<Vertex>, Error> {
        let mut costs = vec![0.0; self.context.vertex_count()];
        let mut buffers = [Vec::new(), Vec::new()];
        for (roots, shares) in self.clients.chunks(2).zip(self.shares.chunks(2)) {
            if self.context.stopped() {
                return Ok(None);
            }
            self.context.client_searches().trees(roots, &mut buffers)?;
            for (distances, &share) in buffers.iter().zip(shares) {
                costs
                    .iter_mut()
                    .zip(distances)
                    .for_each(|(cost, &distance)| *cost += cost_of(share, distance));
            }
        }
        let places = Vertex::all(costs.len()).filter(|place| self.context.may_open[place.index()]);
        Ok(places.min_by(|a, b| costs[a.index()].total_cmp(&costs[b.index()])))
    }

    /// About the quarter of the places that is nearest to the root of `distances`.
    pub(super) fn nearest_places(&self, distances: &[f64]) -> Vec<Vertex> {
        const SAMPLE: usize = 1024;
        let may_open = &self.context.may_open;
        let stride = (distances.len() / SAMPLE) | 1;
        let sample = distances.iter().zip(may_open).step_by(stride).filter(|(_, open)| **open);
        let mut sample: Vec<f64> = sample.map(|(&distance, _)| distance).collect();
        sample.sort_unstable_by(f64::total_cmp);
        let radius = sample.get(SAMPLE / 4).map_or(f64::MAX, |radius| radius.min(f64::MAX));
        let near = Vertex::all(distances.len()).zip(distances).filter(|&(_, &d)| d <= radius);
        near.map(|(place, _)| place).filter(|place| may_open[place.index()]).collect()
    }

    pub(super) fn trees(
        &self,
        roots: &[Vertex],
        buffers: &mut [Vec<f64>],
    ) -> Result<Vec<Tree>, Error> {
        let tree = |(&root, distances): (&Vertex, &mut Vec<f64>)| {
            self.context.from_sites.tree(root, distances)?;
            Ok(self.keep(root, distances))
        };
        roots.par_iter().zip(buffers).map(tree).collect()
    }

    pub(super) fn keep(&self, root: Vertex, distances: &[f64]) -> Tree {
        let to =
            |vertices: &[Vertex]| vertices.iter().map(|v| distances[v.index()]).collect::<Vec<_>>();
        let to_clients = to(&self.clients);
        let cost = dot(&to_clients, &self.shares);
        Tree { root, to_clients, to_places: to(&self.places), cost }
    }

    /// The distance between the root of `tree` and that of a landmark, which is a client.
    pub(super) fn to_landmark(&self, tree: &Tree, landmark: &Tree) -> f64 {
        self.clients.binary_search(&landmark.root).map_or(0.0, |client| tree.to_clients[client])
    }
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
