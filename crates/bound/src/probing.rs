//! Reduced-cost fixing with multipliers of each place's own.
//!
//! One set of multipliers says little of a place that is nearly as good as its neighbour. So each
//! place in turn is held open while the multipliers are raised again. If the bound then passes the
//! best cost, the place goes; otherwise the pairs that would take it past do.

use flp_model::{Column, Table};

use crate::ascent::{Ascent, Leg, Relaxed};
use crate::choice::{Choice, Openings};
use crate::gains::Sites;
use crate::{Place, Stop, TOLERANCE};

/// An ILP with this many pairs for each client is solved at once.
const FEW_PAIRS: usize = 4;
/// Above this gap, probes rule out next to nothing.
const WIDEST_GAP: f64 = 0.02;
/// The costs that all steps may read.
const MOST_READS: f64 = 4e10;

const ROOT_LEGS: usize = 10;
const ROOT_STEPS: usize = 200;
/// A probe's steps double whenever a pass over the places leaves more than this share of the pairs.
const FRUITLESS: f64 = 0.8;
const FIRST_STEPS: usize = 100;
const MOST_STEPS: usize = 400;

/// A multiplier may rise by this share of itself plus the mean cost, between two passes.
const HEADROOM: f64 = 0.25;
/// Probes start near the top, where one subgradient says little and their average is short.
const BLEND: f64 = 0.005;
const STRIDE: f64 = 40.0;

/// Removes the places and pairs that no solution of cost `target` or less uses. Capacities, which
/// can only add to the cost, are ignored. The arguments are those of [`tighten`](crate::tighten).
pub fn probe(
    table: &mut Table<'_>,
    places: &mut Vec<Place>,
    site_count: Option<usize>,
    start: &[f64],
    target: f64,
    stop: Stop<'_>,
) {
    let is_small = |table: &Table<'_>| table.size() <= FEW_PAIRS * start.len();
    let (mean, limit) = (target / start.len() as f64, target * (1.0 + TOLERANCE));
    let mut root = Ascent::from_costs(start, mean);
    let (mut legs, mut steps, mut reads) = (ROOT_LEGS, FIRST_STEPS, 0.0);
    let mut probes = vec![None; places.len()];
    while steps <= MOST_STEPS && reads < MOST_READS && !is_small(table) && !stop() {
        let relax = |root: &Ascent| Pass::new(table, places, site_count, root, mean, limit, stop);
        for _ in 1..std::mem::replace(&mut legs, 1) {
            relax(&root).climb(&mut root, None, ROOT_STEPS);
        }
        let mut pass = relax(&root);
        if pass.climb(&mut root, None, ROOT_STEPS) < (1.0 - WIDEST_GAP) * target {
            return;
        }

        // The worst places go first, which makes the other probes quicker and stronger.
        let mut order: Vec<usize> = (0..places.len()).collect();
        order.sort_by(|&a, &b| pass.if_open[b].total_cmp(&pass.if_open[a]));
        let size = table.size();
        for place in order {
            if pass.if_open[place] > limit || reads + pass.reads > MOST_READS || stop() {
                continue;
            }
            let own = probes[place].get_or_insert_with(|| root.clone());
            let slack = limit - pass.climb(own, Some(place), steps);
            table.columns[place].retain(|client, cost| cost - own.multipliers[client] <= slack);
        }
        reads += pass.reads;
        keep(&mut probes, &pass.if_open, limit);
        keep(places, &pass.if_open, limit);
        keep(&mut table.columns, &pass.if_open, limit);
        keep(&mut table.opening_costs, &pass.if_open, limit);
        if table.size() as f64 > FRUITLESS * size as f64 {
            steps *= 2;
        }
    }
}

fn keep<T>(items: &mut Vec<T>, bounds: &[f64], limit: f64) {
    let mut bounds = bounds.iter();
    items.retain(|_| bounds.next().is_some_and(|&bound| bound <= limit));
}

/// The relaxed problem of one pass over the places, for multipliers up to `ceilings`.
struct Pass<'a> {
    /// The pairs that cost less than their client's ceiling.
    columns: Vec<Column<'static>>,
    opening_costs: Vec<f64>,
    must_open: Vec<bool>,
    openings: Openings,
    ceilings: Vec<f64>,
    limit: f64,
    /// Per place, the best bound on the solutions that open it. Above `limit`, it serves nobody.
    if_open: Vec<f64>,
    reads: f64,
    stop: Stop<'a>,
}

impl<'a> Pass<'a> {
    fn new(
        table: &Table<'_>,
        places: &[Place],
        site_count: Option<usize>,
        root: &Ascent,
        mean: f64,
        limit: f64,
        stop: Stop<'a>,
    ) -> Self {
        let ceiling =
            |(fallback, own): (&f64, &f64)| fallback.min(limit).min(own + HEADROOM * (own + mean));
        let ceilings: Vec<f64> =
            table.fallbacks.iter().zip(&root.multipliers).map(ceiling).collect();
        let below = |column: &Column<'_>| {
            let entries = column.entries().filter(|&(client, cost)| cost < ceilings[client]);
            Column::compact(&entries.collect::<Vec<_>>())
        };
        Self {
            columns: table.columns.iter().map(below).collect(),
            opening_costs: table.opening_costs.clone(),
            must_open: places.iter().map(|place| place.must_open).collect(),
            openings: Openings::among(places.len(), site_count),
            if_open: vec![f64::NEG_INFINITY; places.len()],
            ceilings,
            limit,
            reads: 0.0,
            stop,
        }
    }

    /// Raises the bound with `held` open, and returns it.
    fn climb(&mut self, ascent: &mut Ascent, held: Option<usize>, steps: usize) -> f64 {
        let (sites, mut forced) = (&Sites::new(&self.columns), self.must_open.clone());
        held.inspect(|&place| forced[place] = true);
        let leg = Leg {
            sites,
            forced: &forced,
            openings: self.openings,
            opening_costs: &self.opening_costs,
            settled: 0.0,
            target: self.limit,
            cutoff: self.limit,
            steps,
            stop: self.stop,
        };
        ascent.cap(&self.ceilings);
        ascent.set_pace(STRIDE, BLEND);
        let bound = ascent.climb(&leg, &mut vec![0.0; forced.len()], |_| {}).bound;
        self.reads += (steps * self.columns.iter().map(Column::size).sum::<usize>()) as f64;

        // These multipliers often rule out the neighbours of `held` too.
        let mut free = Relaxed::new(Choice::new(forced.len(), self.openings, &self.must_open));
        sites.set_gains(&ascent.multipliers, &mut free.choice.gains);
        free.solve(&ascent.multipliers, &self.opening_costs, 0.0);
        for (place, known) in self.if_open.iter_mut().enumerate() {
            let loss = if self.must_open[place] { 0.0 } else { free.choice.loss_if_open(place) };
            *known = known.max(if held == Some(place) { bound } else { free.bound + loss });
            if *known > self.limit {
                self.columns[place] = Column::compact(&[]);
            }
        }
        bound
    }
}

#[cfg(test)]
mod tests {
    use flp_graph::Vertex;
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn every_solution_within_the_target_survives() {
        let (mut before, mut after) = (0, 0);
        for seed in 0..60 {
            let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
            let (count, clients) = (9, 21);
            let site_count = (seed % 3 > 0).then(|| random.gen_range(1..5));
            let mut cost = |most: u32| f64::from(random.gen_range(1..most));
            let columns =
                (0..count).map(|_| (0..clients).map(|at| (at, cost(20))).collect()).collect();
            let fallback = |_| if seed % 2 == 0 { f64::INFINITY } else { cost(30) };
            let mut table = Table::new(columns, (0..clients).map(fallback).collect());
            if site_count.is_none() || seed % 5 == 0 {
                table.opening_costs = (0..count).map(|_| cost(40)).collect();
            }
            let place = |at| Place::new(Vertex::new(at), f64::INFINITY, at == 0 && seed % 4 == 0);
            let mut places: Vec<Place> = (0..count as u32).map(place).collect();

            let subsets =
                (1..1 << count).map(|set| (0..count).filter(|at| set >> at & 1 == 1).collect());
            let mut solutions: Vec<(f64, Vec<usize>)> = subsets
                .filter(|open: &Vec<usize>| site_count.is_none_or(|count| open.len() == count))
                .filter(|open| open[0] == 0 || !places[0].must_open)
                .map(|open| (table.cost(&open), open))
                .collect();
            solutions.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (target, best) = solutions[(seed as usize % 2).min(solutions.len() - 1)].clone();
            let start = table.least_costs(best);

            before += places.len();
            probe(&mut table, &mut places, site_count, &start, target, &|| false);
            after += places.len();
            for (cost, open) in solutions.iter().take_while(|solution| solution.0 <= target) {
                let kept =
                    |&at: &usize| places.iter().position(|it| it.vertex.index() == at).unwrap();
                assert_eq!(table.cost(&open.iter().map(kept).collect::<Vec<_>>()), *cost, "{seed}");
            }
        }
        assert!(after < 2 * before / 3, "{after} of {before} places are left");
    }
}
