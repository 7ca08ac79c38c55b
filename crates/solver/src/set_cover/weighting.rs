//! The vertex-weighting tabu search of Zhang, Lü, Su, Li, Fang and Ma (IJCAI 2020).
//!
//! Each step makes the best swap that covers a random uncovered client. Clients that stay uncovered
//! gain weight, which leads out of local optima where plain 0/1 costs have only plateaus.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use rayon::prelude::*;

use super::SetCover;
use crate::Stop;

/// A step tries at most so many of a client's places.
const MOST_TRIALS: usize = 96;

/// The chains that run side by side. The answer depends on it, so the threads do not set it.
const CHAINS: usize = 2;

/// Finding the undominated places takes about as long as reading each pair this often.
const DOMINANCE_WORK: usize = 12;

/// The chains compare notes after this much work.
const TURN: usize = 4_000_000;

const NONE: u32 = u32::MAX;

impl SetCover {
    /// Looks for a cover of at most `count` places, starting from `start`. `patience` is the number
    /// of pairs that it may still read. The clients' weights last from call to call.
    pub(crate) fn search(
        &mut self,
        start: &[u32],
        count: usize,
        patience: &mut usize,
        random: &mut Random,
        stop: Stop<'_>,
    ) -> Option<Vec<u32>> {
        let sum: u64 = self.weights.iter().map(|&weight| u64::from(weight)).sum();
        let usual = sum.checked_div(self.weights.len() as u64).unwrap_or(1) as u32;
        self.weights.resize(self.places_of.len(), usual);
        let mut first = Chain::new(self, start, count, Random::seed_from_u64(random.r#gen()));
        let work = first.run(&self.places_of, TURN.max(DOMINANCE_WORK * self.pairs).min(*patience));
        *patience = patience.saturating_sub(work);

        let mut chains = vec![first];
        if !chains[0].is_done() && *patience > 0 {
            let choices = self.undominated();
            *patience = patience.saturating_sub(DOMINANCE_WORK * self.pairs);
            chains.resize(CHAINS, chains[0].clone());
            chains.iter_mut().for_each(|it| it.random = Random::seed_from_u64(random.r#gen()));
            while !chains.iter().any(Chain::is_done) && *patience > 0 && !stop() {
                chains.par_iter_mut().for_each(|chain| _ = chain.run(&choices, TURN));
                *patience = patience.saturating_sub(TURN);
            }
        }
        let chain = chains.into_iter().find(Chain::is_done)?;
        let (cover, weights) = (chain.places(), chain.clients.iter().map(|it| it.weight).collect());
        self.weights = weights;
        Some(cover)
    }
}

#[derive(Clone)]
struct Chain<'a> {
    clients_of: &'a [Vec<u32>],
    /// Per slot, its place or `NONE`.
    open: Vec<u32>,
    clients: Vec<Client>,
    /// Per client: how many open places cover it, and the sum of their slots.
    covers: Vec<(u32, u32)>,
    /// Per group, the weight of its clients. That of a slot is the loss if it closes.
    totals: Vec<u64>,
    /// Per group, the weight that the place being tried covers. Zero between trials.
    tried: Vec<u64>,
    /// The uncovered clients, and some that were.
    uncovered: Vec<u32>,
    /// The place that has just closed, and the slot that has just been filled.
    tabu: (u32, usize),
    random: Random,
}

/// A client's group is the slot that alone covers it. The two groups after the slots are those of
/// the uncovered, and of the clients that are covered twice or more.
#[derive(Clone, Copy)]
struct Client {
    group: u32,
    weight: u32,
}

impl<'a> Chain<'a> {
    /// Drops from `start` the places that are missed least, until `count` are left.
    fn new(cover: &'a SetCover, start: &[u32], count: usize, random: Random) -> Self {
        let mut open = start.to_vec();
        if open.len() > count {
            let mut all = Self::new(cover, start, start.len(), random.clone());
            for _ in count..start.len() {
                let slots = (0..start.len()).filter(|&slot| all.open[slot] != NONE);
                slots.min_by_key(|&slot| all.totals[slot]).inspect(|&slot| all.swap(slot, NONE));
            }
            open = all.places();
        }
        let clients = cover.weights.iter().map(|&weight| Client { group: count as u32, weight });
        let mut chain = Self {
            clients_of: &cover.clients_of,
            open: vec![NONE; count],
            clients: clients.collect(),
            covers: vec![(0, 0); cover.weights.len()],
            totals: vec![0; count + 2],
            tried: vec![0; count + 2],
            uncovered: (0..cover.weights.len() as u32).collect(),
            tabu: (NONE, usize::MAX),
            random,
        };
        chain.totals[count] = cover.weights.iter().map(|&weight| u64::from(weight)).sum();
        open.iter().enumerate().for_each(|(slot, &place)| chain.swap(slot, place));
        chain.tidy_uncovered();
        chain
    }

    fn is_done(&self) -> bool {
        self.uncovered.is_empty()
    }

    fn places(&self) -> Vec<u32> {
        self.open.iter().copied().filter(|&place| place != NONE).collect()
    }

    /// Steps until all are covered or it has done `budget` of work, and returns the work done.
    fn run(&mut self, choices: &[Vec<u32>], budget: usize) -> usize {
        let mut work = if self.open.is_empty() { budget } else { 0 };
        while !self.is_done() && work < budget {
            let client = self.uncovered[self.random.gen_range(0..self.uncovered.len())];
            let (swap, read) = self.best_swap(&choices[client as usize]);
            let before = self.uncovered.len();
            self.tabu = swap.map_or((NONE, usize::MAX), |(slot, _)| (self.open[slot], slot));
            swap.inspect(|&(slot, place)| self.swap(slot, place));
            self.tidy_uncovered();
            if self.uncovered.len() >= before {
                self.uncovered.iter().for_each(|&at| self.clients[at as usize].weight += 1);
                self.totals[self.open.len()] += self.uncovered.len() as u64;
            }
            work += read + self.open.len() + 4 * self.uncovered.len() + 64;
        }
        work
    }

    /// The slot and the one of `places` that leave the least weight uncovered, and the work done.
    fn best_swap(&mut self, places: &[u32]) -> (Option<(usize, u32)>, usize) {
        let (slots, (tabu_place, tabu_slot)) = (self.open.len(), self.tabu);
        let may_close = |slot: usize| slot < slots && (slot != tabu_slot || slots == 1);
        let weakest = (0..slots).filter(|&slot| may_close(slot)).min_by_key(|&at| self.totals[at]);
        let (mut best, mut least, mut ties, mut work) = (None, i64::MAX, 0, 0);
        for trial in 0..places.len().min(MOST_TRIALS) {
            let at = match places.len() > MOST_TRIALS {
                true => self.random.gen_range(0..places.len()),
                false => trial,
            };
            if places[at] == tabu_place {
                continue;
            }
            let clients = self.clients_of[places[at] as usize].iter();
            let clients = clients.map(|&client| self.clients[client as usize]);
            clients.clone().for_each(|it| self.tried[it.group as usize] += u64::from(it.weight));
            work += 2 * clients.len() + 8;

            let gain = self.tried[slots] as i64;
            let mut consider = |group: usize| {
                let loss = self.totals[group] - std::mem::take(&mut self.tried[group]);
                let change = loss as i64 - gain;
                if change <= least && may_close(group) {
                    ties = if change < least { 1 } else { ties + 1 };
                    if self.random.gen_range(0..ties) == 0 {
                        (best, least) = (Some((group, places[at])), change);
                    }
                }
            };
            if slots < clients.len() {
                (0..slots + 2).for_each(consider);
            } else {
                clients.map(|client| client.group as usize).chain(weakest).for_each(&mut consider);
            }
        }
        (best, work)
    }

    fn swap(&mut self, slot: usize, place: u32) {
        let old = std::mem::replace(&mut self.open[slot], place);
        for (place, step) in [(place, 1_u32), (old, 1_u32.wrapping_neg())] {
            for &client in self.clients_of.get(place as usize).into_iter().flatten() {
                let (count, slots) = &mut self.covers[client as usize];
                *count = count.wrapping_add(step);
                *slots = slots.wrapping_add(step.wrapping_mul(slot as u32));
                let group = match *count {
                    0 => self.open.len() as u32,
                    1 => *slots,
                    _ => self.open.len() as u32 + 1,
                };
                self.uncovered.extend((*count == 0).then_some(client));
                let Client { group: old, weight } = &mut self.clients[client as usize];
                self.totals[std::mem::replace(old, group) as usize] -= u64::from(*weight);
                self.totals[group as usize] += u64::from(*weight);
            }
        }
    }

    fn tidy_uncovered(&mut self) {
        self.uncovered.retain(|&client| self.covers[client as usize].0 == 0);
    }
}
