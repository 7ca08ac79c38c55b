//! For each client, the few sites that are worth offering to it at given prices.

use flp_graph::{MAX_LENGTH, Reach, Searches, Space, Vertex};
use flp_model::{Column, Instance, Table, cost_of};
use rayon::prelude::*;

use crate::Error;

/// Up to this many client-site pairs, every client is offered every site.
const FEW_PAIRS: usize = 200_000;

/// Lists this wide would hold most sites, so they hold all. That ends the search where some client
/// has no other site at all.
pub(super) const FULL_WIDTH: f64 = 32.0;

/// The sites of one solution, and how to find a client's best ones.
pub(super) struct Market<'a> {
    pub(super) space: &'a dyn Space,
    pub(super) instance: &'a Instance<'a>,
    pub(super) sites: &'a [Vertex],
    /// The weight per unit of demand, if all clients have the same. A price is then just a length.
    pub(super) weight_per_demand: Option<f64>,
    /// The mean cost of a unit of demand at its nearest site, or 1 if that is 0.
    pub(super) unit_cost: f64,
}

/// Whether `lists` leave out no site that could serve a client.
pub(super) fn are_complete(lists: &Table<'_>) -> bool {
    lists.fallbacks.iter().all(|fallback| fallback.is_infinite())
}

impl Market<'_> {
    pub(super) fn offers_everything(&self, client_count: usize) -> bool {
        client_count * self.sites.len() <= FEW_PAIRS
    }

    /// Weight times distance, plus demand times price.
    pub(super) fn priced(&self, client: Vertex, distance: f64, price: f64) -> f64 {
        let at = client.index();
        cost_of(self.instance.weights()[at], distance) + self.instance.demands()[at] * price
    }

    /// A table of distances that holds each client's cheapest site, and more of them the larger
    /// `width` is. At a width of 1 they reach about one mean cost beyond the cheapest. A client's
    /// fallback is a priced cost above those of its sites, at which others may be missing.
    pub(super) fn candidate_lists(
        &self,
        clients: &[Vertex],
        prices: &[f64],
        width: f64,
    ) -> Result<Table<'static>, Error> {
        let margin = width * self.unit_cost;
        match self.weight_per_demand {
            _ if width >= FULL_WIDTH => {
                let columns =
                    self.columns(clients, |_| Reach::radius(f64::INFINITY), |_, _, _| true)?;
                Ok(Table::new(columns, vec![f64::INFINITY; clients.len()]))
            }
            Some(ratio) => self.within_margin(clients, prices, ratio, margin),
            None => self.cheapest(clients, prices, (3.0 + 8.0 * width) as usize, margin),
        }
    }

    /// The sites within `margin` per unit of demand of the cheapest, by pruned searches.
    fn within_margin(
        &self,
        clients: &[Vertex],
        prices: &[f64],
        ratio: f64,
        margin: f64,
    ) -> Result<Table<'static>, Error> {
        let sources: Vec<_> =
            self.sites.iter().zip(prices).map(|(&site, price)| (site, price / ratio)).collect();
        let least = self.space.search().nearest(&sources)?.distances;
        let radius = |client: Vertex| (least[client.index()] + margin / ratio).min(MAX_LENGTH);
        let radii = || clients.iter().map(|&client| (client, radius(client))).collect::<Vec<_>>();
        let envelope =
            (!self.space.prunes_exactly()).then(|| self.space.envelope(&radii())).transpose()?;
        let limits = envelope
            .as_ref()
            .map_or(Reach::per_vertex(&least).plus(margin / ratio), |it| Reach::per_vertex(it));
        let reach = |slot: usize| limits.plus(-sources[slot].1);
        let is_near = |slot: usize, client, distance| {
            envelope.is_none() || distance + sources[slot].1 <= radius(client)
        };
        let ceiling = |&client: &Vertex| self.instance.weights()[client.index()] * radius(client);
        Ok(Table::new(
            self.columns(clients, reach, is_near)?,
            clients.iter().map(ceiling).collect(),
        ))
    }

    /// Per site, the `clients` within its `reach` that are worth keeping.
    pub(super) fn columns<'r>(
        &self,
        clients: &[Vertex],
        reach: impl Fn(usize) -> Reach<'r> + Sync,
        keep: impl Fn(usize, Vertex, f64) -> bool + Sync,
    ) -> Result<Vec<Column<'static>>, Error> {
        let mut positions = vec![u32::MAX; self.space.vertex_count()];
        (0..).zip(clients).for_each(|(position, client)| positions[client.index()] = position);
        let searches = Searches::new(self.space);
        let column = |(slot, &site): (usize, &Vertex)| {
            searches.within(site, reach(slot), |found| {
                let kept = found.iter().filter(|&&(vertex, distance)| {
                    positions[vertex.index()] != u32::MAX && keep(slot, vertex, distance)
                });
                kept.map(|&(vertex, distance)| (positions[vertex.index()] as usize, distance))
                    .collect()
            })
        };
        Ok(self.sites.par_iter().enumerate().map(column).collect::<Result<_, _>>()?)
    }

    /// The `count` cheapest sites, by a whole tree from every site.
    fn cheapest(
        &self,
        clients: &[Vertex],
        prices: &[f64],
        count: usize,
        margin: f64,
    ) -> Result<Table<'static>, Error> {
        let count = count.min(self.sites.len());
        let priced =
            |client, (slot, distance): (usize, f64)| self.priced(client, distance, prices[slot]);
        let mut lists = vec![(0, 0.0); clients.len() * count];
        let (searches, mut trees) =
            (Searches::new(self.space), vec![Vec::new(); rayon::current_num_threads()]);
        for (first, sites) in (0..).step_by(trees.len()).zip(self.sites.chunks(trees.len())) {
            searches.trees(sites, &mut trees)?;
            lists.par_chunks_mut(count).zip(clients).with_min_len(1024).for_each(
                |(list, &client)| {
                    for (slot, tree) in (first..).zip(&trees[..sites.len()]) {
                        let offer = (slot, tree[client.index()]);
                        let cost = priced(client, offer);
                        let rank = list[..slot.min(count)]
                            .partition_point(|&kept| priced(client, kept) <= cost);
                        if rank < count {
                            list[rank..=slot.min(count - 1)].rotate_right(1);
                            list[rank] = offer;
                        }
                    }
                },
            );
        }
        let mut table = Table::new(vec![Column::default(); self.sites.len()], Vec::new());
        for (position, (list, &client)) in lists.chunks(count).zip(clients).enumerate() {
            list.iter().for_each(|&(slot, distance)| table.columns[slot].push(position, distance));
            let beyond =
                priced(client, list[count - 1]) + self.instance.demands()[client.index()] * margin;
            table.fallbacks.push(if count < self.sites.len() { beyond } else { f64::INFINITY });
        }
        Ok(table)
    }
}
