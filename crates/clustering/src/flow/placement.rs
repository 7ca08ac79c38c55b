use crate::numeric::Sum;
use crate::{Flow, Share, Transport};

/// Costs that differ by less than this, relatively, differ by rounding alone.
pub(super) const TIE: f64 = 1e-13;

/// Marks an entry of `Placement::sites` as an index into `Placement::splits`.
const SPLIT: u32 = 1 << 31;

/// Where each client's demand is.
pub(super) struct Placement {
    sites: Vec<u32>,
    /// The shares of one split client each, or none.
    splits: Vec<Vec<Share>>,
    vacant_splits: Vec<u32>,
    loads: Vec<Sum>,
}

impl Placement {
    /// Puts each client, whole, where it is best off at these prices.
    pub(super) fn new(transport: &Transport, capacities: &[f64], prices: &[f64]) -> Self {
        let mut loads = vec![Sum::default(); prices.len()];
        let mut sites = Vec::with_capacity(transport.client_count());
        let mut tied = Vec::new();
        let offers = |client, demand: f64| {
            let priced = move |(site, cost)| (site, cost + demand * prices[site as usize]);
            transport.options(client).map(priced)
        };
        for (client, &demand) in transport.demands().iter().enumerate() {
            let (mut best, mut least, mut second) = (0, f64::INFINITY, f64::INFINITY);
            for (site, value) in offers(client, demand) {
                let loser = if value < least { least } else { value };
                second = if loser < second { loser } else { second };
                best = if value < least { site } else { best };
                least = if value < least { value } else { least };
            }
            sites.push(best);
            let limit = least + TIE * least.abs();
            if second <= limit {
                tied.push((client, limit));
            } else {
                loads[best as usize].add(demand);
            }
        }
        // Optimal prices leave many clients indifferent. They fill the gaps that the others left.
        for (client, limit) in tied {
            let demand = transport.demands()[client];
            let need = |site: u32| {
                let room = capacities[site as usize] - loads[site as usize].value();
                (room > 0.0 && prices[site as usize] > 0.0, room)
            };
            for (site, value) in offers(client, demand) {
                if value <= limit && need(site) > need(sites[client]) {
                    sites[client] = site;
                }
            }
            loads[sites[client] as usize].add(demand);
        }
        Self { sites, splits: Vec::new(), vacant_splits: Vec::new(), loads }
    }

    /// Each client's site, as long as none is split.
    pub(super) fn sites(&self) -> &[u32] {
        &self.sites
    }

    pub(super) fn load(&self, site: usize) -> f64 {
        self.loads[site].value()
    }

    pub(super) fn is_split(&self, client: u32) -> bool {
        self.sites[client as usize] >= SPLIT
    }

    pub(super) fn is_at(&self, client: u32, site: u32) -> bool {
        self.sites[client as usize] == site || self.split_share(client, site) > 0.0
    }

    /// How much of a client of this demand is at `site`.
    pub(super) fn share(&self, client: u32, demand: f64, site: u32) -> f64 {
        if self.sites[client as usize] == site { demand } else { self.split_share(client, site) }
    }

    /// Changes a client's share of `site`.
    fn set_share(&mut self, split: usize, client: u32, site: u32, amount: f64) {
        let (client, site) = (client as usize, site as usize);
        let shares = &mut self.splits[split];
        if let Some(index) = shares.iter().position(|share| share.site == site) {
            self.loads[site].add(-shares.swap_remove(index).amount);
        }
        if amount > 0.0 {
            shares.push(Share { client, site, amount });
            self.loads[site].add(amount);
        }
    }

    /// Moves `amount` of a client, or its whole share if only a sliver would stay.
    pub(super) fn shift(&mut self, client: u32, demand: f64, [from, to]: [u32; 2], amount: f64) {
        let held = self.share(client, demand, from);
        let amount = if amount >= held * (1.0 - TIE) { held } else { amount };
        if !self.is_split(client) {
            if amount == held {
                self.sites[client as usize] = to;
                self.loads[from as usize].add(-amount);
                self.loads[to as usize].add(amount);
                return;
            }
            let split = self.vacant_splits.pop().unwrap_or_else(|| {
                self.splits.push(Vec::new());
                self.splits.len() as u32 - 1
            });
            let whole = Share { client: client as usize, site: from as usize, amount: demand };
            self.splits[split as usize].push(whole);
            self.sites[client as usize] = SPLIT | split;
        }
        let split = (self.sites[client as usize] - SPLIT) as usize;
        self.set_share(split, client, from, held - amount);
        self.set_share(split, client, to, self.split_share(client, to) + amount);
        if self.splits[split].len() == 1 {
            self.set_share(split, client, to, 0.0);
            self.loads[to as usize].add(demand);
            self.sites[client as usize] = to;
            self.vacant_splits.push(split as u32);
        }
    }

    pub(super) fn into_flow(mut self, transport: &Transport, prices: Vec<f64>) -> Flow {
        let whole = self.sites.iter().enumerate().filter(|&(_, &site)| site < SPLIT);
        let mut cost: f64 = whole.map(|(client, &site)| transport.cost(client, site)).sum();
        for shares in &self.splits {
            if let Some(most) = shares.iter().max_by(|a, b| a.amount.total_cmp(&b.amount)) {
                self.sites[most.client] = most.site as u32;
            }
        }
        let mut splits = self.splits.concat();
        splits.sort_unstable_by_key(|share| (share.client, share.site));
        for &Share { client, site, amount } in &splits {
            cost += transport.cost(client, site as u32) * (amount / transport.demands()[client]);
        }
        let loads = self.loads.into_iter().map(|load| load.value().max(0.0)).collect();
        Flow { sites: self.sites, splits, loads, prices, cost: cost + 0.0 }
    }

    fn split_share(&self, client: u32, site: u32) -> f64 {
        let Some(split) = self.sites[client as usize].checked_sub(SPLIT) else { return 0.0 };
        let mut shares = self.splits[split as usize].iter();
        shares.find(|share| share.site == site as usize).map_or(0.0, |share| share.amount)
    }
}
