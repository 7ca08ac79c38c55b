//! Finds the junctions, highways and doorways where sites tend to belong.

use std::sync::{Mutex, PoisonError};

use flp_graph::{Nearest, Reach, Vertex};
use rayon::prelude::*;

use crate::clusters::{Clusters, share};
use crate::context::Context;
use crate::sampling::sample_by;
use crate::{Error, Random};

const CLIENTS_PER_AREA: usize = 16;

/// A sampled client scores the vertices out to this part of its horizon.
const REACH: f64 = 0.6;

/// Per vertex, how close it is to a sample of the clients around it. The scores of nearby vertices
/// can be compared; those of distant ones cannot.
#[derive(Clone)]
pub(crate) struct Hubs(Vec<u32>);

impl Hubs {
    pub(crate) fn new(
        context: &Context<'_>,
        clusters: &Clusters,
        horizon: &[f64],
        areas: usize,
        random: &mut Random,
    ) -> Result<Self, Error> {
        let importance =
            |vertex: usize| share(context.weights[vertex], clusters.totals_at(vertex).weight);
        let count = CLIENTS_PER_AREA * areas;
        let clients = sample_by(context.vertex_count(), importance, count, random);
        // Whole numbers add up alike in whatever order the threads come.
        let scores = Mutex::new(vec![0_u32; context.vertex_count()]);
        clients.par_iter().filter(|_| !context.stopped()).try_for_each(|&client| {
            let limit = Some(horizon[client.index()]).filter(|limit| limit.is_finite());
            let radius = limit.map_or(2.0 * clusters.extent, |limit| REACH * limit);
            let points_per_length = share(f64::from(1 << 20), radius);
            context.client_searches().within(client, Reach::radius(radius), |found| {
                let mut scores = scores.lock().unwrap_or_else(PoisonError::into_inner);
                for &(vertex, distance) in found {
                    let score = &mut scores[vertex.index()];
                    *score = score.saturating_add(((radius - distance) * points_per_length) as u32);
                }
            })
        })?;
        Ok(Self(scores.into_inner().unwrap_or_else(PoisonError::into_inner)))
    }

    /// Ranks `places` above all others.
    pub(crate) fn favour(&mut self, places: impl Iterator<Item = Vertex>) {
        self.0.iter_mut().for_each(|score| *score >>= 1);
        places.for_each(|place| self.0[place.index()] |= 1 << 31);
    }

    /// Moves each of `places` to the best hub among the vertices nearest to it.
    pub(crate) fn attract(
        &self,
        context: &Context<'_>,
        places: &mut [Vertex],
    ) -> Result<(), Error> {
        let Nearest { owners, distances, .. } = context.from_sites.nearest_roughly(places)?;
        let owners = Vertex::all(owners.len()).zip(owners);
        for (vertex, owner) in owners.filter(|(vertex, _)| distances[vertex.index()].is_finite()) {
            let best = &mut places[owner as usize];
            if self.0[vertex.index()] > self.0[best.index()] && context.may_open[vertex.index()] {
                *best = vertex;
            }
        }
        Ok(())
    }

    /// The best hub within `radius` of `place`.
    pub(crate) fn best_near(
        &self,
        context: &Context<'_>,
        place: Vertex,
        radius: f64,
    ) -> Result<Vertex, Error> {
        Ok(context.from_sites.within(place, Reach::radius(radius), |found| {
            let places = found
                .iter()
                .map(|&(vertex, _)| vertex)
                .filter(|near| context.may_open[near.index()]);
            places.max_by_key(|near| self.0[near.index()]).unwrap_or(place)
        })?)
    }
}
