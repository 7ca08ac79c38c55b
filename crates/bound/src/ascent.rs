//! The volume algorithm: steps from the best multipliers so far, along a running average of the
//! subgradients.

use flp_graph::MAX_LENGTH;

use crate::choice::Choice;
use crate::instance::Instance;
use crate::table::{Column, LANES, blocks, set_gains, tile_count};

/// Where the ascent stands. Its vectors have an entry per client.
#[derive(Clone)]
pub(crate) struct Ascent {
    /// The best so far.
    pub(crate) multipliers: Vec<f64>,
    /// The limits that the last table was made for.
    pub(crate) ceilings: Vec<f64>,
    /// The average of 1 less the number of sites that serve the client.
    direction: Vec<f64>,
    /// The share of the way to the target that a step would go, if the bound were linear.
    pub(crate) stride: f64,
    /// The most weight that a new subgradient gets in the average.
    pub(crate) blend: f64,
}

/// What the ascent is to do on one table.
pub(crate) struct Leg<'a> {
    pub(crate) table: &'a [Column],
    pub(crate) openings: usize,
    /// The cost of the best solution.
    pub(crate) target: f64,
    /// A bound above this ends the leg.
    pub(crate) cutoff: f64,
    pub(crate) steps: usize,
}

/// The relaxed problem's answer for one set of multipliers.
#[derive(Clone)]
pub(crate) struct Relaxed {
    pub(crate) bound: f64,
    pub(crate) choice: Choice,
}

impl Relaxed {
    pub(crate) fn new(sites: usize, openings: usize) -> Self {
        Self { bound: f64::NEG_INFINITY, choice: Choice::new(sites, openings) }
    }

    /// Chooses sites by the gains that `multipliers` gave.
    pub(crate) fn solve(&mut self, instance: &Instance<'_>, multipliers: &[f64]) {
        let paid = sum_lanes(multipliers.len(), |block| blocks(multipliers)[block]);
        let gained = self.choice.choose();
        self.bound = paid - gained - instance.rounding(paid + gained);
    }
}

impl Ascent {
    /// Starts from the instance's solution: a client pays at least its cost there, and more near
    /// the middle of its site's area.
    pub(crate) fn new(instance: &Instance<'_>) -> Self {
        let mut areas = vec![[0.0; 2]; instance.openings() + instance.existing.len()];
        for client in &instance.clients {
            let [cost, weight] = &mut areas[client.owner as usize];
            (*cost, *weight) = (*cost + client.weight * client.distance, *weight + client.weight);
        }
        let (rimk, mix) = (0.5 * instance.start_cost / areas.len() as f64, 1.0);
        let multipliers = instance.per_client(|client| {
            let [cost, weight] = areas[client.owner as usize];
            let rim = client.distance.max((cost + rimk) / weight);
            client.weight * (client.distance * (1.0 - mix) + rim * mix)
        });
        let (ceilings, direction) =
            (vec![f64::INFINITY; multipliers.len()], vec![0.0; multipliers.len()]);
        Self { multipliers, ceilings, direction, stride: 2.0, blend: 0.1 }
    }

    /// Sets the ceilings for the next table: a little above the multipliers, and well above those
    /// that came close to their last ceilings. Neither may pass the `caps`.
    pub(crate) fn lift_ceilings(&mut self, instance: &Instance<'_>, caps: &[f64]) {
        let room = 0.1;
        for (index, client) in instance.clients.iter().enumerate() {
            let (multiplier, ceiling) = (&mut self.multipliers[index], &mut self.ceilings[index]);
            let usual = room * (*multiplier + instance.typical_cost(client));
            let room = if *ceiling - *multiplier < 0.1 * usual { 5.0 * usual } else { usual };
            *ceiling = (*multiplier + room).min(caps[index]).min(client.weight * MAX_LENGTH / 2.0);
            *multiplier = multiplier.min(*ceiling);
        }
        self.ceilings[instance.clients.len()..].fill(0.0);
    }

    /// Climbs, and returns the best answer. `usage` follows how often each site is chosen, and
    /// `improved` sees each answer that is the best so far.
    pub(crate) fn climb(
        &mut self,
        instance: &Instance<'_>,
        leg: &Leg<'_>,
        usage: &mut [f64],
        mut improved: impl FnMut(&Relaxed),
    ) -> Relaxed {
        let tiles = tile_count(leg.table);
        let mut scales = instance.per_client(|client| instance.typical_cost(client));
        scales.iter_mut().zip(&self.multipliers).for_each(|(scale, own)| *scale += own);
        let mut best = Relaxed::new(leg.table.len(), leg.openings);
        let (mut answer, mut trial) = (best.clone(), self.multipliers.clone());
        let mut subgradient = vec![0.0; trial.len()];
        let (up, down, minb, maxs) = (1.1, 0.95, 0.3, 1000.0);
        let (yel, mins) = (1.1, 0.0);
        for _ in 0..leg.steps {
            set_gains(leg.table, tiles, &trial, &mut answer.choice.gains);
            answer.solve(instance, &trial);
            subgradient.fill(1.0);
            answer.choice.chosen().for_each(|site| leg.table[site].serve(&trial, &mut subgradient));
            let [old, mixed, new] =
                products(&self.direction, &mut subgradient, &trial, &self.ceilings, &scales);

            // The weight that makes the average shortest, within limits.
            let shortest = (old - mixed) / (old - 2.0 * mixed + new);
            let blend =
                if old > 0.0 { shortest.max(self.blend * minb).min(self.blend) } else { 1.0 };
            let keep = 1.0 - blend;
            let length = keep * keep * old + 2.0 * keep * blend * mixed + blend * blend * new;
            for (direction, new) in self.direction.iter_mut().zip(&subgradient) {
                *direction = keep * *direction + blend * new;
            }
            usage.iter_mut().for_each(|usage| *usage *= keep);
            answer.choice.chosen().for_each(|site| usage[site] += blend);

            if answer.bound > best.bound {
                self.stride = (self.stride * if mixed >= 0.0 { up } else { yel }).min(maxs);
                std::mem::swap(&mut answer, &mut best);
                std::mem::swap(&mut trial, &mut self.multipliers);
                improved(&best);
            } else {
                self.stride = (self.stride * down).max(mins);
            }
            let step = self.stride * (leg.target - best.bound) / new.max(length);
            if best.bound > leg.cutoff || !step.is_finite() || (instance.stop)() {
                break;
            }
            self.step(step, &scales, &mut trial);
        }
        best
    }

    fn step(&self, step: f64, scales: &[f64], trial: &mut [f64]) {
        let moves = self.direction.iter().zip(scales);
        let starts = self.multipliers.iter().zip(&self.ceilings);
        for ((trial, (direction, scale)), (from, &ceiling)) in
            trial.iter_mut().zip(moves).zip(starts)
        {
            let to = from + step * direction * scale;
            let to = if to < ceiling { to } else { ceiling };
            *trial = if to > 0.0 { to } else { 0.0 };
        }
    }
}

/// Drops the part of the `new` subgradient that points through a ceiling. Returns the scaled dot
/// products old·old, old·new and new·new.
fn products(
    old: &[f64],
    new: &mut [f64],
    trial: &[f64],
    ceilings: &[f64],
    scales: &[f64],
) -> [f64; 3] {
    for ((new, trial), ceiling) in new.iter_mut().zip(trial).zip(ceilings) {
        *new = if (trial >= ceiling) & (*new > 0.0) { 0.0 } else { *new };
    }
    [[old, old], [old, new], [new, new]].map(|[a, b]| {
        let [a, b, scale] = [a, b, scales].map(blocks);
        sum_lanes(old.len(), |block| {
            std::array::from_fn(|lane| a[block][lane] * b[block][lane] * scale[block][lane])
        })
    })
}

#[inline]
fn sum_lanes(length: usize, terms: impl Fn(usize) -> [f64; LANES]) -> f64 {
    let mut sums = [0.0; LANES];
    for terms in (0..length / LANES).map(terms) {
        sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
    }
    sums.iter().sum()
}
