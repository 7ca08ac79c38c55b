//! A few clusters, solved afresh by ruin and recreate: take out the clients near one place, perhaps
//! move a site there, put the clients back greedily, and centre the sites. Annealing judges each try.

use std::collections::HashMap;

use flp_model::fits;
use rand::seq::{IteratorRandom, SliceRandom};
use rand::{Rng, SeedableRng};

use super::pairs::{Cluster, Pairs};
use crate::Random;

/// A try takes out up to so many clients near its place, and passes over one in so many.
const MOST_RUINED: usize = 10;
const SPARED: u32 = 5;

/// One try in so many also moves a site.
const MOVING: u32 = 4;

/// A site is centred among the nearest places of so many of its clients.
const CENTRES: usize = 8;

/// Stands for the place of a slot that has no site.
const VACANT: usize = 0;

struct Client {
    number: u32,
    demand: f64,
    /// Its cheapest place.
    home: usize,
    slot: usize,
}

struct Place {
    number: u32,
    capacity: f64,
    opening_cost: f64,
    is_open: bool,
    is_fixed: bool,
    /// The clients, nearest first.
    near: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Slot {
    place: usize,
    load: f64,
    cost: f64,
}

pub(super) struct Neighbourhood {
    clients: Vec<Client>,
    places: Vec<Place>,
    /// A row per client and a column per place.
    costs: Vec<f64>,
    slots: Vec<Slot>,
    /// Per slot.
    members: Vec<Vec<usize>>,
    is_count_free: bool,
    /// The clients that this try has taken out, and the slots that it has changed, as they were.
    ruined: Vec<(usize, usize)>,
    changed: Vec<(usize, Slot)>,
    random: Random,
}

/// The slot of a client that is taken out.
const OUT: usize = usize::MAX;

impl Neighbourhood {
    pub(super) fn new(
        pairs: &Pairs<'_>,
        clusters: Vec<Cluster>,
        numbers: Vec<u32>,
        seed: u64,
    ) -> Self {
        let (instance, mut clients, mut members) = (pairs.instance, Vec::new(), Vec::new());
        for (slot, cluster) in clusters.iter().enumerate() {
            members.push((clients.len()..clients.len() + cluster.clients.len()).collect());
            clients.extend(cluster.clients.iter().map(|&number| {
                let demand = instance.demands()[pairs.clients[number as usize].index()];
                Client { number, demand, home: VACANT, slot }
            }));
        }
        let own: HashMap<usize, usize> =
            clients.iter().map(|it| it.number as usize).zip(0..).collect();
        let width = numbers.len() + 1;
        let mut costs = vec![f64::INFINITY; clients.len() * width];
        let vacancy = Place {
            number: 0,
            capacity: 0.0,
            opening_cost: 0.0,
            is_open: true,
            is_fixed: false,
            near: Vec::new(),
        };
        let mut places = vec![vacancy];
        for &number in &numbers {
            let (vertex, place, mut near) =
                (pairs.places[number as usize], places.len(), Vec::new());
            for (client, cost) in pairs.near(number).filter_map(|it| Some((*own.get(&it.0)?, it.1)))
            {
                let (row, home) = (&mut costs[client * width..], &mut clients[client].home);
                (row[place], *home) = (cost, if cost < row[*home] { place } else { *home });
                near.push(client);
            }
            let (capacity, opening_cost) =
                (instance.capacity(vertex), instance.opening_cost(vertex));
            let (is_open, is_fixed) =
                (clusters.iter().any(|it| it.place == number), !instance.may_open(vertex));
            places.push(Place { number, capacity, opening_cost, is_open, is_fixed, near });
        }
        let slot = |(cluster, members): (&Cluster, &Vec<usize>)| Slot {
            place: 1 + numbers.partition_point(|&number| number < cluster.place),
            load: members.iter().map(|&client| clients[client].demand).sum(),
            cost: cluster.cost,
        };
        let mut slots: Vec<_> = clusters.iter().zip(&members).map(slot).collect();
        let is_count_free = instance.is_count_free();
        slots.resize(
            slots.len() + 2 * usize::from(is_count_free),
            Slot { place: VACANT, load: 0.0, cost: 0.0 },
        );
        members.resize(slots.len(), Vec::new());
        let (ruined, changed, random) = (Vec::new(), Vec::new(), Random::seed_from_u64(seed));
        Self { clients, places, costs, slots, members, is_count_free, ruined, changed, random }
    }

    pub(super) fn solve(mut self, tries_per_client: f64, temperature: f64) -> Vec<Cluster> {
        for _ in 0..(tries_per_client * self.clients.len() as f64).ceil() as usize {
            let limit = -temperature * self.random.r#gen::<f64>().ln();
            self.ruin();
            if !(self.recreate() && self.centre() < limit) {
                self.undo();
            }
            self.ruined.clear();
            self.changed.clear();
        }
        let cluster = |(slot, members): (&Slot, &Vec<usize>)| Cluster {
            place: self.places[slot.place].number,
            clients: members.iter().map(|&client| self.clients[client].number).collect(),
            cost: slot.cost,
        };
        self.slots
            .iter()
            .zip(&self.members)
            .filter(|it| it.0.place != VACANT)
            .map(cluster)
            .collect()
    }

    fn ruin(&mut self) {
        let place = self.random.gen_range(1..self.places.len());
        let mut count = self.random.gen_range(2..=MOST_RUINED);
        if self.random.gen_ratio(1, MOVING) {
            count += self.move_site(place);
        }
        for at in 0..self.places[place].near.len().min(count) {
            let client = self.places[place].near[at];
            if self.clients[client].slot != OUT && !self.random.gen_ratio(1, SPARED) {
                self.take_out(client);
            }
        }
    }

    /// Moves a site to `place`, or with a free count perhaps adds one there or drops the one there.
    /// Returns about how many clients it will take.
    fn move_site(&mut self, place: usize) -> usize {
        let (slots, random) = (&self.slots, &mut self.random);
        let nearby = self.places[place].near.iter().take(MOST_RUINED);
        let [first, second] = [(); 2].map(|()| random.gen_range(0..slots.len()));
        let emptier = if slots[first].load < slots[second].load { first } else { second };
        let (slot, to) = match (self.places[place].is_open, self.is_count_free) {
            (true, false) => return 0,
            (true, true) => {
                (slots.iter().position(|it| it.place == place).unwrap_or(first), VACANT)
            }
            _ if random.r#gen() => (emptier, place),
            _ => (nearby.choose(random).map_or(first, |&it| self.clients[it].slot), place),
        };
        if self.places[self.slots[slot].place].is_fixed {
            return 0;
        }
        self.note(slot);
        while let Some(&client) = self.members[slot].last() {
            self.take_out(client);
        }
        self.put_site(slot, to);
        self.clients.len() / self.slots.len()
    }

    /// Returns false if some client finds no room.
    fn recreate(&mut self) -> bool {
        let Self { ruined, clients, random, .. } = self;
        match random.r#gen() {
            true => {
                ruined.sort_unstable_by(|a, b| clients[b.0].demand.total_cmp(&clients[a.0].demand))
            }
            false => ruined.shuffle(random),
        }
        for at in 0..self.ruined.len() {
            let client = self.ruined[at].0;
            let (row, demand) = (self.row(client), self.clients[client].demand);
            let mut best = (f64::INFINITY, OUT);
            for (number, slot) in self.slots.iter().enumerate() {
                let cost = row[slot.place];
                if cost < best.0 && fits(slot.load + demand, self.places[slot.place].capacity) {
                    best = (cost, number);
                }
            }
            if best.1 == OUT {
                return false;
            }
            self.note(best.1);
            self.slots[best.1].load += demand;
            self.join(client, best.1);
        }
        true
    }

    /// Moves each site whose clients have changed to their best place. Returns the change in cost.
    fn centre(&mut self) -> f64 {
        let mut change = 0.0;
        for at in 0..self.changed.len() {
            let (slot, before) = self.changed[at];
            let (Slot { place, load, .. }, members) = (self.slots[slot], &self.members[slot]);
            let cost_at = |place: usize| {
                let serving = members.iter().map(|&client| self.row(client)[place]);
                self.places[place].opening_cost + serving.sum::<f64>()
            };
            let mut best = (cost_at(place), place);
            let tried = if self.places[place].is_fixed { 0 } else { CENTRES };
            for other in members.iter().rev().take(tried).map(|&client| self.clients[client].home) {
                if !self.places[other].is_open && fits(load, self.places[other].capacity) {
                    let cost = cost_at(other);
                    best = if cost < best.0 { (cost, other) } else { best };
                }
            }
            self.put_site(slot, best.1);
            self.slots[slot].cost = best.0;
            change += best.0 - before.cost;
        }
        change
    }

    fn undo(&mut self) {
        for at in 0..self.ruined.len() {
            let (client, slot) = self.ruined[at];
            if self.clients[client].slot != slot {
                self.leave(client);
                self.join(client, slot);
            }
        }
        let Self { changed, places, slots, .. } = self;
        changed.iter().for_each(|&(slot, _)| places[slots[slot].place].is_open = false);
        for &(slot, before) in changed.iter() {
            (slots[slot], places[before.place].is_open) = (before, true);
        }
        places[VACANT].is_open = true;
    }

    #[inline]
    fn row(&self, client: usize) -> &[f64] {
        &self.costs[client * self.places.len()..][..self.places.len()]
    }

    /// Remembers `slot` as it is, unless this try has changed it already.
    #[inline]
    fn note(&mut self, slot: usize) {
        if self.changed.iter().all(|it| it.0 != slot) {
            self.changed.push((slot, self.slots[slot]));
        }
    }

    fn put_site(&mut self, slot: usize, place: usize) {
        let old = std::mem::replace(&mut self.slots[slot].place, place);
        self.places[old].is_open = old == VACANT;
        self.places[place].is_open = true;
    }

    fn take_out(&mut self, client: usize) {
        let slot = self.clients[client].slot;
        self.note(slot);
        self.slots[slot].load -= self.clients[client].demand;
        self.leave(client);
        self.ruined.push((client, slot));
    }

    fn leave(&mut self, client: usize) {
        let slot = std::mem::replace(&mut self.clients[client].slot, OUT);
        let Some(members) = self.members.get_mut(slot) else { return };
        members.iter().rposition(|&it| it == client).map(|at| members.swap_remove(at));
    }

    fn join(&mut self, client: usize, slot: usize) {
        self.clients[client].slot = slot;
        self.members[slot].push(client);
    }
}
