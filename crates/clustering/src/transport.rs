use std::ops::Range;

use crate::error::{Error, MAX_AMOUNT, check_amount, check_amounts, check_count, check_size};
use crate::numeric::{Sum, usable};

/// Sites with capacities, and clients that each list the sites they may use.
///
/// Both are numbered from 0. Memory is 12 bytes per client and 12 per option.
///
/// ```
/// use flp_clustering::Transport;
///
/// let mut transport = Transport::new([1.0, f64::INFINITY])?;
/// transport.add_client(1.0, [(0, 1.0), (1, 5.0)])?;
/// transport.add_client(1.0, [(0, 1.0), (1, 3.0)])?;
///
/// let flow = transport.flow(&[])?;
/// assert_eq!(flow.sites(), [0, 1]);
/// assert_eq!(flow.cost(), 4.0);
/// assert_eq!(flow.prices(), [2.0, 0.0]);
/// # Ok::<(), flp_clustering::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Transport {
    capacities: Vec<f64>,
    demands: Vec<f64>,
    /// Client i's options are at `starts[i]..starts[i + 1]` of `sites` and `costs`.
    starts: Vec<u32>,
    sites: Vec<u32>,
    costs: Vec<f64>,
    total_demand: f64,
    /// The least demand above 0.
    least_demand: f64,
    most_demand: f64,
}

impl Transport {
    /// Sites of these capacities, which may be infinite, and no clients yet.
    pub fn new(capacities: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let capacities = capacities.into();
        check_size("sites", capacities.len())?;
        check_amounts("capacity", &capacities, f64::INFINITY)?;
        Ok(Self::unchecked(capacities))
    }

    /// Makes room for this many more clients, and options in all.
    pub fn reserve(&mut self, clients: usize, options: usize) {
        // Only a hint: if it cannot be met, the arrays grow as they fill.
        let _ = self.demands.try_reserve(clients);
        let _ = self.starts.try_reserve(clients);
        let _ = self.sites.try_reserve(options);
        let _ = self.costs.try_reserve(options);
    }

    /// Adds a client. Each option is a site and the cost of serving the whole client there.
    ///
    /// A site that is listed twice counts at its lower cost. A client of demand 0 goes to its
    /// cheapest site. After an error the problem is as it was.
    #[inline]
    pub fn add_client(
        &mut self,
        demand: f64,
        options: impl IntoIterator<Item = (usize, f64)>,
    ) -> Result<(), Error> {
        let start = self.sites.len();
        if let Err(error) = self.push_options(demand, options) {
            self.sites.truncate(start);
            self.costs.truncate(start);
            return Err(error);
        }
        self.close_client(demand);
        Ok(())
    }

    /// The number of clients.
    pub fn client_count(&self) -> usize {
        self.demands.len()
    }

    /// The number of sites.
    pub fn site_count(&self) -> usize {
        self.capacities.len()
    }

    pub(crate) fn unchecked(capacities: Vec<f64>) -> Self {
        Self {
            capacities,
            demands: Vec::new(),
            starts: vec![0],
            sites: Vec::new(),
            costs: Vec::new(),
            total_demand: 0.0,
            least_demand: f64::INFINITY,
            most_demand: 0.0,
        }
    }

    pub(crate) fn add_unchecked(&mut self, demand: f64, options: impl Iterator<Item = (u32, f64)>) {
        for (site, cost) in options {
            self.sites.push(site);
            self.costs.push(cost);
        }
        self.close_client(demand);
    }

    /// Leaves `client` no option but `site`.
    pub(crate) fn pin(&mut self, client: usize, site: u32) {
        let (span, cost) = (self.span(client), self.cost(client, site));
        self.sites[span.clone()].fill(site);
        self.costs[span].fill(cost);
    }

    pub(crate) fn demands(&self) -> &[f64] {
        &self.demands
    }

    pub(crate) fn total_demand(&self) -> f64 {
        self.total_demand
    }

    pub(crate) fn least_demand(&self) -> f64 {
        self.least_demand
    }

    /// The demand of every client that has any, if they agree.
    pub(crate) fn common_demand(&self) -> Option<f64> {
        (self.least_demand == self.most_demand).then_some(self.most_demand)
    }

    #[inline]
    pub(crate) fn options(&self, client: usize) -> impl Iterator<Item = (u32, f64)> + Clone {
        let span = self.span(client);
        self.sites[span.clone()].iter().copied().zip(self.costs[span].iter().copied())
    }

    /// Infinite if `client` does not list `site`.
    #[inline]
    pub(crate) fn cost(&self, client: usize, site: u32) -> f64 {
        let lower =
            |least, (listed, cost)| if listed == site && cost < least { cost } else { least };
        self.options(client).fold(f64::INFINITY, lower)
    }

    /// Where `client` can go from `site`, and the extra cost per unit of its demand.
    #[inline]
    pub(crate) fn moves(&self, client: usize, site: u32) -> impl Iterator<Item = (u32, f64)> {
        let (here, demand) = (self.cost(client, site), self.demands[client]);
        self.options(client)
            .filter(move |&(target, _)| target != site)
            .map(move |(target, cost)| (target, (cost - here) / demand))
    }

    /// The clients with demand at each site, given each client's site.
    pub(crate) fn members(&self, sites: &[u32]) -> Vec<Vec<u32>> {
        let mut counts = vec![0; self.site_count()];
        sites.iter().for_each(|&site| counts[site as usize] += 1);
        let mut members: Vec<_> =
            counts.iter().map(|n| Vec::with_capacity(n + n / 32 + 4)).collect();
        for (client, (&site, &demand)) in sites.iter().zip(&self.demands).enumerate() {
            if demand > 0.0 {
                members[site as usize].push(client as u32);
            }
        }
        members
    }

    /// Each site's load, given each client's site.
    pub(crate) fn loads(&self, sites: &[u32]) -> Vec<f64> {
        let mut loads = vec![Sum::default(); self.site_count()];
        sites.iter().zip(&self.demands).for_each(|(&site, &d)| loads[site as usize].add(d));
        loads.into_iter().map(Sum::value).collect()
    }

    #[inline]
    fn span(&self, client: usize) -> Range<usize> {
        self.starts[client] as usize..self.starts[client + 1] as usize
    }

    #[inline]
    fn push_options(
        &mut self,
        demand: f64,
        options: impl IntoIterator<Item = (usize, f64)>,
    ) -> Result<(), Error> {
        let (client, count, start) = (self.client_count(), self.site_count(), self.sites.len());
        check_amount("demand", client, demand, MAX_AMOUNT)?;
        let limit = if demand > 0.0 { MAX_AMOUNT * demand.min(1.0) } else { MAX_AMOUNT };
        for (site, cost) in options {
            if site >= count {
                return Err(Error::NoSuchSite { client, site, count });
            }
            if !(-limit..=limit).contains(&cost) {
                return Err(Error::BadCost { client, cost, demand });
            }
            self.sites.push(site as u32);
            self.costs.push(cost);
        }
        if self.sites.len() == start {
            return Err(Error::NoOptions { client });
        }
        check_size("options", self.sites.len())
    }

    #[inline]
    fn close_client(&mut self, demand: f64) {
        self.starts.push(self.sites.len() as u32);
        self.demands.push(demand);
        self.total_demand += demand;
        if demand > 0.0 {
            self.least_demand = self.least_demand.min(demand);
            self.most_demand = self.most_demand.max(demand);
        }
    }

    pub(crate) fn check_prices(&self, prices: &[f64]) -> Result<(), Error> {
        if !prices.is_empty() {
            check_count("prices", self.site_count(), prices.len())?;
        }
        check_amounts("price", prices, f64::INFINITY)
    }

    /// The greatest common divisor of the demands, if they are whole numbers.
    pub(crate) fn common_divisor(&self) -> Option<f64> {
        let mut divisor = 0;
        for &demand in &self.demands {
            let mut whole = demand as u64;
            if whole as f64 != demand || whole == u64::MAX {
                return None;
            }
            while whole != 0 && divisor != 1 {
                (divisor, whole) = (whole, divisor % whole);
            }
        }
        (divisor > 0).then_some(divisor as f64)
    }

    /// Finite capacities that admit the same loads, if those come in multiples of `unit`.
    pub(crate) fn capacities_in(&self, unit: Option<f64>) -> Vec<f64> {
        let finite = self.capacities.iter().map(|capacity| capacity.min(2.0 * self.total_demand));
        finite.map(|capacity| unit.map_or(capacity, |unit| usable(capacity, unit))).collect()
    }
}
