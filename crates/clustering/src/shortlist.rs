//! The few clients of a site that are cheapest to move to each other site.

use std::cmp::Ordering;

use crate::Transport;

/// Finds, in one pass over a site's clients, the cheapest ones to move to each other site.
pub(crate) struct Shortlists {
    by_target: Vec<Shortlist>,
    targets: Vec<u32>,
}

/// The cheapest candidates for one move between sites.
#[derive(Clone)]
pub(crate) struct Shortlist {
    pub(crate) best: Candidate,
    /// In no order. None costs more than `floor`.
    pub(crate) rest: Vec<Candidate>,
    /// No candidate that was left out costs less. Infinite if none was.
    pub(crate) floor: f64,
}

/// A client and what moving a unit of its demand adds to the cost. The cheapest is the greatest.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Candidate {
    pub(crate) cost: f64,
    pub(crate) client: u32,
}

impl Shortlists {
    pub(crate) fn new(site_count: usize) -> Self {
        Self { by_target: vec![Shortlist::EMPTY; site_count], targets: Vec::new() }
    }

    /// Hands `take` each target's list, which has at least `depth` runners-up if there are as many.
    pub(crate) fn scan(
        &mut self,
        transport: &Transport,
        site: u32,
        clients: &[u32],
        depth: usize,
        mut take: impl FnMut(u32, Shortlist),
    ) {
        for &client in clients {
            for (target, cost) in transport.moves(client as usize, site) {
                let list = &mut self.by_target[target as usize];
                if cost < list.floor {
                    if list.best == Candidate::NONE {
                        self.targets.push(target);
                    }
                    list.offer(Candidate { cost, client }, depth);
                }
            }
        }
        for target in self.targets.drain(..) {
            take(target, std::mem::replace(&mut self.by_target[target as usize], Shortlist::EMPTY));
        }
    }
}

impl Shortlist {
    const EMPTY: Self = Self { best: Candidate::NONE, rest: Vec::new(), floor: f64::INFINITY };

    fn offer(&mut self, mut candidate: Candidate, depth: usize) {
        if candidate.cost < self.best.cost {
            std::mem::swap(&mut candidate, &mut self.best);
        }
        if depth == 0 {
            self.floor = candidate.cost;
        } else if candidate != Candidate::NONE {
            self.rest.push(candidate);
            if self.rest.len() > 2 * depth {
                self.floor = self.rest.select_nth_unstable_by(depth, |a, b| b.cmp(a)).1.cost;
                self.rest.truncate(depth);
            }
        }
    }
}

impl Candidate {
    pub(crate) const NONE: Self = Self { cost: f64::INFINITY, client: u32::MAX };
}

impl Eq for Candidate {}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        other.cost.total_cmp(&self.cost)
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
