use std::collections::VecDeque;

use super::contest::Contest;
use crate::numeric::Noise;

/// How often fines may rise before a kick is given up.
const ROUNDS_PER_KICK: usize = 30;
/// Fines are scaled down when one has grown by this factor.
const MAX_FINE_GROWTH: f64 = 1e30;

/// Shifts, swaps and ejection chains, with overloads allowed but fined.
///
/// A site's fine rises for as long as it stays overloaded, which drives the excess towards room.
/// Adaptive penalties for this problem are due to Yagiura, Ibaraki and Glover (2004).
pub(super) struct LocalSearch<'a> {
    contest: &'a Contest<'a>,
    picks: Vec<usize>,
    members: Vec<Vec<usize>>,
    room: Vec<f64>,
    /// Per unit of overload.
    fines: Vec<f64>,
    base_fine: f64,
    /// Is added to any overload, so that a tiny one is worth removing.
    surcharge: f64,
    /// The sites whose fines have risen.
    fined: Vec<usize>,
    /// The sites whose moves need another look.
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    /// The picks that were given up since the last accepted state.
    journal: Vec<usize>,
    /// How much the cost has risen since then.
    change: f64,
    /// The client that was kicked, and may not go back yet.
    locked: Option<usize>,
    /// While one site's moves are looked at: the ways to make room at the `listed` sites.
    ejections: Vec<Vec<Ejection>>,
    listed: Vec<usize>,
    work: usize,
    noise: Noise,
}

/// Where a client can go to make room for a newcomer.
#[derive(Clone, Copy)]
struct Ejection {
    demand: f64,
    /// To the newcomer's site. The gain leaves out that site's penalty.
    swap: Exit,
    /// To the best third site.
    onward: Exit,
}

#[derive(Clone, Copy)]
struct Exit {
    gain: f64,
    pick: usize,
}

/// One or two clients' new picks.
#[derive(Clone, Copy, Default)]
struct Move {
    gain: f64,
    picks: [Option<usize>; 2],
}

impl<'a> LocalSearch<'a> {
    /// Starts with each client at its entry of `sites`, if it may be there.
    pub(super) fn new(contest: &'a Contest<'a>, sites: &[u32]) -> Self {
        let site_count = contest.room.len();
        let mean_demand = contest.demands.iter().sum::<f64>() / contest.demands.len() as f64;
        let base_fine = 0.25 * typical_regret(contest) / mean_demand;
        let mut search = Self {
            contest,
            picks: Vec::new(),
            members: vec![Vec::new(); site_count],
            room: contest.room.clone(),
            fines: vec![base_fine; site_count],
            base_fine,
            surcharge: 0.05 * mean_demand,
            fined: Vec::new(),
            queue: (0..site_count).collect(),
            is_queued: vec![true; site_count],
            journal: Vec::new(),
            change: 0.0,
            locked: None,
            ejections: vec![Vec::new(); site_count],
            listed: Vec::new(),
            work: 0,
            noise: Noise(0),
        };
        for (client, &original) in contest.clients.iter().enumerate() {
            let is_there = |&pick: &usize| contest.choices[pick].site == sites[original as usize];
            let own = contest.picks_of(client);
            let pick = own.clone().find(is_there).unwrap_or(own.start);
            let site = contest.choices[pick].site as usize;
            search.picks.push(pick);
            search.members[site].push(client);
            search.room[site] -= contest.demands[client];
        }
        search
    }

    pub(super) fn picks(&self) -> &[usize] {
        &self.picks
    }

    /// Looks for a local optimum without overloads.
    pub(super) fn repair(&mut self, work: usize) -> bool {
        self.settle(usize::MAX, self.work + work)
    }

    /// Forces random moves on a repaired state, and keeps what settles at no higher cost.
    pub(super) fn explore(&mut self, kicks: usize, work: usize) {
        let (contest, deadline) = (self.contest, self.work + work);
        for _ in 0..kicks.min(4 * contest.choices.len()) {
            if self.work >= deadline {
                break;
            }
            let Some(pick) = self.choose_kick() else { continue };
            self.journal.clear();
            self.fined.drain(..).for_each(|site| self.fines[site] = self.base_fine);
            self.locked = Some(contest.choices[pick].client as usize);
            self.change = 0.0;
            self.apply(pick);
            if !self.settle(ROUNDS_PER_KICK, deadline) || self.change > 0.0 {
                self.undo();
            }
        }
    }

    /// The least regrettable of a few random moves.
    fn choose_kick(&mut self) -> Option<usize> {
        let choices = &self.contest.choices;
        let tries = choices.len() / self.picks.len() + 2;
        let drawn = (0..tries).map(|_| self.noise.below(choices.len()));
        drawn
            .filter(|&pick| self.picks[choices[pick].client as usize] != pick)
            .min_by(|&a, &b| choices[a].regret.total_cmp(&choices[b].regret))
    }

    fn undo(&mut self) {
        while let Some(pick) = self.journal.pop() {
            self.place(pick);
        }
        self.queue.drain(..).for_each(|site| self.is_queued[site] = false);
    }

    /// Descends and raises fines in turn. Says whether that ended without an overload.
    fn settle(&mut self, rounds: usize, deadline: usize) -> bool {
        let mut overloaded = Vec::new();
        for _ in 0..rounds {
            while let Some(site) = self.queue.pop_front() {
                self.is_queued[site] = false;
                if self.work >= deadline {
                    return self.room.iter().all(|&room| room >= 0.0);
                }
                let best = self.best_move(site);
                best.picks.into_iter().flatten().for_each(|pick| self.apply(pick));
                overloaded.push(site);
            }
            overloaded.retain(|&site| self.room[site] < 0.0);
            if overloaded.is_empty() {
                return true;
            }
            overloaded.drain(..).for_each(|site| self.raise_fine(site));
        }
        false
    }

    fn raise_fine(&mut self, site: usize) {
        if self.is_queued[site] {
            return;
        }
        if self.fines[site] == self.base_fine {
            self.fined.push(site);
        }
        // Uneven steps break cycles.
        self.fines[site] *= 1.1 + 0.8 * self.noise.fraction();
        if self.fines[site] > MAX_FINE_GROWTH * self.base_fine {
            self.fines.iter_mut().for_each(|fine| *fine = self.base_fine.max(*fine * 1e-6));
        }
        self.enqueue(site);
    }

    /// What a site adds to the objective with this much room, or overload if negative.
    fn penalty(&self, site: usize, room: f64) -> f64 {
        if room < 0.0 {
            self.fines[site] * (self.surcharge - room)
        } else {
            self.contest.prices[site] * room
        }
    }

    /// How much a site's penalty falls when it takes on `load`, less a margin for rounding.
    fn relief(&self, site: usize, load: f64) -> f64 {
        let room = self.room[site];
        self.penalty(site, room) * (1.0 - 1e-9) - self.penalty(site, room - load)
    }

    /// The best shift into or out of `site`, or chain of two moves that starts there.
    fn best_move(&mut self, site: usize) -> Move {
        let Contest { choices, demands, suitors, .. } = self.contest;
        let mut best = Move::default();
        self.work += 8 + suitors[site].len();
        for &pick in &suitors[site] {
            let client = choices[pick].client as usize;
            let (now, demand) = (choices[self.picks[client]], demands[client]);
            if self.locked == Some(client) {
                continue;
            }
            if self.picks[client] == pick {
                self.moves_out(client, &mut best);
            } else if self.room[site] > 0.0 {
                let gain = self.relief(site, demand) + self.relief(now.site as usize, -demand);
                best.consider(gain + now.regret - choices[pick].regret, [Some(pick), None]);
            }
        }
        self.listed.drain(..).for_each(|target| self.ejections[target].clear());
        best
    }

    /// Tries `client` at its other sites, alone or ejecting a client there.
    fn moves_out(&mut self, client: usize, best: &mut Move) {
        let Contest { choices, demands, .. } = self.contest;
        let (now, demand) = (choices[self.picks[client]], demands[client]);
        let home = now.site as usize;
        let (at_stake, left) = (self.penalty(home, self.room[home]), self.relief(home, -demand));
        for pick in self.contest.picks_of(client) {
            let (target, saved) = (choices[pick].site as usize, now.regret - choices[pick].regret);
            let hope = saved + at_stake + self.penalty(target, self.room[target]);
            self.work += 1;
            if target == home || hope <= best.gain {
                continue;
            }
            best.consider(saved + left + self.relief(target, demand), [Some(pick), None]);
            if self.ejections[target].is_empty() {
                self.list_ejections(target, home);
            }
            for &Ejection { demand: out, swap, onward } in &self.ejections[target] {
                let so_far = saved + self.relief(target, demand - out);
                let swapped = so_far + swap.gain + self.relief(home, out - demand);
                best.consider(swapped, [Some(pick), Some(swap.pick)]);
                best.consider(so_far + left + onward.gain, [Some(pick), Some(onward.pick)]);
            }
            self.work += self.ejections[target].len();
        }
    }

    fn list_ejections(&mut self, target: usize, home: usize) {
        let Contest { choices, demands, .. } = self.contest;
        self.listed.push(target);
        for &client in self.members[target].iter().filter(|&&client| self.locked != Some(client)) {
            let (own, demand) = (self.picks[client], demands[client]);
            let mut swap = Exit { gain: f64::NEG_INFINITY, pick: own };
            let mut onward = swap;
            for pick in self.contest.picks_of(client).filter(|&pick| pick != own) {
                let site = choices[pick].site as usize;
                let saved = choices[own].regret - choices[pick].regret;
                let gain = saved + self.relief(site, demand);
                if site == home {
                    swap = Exit { gain: saved, pick };
                } else if gain > onward.gain {
                    onward = Exit { gain, pick };
                }
                self.work += 1;
            }
            self.ejections[target].push(Ejection { demand, swap, onward });
        }
    }

    fn apply(&mut self, pick: usize) {
        let choices = &self.contest.choices;
        let previous = self.place(pick);
        self.change += choices[pick].cost - choices[previous].cost;
        if self.locked.is_some() {
            self.journal.push(previous);
        }
        self.enqueue(choices[previous].site as usize);
        self.enqueue(choices[pick].site as usize);
    }

    /// Returns the client's previous pick.
    fn place(&mut self, pick: usize) -> usize {
        let Contest { choices, demands, .. } = self.contest;
        let client = choices[pick].client as usize;
        let previous = std::mem::replace(&mut self.picks[client], pick);
        let [from, to] = [previous, pick].map(|pick| choices[pick].site as usize);
        self.members[from].retain(|&member| member != client);
        self.members[to].push(client);
        self.room[from] += demands[client];
        self.room[to] -= demands[client];
        previous
    }

    fn enqueue(&mut self, site: usize) {
        if !std::mem::replace(&mut self.is_queued[site], true) {
            self.queue.push_back(site);
        }
    }
}

impl Move {
    fn consider(&mut self, gain: f64, picks: [Option<usize>; 2]) {
        if gain > self.gain {
            *self = Self { gain, picks };
        }
    }
}

/// The median regret of a second choice: the scale of the costs that matter.
fn typical_regret(contest: &Contest) -> f64 {
    let seconds = (0..contest.clients.len()).filter_map(|client| {
        contest.choices[contest.picks_of(client)].iter().skip(1).find(|choice| choice.regret > 0.0)
    });
    let mut regrets: Vec<_> = seconds.map(|choice| choice.regret).collect();
    match regrets.len() {
        0 => 1.0,
        count => *regrets.select_nth_unstable_by(count / 2, f64::total_cmp).1,
    }
}
