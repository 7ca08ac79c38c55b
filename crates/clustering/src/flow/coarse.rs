//! Corrects poor prices on a sample of the clients, so that few clients move one by one.

use super::balance::balance;
use super::placement::Placement;
use crate::Transport;
use crate::numeric::{Strata, round_together};

/// How many average clients one sampled client stands for.
const STRIDE: f64 = 8.0;
const MAX_ROUNDS: u64 = 4;

/// Improves `prices` while that is cheaper than moving clients, and places the clients at them.
pub(super) fn place(transport: &Transport, capacities: &[f64], prices: &mut [f64]) -> Placement {
    let mut placement = Placement::new(transport, capacities, prices);
    let (clients, sites) = (transport.client_count() as f64, capacities.len() as f64);
    let mean_demand = transport.total_demand() / clients;
    // A move costs a search among the sites, and several if clients move in parts.
    let move_cost =
        (4.0 + sites / 4.0) * if transport.common_demand().is_some() { 1.0 } else { 4.0 };
    // A sample cannot resolve less than a stride per site.
    let tolerable = (clients / move_cost / 2.0).max(STRIDE * sites + 64.0) * mean_demand;
    let mut previous = f64::INFINITY;
    for round in 0..MAX_ROUNDS {
        let imbalance = imbalance(&placement, capacities, prices);
        if !(imbalance > tolerable && imbalance < 0.7 * previous) {
            break;
        }
        previous = imbalance;
        correct(transport, capacities, &placement, STRIDE * mean_demand, round, prices);
        placement = Placement::new(transport, capacities, prices);
    }
    placement
}

/// About how much demand must still move.
fn imbalance(placement: &Placement, capacities: &[f64], prices: &[f64]) -> f64 {
    let at = |site: usize| {
        let excess = placement.load(site) - capacities[site];
        if prices[site] > 0.0 { excess.abs() } else { excess.max(0.0) }
    };
    (0..prices.len()).map(at).sum()
}

/// Solves a sample in which each client stands for `unit` of demand.
///
/// Each site of the sample gets the true excess, so only the clients that move add sampling noise.
fn correct(
    transport: &Transport,
    capacities: &[f64],
    placement: &Placement,
    unit: f64,
    seed: u64,
    prices: &mut [f64],
) {
    let mut sample = Transport::unchecked(capacities.to_vec());
    let mut room: Vec<_> =
        capacities.iter().enumerate().map(|(site, c)| (c - placement.load(site)) / unit).collect();
    let mut strata = Strata::new(seed);
    for (client, &demand) in transport.demands().iter().enumerate() {
        for _ in 0..strata.marks_on(demand / unit) {
            let options = transport.options(client).map(|(site, cost)| (site, cost / demand));
            sample.add_unchecked(1.0, options);
            room[placement.sites()[client] as usize] += 1.0;
        }
    }
    let capacities = round_together(room.into_iter(), 2.0 * sample.total_demand());
    let mut placement = place(&sample, &capacities, prices);
    // A sample that does not fit still leaves useful prices.
    balance(&sample, &capacities, &mut placement, prices);
}
