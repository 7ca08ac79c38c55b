use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::network::{IN, NO_ARC, Network, OUT};

/// Dijkstra's search among the sites, on costs reduced by the prices.
pub(super) struct Search {
    distances: Vec<f64>,
    via: Vec<u32>,
    reached: Vec<u32>,
    /// A distance's bits, then a serial number so that ties go to paths of few arcs, then a site.
    queue: BinaryHeap<Reverse<u128>>,
}

impl Search {
    pub(super) fn new(site_count: usize) -> Self {
        Self {
            distances: vec![f64::INFINITY; site_count],
            via: vec![NO_ARC; site_count],
            reached: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Finds the site with the least distance plus `exit` cost, along arcs on `SIDE` of `source`.
    ///
    /// Then changes the prices of the nearer sites, up for `OUT` and down for `IN`, so that the path
    /// costs nothing. `exit` gets a site, its load and its price.
    pub(super) fn run<const SIDE: usize>(
        &mut self,
        network: &mut Network,
        prices: &mut [f64],
        source: u32,
        exit: impl Fn(usize, f64, f64) -> f64,
    ) -> Option<u32> {
        for site in self.reached.drain(..) {
            self.distances[site as usize] = f64::INFINITY;
        }
        self.queue.clear();
        let exit =
            |network: &Network, site: usize| exit(site, network.placement.load(site), prices[site]);
        let (mut goal, mut bound) = (source, exit(network, source as usize));
        let mut serial = 0;
        self.reach(source, 0.0, NO_ARC, serial);
        while let Some(Reverse(key)) = self.queue.pop() {
            let (distance, site) = (f64::from_bits((key >> 64) as u64), key as u32);
            if distance >= bound {
                break;
            }
            if distance > self.distances[site as usize] {
                continue;
            }
            network.open(site);
            for (index, arc) in network.arcs_at(site, SIDE) {
                let toll = prices[arc.ends[IN] as usize] - prices[arc.ends[OUT] as usize];
                let reduced = arc.best.cost + toll;
                let further = distance + if reduced > 0.0 { reduced } else { 0.0 };
                let next = arc.ends[1 - SIDE];
                if further < self.distances[next as usize] && further < bound {
                    serial += 1;
                    self.reach(next, further, index, serial);
                    let total = further + exit(network, next as usize);
                    if total < bound {
                        (goal, bound) = (next, total);
                    }
                }
            }
        }
        if bound == f64::INFINITY {
            return None;
        }
        for &site in &self.reached {
            let change = (bound - self.distances[site as usize]).max(0.0);
            let price = &mut prices[site as usize];
            *price = if SIDE == OUT { *price + change } else { (*price - change).max(0.0) };
        }
        Some(goal)
    }

    /// The last arc of the path to `site`, or `NO_ARC` at the source.
    pub(super) fn via(&self, site: u32) -> u32 {
        self.via[site as usize]
    }

    /// Keeps all later searches out of the sites that the last one came to.
    pub(super) fn seal(&mut self) {
        for site in self.reached.drain(..) {
            self.distances[site as usize] = f64::NEG_INFINITY;
        }
    }

    pub(super) fn is_sealed(&self, site: u32) -> bool {
        self.distances[site as usize] < 0.0
    }

    fn reach(&mut self, site: u32, distance: f64, via: u32, serial: u32) {
        if self.distances[site as usize] == f64::INFINITY {
            self.reached.push(site);
        }
        self.distances[site as usize] = distance;
        self.via[site as usize] = via;
        let key = u128::from(distance.to_bits()) << 64 | u128::from(serial) << 32;
        self.queue.push(Reverse(key | u128::from(site)));
    }
}
