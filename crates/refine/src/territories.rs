//! Chooses new candidates by splitting the territories of promising ones.

use flp_graph::{Reach, Vertex};
use rayon::prelude::*;

use crate::clusters::share;
use crate::coarse::Coarse;
use crate::context::Context;
use crate::hubs::Hubs;
use crate::sampling::sample_by;
use crate::{Error, Random};

/// A hub is sought within this share of the way from a drawn vertex to its nearest column.
const HUB_REACH: f64 = 0.45;

/// Per vertex, the nearest column of the table and how far away it is.
pub(crate) struct Territories {
    owners: Vec<u32>,
    gaps: Vec<f64>,
    /// The columns that have a territory.
    columns: usize,
}

impl Territories {
    pub(crate) fn new(context: &Context<'_>, table: &Coarse<'_>) -> Result<Self, Error> {
        let nearest = context.from_sites.nearest_roughly(&table.sites)?;
        Ok(Self { owners: nearest.owners, gaps: nearest.distances, columns: table.sites.len() })
    }

    /// Up to `count` places without a column, shared among the territories by their `promise`.
    /// Each is the best hub in the gap around a random vertex.
    pub(crate) fn split(
        &mut self,
        context: &Context<'_>,
        table: &Coarse<'_>,
        promise: &[f64],
        hubs: &Hubs,
        count: usize,
        random: &mut Random,
    ) -> Result<Vec<Vertex>, Error> {
        self.catch_up(context, table)?;
        let has_room = |vertex: usize| context.may_open[vertex] && self.gaps[vertex].is_finite();
        let room = |vertex: usize| if has_room(vertex) { self.gaps[vertex] } else { 0.0 };
        let mut rooms = vec![0.0; self.columns];
        for (vertex, &owner) in self.owners.iter().enumerate() {
            rooms[owner as usize] += room(vertex);
        }
        let rates: Vec<f64> =
            promise.iter().zip(rooms).map(|(&promise, room)| share(promise, room)).collect();
        let importance = |vertex: usize| rates[self.owners[vertex] as usize] * room(vertex);
        let seeds = sample_by(context.vertex_count(), importance, count, random);
        seeds
            .into_par_iter()
            .map(|seed| hubs.best_near(context, seed, HUB_REACH * self.gaps[seed.index()]))
            .collect()
    }

    /// Gives the columns that the table has gained their territories.
    fn catch_up(&mut self, context: &Context<'_>, table: &Coarse<'_>) -> Result<(), Error> {
        let claims: Vec<Vec<(Vertex, f64)>> = (table.sites[self.columns..].par_iter())
            .map(|&site| {
                context
                    .from_sites
                    .within(site, Reach::per_vertex(&self.gaps), |found| found.to_vec())
            })
            .collect::<Result<_, _>>()?;
        for (column, claim) in (self.columns as u32..).zip(claims) {
            for (vertex, distance) in claim {
                if distance < self.gaps[vertex.index()] {
                    self.gaps[vertex.index()] = distance;
                    self.owners[vertex.index()] = column;
                }
            }
        }
        self.columns = table.sites.len();
        Ok(())
    }
}
