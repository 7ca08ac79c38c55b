//! The bound for many clients, and the bound that knows the capacities.
//!
//! Neighbouring clients share one multiplier, so that the table of the active sites stays small.
//! That table only guides the ascent. The bound comes from pricing every site for every client.

mod cells;
mod pricing;

use flp_graph::{Space, Vertex};
use flp_model::{Column, Instance, Spec};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::ascent::{Ascent, Leg, has_stalled};
use crate::gains::Sites;
use crate::residual::{Residual, sample};
use crate::root::draw_active;
use crate::{Error, Progress, Stop};
use cells::Cells;
use pricing::Market;

const ACTIVE_PER_OPENING: usize = 48;
const FEWEST_ACTIVE: usize = 600;
const STEPS_PER_ROUND: usize = 150;
const MOST_ROUNDS: usize = 30;

/// Pricing may overstate the gains by this share of the gap that is left, and at first of the cost.
const SLACK: f64 = 0.15;
const FIRST_SLACK: f64 = 0.06;

/// Once a pricing has visited so many vertices, less slack than this share of the cost is too dear.
const DEAR_PRICING: f64 = 3e7;
const LEAST_SLACK: f64 = 0.011;

/// After a round that leaves this share of the gap, the slack is what stands in the way, and shrinks.
const FRUITLESS: f64 = 0.9;
const SLACK_DECAY: f64 = 0.6;

/// It ends when searches have visited so many vertices, or with a small gap once pricing is dear.
const VISITS: f64 = 5e9;
const SMALL_GAP: f64 = 0.018;

/// Filling a knapsack takes about as long as visiting a vertex for so many of its entries.
const ENTRIES_PER_VISIT: f64 = 2.0;

/// A bound for the median, of which a solution with the sites `start` costs `cost`. `None` if it was
/// stopped before it had one.
pub(crate) fn aggregate_bound(
    space: &dyn Space,
    instance: &Instance<'_>,
    start: &[Vertex],
    cost: f64,
    stop: Stop<'_>,
    progress: Progress<'_>,
) -> Result<Option<f64>, Error> {
    let spec = with_existing_as_candidates(instance);
    let start = [start, instance.existing()].concat();
    let mut problem = Residual::new(space, &spec.check(space.vertex_count())?, &start, stop)?;
    problem.raise_start_cost(cost, instance);
    problem.sort_clients()?;
    let (market, cells) = (Market::new(&problem, instance)?, Cells::new(&problem, instance)?);
    let (mut ascent, fallbacks) = (Ascent::from_start(&cells.problem), cells.problem.fallbacks());

    let count = FEWEST_ACTIVE.max(ACTIVE_PER_OPENING * problem.usual_openings());
    let of_start = problem.start.iter().flat_map(|site| problem.candidates.binary_search(site));
    let of_start: Vec<usize> = of_start.collect();
    let mut active = sample(&(0..problem.candidates.len()).collect::<Vec<_>>(), count);
    let (mut best, mut gaps, mut visits) = (None::<f64>, Vec::new(), 0.0);
    let (mut slack, mut least_slack) = (FIRST_SLACK * cost, LEAST_SLACK * cost);
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
    while gaps.len() < MOST_ROUNDS && !has_stalled(&gaps) && !stop() {
        active.extend(&of_start);
        active.sort_unstable();
        active.dedup();
        ascent.lift_ceilings(&cells.problem, &fallbacks);
        let work = climb(&market, &cells, &active, &mut ascent)?;
        let multipliers = cells.per_vertex(&ascent.multipliers);
        let Some(prices) = market.price(&multipliers, &active, slack)? else { break };
        let bound = problem.check(prices.bound)?.max(best.unwrap_or(0.0));
        progress(*best.insert(bound));
        if gaps.last().is_some_and(|last| cost - bound > FRUITLESS * last) {
            least_slack *= SLACK_DECAY;
        }
        gaps.push(cost - bound);
        visits += work + prices.visits;
        let is_dear = prices.visits > DEAR_PRICING;
        slack = (SLACK * (cost - bound)).max(if is_dear { least_slack } else { 0.0 });
        let is_close = cost - bound < SMALL_GAP * bound;
        if bound > problem.cutoff() || is_close && is_dear || visits + prices.visits > VISITS {
            break;
        }
        active = draw_active(&prices.ranking, &active, count, random);
    }
    Ok(best)
}

/// Existing sites have capacities too, so here they are candidates that have to open.
fn with_existing_as_candidates(instance: &Instance<'_>) -> Spec {
    let (mut spec, existing) = (instance.spec().clone(), instance.existing());
    spec.existing.clear();
    spec.candidates.iter_mut().for_each(|candidates| candidates.extend(existing));
    spec.site_opening_costs.retain(|(site, _)| existing.binary_search(site).is_err());
    spec.site_opening_costs.extend(existing.iter().map(|&site| (site, 0.0)));
    spec
}

/// Climbs on a table of the `active` candidates. Returns the work, in visits.
fn climb(
    market: &Market<'_>,
    cells: &Cells<'_>,
    active: &[usize],
    ascent: &mut Ascent,
) -> Result<f64, Error> {
    let problem = market.problem;
    let (multipliers, ceilings) =
        (cells.per_vertex(&ascent.multipliers), cells.per_vertex(&ascent.ceilings));
    let limits = market.limits(&ceilings)?;
    let measure = |(sums, items): &mut (Vec<f64>, Vec<_>), &site: &usize| {
        if (problem.stop)() {
            return Ok(Default::default());
        }
        market.search(site, &limits, 0.0, |found| {
            let column = cells.column(found, &ceilings, &ascent.ceilings, sums);
            (column, (market.gain(site, found, &multipliers, 0.0, items).own, found.len()))
        })
    };
    let scratch = || (vec![0.0; ascent.ceilings.len()], Vec::new());
    let measured: Vec<_> =
        active.par_iter().map_init(scratch, measure).collect::<Result<_, _>>()?;
    let (table, truths): (Vec<Column<'_>>, Vec<(f64, usize)>) = measured.into_iter().unzip();

    let capacities: Vec<_> = active.iter().map(|&site| market.capacity(site)).collect();
    let mut work = truths.iter().map(|truth| truth.1 as f64).sum();
    let mut sites = Sites::new(&table);
    if market.has_capacities {
        sites = sites.with_capacities(&cells.demands, &capacities);
        work += (STEPS_PER_ROUND * table.iter().map(Column::size).sum::<usize>()) as f64
            / ENTRIES_PER_VISIT;
    }
    // Cells on the rim of a site's reach gain more than the table says, by an amount that changes
    // slowly. The ascent is told of it as a lower opening cost.
    let mut opening_costs = vec![0.0; table.len()];
    sites.set_gains(&ascent.multipliers, &mut opening_costs);
    for ((cost, truth), &site) in opening_costs.iter_mut().zip(&truths).zip(active) {
        *cost += market.opening_cost(site) - truth.0;
    }
    let leg = Leg {
        sites: &sites,
        forced: &active.iter().map(|&site| market.is_forced[site]).collect::<Vec<_>>(),
        openings: problem.openings,
        opening_costs: &opening_costs,
        settled: 0.0,
        target: problem.start_cost,
        cutoff: problem.cutoff(),
        steps: STEPS_PER_ROUND,
        stop: problem.stop,
    };
    ascent.climb(&leg, &mut vec![0.0; table.len()], |_| {});
    ascent.refresh();
    Ok(work)
}

#[cfg(test)]
mod tests;
