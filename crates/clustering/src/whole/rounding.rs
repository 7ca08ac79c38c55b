//! From a flow to the start of a local search.

use crate::numeric::load_limit;
use crate::shortlist::Shortlists;
use crate::{Flow, Share, Transport, flow};

/// A client with this many times the mean demand displaces more than a local search moves well.
const HEAVY: f64 = 4.0;
const MAX_PINNING_ROUNDS: usize = 8;

/// Sends heavy split clients whole to one site, and lets the flow make way for them.
pub(super) fn pin_heavy_clients(
    transport: &Transport,
    capacities: &[f64],
    flow: &Flow,
) -> Option<Flow> {
    let demands = transport.demands();
    let heavy = HEAVY * transport.total_demand() / demands.len() as f64;
    let mut room: Vec<_> = capacities.iter().copied().map(load_limit).collect();
    let (mut pinned, mut latest) = (None, None);
    for _ in 0..MAX_PINNING_ROUNDS {
        let flow = latest.as_ref().unwrap_or(flow);
        let mut clients: Vec<&[Share]> =
            flow.splits.chunk_by(|a, b| a.client == b.client).collect();
        clients.retain(|shares| demands[shares[0].client] > heavy);
        clients.sort_by(|a, b| demands[b[0].client].total_cmp(&demands[a[0].client]));
        let mut has_changed = false;
        for shares in clients {
            let client = shares[0].client;
            let fitting = shares.iter().filter(|share| demands[client] <= room[share.site]);
            if let Some(most) = fitting.max_by(|a, b| a.amount.total_cmp(&b.amount)) {
                room[most.site] -= demands[client];
                pinned.get_or_insert_with(|| transport.clone()).pin(client, most.site as u32);
                has_changed = true;
            }
        }
        let Some(pinned) = pinned.as_ref().filter(|_| has_changed) else { break };
        let Ok(next) = flow::solve(pinned, capacities, &flow.prices) else { break };
        latest = Some(next);
    }
    latest
}

/// The split clients, and about `depth` of the cheapest to move from each site to each other.
pub(super) fn near_boundaries(transport: &Transport, flow: &Flow, depth: usize) -> Vec<u32> {
    if transport.client_count() <= 4 * depth * transport.site_count() {
        return (0..transport.client_count() as u32).collect();
    }
    let mut clients: Vec<_> = flow.splits.iter().map(|share| share.client as u32).collect();
    let mut shortlists = Shortlists::new(transport.site_count());
    for (site, members) in transport.members(&flow.sites).iter().enumerate() {
        shortlists.scan(transport, site as u32, members, depth, |_, mut list| {
            list.rest.sort_unstable();
            let nearest = list.rest.iter().rev().take(depth).chain([&list.best]);
            clients.extend(nearest.map(|candidate| candidate.client));
        });
    }
    clients.sort_unstable();
    clients.dedup();
    clients
}
