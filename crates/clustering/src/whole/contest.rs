use std::ops::Range;

use crate::Transport;
use crate::numeric::Sum;

/// The clients that may still move, numbered anew, and the room that the others leave them.
pub(super) struct Contest<'a> {
    /// Their numbers in the whole problem, in rising order.
    pub(super) clients: Vec<u32>,
    pub(super) demands: Vec<f64>,
    /// Each client's choices in turn, by rising regret. A pick is an index into this.
    pub(super) choices: Vec<Choice>,
    starts: Vec<usize>,
    pub(super) room: Vec<f64>,
    pub(super) prices: &'a [f64],
    /// The picks that lead to each site.
    pub(super) suitors: Vec<Vec<usize>>,
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) client: u32,
    pub(super) site: u32,
    pub(super) cost: f64,
    /// How much worse than its best the client finds this site, at the flow's prices. An
    /// assignment costs what the flow does, plus its regrets, plus the price of its unused room.
    pub(super) regret: f64,
}

impl<'a> Contest<'a> {
    /// Leaves all but `clients` at `sites`. There is none if those already rule out a packing.
    pub(super) fn new(
        transport: &Transport,
        limits: &[f64],
        prices: &'a [f64],
        sites: &[u32],
        clients: Vec<u32>,
        max_regret: f64,
    ) -> Option<Self> {
        let mut staying = vec![Sum::default(); limits.len()];
        let mut movers = clients.iter().peekable();
        for (client, (&site, &demand)) in sites.iter().zip(transport.demands()).enumerate() {
            if movers.next_if_eq(&&(client as u32)).is_none() {
                staying[site as usize].add(demand);
            }
        }
        let room: Vec<_> = limits.iter().zip(staying).map(|(l, load)| l - load.value()).collect();
        if room.iter().any(|&room| room < 0.0) {
            return None;
        }

        let demands: Vec<_> = clients.iter().map(|&c| transport.demands()[c as usize]).collect();
        let (mut all, mut starts, mut own) = (Vec::new(), vec![0], Vec::new());
        for (index, (&client, &demand)) in clients.iter().zip(&demands).enumerate() {
            own.extend(choices(transport, prices, client as usize).filter(|choice| {
                choice.regret <= max_regret && demand <= room[choice.site as usize]
            }));
            if own.is_empty() {
                return None;
            }
            own.sort_by(|a, b| a.site.cmp(&b.site).then(a.cost.total_cmp(&b.cost)));
            own.dedup_by_key(|choice| choice.site);
            own.sort_by(|a, b| a.regret.total_cmp(&b.regret));
            all.extend(own.drain(..).map(|choice| Choice { client: index as u32, ..choice }));
            starts.push(all.len());
        }
        let mut suitors = vec![Vec::new(); limits.len()];
        all.iter().enumerate().for_each(|(pick, choice)| suitors[choice.site as usize].push(pick));
        Some(Self { clients, demands, choices: all, starts, room, prices, suitors })
    }

    pub(super) fn picks_of(&self, client: usize) -> Range<usize> {
        self.starts[client]..self.starts[client + 1]
    }

    /// `sites`, with the contest's clients moved to their picks.
    pub(super) fn merge(&self, picks: &[usize], sites: &[u32]) -> Vec<u32> {
        let mut sites = sites.to_vec();
        for (&client, &pick) in self.clients.iter().zip(picks) {
            sites[client as usize] = self.choices[pick].site;
        }
        sites
    }
}

/// A client's options with their regrets.
pub(super) fn choices(
    transport: &Transport,
    prices: &[f64],
    client: usize,
) -> impl Iterator<Item = Choice> {
    let demand = transport.demands()[client];
    let value = move |(site, cost): (u32, f64)| cost + demand * prices[site as usize];
    let least = transport.options(client).map(value).fold(f64::INFINITY, f64::min);
    transport.options(client).map(move |(site, cost)| Choice {
        client: client as u32,
        site,
        cost,
        regret: value((site, cost)) - least,
    })
}
