//! Min-cost flow by successive shortest paths on the graph of sites.
//!
//! Every client always sits where its cost plus the price of its demand is least. Prices change,
//! and clients move, until no site is overloaded and no site with a price has room.

mod balance;
mod coarse;
mod network;
mod placement;
mod search;

use crate::error::MAX_AMOUNT;
use crate::{Error, Transport};
use balance::balance;

/// Starting prices that are worth this many times the cost drown it in their rounding error.
const DROWNING_RATIO: f64 = 1e4;

/// An optimal flow from clients to sites, with the prices that prove it.
#[derive(Clone, Debug, PartialEq)]
pub struct Flow {
    pub(crate) sites: Vec<u32>,
    pub(crate) splits: Vec<Share>,
    pub(crate) loads: Vec<f64>,
    pub(crate) prices: Vec<f64>,
    pub(crate) cost: f64,
}

/// The part of a client's demand that one site serves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Share {
    /// Who is served.
    pub client: usize,
    /// Where.
    pub site: usize,
    /// How much, in units of demand.
    pub amount: f64,
}

/// Sites that cannot hold the clients who list no site but them: a Hall set.
#[derive(Clone, Debug, PartialEq)]
pub struct Overload {
    sites: Vec<usize>,
    excess: f64,
    prices: Vec<f64>,
}

impl Flow {
    /// Each client's site. For a split client, the one with its largest share.
    pub fn sites(&self) -> &[u32] {
        &self.sites
    }

    /// All the shares of the split clients, in order of client.
    pub fn splits(&self) -> &[Share] {
        &self.splits
    }

    /// The demand that each site serves.
    pub fn loads(&self) -> &[f64] {
        &self.loads
    }

    /// Each site's dual price per unit of demand: at least 0, and 0 where there is room.
    ///
    /// Each client is where `cost + demand * price` is least. The flow stays optimal when options
    /// are added, unless one of them beats that value.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// The total cost. A split client pays each site's cost in proportion to its share.
    pub fn cost(&self) -> f64 {
        self.cost
    }
}

impl Overload {
    /// The sites, in rising order. Some client confined to them needs an option elsewhere.
    pub fn sites(&self) -> &[usize] {
        &self.sites
    }

    /// How much demand must leave them. Everything else fits.
    pub fn excess(&self) -> f64 {
        self.excess
    }

    /// The prices reached, to start from after adding options.
    pub fn prices(&self) -> &[f64] {
        &self.prices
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
