use std::collections::BinaryHeap;

use super::placement::Placement;
use crate::Transport;
use crate::shortlist::{Candidate, Shortlists};

/// Indexes an arc's tail, and a site's outgoing arcs.
pub(super) const OUT: usize = 0;
/// Indexes an arc's head, and a site's incoming arcs.
pub(super) const IN: usize = 1;
pub(super) const NO_ARC: u32 = u32::MAX;

/// A site with this few clients is scanned again sooner than it keeps runners-up.
const FEW_CLIENTS: usize = 24;

/// The graph of sites. An arc is the cheapest way to move demand from one site to another.
///
/// A site gets its outgoing arcs when it is first opened. They remember only the clients nearest
/// the boundary, and the site is scanned again when those run out.
pub(super) struct Network<'a> {
    transport: &'a Transport,
    pub(super) placement: &'a mut Placement,
    pub(super) arcs: Vec<Arc>,
    /// The heads of each site's two linked lists of arcs.
    first: Vec<[u32; 2]>,
    backlogs: Vec<Backlog>,
    /// Each site's clients, among some that have left since its last scan.
    members: Vec<Vec<u32>>,
    /// How many runners-up each site's arcs keep, once it is open.
    depths: Vec<Option<usize>>,
    shortlists: Shortlists,
    /// The arc from the site at hand to each other site. Other entries are left over.
    arc_to: Vec<u32>,
}

#[derive(Clone, Copy)]
pub(super) struct Arc {
    /// Of infinite cost while no client can make this move.
    pub(super) best: Candidate,
    pub(super) ends: [u32; 2],
    next: [u32; 2],
}

/// An arc's runners-up, among some that have left. Those left out cost at least `floor`.
struct Backlog {
    waiting: BinaryHeap<Candidate>,
    floor: f64,
}

impl<'a> Network<'a> {
    pub(super) fn new(transport: &'a Transport, placement: &'a mut Placement) -> Self {
        let sites = transport.site_count();
        Self {
            transport,
            members: transport.members(placement.sites()),
            placement,
            arcs: Vec::new(),
            first: vec![[NO_ARC; 2]; sites],
            backlogs: Vec::new(),
            depths: vec![None; sites],
            shortlists: Shortlists::new(sites),
            arc_to: vec![NO_ARC; sites],
        }
    }

    /// Gives `site` its outgoing arcs, which stay up to date from then on.
    pub(super) fn open(&mut self, site: u32) {
        if self.depths[site as usize].is_none() {
            self.scan(site);
        }
    }

    pub(super) fn arcs_at(&self, site: u32, side: usize) -> impl Iterator<Item = (u32, &Arc)> {
        let mut next = self.first[site as usize][side];
        std::iter::from_fn(move || {
            let (index, arc) = (next, self.arcs.get(next as usize)?);
            next = arc.next[side];
            Some((index, arc))
        })
    }

    /// Moves up to `amount` of a client between two sites.
    pub(super) fn shift(&mut self, client: u32, [from, to]: [u32; 2], amount: f64) {
        let is_new = !self.placement.is_at(client, to);
        let demand = self.transport.demands()[client as usize];
        self.placement.shift(client, demand, [from, to], amount);
        if is_new {
            self.arrive(client, to);
        }
        if !self.placement.is_at(client, from) {
            self.depart(client, from);
        }
    }

    fn arrive(&mut self, client: u32, site: u32) {
        self.members[site as usize].push(client);
        let Some(depth) = self.depths[site as usize] else { return };
        self.index_arcs(site);
        for (target, cost) in self.transport.moves(client as usize, site) {
            let arc = self.arc_between(site, target);
            let (best, backlog) = (&mut self.arcs[arc].best, &mut self.backlogs[arc]);
            let mut loser = Candidate { cost, client };
            if loser.cost < best.cost {
                std::mem::swap(&mut loser, best);
            }
            match depth {
                _ if loser.cost >= backlog.floor => {}
                0 => backlog.floor = loser.cost,
                _ => backlog.waiting.push(loser),
            }
        }
    }

    fn depart(&mut self, client: u32, site: u32) {
        let mut next = self.first[site as usize][OUT];
        while let Some(arc) = self.arcs.get_mut(next as usize) {
            if arc.best.client == client {
                let backlog = &mut self.backlogs[next as usize];
                let successor = std::iter::from_fn(|| backlog.waiting.pop())
                    .find(|candidate| self.placement.is_at(candidate.client, site));
                if successor.is_none() && backlog.floor < f64::INFINITY {
                    return self.scan(site);
                }
                arc.best = successor.unwrap_or(Candidate::NONE);
            }
            next = arc.next[OUT];
        }
    }

    fn scan(&mut self, site: u32) {
        let mut members = std::mem::take(&mut self.members[site as usize]);
        members.retain(|&client| self.placement.is_at(client, site));
        // A client that left and came back is listed twice.
        members.sort();
        members.dedup();
        let depth = match self.depths[site as usize] {
            _ if members.len() <= FEW_CLIENTS => 0,
            None | Some(0) => 4 + members.len() / 128,
            Some(depth) => members.len().min(4 * depth),
        };
        self.depths[site as usize] = Some(depth);

        let mut next = self.first[site as usize][OUT];
        while let Some(arc) = self.arcs.get_mut(next as usize) {
            arc.best = Candidate::NONE;
            self.backlogs[next as usize] = Backlog::EMPTY;
            next = arc.next[OUT];
        }
        self.index_arcs(site);
        let mut shortlists = std::mem::replace(&mut self.shortlists, Shortlists::new(0));
        shortlists.scan(self.transport, site, &members, depth, |target, list| {
            let arc = self.arc_between(site, target);
            self.arcs[arc].best = list.best;
            self.backlogs[arc] = Backlog { waiting: list.rest.into(), floor: list.floor };
        });
        self.shortlists = shortlists;
        self.members[site as usize] = members;
    }

    fn index_arcs(&mut self, site: u32) {
        let mut next = self.first[site as usize][OUT];
        while let Some(arc) = self.arcs.get(next as usize) {
            self.arc_to[arc.ends[IN] as usize] = next;
            next = arc.next[OUT];
        }
    }

    /// Finds or adds an arc. The arcs of `from` must be the ones last indexed.
    fn arc_between(&mut self, from: u32, to: u32) -> usize {
        let known = self.arc_to[to as usize] as usize;
        if self.arcs.get(known).is_some_and(|arc| arc.ends[OUT] == from) {
            return known;
        }
        let index = self.arcs.len() as u32;
        let next = [(from, OUT), (to, IN)]
            .map(|(site, side)| std::mem::replace(&mut self.first[site as usize][side], index));
        self.arcs.push(Arc { best: Candidate::NONE, ends: [from, to], next });
        self.backlogs.push(Backlog::EMPTY);
        self.arc_to[to as usize] = index;
        index as usize
    }
}

impl Backlog {
    const EMPTY: Self = Self { waiting: BinaryHeap::new(), floor: f64::INFINITY };
}
