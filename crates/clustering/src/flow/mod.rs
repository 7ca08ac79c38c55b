//! Min-cost flow by successive shortest paths on the graph of sites.
//!
//! Every client always sits where its cost plus the price of its demand is least. Prices change,
//! and clients move, until no site is overloaded and no site with a price has room.

mod balance;
mod coarse;
mod network;
mod placement;
mod result;
mod search;

use crate::error::MAX_AMOUNT;
use crate::{Error, Transport};
use balance::balance;
pub use result::{Flow, Overload, Share};

/// Starting prices that are worth this many times the cost drown it in their rounding error.
const DROWNING_RATIO: f64 = 1e4;

impl Transport {
    /// The cheapest flow, in which a client may be split between sites, and its prices.
    ///
    /// If all demands above 0 are equal, capacities are rounded down to whole clients and no
    /// client is split. `prices` is empty, or holds a guess of each site's price: any guess gives
    /// the optimal cost, and a near one gives it sooner. The time is linear in the options, plus
    /// a search among the sites for each client that must move.
    ///
    /// Fails with [`Error::Overloaded`] if the options admit no flow.
    pub fn flow(&self, prices: &[f64]) -> Result<Flow, Error> {
        self.check_prices(prices)?;
        solve(self, &self.capacities_in(self.common_demand()), prices)
    }
}

/// `capacities` are finite, and multiples of the demand if that is the same for all clients.
pub(crate) fn solve(
    transport: &Transport,
    capacities: &[f64],
    start: &[f64],
) -> Result<Flow, Error> {
    let least = start.iter().copied().fold(MAX_AMOUNT, f64::min);
    let mut prices: Vec<_> = start.iter().map(|price| price.min(MAX_AMOUNT) - least).collect();
    prices.resize(capacities.len(), 0.0);
    let worth = prices.iter().copied().fold(0.0, f64::max) * transport.total_demand();
    if worth > MAX_AMOUNT || (transport.total_demand() == 0.0 && !start.is_empty()) {
        return solve(transport, capacities, &[]);
    }

    let mut placement = coarse::place(transport, capacities, &mut prices);
    let sites = balance(transport, capacities, &mut placement, &mut prices);
    let least = prices.iter().copied().fold(f64::INFINITY, f64::min);
    prices.iter_mut().for_each(|price| *price -= least);
    if !sites.is_empty() {
        let excess = sites.iter().map(|&site| placement.load(site) - capacities[site]).sum();
        return Err(Error::Overloaded(Overload { sites, excess, prices }));
    }
    let flow = placement.into_flow(transport, prices);
    if worth > DROWNING_RATIO * flow.cost.abs() {
        drop(flow);
        return solve(transport, capacities, &[]);
    }
    Ok(flow)
}
