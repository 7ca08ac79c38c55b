//! FasterPAM, from Schubert and Rousseeuw, "Fast and eager k-medoids clustering", Information
//! Systems 101 (2021), with a weight on each client's share of the loss.

use rand::distributions::WeightedIndex;
use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::Stop;
use crate::scan::for_each_below;

/// About this many distances are worth handing to another thread.
const TASK_CELLS: usize = 1 << 18;

/// A K-median problem over a table, whose rows are places and whose columns are clients.
#[derive(Clone, Copy)]
pub(crate) struct Swaps<'a> {
    pub(crate) table: &'a [f64],
    pub(crate) weights: &'a [f64],
    pub(crate) site_count: usize,
    /// This many rows, at the top, are always sites.
    pub(crate) existing: usize,
}

impl<'a> Swaps<'a> {
    /// Rows that no single swap improves, unless `stop` comes first.
    pub(crate) fn run(self, seed: u64, stop: Stop<'_>) -> Vec<usize> {
        if self.site_count == self.existing {
            return (0..self.existing).collect();
        }
        if self.site_count == 1 {
            return vec![self.median()];
        }
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut medoids = Medoids::new(self, self.start(&mut rng));
        // Neighbouring rows are often neighbouring places, and trying them in turn moves a site
        // by many small swaps.
        let mut order: Vec<usize> = (self.existing..self.place_count()).collect();
        order.shuffle(&mut rng);

        let task = (TASK_CELLS / self.weights.len()).max(1);
        let (mut next, mut tried) = (0, 0);
        while tried < order.len() && !stop() {
            // Swaps come in runs. Only a long stretch without one is worth sharing among threads.
            let batch = &order[next..order.len().min(next + tried.clamp(task, 64 * task))];
            let found = if batch.len() <= task {
                medoids.first_swap(batch)
            } else {
                batch.par_chunks(task).enumerate().find_map_first(|(chunk, places)| {
                    medoids.first_swap(places).map(|(at, slot)| (chunk * task + at, slot))
                })
            };
            if let Some((at, slot)) = found {
                medoids.swap(slot, batch[at]);
                (next, tried) = (next + at + 1, 1);
            } else {
                (next, tried) = (next + batch.len(), tried + batch.len());
            }
            next %= order.len();
        }
        medoids.sites
    }

    /// Draws each site near a client, with a chance in proportion to what that client pays so far.
    fn start(self, rng: &mut impl Rng) -> Vec<usize> {
        let mut sites = Vec::new();
        let mut taken = vec![false; self.place_count()];
        let mut paid = self.weights.to_vec();
        while sites.len() < self.site_count {
            let site = if sites.len() < self.existing {
                sites.len()
            } else {
                let client = WeightedIndex::new(&paid).map_or(0, |chances| chances.sample(rng));
                let free = (0..taken.len()).filter(|&place| !taken[place]);
                let distance = |place: &usize| self.row(*place)[client];
                free.min_by(|a, b| distance(a).total_cmp(&distance(b)))
                    .expect("K is at most the places")
            };
            for ((paid, weight), distance) in paid.iter_mut().zip(self.weights).zip(self.row(site))
            {
                *paid =
                    if sites.is_empty() { weight * distance } else { paid.min(weight * distance) };
            }
            taken[site] = true;
            sites.push(site);
        }
        sites
    }

    /// The best single site, which has no second to fall back on.
    fn median(self) -> usize {
        let cost = |row: &[f64]| row.iter().zip(self.weights).map(|(d, w)| d * w).sum::<f64>();
        let costs = self.table.par_chunks(self.weights.len()).map(cost).enumerate();
        costs.min_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0))).map_or(0, |(place, _)| place)
    }

    fn place_count(self) -> usize {
        self.table.len() / self.weights.len()
    }

    fn row(self, place: usize) -> &'a [f64] {
        &self.table[place * self.weights.len()..][..self.weights.len()]
    }
}

/// The current sites, and each client's two nearest. A slot is a position in `sites`.
struct Medoids<'a> {
    problem: Swaps<'a>,
    sites: Vec<usize>,
    clients: Vec<Client>,
    /// Per client, the distance to its second nearest site. A place farther off cannot matter to it.
    second_distances: Vec<f64>,
    /// Per slot, what closing that site would add to the cost.
    removal_losses: Vec<f64>,
    cost: f64,
}

#[derive(Clone, Copy)]
struct Client {
    weight: f64,
    distance: f64,
    nearest: u32,
    second: u32,
}

impl<'a> Medoids<'a> {
    fn new(problem: Swaps<'a>, sites: Vec<usize>) -> Self {
        let unserved = |&weight| Client { weight, distance: f64::INFINITY, nearest: 0, second: 0 };
        let mut medoids = Self {
            problem,
            clients: problem.weights.iter().map(unserved).collect(),
            second_distances: vec![f64::INFINITY; problem.weights.len()],
            removal_losses: vec![0.0; sites.len()],
            sites,
            cost: 0.0,
        };
        for slot in 0..medoids.sites.len() {
            for (at, &distance) in problem.row(medoids.sites[slot]).iter().enumerate() {
                medoids.offer(at, slot, distance);
            }
        }
        medoids.add_up();
        medoids
    }

    /// The position of the first of `places` that lowers the cost, and the slot that it should take.
    fn first_swap(&self, places: &[usize]) -> Option<(usize, usize)> {
        let mut losses = self.removal_losses.clone();
        places
            .iter()
            .enumerate()
            .find_map(|(at, &place)| Some((at, self.best_slot(place, &mut losses)?)))
    }

    /// Prices the swap of `place` for every site at once.
    fn best_slot(&self, place: usize, losses: &mut [f64]) -> Option<usize> {
        let row = self.problem.row(place);
        losses.copy_from_slice(&self.removal_losses);
        let mut gain = 0.0;
        for_each_below(row, &self.second_distances, |at| {
            let Client { weight, distance, nearest, .. } = self.clients[at];
            let farther = if row[at] > distance { row[at] } else { distance };
            gain += weight * (farther - row[at]);
            losses[nearest as usize] -= weight * (self.second_distances[at] - farther);
        });
        let movable = losses.iter().enumerate().skip(self.problem.existing);
        let (slot, &loss) = movable.min_by(|a, b| a.1.total_cmp(b.1))?;
        // The losses are differences of large sums. Swaps that only their rounding favours could
        // go round in a circle.
        (loss < gain && !self.sites.contains(&place) && self.cost_after(slot, row) < self.cost)
            .then_some(slot)
    }

    fn cost_after(&self, slot: usize, row: &[f64]) -> f64 {
        let clients = self.clients.iter().zip(&self.second_distances).zip(row);
        let paid = clients.map(|((client, &second), &new)| {
            client.weight
                * new.min(if client.nearest as usize == slot { second } else { client.distance })
        });
        paid.sum()
    }

    fn swap(&mut self, slot: usize, place: usize) {
        self.sites[slot] = place;
        for (at, &distance) in self.problem.row(place).iter().enumerate() {
            let client = &mut self.clients[at];
            if client.nearest as usize != slot && client.second as usize != slot {
                self.offer(at, slot, distance);
                continue;
            }
            (client.distance, self.second_distances[at]) = (f64::INFINITY, f64::INFINITY);
            for slot in 0..self.sites.len() {
                self.offer(at, slot, self.problem.row(self.sites[slot])[at]);
            }
        }
        self.add_up();
    }

    /// Lets the site in `slot` become the nearest or second nearest of the client `at`.
    #[inline]
    fn offer(&mut self, at: usize, slot: usize, distance: f64) {
        let (client, second_distance) = (&mut self.clients[at], &mut self.second_distances[at]);
        if distance < client.distance {
            (client.second, *second_distance) = (client.nearest, client.distance);
            (client.nearest, client.distance) = (slot as u32, distance);
        } else if distance < *second_distance {
            (client.second, *second_distance) = (slot as u32, distance);
        }
    }

    fn add_up(&mut self) {
        self.removal_losses.fill(0.0);
        self.cost = 0.0;
        for (client, second) in self.clients.iter().zip(&self.second_distances) {
            self.removal_losses[client.nearest as usize] +=
                client.weight * (second - client.distance);
            self.cost += client.weight * client.distance;
        }
    }
}
