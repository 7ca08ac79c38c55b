//! One site for a few clients, as in a meeting, from far fewer trees than there are clients.
//!
//! Clients in different directions from the start become landmarks, whose trees make a
//! [`Surrogate`] of the cost. Each tree from a vertex that it favours gives one exact cost, to which
//! it is fitted again. Trees are grown in pairs, to keep two cores busy.

mod landmarks;
mod surrogate;

use flp_graph::Vertex;
use rayon::prelude::*;

use crate::Error;
use crate::context::Context;
use surrogate::Surrogate;

/// Up to this many clients, or client-vertex pairs, a tree from every client is about as quick.
const FEW_CLIENTS: usize = 16;
const FEW_PAIRS: usize = 2_500_000;

/// Beyond this many clients, the general method is better.
pub(crate) const MAX_CLIENTS: usize = 2048;

const LANDMARK_ROUNDS: usize = 3;
const TRIAL_ROUNDS: usize = 3;

pub(crate) fn meet(
    context: &Context<'_>,
    clients: Vec<Vertex>,
    start: Vertex,
) -> Result<Vertex, Error> {
    let weight = |client: &Vertex| context.model.weights[client.index()];
    let total: f64 = clients.iter().map(weight).sum();
    let shares = clients.iter().map(|client| weight(client) / total).collect();
    let mut meeting = Meeting { context, clients, shares, places: Vec::new() };
    let pairs = meeting.clients.len() * context.vertex_count();
    if meeting.clients.len() <= FEW_CLIENTS
        || pairs <= FEW_PAIRS
        || context.options.extra_effort > 0
    {
        return Ok(meeting.compare_all()?.unwrap_or(start));
    }

    let mut buffers = [Vec::new(), Vec::new()];
    let first_roots = [start, meeting.clients[0]];
    meeting.grow(&first_roots, &mut buffers)?;
    Error::unless_connected(&buffers[0])?;
    meeting.places = meeting.nearest_places(&buffers[0]);
    let (best, first) = rayon::join(
        || meeting.keep(first_roots[0], &buffers[0]),
        || meeting.keep(first_roots[1], &buffers[1]),
    );
    let mut landmarks = vec![first];
    for _ in 0..LANDMARK_ROUNDS {
        if context.stopped() || best.cost == 0.0 {
            return Ok(start);
        }
        let roots = landmarks::two_more(&meeting, &best, &landmarks);
        landmarks.extend(meeting.trees(&roots, &mut buffers)?);
    }

    let mut surrogate = Surrogate::new(&mut meeting, best, landmarks);
    for _ in (0..TRIAL_ROUNDS).take_while(|_| !context.stopped()) {
        let roots = surrogate.propose(&meeting);
        meeting.trees(&roots, &mut buffers)?.into_iter().for_each(|tree| surrogate.observe(tree));
    }
    Ok(surrogate.best_site())
}

struct Meeting<'a, 'b> {
    context: &'a Context<'b>,
    clients: Vec<Vertex>,
    /// Per client, its part of the weight.
    shares: Vec<f64>,
    /// The vertices that are still in the running.
    places: Vec<Vertex>,
}

/// What is kept of one shortest-path tree.
struct Tree {
    root: Vertex,
    to_clients: Vec<f64>,
    to_places: Vec<f64>,
    /// The mean distance to the clients.
    cost: f64,
}

impl Meeting<'_, '_> {
    /// The best place by a tree from every client, or `None` if the run is stopped first.
    fn compare_all(&self) -> Result<Option<Vertex>, Error> {
        let mut costs = vec![0.0; self.context.vertex_count()];
        let mut buffers = [Vec::new(), Vec::new()];
        for (roots, shares) in self.clients.chunks(2).zip(self.shares.chunks(2)) {
            if self.context.stopped() {
                return Ok(None);
            }
            self.grow(roots, &mut buffers)?;
            for (distances, share) in buffers.iter().zip(shares) {
                costs
                    .iter_mut()
                    .zip(distances)
                    .for_each(|(cost, distance)| *cost += share * distance);
            }
        }
        Error::unless_connected(&buffers[0])?;
        let places = Vertex::all(costs.len()).filter(|place| self.context.may_open[place.index()]);
        Ok(places.min_by(|a, b| costs[a.index()].total_cmp(&costs[b.index()])))
    }

    /// About the quarter of the places that is nearest to the root of `distances`.
    fn nearest_places(&self, distances: &[f64]) -> Vec<Vertex> {
        const SAMPLE: usize = 1024;
        let may_open = &self.context.may_open;
        let stride = (distances.len() / SAMPLE) | 1;
        let sample = distances.iter().zip(may_open).step_by(stride).filter(|(_, open)| **open);
        let mut sample: Vec<f64> = sample.map(|(&distance, _)| distance).collect();
        sample.sort_unstable_by(f64::total_cmp);
        let radius = sample.get(SAMPLE / 4).copied().unwrap_or(f64::INFINITY);
        let near = Vertex::all(distances.len()).zip(distances).filter(|&(_, &d)| d <= radius);
        near.map(|(place, _)| place).filter(|place| may_open[place.index()]).collect()
    }

    fn grow(&self, roots: &[Vertex], buffers: &mut [Vec<f64>]) -> Result<(), Error> {
        let grow = |(&root, distances)| self.context.searches.tree(root, distances);
        roots.par_iter().zip(buffers).try_for_each(grow)
    }

    fn trees(&self, roots: &[Vertex], buffers: &mut [Vec<f64>]) -> Result<Vec<Tree>, Error> {
        let tree = |(&root, distances): (&Vertex, &mut Vec<f64>)| {
            self.context.searches.tree(root, distances)?;
            Ok(self.keep(root, distances))
        };
        roots.par_iter().zip(buffers).map(tree).collect()
    }

    fn keep(&self, root: Vertex, distances: &[f64]) -> Tree {
        let to =
            |vertices: &[Vertex]| vertices.iter().map(|v| distances[v.index()]).collect::<Vec<_>>();
        let to_clients = to(&self.clients);
        let cost = dot(&to_clients, &self.shares);
        Tree { root, to_clients, to_places: to(&self.places), cost }
    }

    /// The distance between the root of `tree` and that of a landmark, which is a client.
    fn to_landmark(&self, tree: &Tree, landmark: &Tree) -> f64 {
        self.clients.binary_search(&landmark.root).map_or(0.0, |client| tree.to_clients[client])
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
