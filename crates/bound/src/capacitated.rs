//! The bound with capacities, and reduced-cost fixing by it.
//!
//! A site's gain is then a knapsack that may split one client. At the best multipliers this is the
//! bound of the ILP's own relaxation, which it reaches long before the simplex method does.

use flp_graph::Vertex;
use flp_model::Table;

use crate::ascent::{Ascent, Leg, has_stalled};
use crate::choice::Openings;
use crate::gains::Sites;
use crate::residual::check_bound;
use crate::{Error, Stop, TOLERANCE};

/// The steps between two fixings.
const STEPS_PER_LEG: usize = 100;
const MOST_LEGS: usize = 40;

/// Where a site may open.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Place {
    /// Its vertex.
    pub vertex: Vertex,
    /// The most demand that it may serve.
    pub capacity: f64,
    /// Whether every solution that matters has a site here.
    pub must_open: bool,
}

impl Place {
    /// A place with these fields.
    pub fn new(vertex: Vertex, capacity: f64, must_open: bool) -> Self {
        Self { vertex, capacity, must_open }
    }
}

/// Proves a bound that knows the capacities, and removes the places and pairs that no solution as
/// good as the start uses. It goes on until the bound stalls or is above `enough`.
///
/// `table` has a column for each of `places`, of which `site_count` open, or any number. It holds
/// the start, in which each client costs what `start` says, and which costs `target` in all.
/// `demands` has an entry per client too.
#[allow(clippy::too_many_arguments, reason = "they are the parts of one ILP")]
pub fn tighten(
    table: &mut Table<'_>,
    places: &mut Vec<Place>,
    demands: &[f64],
    site_count: Option<usize>,
    start: &[f64],
    target: f64,
    enough: f64,
    stop: Stop<'_>,
) -> Result<f64, Error> {
    let mut ascent = Ascent::from_costs(start, target / start.len() as f64);
    ascent.cap(&table.fallbacks);
    let (mut gaps, mut bound) = (Vec::new(), 0.0_f64);
    while gaps.len() < MOST_LEGS && bound <= enough && !has_stalled(&gaps) && !stop() {
        let (capacities, forced): (Vec<_>, Vec<_>) =
            places.iter().map(|place| (place.capacity, place.must_open)).unzip();
        let sites = &Sites::new(&table.columns).with_capacities(demands, &capacities);
        let leg = Leg {
            sites,
            forced: &forced,
            openings: Openings::among(places.len(), site_count),
            opening_costs: &table.opening_costs,
            settled: 0.0,
            target,
            cutoff: enough,
            steps: STEPS_PER_LEG,
            stop,
        };
        let relaxed = ascent.climb(&leg, &mut vec![0.0; places.len()], |_| {});
        bound = bound.max(check_bound(relaxed.bound, target)?);
        gaps.push(target - bound);
        ascent.refresh();

        let (multipliers, mut items) = (&ascent.multipliers, Vec::new());
        let prices: Vec<f64> =
            (0..places.len()).map(|site| sites.load(site, multipliers, &mut items).price).collect();
        let slack = target * (1.0 + TOLERANCE) - relaxed.bound;
        let opening_costs = std::mem::take(&mut table.opening_costs);
        let all = std::mem::take(places).into_iter().zip(std::mem::take(&mut table.columns));
        for (site, (mut place, mut column)) in all.enumerate() {
            let opening = if place.must_open { 0.0 } else { relaxed.choice.loss_if_open(site) };
            if opening <= slack {
                place.must_open |= relaxed.choice.loss_if_closed(site) > slack;
                column.retain(|client, cost| {
                    let serving = cost + prices[site] * demands[client] - multipliers[client];
                    opening + serving.max(0.0) <= slack
                });
                places.push(place);
                table.opening_costs.extend(opening_costs.get(site));
                table.columns.push(column);
            }
        }
    }
    Ok(bound)
}
