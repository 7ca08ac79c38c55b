//! The volume algorithm (Barahona and Anbil, 2000): steps from the best multipliers so far, along a
//! running average of the subgradients.
//!
//! A table needs only the pairs that cost less than their client's *ceiling*: its gains are exact
//! while no multiplier is above that.

use std::sync::Arc;

use flp_graph::MAX_LENGTH;
use flp_model::LANES;

use crate::Stop;
use crate::choice::{Choice, Openings};
use crate::gains::Sites;
use crate::residual::{Residual, rounding};

/// The stride grows after a step that raised the bound, and shrinks after any other.
const STRIDE_GROWTH: f64 = 1.1;
const STRIDE_DECAY: f64 = 0.95;
const FIRST_STRIDE: f64 = 2.0;
const LONGEST_STRIDE: f64 = 1000.0;

/// The most weight of a new subgradient in the first leg and in a late one, and its fall per leg.
const FIRST_BLEND: f64 = 0.1;
const LAST_BLEND: f64 = 0.02;
const BLEND_DECAY: f64 = 0.8;

/// A new subgradient gets at least this share of the most weight, so the average never freezes.
const LEAST_BLEND_SHARE: f64 = 0.3;

/// At first, each site's clients pay this share of the mean cost per site above their own costs.
const FIRST_GAIN: f64 = 0.5;

/// A ceiling lies this share above its multiplier, and so many times more if that has pressed on it.
const HEADROOM: f64 = 0.1;
const PRESSED_HEADROOM: f64 = 5.0;

/// Where the ascent stands. Its vectors have an entry per client, up to a whole number of tiles.
#[derive(Clone)]
pub(crate) struct Ascent {
    /// The best so far.
    pub(crate) multipliers: Vec<f64>,
    /// The limits that the last table was made for.
    pub(crate) ceilings: Vec<f64>,
    /// The average of 1 less the number of sites that serve the client.
    direction: Vec<f64>,
    /// The share of the way to the target that a step would go, if the bound were linear.
    stride: f64,
    /// The most weight that a new subgradient gets in the average.
    blend: f64,
    /// The size of cost that matters to the client, even if it pays nothing.
    typical_costs: Arc<[f64]>,
}

/// What the ascent is to do on one table.
pub(crate) struct Leg<'a> {
    pub(crate) sites: &'a Sites<'a>,
    /// Per site, whether it has to open. It may be empty.
    pub(crate) forced: &'a [bool],
    pub(crate) openings: Openings,
    /// Per site, or empty.
    pub(crate) opening_costs: &'a [f64],
    /// The opening costs of the sites that are open already.
    pub(crate) settled: f64,
    /// The cost of the best solution.
    pub(crate) target: f64,
    /// A bound above this ends the leg.
    pub(crate) cutoff: f64,
    pub(crate) steps: usize,
    pub(crate) stop: Stop<'a>,
}

/// The relaxed problem's answer for one set of multipliers.
#[derive(Clone)]
pub(crate) struct Relaxed {
    pub(crate) bound: f64,
    pub(crate) choice: Choice,
}

impl Relaxed {
    pub(crate) fn new(choice: Choice) -> Self {
        Self { bound: f64::NEG_INFINITY, choice }
    }

    /// Chooses sites by the gains that `multipliers` gave, less the `opening_costs`.
    pub(crate) fn solve(&mut self, multipliers: &[f64], opening_costs: &[f64], settled: f64) {
        let paid = settled + sum_lanes(multipliers.len(), |block| blocks(multipliers)[block]);
        let choice = &mut self.choice;
        choice.gains.iter_mut().zip(opening_costs).for_each(|(gain, cost)| *gain -= cost);
        choice.choose();
        let gained: f64 = choice.chosen().map(|site| choice.gains[site]).sum();
        let opened: f64 = choice.chosen().filter_map(|site| opening_costs.get(site)).sum();
        let terms = multipliers.len() + choice.chosen().count();
        self.bound = paid - gained - rounding(terms, paid + gained + 2.0 * opened);
    }
}

impl Ascent {
    /// Starts from these multipliers, which have no ceilings yet.
    pub(crate) fn new(mut multipliers: Vec<f64>, mut typical_costs: Vec<f64>) -> Self {
        let mut ceilings = vec![f64::INFINITY; multipliers.len()];
        let length = multipliers.len().next_multiple_of(LANES);
        for values in [&mut multipliers, &mut typical_costs, &mut ceilings] {
            values.resize(length, 0.0);
        }
        let (direction, typical_costs) = (vec![0.0; length], typical_costs.into());
        Self {
            multipliers,
            ceilings,
            direction,
            stride: FIRST_STRIDE,
            blend: FIRST_BLEND,
            typical_costs,
        }
    }

    /// Starts from what the clients cost in a solution, and at least from the `mean` of that.
    pub(crate) fn from_costs(costs: &[f64], mean: f64) -> Self {
        Self::new(costs.iter().map(|cost| cost.max(mean)).collect(), vec![mean; costs.len()])
    }

    /// Starts from the problem's solution: a client pays at least its cost there, and more near
    /// the middle of its site's area.
    pub(crate) fn from_start(problem: &Residual<'_>) -> Self {
        let mut areas = vec![[0.0; 2]; problem.start.len() + problem.existing.len()];
        for client in &problem.clients {
            let [cost, weight] = &mut areas[client.owner as usize];
            (*cost, *weight) = (*cost + client.weight * client.rate, *weight + client.weight);
        }
        let gain = FIRST_GAIN * problem.start_cost / areas.len() as f64;
        let multipliers = problem.clients.iter().map(|client| {
            let [cost, weight] = areas[client.owner as usize];
            client.weight * client.rate.max((cost + gain) / weight)
        });
        Self::new(
            multipliers.collect(),
            problem.clients.iter().map(|it| problem.typical_cost(it)).collect(),
        )
    }

    /// Keeps each multiplier at or below its client's fallback, on a table that has every pair.
    pub(crate) fn cap(&mut self, fallbacks: &[f64]) {
        let limited = self.multipliers.iter_mut().zip(&mut self.ceilings).zip(fallbacks);
        for ((multiplier, ceiling), &fallback) in limited {
            (*multiplier, *ceiling) = (multiplier.min(fallback), fallback);
        }
    }

    /// Readies it for a problem that has changed, with a stride of at least `stride`.
    pub(crate) fn restart(&mut self, stride: f64) {
        (self.stride, self.blend) = (self.stride.max(stride), FIRST_BLEND);
    }

    /// Sets the stride and the blend of the next leg.
    pub(crate) fn set_pace(&mut self, stride: f64, blend: f64) {
        (self.stride, self.blend) = (stride, blend);
    }

    /// Keeps the stride from dying away between the legs of a long ascent.
    pub(crate) fn refresh(&mut self) {
        self.stride = self.stride.max(FIRST_STRIDE / 4.0);
    }

    /// Sets the ceilings for the next table: a little above the multipliers, and well above those
    /// that came close to their last ceilings. Neither may pass the `fallbacks`.
    pub(crate) fn lift_ceilings(&mut self, problem: &Residual<'_>, fallbacks: &[f64]) {
        if problem.objective.radius().is_some() {
            return self.cap(fallbacks);
        }
        for (index, client) in problem.clients.iter().enumerate() {
            let (multiplier, ceiling) = (&mut self.multipliers[index], &mut self.ceilings[index]);
            let usual = HEADROOM * (*multiplier + self.typical_costs[index]);
            let is_pressed = *ceiling - *multiplier < HEADROOM * usual;
            let room = if is_pressed { PRESSED_HEADROOM * usual } else { usual };
            *ceiling =
                (*multiplier + room).min(fallbacks[index]).min(client.weight * MAX_LENGTH / 2.0);
            *multiplier = multiplier.min(*ceiling);
        }
    }

    /// Climbs, and returns the best answer. `usage` follows how often each site is chosen, and
    /// `improved` sees each answer that is the best so far.
    pub(crate) fn climb(
        &mut self,
        leg: &Leg<'_>,
        usage: &mut [f64],
        mut improved: impl FnMut(&Relaxed),
    ) -> Relaxed {
        let scales = self.typical_costs.iter().zip(&self.multipliers);
        let scales: Vec<f64> = scales.map(|(typical, own)| typical + own).collect();
        let mut best = Relaxed::new(Choice::new(leg.sites.columns.len(), leg.openings, leg.forced));
        let (mut answer, mut trial) = (best.clone(), self.multipliers.clone());
        let mut subgradient = vec![0.0; trial.len()];
        for _ in 0..leg.steps {
            leg.sites.set_gains(&trial, &mut answer.choice.gains);
            answer.solve(&trial, leg.opening_costs, leg.settled);
            subgradient.fill(1.0);
            answer.choice.chosen().for_each(|site| leg.sites.serve(site, &trial, &mut subgradient));
            let [old, mixed, new] =
                products(&self.direction, &mut subgradient, &trial, &self.ceilings, &scales);

            // The weight that makes the average shortest, within limits.
            let shortest = (old - mixed) / (old - 2.0 * mixed + new);
            let blend = if old > 0.0 {
                shortest.max(self.blend * LEAST_BLEND_SHARE).min(self.blend)
            } else {
                1.0
            };
            let keep = 1.0 - blend;
            let length = keep * keep * old + 2.0 * keep * blend * mixed + blend * blend * new;
            for (direction, new) in self.direction.iter_mut().zip(&subgradient) {
                *direction = keep * *direction + blend * new;
            }
            usage.iter_mut().for_each(|usage| *usage *= keep);
            answer.choice.chosen().for_each(|site| usage[site] += blend);

            if answer.bound > best.bound {
                self.stride = (self.stride * STRIDE_GROWTH).min(LONGEST_STRIDE);
                std::mem::swap(&mut answer, &mut best);
                std::mem::swap(&mut trial, &mut self.multipliers);
                improved(&best);
            } else {
                self.stride *= STRIDE_DECAY;
            }
            let step = self.stride * (leg.target - best.bound) / new.max(length);
            if best.bound > leg.cutoff || !step.is_finite() || (leg.stop)() {
                break;
            }
            self.step(step, &scales, &mut trial);
        }
        self.blend = (self.blend * BLEND_DECAY).max(LAST_BLEND);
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

pub(crate) fn blocks(values: &[f64]) -> &[[f64; LANES]] {
    values.as_chunks().0
}

/// Whether the last three legs, which left these `gaps`, have closed next to none of it.
pub(crate) fn has_stalled(gaps: &[f64]) -> bool {
    matches!(gaps, [.., earlier, _, _, last] if *last > 0.98 * earlier)
}
