//! Reduced-cost fixing with multipliers of each place's own.
//!
//! One set of multipliers says little of a place that is nearly as good as its neighbour. So each
//! place in turn is held open while the multipliers are raised again. If the bound then passes the
//! best cost, the place goes; otherwise the pairs that would take it past do. Capacities, which can
//! only add to the cost, are ignored.
//!
//! The ascent is not `flp_bound`'s, which cannot be resumed from outside that crate.

use flp_bound::Place;
use flp_model::{Column, LANES, Table};
use multiversion::multiversion;

use crate::Stop;

/// A back end solves a model with this many pairs for each client at once.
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
/// The weight of a new subgradient in the average. Probes start near the top, where little counts.
const BLEND: f64 = 0.005;
/// The stride grows after a step that raised the bound, and shrinks after any other.
const FIRST_STRIDE: f64 = 40.0;
const STRIDE_GROWTH: f64 = 1.07;
const STRIDE_DECAY: f64 = 0.98;

/// A solution this little above the best is as good.
const ROUNDING: f64 = 1e-9;

/// Removes the places and pairs that no solution of cost `target` or less uses. In the best
/// solution, which `table` holds, each client costs what `start` says.
pub(super) fn probe(
    table: &mut Table<'static>,
    places: &mut Vec<Place>,
    site_count: Option<usize>,
    start: &[f64],
    target: f64,
    stop: Stop<'_>,
) {
    let is_small = |table: &Table<'_>| table.size() <= FEW_PAIRS * start.len();
    if is_small(table) {
        return;
    }
    let (mean, limit) = (target / start.len() as f64, target * (1.0 + ROUNDING));
    let mut root = Climb::new(start.iter().map(|cost| cost.max(mean)).collect());
    let (mut legs, mut steps, mut reads) = (ROOT_LEGS, FIRST_STEPS, 0.0);
    let mut probes = vec![None; places.len()];
    while steps <= MOST_STEPS && reads < MOST_READS && !is_small(table) && !stop() {
        let relax = |root: &Climb| Relaxation::new(table, places, site_count, root, mean, limit);
        for _ in (1..std::mem::replace(&mut legs, 1)).take_while(|_| !stop()) {
            relax(&root).climb(&mut root, None, ROOT_STEPS);
        }
        let mut relaxation = relax(&root);
        if relaxation.climb(&mut root, None, ROOT_STEPS) < (1.0 - WIDEST_GAP) * target {
            return;
        }

        // The worst places go first, which makes the other probes quicker and stronger.
        let mut order: Vec<usize> = (0..places.len()).collect();
        order.sort_by(|&a, &b| relaxation.if_open[b].total_cmp(&relaxation.if_open[a]));
        let size = table.size();
        for place in order {
            if relaxation.if_open[place] > limit || reads + relaxation.reads > MOST_READS || stop()
            {
                continue;
            }
            let own = probes[place].get_or_insert_with(|| root.clone());
            let slack = limit - relaxation.climb(own, Some(place), steps);
            table.columns[place].retain(|client, cost| cost - own.multipliers[client] <= slack);
        }
        reads += relaxation.reads;
        keep(&mut probes, &relaxation.if_open, limit);
        keep(places, &relaxation.if_open, limit);
        keep(&mut table.columns, &relaxation.if_open, limit);
        keep(&mut table.opening_costs, &relaxation.if_open, limit);
        if table.size() as f64 > FRUITLESS * size as f64 {
            steps *= 2;
        }
    }
}

fn keep<T>(items: &mut Vec<T>, bounds: &[f64], limit: f64) {
    let mut bounds = bounds.iter();
    items.retain(|_| bounds.next().is_some_and(|&bound| bound <= limit));
}

/// Where an ascent stands. Its vectors have an entry per client, up to a whole number of tiles.
#[derive(Clone)]
struct Climb {
    multipliers: Vec<f64>,
    direction: Vec<f64>,
}

impl Climb {
    fn new(mut multipliers: Vec<f64>) -> Self {
        multipliers.resize(multipliers.len().next_multiple_of(LANES), 0.0);
        Self { direction: vec![0.0; multipliers.len()], multipliers }
    }
}

/// The ILP without "each client is served once", for multipliers up to `ceilings`.
struct Relaxation {
    /// The pairs that cost less than their client's ceiling.
    columns: Vec<Column<'static>>,
    opening_costs: Vec<f64>,
    must_open: Vec<bool>,
    site_count: Option<usize>,
    ceilings: Vec<f64>,
    scales: Vec<f64>,
    limit: f64,
    /// Per place, the best bound on the solutions that open it. Above `limit`, it is left out.
    if_open: Vec<f64>,
    reads: f64,
}

impl Relaxation {
    fn new(
        table: &Table<'_>,
        places: &[Place],
        site_count: Option<usize>,
        root: &Climb,
        mean: f64,
        limit: f64,
    ) -> Self {
        let scales: Vec<f64> = root.multipliers.iter().map(|own| own + mean).collect();
        let ceiling = |client: usize| {
            let fallback = table.fallbacks.get(client).map_or(0.0, |cost| cost.min(limit));
            fallback.min(root.multipliers[client] + HEADROOM * scales[client])
        };
        let ceilings: Vec<f64> = (0..scales.len()).map(ceiling).collect();
        let below = |column: &Column<'_>| {
            let entries = column.entries().filter(|&(client, cost)| cost < ceilings[client]);
            Column::compact(&entries.collect::<Vec<_>>())
        };
        Self {
            columns: table.columns.iter().map(below).collect(),
            opening_costs: (0..places.len()).map(|place| table.opening_cost(place)).collect(),
            must_open: places.iter().map(|place| place.must_open).collect(),
            if_open: vec![f64::NEG_INFINITY; places.len()],
            site_count,
            ceilings,
            scales,
            limit,
            reads: 0.0,
        }
    }

    /// Raises the bound with `held` open by the volume algorithm, and returns it.
    fn climb(&mut self, climb: &mut Climb, held: Option<usize>, steps: usize) -> f64 {
        let (mut best, mut stride, mut step) = (f64::NEG_INFINITY, FIRST_STRIDE, 0.0);
        let (mut trial, mut unserved) = (climb.multipliers.clone(), climb.direction.clone());
        for _ in 0..steps {
            let moves = climb.direction.iter().zip(&self.scales);
            let starts = climb.multipliers.iter().zip(&self.ceilings);
            for ((trial, (direction, scale)), (from, &ceiling)) in
                trial.iter_mut().zip(moves).zip(starts)
            {
                *trial = (from + step * direction * scale).min(ceiling).max(0.0);
            }
            let (bound, open) = self.solve(&trial, held);
            unserved.fill(1.0);
            open.iter()
                .for_each(|&place| self.columns[place].count_down_below(&trial, &mut unserved));
            let mut length = 0.0;
            for (client, direction) in climb.direction.iter_mut().enumerate() {
                let is_capped = trial[client] >= self.ceilings[client] && unserved[client] > 0.0;
                let new = if is_capped { 0.0 } else { unserved[client] };
                *direction += BLEND * (new - *direction);
                length += new * new * self.scales[client];
            }
            stride *= if bound > best { STRIDE_GROWTH } else { STRIDE_DECAY };
            if bound > best {
                best = bound;
                climb.multipliers.copy_from_slice(&trial);
            }
            step = stride * (self.limit - best) / length;
            if best > self.limit || !step.is_finite() {
                break;
            }
        }
        best
    }

    /// The bound and the open places, with `held` among them. Raises `if_open` for every place.
    fn solve(&mut self, multipliers: &[f64], held: Option<usize>) -> (f64, Vec<usize>) {
        let live = (0..self.columns.len()).filter(|&place| self.if_open[place] <= self.limit);
        let mut gains: Vec<(f64, usize)> = live.map(|place| (0.0, place)).collect();
        self.reads += set_savings(&self.columns, multipliers, &mut gains) as f64;
        gains.iter_mut().for_each(|(gain, place)| *gain -= self.opening_costs[*place]);

        let rank = |&(gain, place): &(f64, usize)| {
            if self.must_open[place] { f64::INFINITY } else { gain }
        };
        let gainful = || gains.iter().filter(|it| rank(it) > 0.0).count();
        let count = self.site_count.unwrap_or_else(gainful).min(gains.len());
        if count > 0 {
            gains.select_nth_unstable_by(count - 1, |a, b| rank(b).total_cmp(&rank(a)));
        }
        let (open, closed) = gains.split_at(count);
        // One more place takes that of the least gain, unless the count is free.
        let displaced = open.last().filter(|_| self.site_count.is_some()).map_or(0.0, rank);

        let (mut bound, mut magnitude) = (multipliers.iter().sum::<f64>(), self.limit);
        for &(gain, place) in open {
            (bound, magnitude) = (bound - gain, magnitude + gain.abs() + self.opening_costs[place]);
        }
        bound -=
            4.0 * f64::EPSILON * (multipliers.len() + count) as f64 * (magnitude + bound.abs());

        let mut answer = (bound, open.iter().map(|it| it.1).collect::<Vec<_>>());
        open.iter().for_each(|&(_, place)| self.if_open[place] = self.if_open[place].max(bound));
        for &(gain, place) in closed {
            let forced = bound + (displaced - gain);
            self.if_open[place] = self.if_open[place].max(forced);
            if held == Some(place) {
                answer.0 = forced;
                answer.1.truncate(count - usize::from(self.site_count.is_some()));
                answer.1.push(place);
            }
        }
        answer
    }
}

/// Sets what each place saves its clients, and returns the number of costs that it read.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
#[allow(clippy::needless_lifetimes, reason = "the macro cannot elide it")]
fn set_savings<'a>(
    columns: &[Column<'a>],
    multipliers: &[f64],
    gains: &mut [(f64, usize)],
) -> usize {
    let mut reads = 0;
    for (gain, place) in gains {
        *gain = columns[*place].savings(multipliers);
        reads += columns[*place].size();
    }
    reads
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
