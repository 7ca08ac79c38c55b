//! The places that the search considers, each with the clients near it.

use flp_graph::{Reach, Vertex};
use flp_model::{Column, Instance};
use rand::seq::SliceRandom;
use rayon::prelude::*;

use crate::context::Context;
use crate::horizon::reach_of_groups;
use crate::{Error, Random};

/// A client may go to any place that is about as near as its so-manieth site.
const RANK: usize = 4;

/// Where there are more places than this per client, only some are considered.
const PLACES_PER_CLIENT: usize = 3;

const NONE: u32 = u32::MAX;

/// Sites, and the clients of each.
pub(super) type Grouping = Vec<(Vertex, Vec<Vertex>)>;

/// A site and its clients, and their cost with its opening cost.
#[derive(Clone)]
pub(super) struct Cluster {
    pub(super) place: u32,
    pub(super) clients: Vec<u32>,
    pub(super) cost: f64,
}

/// Clients and places go by their positions in these lists.
pub(super) struct Pairs<'a> {
    pub(super) instance: &'a Instance<'a>,
    pub(super) clients: Vec<Vertex>,
    pub(super) places: Vec<Vertex>,
    /// Per place, the clients and what they cost there, nearest first.
    near: Vec<Column<'static>>,
}

impl<'a> Pairs<'a> {
    /// Each client can stay at the site that is now its `distances` away. `None` if it was stopped.
    pub(super) fn new(
        context: &Context<'a>,
        sites: &[Vertex],
        distances: &[f64],
        random: &mut Random,
    ) -> Result<Option<Self>, Error> {
        let instance = context.instance;
        let (clients, mut places): (Vec<_>, _) = (instance.clients().collect(), instance.places());
        if places.len() > PLACES_PER_CLIENT * clients.len() {
            places = places.partial_shuffle(random, clients.len()).0.to_vec();
            places.extend(clients.iter().filter(|client| context.may_open[client.index()]));
        }
        places.extend(sites);
        places.sort_unstable();
        places.dedup();

        let (mut radii, mut numbers) =
            (reach_of_groups(context, sites, RANK, random)?, vec![NONE; distances.len()]);
        radii
            .iter_mut()
            .zip(distances)
            .for_each(|(radius, far)| *radius = radius.max(*far) * (1.0 + 1e-9));
        (0..).zip(&clients).for_each(|(number, client)| numbers[client.index()] = number);
        let of_clients: Vec<_> =
            clients.iter().map(|&client| (client, radii[client.index()])).collect();
        let limits = match of_clients.iter().all(|it| it.1 < flp_graph::MAX_LENGTH) {
            true => context.space.envelope(&of_clients)?,
            false => vec![f64::INFINITY; radii.len()],
        };
        let column = |&place: &Vertex| {
            let mut found =
                context.from_sites.within(place, Reach::per_vertex(&limits), <[_]>::to_vec)?;
            found.retain(|&(at, distance)| {
                numbers[at.index()] != NONE && distance <= radii[at.index()]
            });
            found.sort_by(|a, b| a.1.total_cmp(&b.1));
            let entry = |(at, distance): (Vertex, f64)| {
                (numbers[at.index()] as usize, context.weights[at.index()] * distance)
            };
            Ok(found.into_iter().map(entry).collect())
        };
        let near: Vec<_> = places
            .par_iter()
            .filter(|_| !context.stopped())
            .map(column)
            .collect::<Result<_, Error>>()?;
        Ok((near.len() == places.len()).then_some(Self { instance, clients, places, near }))
    }

    pub(super) fn near(&self, place: u32) -> impl Iterator<Item = (usize, f64)> {
        self.near[place as usize].entries()
    }

    /// The clusters of a solution; `None` if it has a pair that is not listed.
    pub(super) fn clusters(&self, sites: &[Vertex], owners: &[u32]) -> Option<Vec<Cluster>> {
        let cluster = |(slot, site): (u32, &Vertex)| {
            let place = self.places.binary_search(site).ok()? as u32;
            let own = || self.near(place).filter(|it| owners[self.clients[it.0].index()] == slot);
            let cost = self.instance.opening_cost(*site) + own().map(|it| it.1).sum::<f64>();
            Some(Cluster { place, clients: own().map(|it| it.0 as u32).collect(), cost })
        };
        let clusters: Vec<_> = (0..).zip(sites).map(cluster).collect::<Option<_>>()?;
        let served: usize = clusters.iter().map(|cluster| cluster.clients.len()).sum();
        (served == self.clients.len()).then_some(clusters)
    }

    pub(super) fn grouping(&self, clusters: &[Cluster]) -> Grouping {
        let group = |cluster: &Cluster| {
            let clients = cluster.clients.iter().map(|&client| self.clients[client as usize]);
            (self.places[cluster.place as usize], clients.collect())
        };
        clusters.iter().map(group).collect()
    }

    /// Gives each place to one of the `groups`: its own if it is open, and else its nearest client's.
    pub(super) fn share_out(&self, groups: &[Vec<Cluster>]) -> Vec<Vec<u32>> {
        let (mut of_client, mut of_open) =
            (vec![0; self.clients.len()], vec![None; self.places.len()]);
        for (number, group) in groups.iter().enumerate() {
            for cluster in group {
                of_open[cluster.place as usize] = Some(number);
                cluster.clients.iter().for_each(|&client| of_client[client as usize] = number);
            }
        }
        let mut places = vec![Vec::new(); groups.len()];
        for (place, open) in (0..).zip(of_open) {
            let group = open.or_else(|| Some(of_client[self.near(place).next()?.0]));
            group.inspect(|&group| places[group].push(place));
        }
        places
    }
}
