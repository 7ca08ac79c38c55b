//! Random instances, and slow ways to solve them.

use flp_clustering::Transport;
use rand::{Rng, SeedableRng};
pub(crate) use rand_xoshiro::Xoshiro256Plus as Random;

pub(crate) fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{found} is not {expected}");
}

#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub(crate) capacities: Vec<f64>,
    pub(crate) demands: Vec<f64>,
    pub(crate) options: Vec<Vec<(usize, f64)>>,
}

impl Instance {
    /// Mixes ties, scales, kinds of demand, repeated options, and tight and odd capacities.
    pub(crate) fn random(rng: &mut Random, clients: usize, sites: usize) -> Self {
        let kind = rng.gen_range(0..5);
        let demand = |_| match kind {
            0 => 1.0,
            1 => 0.1 * f64::from(rng.gen_range(0..5).min(1)),
            2 => f64::from(rng.gen_range(0..7)),
            3 => rng.gen_range(0.1..3.0),
            _ => rng.gen_range(-3.0_f64..3.0).exp(),
        };
        let demands: Vec<_> = (0..clients).map(demand).collect();
        let even = demands.iter().sum::<f64>() / sites as f64;
        let slack = [0.0, 0.1, 0.4, 1.0][rng.gen_range(0..4)];
        let capacity = |_| match rng.gen_range(0..30) {
            0 => 0.0,
            1 => f64::INFINITY,
            _ => even * (1.0 + slack * rng.gen_range(0.0..2.0)),
        };
        let capacities = (0..sites).map(capacity).collect();
        let scale = [1.0, 1e-6, 1e9][rng.gen_range(0..3)];
        let levels = [2, 6, 1_000_000][rng.gen_range(0..3)];
        let bias = rng.gen_range(0..2) * levels / 4;
        let options = (0..clients).map(|_| {
            let count = rng.gen_range(1..=6).max(rng.gen_range(1..=6));
            let option = |_| {
                let site = rng.gen_range(0..sites);
                (site, scale * (rng.gen_range(0..levels) + bias * site) as f64)
            };
            (0..count).map(option).collect()
        });
        Self { capacities, options: options.collect(), demands }
    }

    pub(crate) fn transport(&self) -> Transport {
        let mut transport = Transport::new(self.capacities.clone()).unwrap();
        for (&demand, options) in self.demands.iter().zip(&self.options) {
            transport.add_client(demand, options.iter().copied()).unwrap();
        }
        transport
    }

    pub(crate) fn cost(&self, client: usize, site: usize) -> f64 {
        let listed = self.options[client].iter().filter(|option| option.0 == site);
        listed.map(|option| option.1).fold(f64::INFINITY, f64::min)
    }

    /// The capacities, rounded down to whole clients if the demands are equal.
    pub(crate) fn usable_capacities(&self) -> Vec<f64> {
        let unit = self.demands.iter().copied().fold(0.0, f64::max);
        let is_equal = unit > 0.0 && self.demands.iter().all(|&d| d == unit || d == 0.0);
        let round = |&c: &f64| if is_equal { (c / unit + 1e-9).floor() * unit } else { c };
        self.capacities.iter().map(round).collect()
    }

    /// The cost of the cheapest flow, by Bellman-Ford augmentation on the whole network.
    pub(crate) fn cheapest_flow(&self) -> Option<f64> {
        let (clients, sites) = (self.demands.len(), self.capacities.len());
        let (source, sink) = (clients + sites, clients + sites + 1);
        // Tail, head, room and cost. Arcs 2i and 2i + 1 are each other's reverse.
        let mut arcs = Vec::new();
        let mut add = |a, b, room, cost: f64| arcs.extend([(a, b, room, cost), (b, a, 0.0, -cost)]);
        let mut total = 0.0;
        for (client, (&demand, options)) in self.demands.iter().zip(&self.options).enumerate() {
            if demand == 0.0 {
                total += options.iter().map(|option| option.1).fold(f64::INFINITY, f64::min);
                continue;
            }
            add(source, client, demand, 0.0);
            options.iter().for_each(|&(s, cost)| add(client, clients + s, demand, cost / demand));
        }
        for (site, capacity) in self.usable_capacities().into_iter().enumerate() {
            add(clients + site, sink, capacity, 0.0);
        }
        let noise = 1e-12 * arcs.iter().map(|arc| arc.3).fold(0.0, f64::max);
        let mut left: f64 = self.demands.iter().sum();
        while left > 1e-9 {
            let (mut distances, mut via) = (vec![f64::INFINITY; sink + 1], vec![0; sink + 1]);
            distances[source] = 0.0;
            let mut has_changed = true;
            while std::mem::take(&mut has_changed) {
                for (index, &(a, b, room, cost)) in arcs.iter().enumerate() {
                    if room > 1e-12 && distances[a] + cost < distances[b] - noise {
                        (distances[b], via[b], has_changed) = (distances[a] + cost, index, true);
                    }
                }
            }
            if distances[sink].is_infinite() {
                return None;
            }
            let before = |&arc: &usize| (arcs[arc].0 != source).then(|| via[arcs[arc].0]);
            let path: Vec<_> = std::iter::successors(Some(via[sink]), before).collect();
            let amount = path.iter().map(|&arc| arcs[arc].2).fold(left, f64::min);
            for arc in path {
                arcs[arc].2 -= amount;
                arcs[arc ^ 1].2 += amount;
                total += amount * arcs[arc].3;
            }
            left -= amount;
        }
        Some(total)
    }

    /// The cost of the cheapest assignment of whole clients, by enumeration. Infinite if none.
    pub(crate) fn cheapest_assignment(&self) -> f64 {
        let mut room: Vec<_> = self.capacities.iter().map(|c| c * (1.0 + 1e-12)).collect();
        self.enumerate(0, &mut room)
    }

    fn enumerate(&self, client: usize, room: &mut [f64]) -> f64 {
        let Some(&demand) = self.demands.get(client) else { return 0.0 };
        let mut least = f64::INFINITY;
        for site in 0..room.len() {
            let (before, cost) = (room[site], self.cost(client, site));
            if demand <= before && cost.is_finite() {
                room[site] -= demand;
                least = least.min(cost + self.enumerate(client + 1, room));
                room[site] = before;
            }
        }
        least
    }
}
