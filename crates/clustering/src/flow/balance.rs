//! Moves clients along shortest paths until the loads suit the capacities and the prices.

use super::network::{IN, Network, OUT};
use super::placement::{Placement, TIE};
use super::search::Search;
use crate::Transport;
use crate::numeric::load_limit;

/// Makes `placement` and `prices` optimal. Returns the sites, if any, that stay overloaded together.
pub(super) fn balance(
    transport: &Transport,
    capacities: &[f64],
    placement: &mut Placement,
    prices: &mut [f64],
) -> Vec<usize> {
    let sites = 0..capacities.len() as u32;
    let limits = Limits { capacities, dust: TIE * transport.least_demand().min(f64::MAX) };
    let is_settled = |site: u32| {
        !limits.is_overloaded(placement, site) && !limits.is_overpriced(placement, prices, site)
    };
    if sites.clone().all(is_settled) {
        return Vec::new();
    }
    let mut balancer = Balancer {
        transport,
        limits,
        network: Network::new(transport, placement),
        search: Search::new(capacities.len()),
        prices,
        path: Vec::new(),
        hops: Vec::new(),
        is_all_open: false,
    };
    // Draining makes no new room and filling no new overload, so one pass of each is enough.
    sites.clone().for_each(|site| balancer.drain(site));
    sites.clone().for_each(|site| balancer.fill(site));
    sites.filter(|&site| balancer.search.is_sealed(site)).map(|site| site as usize).collect()
}

#[derive(Clone, Copy)]
struct Limits<'a> {
    capacities: &'a [f64],
    /// A load this small is rounding error, even where the capacity is 0.
    dust: f64,
}

impl Limits<'_> {
    fn is_overloaded(self, placement: &Placement, site: u32) -> bool {
        placement.load(site as usize) > load_limit(self.capacities[site as usize]) + self.dust
    }

    fn has_room(self, site: usize, load: f64) -> bool {
        load.max(0.0) < self.capacities[site] * (1.0 - TIE)
    }

    fn is_overpriced(self, placement: &Placement, prices: &[f64], site: u32) -> bool {
        prices[site as usize] > 0.0 && self.has_room(site as usize, placement.load(site as usize))
    }
}

struct Balancer<'a> {
    transport: &'a Transport,
    limits: Limits<'a>,
    network: Network<'a>,
    search: Search,
    prices: &'a mut [f64],
    /// The arcs of the last path in the direction of flow, each with the most that it may cost.
    path: Vec<(u32, f64)>,
    /// The clients to move, each with its two sites.
    hops: Vec<(u32, [u32; 2])>,
    is_all_open: bool,
}

impl Balancer<'_> {
    /// Sends the excess of `site` to the nearest room.
    fn drain(&mut self, site: u32) {
        let limits = self.limits;
        let exit = |site, load, _| if limits.has_room(site, load) { 0.0 } else { f64::INFINITY };
        while limits.is_overloaded(self.network.placement, site) && !self.search.is_sealed(site) {
            let Some(goal) = self.search.run::<OUT>(&mut self.network, self.prices, site, exit)
            else {
                return self.search.seal();
            };
            self.trace(site, goal, OUT);
            self.path.reverse();
            while self.push((-self.room(site)).min(self.room(goal)))
                && limits.is_overloaded(self.network.placement, site)
                && limits.has_room(goal as usize, self.network.placement.load(goal as usize))
            {
            }
        }
    }

    /// Lowers the price of `site` until it is full or free, drawing clients from free sites.
    fn fill(&mut self, site: u32) {
        while self.limits.is_overpriced(self.network.placement, self.prices, site) {
            // Any site may have an arc into this one.
            if !std::mem::replace(&mut self.is_all_open, true) {
                (0..self.prices.len() as u32).for_each(|site| self.network.open(site));
            }
            let price = |_, _, price| price;
            let goal = self.search.run::<IN>(&mut self.network, self.prices, site, price);
            let goal = goal.unwrap_or(site);
            self.prices[goal as usize] = 0.0;
            self.trace(site, goal, IN);
            while self.limits.is_overpriced(self.network.placement, self.prices, site)
                && self.push(self.room(site))
            {}
        }
    }

    fn room(&self, site: u32) -> f64 {
        self.limits.capacities[site as usize] - self.network.placement.load(site as usize)
    }

    /// Lists the arcs from `goal` back to the search's `source`.
    fn trace(&mut self, source: u32, goal: u32, side: usize) {
        self.path.clear();
        let mut site = goal;
        while site != source {
            let index = self.search.via(site);
            let arc = self.network.arcs[index as usize];
            let client = arc.best.client as usize;
            let size =
                self.transport.cost(client, arc.ends[OUT]) / self.transport.demands()[client];
            self.path.push((index, arc.best.cost + TIE * (size.abs() + arc.best.cost.abs())));
            site = arc.ends[side];
        }
    }

    /// Moves up to `amount` along the path. Says whether tied clients keep it a shortest one.
    fn push(&mut self, amount: f64) -> bool {
        let Self { network, hops, path, transport, .. } = self;
        hops.clear();
        for &(index, _) in path.iter() {
            let arc = network.arcs[index as usize];
            let (client, mut ends) = (arc.best.client, arc.ends);
            // A client that moves twice goes straight there, or a small share would throttle it.
            if network.placement.is_split(client)
                && let Some(earlier) = hops.iter().position(|hop| hop.0 == client)
            {
                ends[OUT] = hops[earlier].1[OUT];
                hops.truncate(earlier);
            }
            hops.push((client, ends));
        }
        let amount = transport.common_demand().unwrap_or_else(|| {
            let share = |&(client, ends): &(u32, [u32; 2])| {
                network.placement.share(client, transport.demands()[client as usize], ends[OUT])
            };
            hops.iter().map(share).fold(amount, f64::min)
        });
        hops.iter().for_each(|&(client, ends)| network.shift(client, ends, amount));
        path.iter().all(|&(index, most)| network.arcs[index as usize].best.cost <= most)
    }
}
