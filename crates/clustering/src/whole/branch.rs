//! Branch and bound. The bound relaxes "each client is served once" with a multiplier per client,
//! which leaves a knapsack per site (Fisher, Jaikumar and Van Wassenhove, 1986).

use super::contest::Contest;
use super::knapsack::{Knapsack, Packing};
use crate::knapsack::Item;

const ROOT_ITERATIONS: usize = 300;
const NODE_ITERATIONS: usize = 25;

pub(super) struct Outcome {
    /// The best assignment found, if it beats the given cost.
    pub(super) picks: Option<Vec<usize>>,
    /// Whether nothing better exists.
    pub(super) is_complete: bool,
}

/// Searches depth first for the cheapest assignment below `to_beat`, until `work` is spent.
pub(super) fn run(contest: &Contest, to_beat: Option<f64>, work: usize) -> Outcome {
    let clients = 0..contest.clients.len();
    let dearest = |client| {
        let choices = contest.choices[contest.picks_of(client)].iter();
        choices.map(|choice| choice.cost.abs()).fold(0.0, f64::max)
    };
    let ceiling = 2.0 * clients.clone().map(dearest).sum::<f64>();
    let mut tree = Tree {
        contest,
        to_beat: to_beat.unwrap_or(if ceiling > 0.0 { ceiling } else { 1.0 }),
        has_whole_costs: contest.choices.iter().all(|choice| choice.cost.fract() == 0.0),
        best: None,
        work_left: work,
        knapsack: Knapsack::default(),
    };
    let flow_dual = |client: usize| {
        let first = contest.choices[contest.picks_of(client).start];
        first.cost + contest.demands[client] * contest.prices[first.site as usize]
    };
    let is_allowed = vec![true; contest.choices.len()];
    let mut stack = vec![Node { is_allowed, multipliers: clients.map(flow_dual).collect() }];
    let mut iterations = ROOT_ITERATIONS;
    while let Some(mut node) = stack.pop() {
        if tree.work_left == 0 {
            return Outcome { picks: tree.best, is_complete: false };
        }
        if let Some(pick) = tree.bound(&mut node, iterations) {
            let mut without = node.clone();
            without.is_allowed[pick] = false;
            let rivals = contest.picks_of(contest.choices[pick].client as usize);
            rivals.filter(|&rival| rival != pick).for_each(|rival| node.is_allowed[rival] = false);
            stack.extend([without, node]);
        }
        iterations = NODE_ITERATIONS;
    }
    Outcome { picks: tree.best, is_complete: true }
}

struct Tree<'a> {
    contest: &'a Contest<'a>,
    to_beat: f64,
    has_whole_costs: bool,
    best: Option<Vec<usize>>,
    work_left: usize,
    knapsack: Knapsack,
}

#[derive(Clone)]
struct Node {
    is_allowed: Vec<bool>,
    multipliers: Vec<f64>,
}

/// What a node leaves to decide, once the clients with one choice are placed.
struct Remainder {
    /// The pick of each placed client.
    picks: Vec<Option<usize>>,
    free: Vec<usize>,
    /// The free clients' allowed picks at each site.
    suitors: Vec<Vec<usize>>,
    room: Vec<f64>,
    cost: f64,
}

impl Tree<'_> {
    /// Raises the node's bound by subgradient steps. Unless that closes it, gives a pick to branch on.
    fn bound(&mut self, node: &mut Node, iterations: usize) -> Option<usize> {
        let Contest { choices, demands, .. } = self.contest;
        self.work_left = self.work_left.saturating_sub(choices.len());
        let rest = self.propagate(node)?;
        let mut multipliers = node.multipliers.clone();
        let mut usage = vec![0.0; choices.len()];
        let mut direction = vec![0.0; demands.len()];
        let mut unserved = vec![0.0; demands.len()];
        let mut packings = vec![Packing::default(); rest.room.len()];
        let mut packed = Vec::new();
        let (mut highest, mut step, mut stalls) = (f64::NEG_INFINITY, 1.0, 0);
        for iteration in 0..iterations {
            let bound = self.relax(node, &rest, &multipliers, &mut packings, &mut packed);
            rest.free.iter().for_each(|&client| unserved[client] = 1.0);
            for &pick in &packed {
                unserved[choices[pick].client as usize] -= 1.0;
                usage[pick] += (iteration + 1) as f64;
            }
            let is_assignment = rest.free.iter().all(|&client| unserved[client] == 0.0);
            if is_assignment {
                self.record(&rest, &packed);
            }
            if bound >= self.cutoff() || rest.free.is_empty() {
                return None;
            }
            self.exclude(node, &rest, &multipliers, &packings, self.cutoff() - bound);
            if bound > highest {
                (highest, stalls) = (bound, 0);
                node.multipliers.clone_from(&multipliers);
            } else {
                stalls += 1;
                if stalls > 1 + iterations / 20 {
                    (step, stalls) = (step * 0.6, 0);
                }
            }
            let mut norm = 0.0;
            for &client in &rest.free {
                direction[client] = unserved[client] + 0.6 * direction[client];
                norm += direction[client] * direction[client];
            }
            if is_assignment || norm < 1e-9 || self.work_left == 0 {
                break;
            }
            let length = step * (self.to_beat - bound) / norm;
            rest.free.iter().for_each(|&client| multipliers[client] += length * direction[client]);
        }
        self.most_contested(node, &rest, &usage)
    }

    /// Solves the knapsacks, and returns the bound that they give.
    fn relax(
        &mut self,
        node: &Node,
        rest: &Remainder,
        multipliers: &[f64],
        packings: &mut [Packing],
        packed: &mut Vec<usize>,
    ) -> f64 {
        let Contest { choices, demands, .. } = self.contest;
        let mut bound = rest.cost;
        // Multipliers can dwarf the costs, so their rounding error comes off the bound.
        rest.free.iter().for_each(|&c| bound += multipliers[c] - 1e-14 * multipliers[c].abs());
        packed.clear();
        for (site, suitors) in rest.suitors.iter().enumerate() {
            self.knapsack.items.clear();
            for &pick in suitors.iter().filter(|&&pick| node.is_allowed[pick]) {
                let client = choices[pick].client as usize;
                let profit = multipliers[client] - choices[pick].cost;
                if profit > 0.0 {
                    self.knapsack.items.push(Item::new(pick, demands[client], profit));
                }
            }
            packings[site] = self.knapsack.solve(rest.room[site]);
            bound -= packings[site].bound;
            packed.extend(self.knapsack.packed());
            self.work_left =
                self.work_left.saturating_sub(suitors.len() + 2 * packings[site].steps);
        }
        bound
    }

    /// Forbids the picks that would raise the bound by more than `gap`.
    fn exclude(
        &self,
        node: &mut Node,
        rest: &Remainder,
        multipliers: &[f64],
        packings: &[Packing],
        gap: f64,
    ) {
        let Contest { choices, demands, .. } = self.contest;
        for (suitors, packing) in rest.suitors.iter().zip(packings) {
            for &pick in suitors {
                let client = choices[pick].client as usize;
                let crowding =
                    packing.density * demands[client] + packing.bound - packing.fractional;
                if choices[pick].cost - multipliers[client] + crowding.max(0.0) > gap {
                    node.is_allowed[pick] = false;
                }
            }
        }
    }

    /// The favourite pick of the large client that the knapsacks agreed on least.
    fn most_contested(&self, node: &Node, rest: &Remainder, usage: &[f64]) -> Option<usize> {
        let full = usage.iter().copied().fold(1.0, f64::max);
        let mut best = (f64::NEG_INFINITY, None);
        for &client in &rest.free {
            let allowed = self.contest.picks_of(client).filter(|&pick| node.is_allowed[pick]);
            let favourite = allowed.clone().rev().max_by(|&a, &b| usage[a].total_cmp(&usage[b]))?;
            let doubt = 1.01 - usage[favourite] / full;
            let score =
                if allowed.count() > 1 { doubt * self.contest.demands[client] } else { -1.0 };
            if score > best.0 {
                best = (score, Some(favourite));
            }
        }
        best.1
    }

    /// Places the clients with one choice and forbids what no longer fits, until nothing changes.
    fn propagate(&self, node: &mut Node) -> Option<Remainder> {
        let Contest { choices, demands, .. } = self.contest;
        let mut rest = Remainder {
            picks: vec![None; demands.len()],
            free: (0..demands.len()).collect(),
            suitors: vec![Vec::new(); self.contest.room.len()],
            room: self.contest.room.clone(),
            cost: 0.0,
        };
        loop {
            let before = rest.free.len();
            for &client in &rest.free {
                let own = self.contest.picks_of(client);
                for pick in own.clone() {
                    node.is_allowed[pick] &=
                        demands[client] <= rest.room[choices[pick].site as usize];
                }
                let mut allowed = own.filter(|&pick| node.is_allowed[pick]);
                let first = allowed.next()?;
                if allowed.next().is_none() {
                    rest.picks[client] = Some(first);
                    rest.room[choices[first].site as usize] -= demands[client];
                    rest.cost += choices[first].cost;
                }
            }
            rest.free.retain(|&client| rest.picks[client].is_none());
            if rest.free.len() == before {
                break;
            }
        }
        let open = rest.free.iter().flat_map(|&client| self.contest.picks_of(client));
        for pick in open.filter(|&pick| node.is_allowed[pick]) {
            rest.suitors[choices[pick].site as usize].push(pick);
        }
        Some(rest)
    }

    fn record(&mut self, rest: &Remainder, packed: &[usize]) {
        let choices = &self.contest.choices;
        let cost = rest.cost + packed.iter().map(|&pick| choices[pick].cost).sum::<f64>();
        if cost < self.to_beat {
            // Picks are in order of client.
            let mut picks: Vec<_> = rest.picks.iter().flatten().chain(packed).copied().collect();
            picks.sort_unstable();
            (self.to_beat, self.best) = (cost, Some(picks));
        }
    }

    /// A node whose bound reaches this holds nothing better.
    fn cutoff(&self) -> f64 {
        let rounding = 1e-11 * self.to_beat.abs();
        self.to_beat - if self.has_whole_costs { rounding.max(0.999 - rounding) } else { rounding }
    }
}
