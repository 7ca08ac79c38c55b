//! For each client, the few sites that are worth offering to it at given prices.

use flp_graph::{Reach, Space, Vertex};
use rayon::prelude::*;

use crate::{Error, Instance};

/// Up to this many client-site pairs, every client is offered every site.
const FEW_PAIRS: usize = 200_000;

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

/// Lists in one array: client `i` has `offers[starts[i]..starts[i + 1]]`.
pub(super) struct Menus {
    starts: Vec<usize>,
    offers: Vec<Offer>,
    /// Per client, a priced cost above those of its offers, at which others may be missing.
    /// Empty if every site is offered to every client.
    pub(super) ceilings: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Offer {
    pub(super) slot: u32,
    pub(super) distance: f64,
}

impl Menus {
    pub(super) fn of(&self, client: usize) -> &[Offer] {
        &self.offers[self.starts[client]..self.starts[client + 1]]
    }

    pub(super) fn are_complete(&self) -> bool {
        self.ceilings.is_empty()
    }
}

impl Market<'_> {
    pub(super) fn offers_everything(&self, client_count: usize) -> bool {
        client_count * self.sites.len() <= FEW_PAIRS
    }

    /// Weight times distance, plus demand times price.
    pub(super) fn priced(&self, client: Vertex, offer: Offer, prices: &[f64]) -> f64 {
        let at = client.index();
        self.instance.weights()[at] * offer.distance
            + self.instance.demands()[at] * prices[offer.slot as usize]
    }

    /// Menus that hold each client's cheapest site, and more of them the larger `width` is. At a
    /// width of 1 they reach about one mean cost beyond the cheapest.
    pub(super) fn menus(
        &self,
        clients: &[Vertex],
        prices: &[f64],
        width: f64,
    ) -> Result<Menus, Error> {
        let margin = width * self.unit_cost;
        match self.weight_per_demand {
            Some(ratio) => self.within_margin(clients, prices, ratio, margin),
            None => self.cheapest(clients, prices, (3.0 + 8.0 * width) as usize, margin),
        }
    }

    pub(super) fn full_menus(&self, clients: &[Vertex]) -> Result<Menus, Error> {
        self.cheapest(clients, &vec![0.0; self.sites.len()], self.sites.len(), 0.0)
    }

    /// The sites within `margin` per unit of demand of the cheapest, by pruned searches.
    fn within_margin(
        &self,
        clients: &[Vertex],
        prices: &[f64],
        ratio: f64,
        margin: f64,
    ) -> Result<Menus, Error> {
        let sources: Vec<_> =
            self.sites.iter().zip(prices).map(|(&site, price)| (site, price / ratio)).collect();
        let least = self.space.search().nearest(&sources)?.distances;
        let mut positions = vec![u32::MAX; least.len()];
        (0..).zip(clients).for_each(|(position, client)| positions[client.index()] = position);

        let by_site: Vec<Vec<(u32, f64)>> = (sources.par_iter())
            .with_min_len(sources.len() / (2 * rayon::current_num_threads()))
            .map_init(
                || (self.space.search(), Vec::new()),
                |(search, found), &(site, handicap)| {
                    search.within(
                        site,
                        Reach::per_vertex(&least).plus(margin / ratio - handicap),
                        found,
                    )?;
                    let reached = found
                        .iter()
                        .map(|&(vertex, distance)| (positions[vertex.index()], distance));
                    Ok(reached.filter(|&(position, _)| position != u32::MAX).collect())
                },
            )
            .collect::<Result<_, Error>>()?;

        let mut starts = vec![0; clients.len() + 2];
        by_site.iter().flatten().for_each(|&(position, _)| starts[position as usize + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut offers = vec![Offer::default(); starts[clients.len() + 1]];
        for (slot, reached) in (0..).zip(by_site) {
            for (position, distance) in reached {
                let next = &mut starts[position as usize + 1];
                offers[*next] = Offer { slot, distance };
                *next += 1;
            }
        }
        let ceiling = |client: &Vertex| {
            self.instance.demands()[client.index()] * (ratio * least[client.index()] + margin)
        };
        let complete = offers.len() == clients.len() * self.sites.len() || !margin.is_finite();
        Ok(Menus {
            starts,
            offers,
            ceilings: if complete { Vec::new() } else { clients.iter().map(ceiling).collect() },
        })
    }

    /// The `count` cheapest sites, by a whole tree from every site.
    fn cheapest(
        &self,
        clients: &[Vertex],
        prices: &[f64],
        count: usize,
        margin: f64,
    ) -> Result<Menus, Error> {
        let count = count.min(self.sites.len());
        let mut offers = vec![Offer::default(); clients.len() * count];
        let mut workers: Vec<_> =
            (0..rayon::current_num_threads()).map(|_| (self.space.search(), Vec::new())).collect();
        for (first, sites) in (0..).step_by(workers.len()).zip(self.sites.chunks(workers.len())) {
            workers
                .par_iter_mut()
                .zip(sites)
                .try_for_each(|((search, tree), &site)| search.tree(site, tree))?;
            let trees: Vec<&[f64]> =
                workers.iter().take(sites.len()).map(|(_, tree)| &tree[..]).collect();
            offers.par_chunks_mut(count).zip(clients).with_min_len(1024).for_each(
                |(menu, &client)| {
                    for (slot, tree) in (first..).zip(&trees) {
                        let offer = Offer { slot: slot as u32, distance: tree[client.index()] };
                        let cost = self.priced(client, offer, prices);
                        let rank = menu[..slot.min(count)]
                            .partition_point(|&kept| self.priced(client, kept, prices) <= cost);
                        if rank < count {
                            menu[rank..=slot.min(count - 1)].rotate_right(1);
                            menu[rank] = offer;
                        }
                    }
                },
            );
        }
        let ceiling = |(menu, &client): (&[Offer], &Vertex)| {
            self.priced(client, menu[count - 1], prices)
                + self.instance.demands()[client.index()] * margin
        };
        let ceilings = if count < self.sites.len() {
            offers.chunks(count).zip(clients).map(ceiling).collect()
        } else {
            Vec::new()
        };
        Ok(Menus {
            starts: (0..=clients.len()).map(|client| client * count).collect(),
            offers,
            ceilings,
        })
    }
}
