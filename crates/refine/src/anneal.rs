//! Simulated annealing over swaps of one open column for a closed one.

use rand::Rng;
use rand::seq::SliceRandom;

use crate::context::Context;
use crate::effort::Effort;
use crate::table::Table;
use crate::{Error, Random};

/// Open columns that can price and make swaps.
pub(crate) trait Landscape {
    /// Per slot, the open column. A swap keeps its slot.
    fn open(&self) -> &[u32];

    fn is_open(&self, column: u32) -> bool;

    /// The cost, summed afresh.
    fn cost(&self) -> f64;

    /// The best site to close for opening `column`. The change may be an estimate from below.
    fn price(&mut self, column: u32) -> Swap;

    /// Makes `swap`, which was priced under `limit`, if its true change is under `limit` too.
    fn attempt(&mut self, swap: Swap, limit: f64) -> Result<Attempt, Error>;
}

#[derive(Clone, Copy)]
pub(crate) struct Swap {
    pub(crate) column: u32,
    pub(crate) slot: usize,
    /// The change in cost.
    pub(crate) change: f64,
}

pub(crate) struct Attempt {
    pub(crate) change: f64,
    /// The time taken, as a number of table entries priced.
    pub(crate) work: usize,
}

/// Open columns and their cost in the table.
#[derive(Clone)]
pub(crate) struct Chain {
    pub(crate) open: Vec<u32>,
    pub(crate) cost: f64,
}

/// Temperatures are shares of the mean cost per site, which is about alike for all sites of a good
/// answer however uneven the weights are.
#[derive(Clone, Copy)]
pub(crate) struct Cooling {
    pub(crate) hot: f64,
    pub(crate) cold: f64,
}

/// A swap that costs this many temperatures is never taken, which saves drawing a number.
const HOPELESS: f64 = 16.0;

/// A column whose swap was too dear sits out a sweep for every so many temperatures, up to a limit.
const TEMPERATURES_PER_REST: f64 = 3.0;
const LONGEST_REST: f64 = 12.0;

/// Cools, descends to a local optimum, and returns the best layout on the way.
pub(crate) fn anneal(
    context: &Context<'_>,
    table: &Table,
    mut landscape: Box<dyn Landscape + '_>,
    cooling: Cooling,
    effort: &Effort,
    mut random: Random,
) -> Result<Chain, Error> {
    let mut best = Chain { open: landscape.open().to_vec(), cost: landscape.cost() };
    let mut order: Vec<u32> = (0..table.columns.len() as u32).collect();
    order.shuffle(&mut random);
    let pricing_work = |column: u32| (table.columns[column as usize].entries.len() + 16) as f64;
    let sweep_work: f64 = order.iter().copied().map(pricing_work).sum();
    let budget =
        effort.chain_work.clamp(effort.sweeps.0 * sweep_work, effort.sweeps.1 * sweep_work);

    let mut rests = vec![0_u8; order.len()];
    let (mut work, mut cost) = (0.0, best.cost);
    while best.cost > 0.0 && !context.stopped() {
        let per_site = best.cost / best.open.len() as f64;
        let descending = work >= budget;
        for (turn, (&column, rest)) in order.iter().zip(&mut rests).enumerate() {
            if (*rest > 0 && !descending) || landscape.is_open(column) {
                *rest = rest.saturating_sub(1);
                continue;
            }
            let cooled = (cooling.cold / cooling.hot).powf((work / budget).min(1.0));
            let temperature = cooling.hot * cooled * per_site;
            let swap = landscape.price(column);
            work += pricing_work(column);
            let mut change = swap.change;
            if change < HOPELESS * temperature {
                let limit = if descending {
                    -ROUNDING * per_site
                } else {
                    -temperature * random.r#gen::<f64>().ln()
                };
                if change < limit {
                    let attempt = landscape.attempt(swap, limit)?;
                    work += attempt.work as f64;
                    change = attempt.change;
                }
            }
            *rest = (change / temperature / TEMPERATURES_PER_REST).min(LONGEST_REST) as u8;
            if work > OVERRUN * budget || (turn % 64 == 0 && context.stopped()) {
                break;
            }
        }
        work += order.len() as f64;

        let before = std::mem::replace(&mut cost, landscape.cost());
        if cost < best.cost {
            best = Chain { open: landscape.open().to_vec(), cost };
        }
        if work > OVERRUN * budget || (descending && cost >= before - ROUNDING * per_site) {
            break;
        }
    }
    Ok(best)
}

/// Gains below this share of the cost per site may be the rounding of an `f32`.
const ROUNDING: f64 = 1e-6;

/// The descent ends early if the work passes this many budgets.
const OVERRUN: f64 = 3.0;
