//! Simulated annealing over swaps of one open column for a closed one, or for none.

use flp_model::Table;
use rand::Rng;
use rand::seq::SliceRandom;

use super::landscape::{Landscape, Swap, VACANT, without_vacancies};
use crate::Error;

/// Open columns and their cost in the table.
#[derive(Clone)]
pub(crate) struct Chain {
    pub(crate) open: Vec<usize>,
    pub(crate) cost: f64,
}

/// Temperatures are shares of the mean cost per site, which is about alike for all sites of a good
/// answer however uneven the weights are.
#[derive(Clone, Copy)]
pub(crate) struct Cooling {
    pub(crate) hot: f64,
    pub(crate) cold: f64,
    /// The part of the cost that no choice of sites avoids, which does not count toward that mean.
    pub(crate) unavoidable: f64,
    /// Under coverage, the weight that some site covers.
    pub(crate) coverable: Option<f64>,
    /// Whether a site may close without another opening.
    pub(crate) may_drop: bool,
    /// The table entries that a chain may read, within `sweeps`.
    pub(crate) work: f64,
    /// The fewest and the most times that it reads the whole table.
    pub(crate) sweeps: (f64, f64),
}

impl Cooling {
    /// The size of cost that one site decides on.
    pub(crate) fn per_site(&self, chain: &Chain) -> f64 {
        let (avoidable, sites) = (chain.cost - self.unavoidable, chain.open.len().max(1) as f64);
        // Under coverage a site decides on little where little is covered, or little is left.
        let at_stake = self.coverable.map_or(avoidable, |coverable| {
            (coverable - avoidable).min((coverable * avoidable).sqrt()).max(ROUNDING * coverable)
        });
        at_stake / sites
    }
}

/// A swap that costs this many temperatures is never taken, which saves drawing a number.
const HOPELESS: f64 = 16.0;

/// A column whose swap was too dear sits out a sweep for every so many temperatures, up to a limit.
const TEMPERATURES_PER_REST: f64 = 3.0;
const LONGEST_REST: f64 = 12.0;

/// Cools, descends to a local optimum, and returns the best layout on the way.
pub(crate) fn anneal(
    table: &Table<'_>,
    mut landscape: Box<dyn Landscape + '_>,
    cooling: Cooling,
    mut random: impl Rng,
    stop: &dyn Fn() -> bool,
) -> Result<Chain, Error> {
    let mut best = Chain { open: without_vacancies(landscape.open()), cost: landscape.cost() };
    let mut order: Vec<usize> = (0..table.columns.len()).collect();
    order.shuffle(&mut random);
    let pricing_work = |column: usize| (table.columns[column].size() + 16) as f64;
    let sweep_work: f64 = order.iter().copied().map(pricing_work).sum();
    let budget = cooling.work.clamp(cooling.sweeps.0 * sweep_work, cooling.sweeps.1 * sweep_work);

    let (mut rests, mut awake) = (vec![0_u8; order.len()], Vec::new());
    let (mut work, mut cost) = (0.0, best.cost);
    while best.cost > cooling.unavoidable && !stop() {
        let per_site = cooling.per_site(&best);
        let descending = work >= budget;
        awake.clear();
        for &column in &order {
            awake.extend((rests[column] == 0 || descending).then_some(column));
            rests[column] = rests[column].saturating_sub(1);
        }
        let temperature = |work: f64| {
            cooling.hot * (cooling.cold / cooling.hot).powf((work / budget).min(1.0)) * per_site
        };
        // Makes the swap if the temperature allows it, and returns its change in temperatures.
        let mut consider =
            |landscape: &mut dyn Landscape, swap: Swap, temperature: f64, work: &mut f64| {
                if swap.change < HOPELESS * temperature {
                    let limit = match descending {
                        true => -ROUNDING * per_site,
                        false => -temperature * random.r#gen::<f64>().ln(),
                    };
                    if swap.change < limit {
                        let attempt = landscape.attempt(swap, limit)?;
                        *work += attempt.work as f64;
                        return Ok(attempt.change / temperature);
                    }
                }
                Ok::<f64, Error>(swap.change / temperature)
            };
        for (turn, &column) in awake.iter().enumerate() {
            awake.get(turn + 1).inspect(|&&next| table.columns[next].prefetch());
            if landscape.is_open(column) {
                continue;
            }
            let (swap, temperature) = (landscape.price(column), temperature(work));
            work += pricing_work(column);
            let change = consider(&mut *landscape, swap, temperature, &mut work)?;
            rests[column] = (change / TEMPERATURES_PER_REST).min(LONGEST_REST) as u8;
            if work > OVERRUN * budget || (turn % 64 == 0 && stop()) {
                break;
            }
        }
        for slot in (0..landscape.open().len()).filter(|_| cooling.may_drop) {
            if landscape.open()[slot] != VACANT {
                let drop = landscape.price_drop(slot);
                consider(&mut *landscape, drop, temperature(work), &mut work)?;
            }
        }
        work += order.len() as f64;

        let before = std::mem::replace(&mut cost, landscape.cost());
        if cost < best.cost {
            best = Chain { open: without_vacancies(landscape.open()), cost };
        }
        if work > OVERRUN * budget || (descending && cost >= before - ROUNDING * per_site) {
            break;
        }
    }
    Ok(best)
}

/// Gains below this share of the cost per site may be rounding.
const ROUNDING: f64 = 1e-11;

/// The descent ends early if the work passes this many budgets.
const OVERRUN: f64 = 3.0;
