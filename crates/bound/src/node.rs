//! One node of branch and bound: climb, fix sites by their reduced costs, and split.

use flp_model::{Column, Table};

use crate::ascent::{Ascent, Leg};
use crate::choice::Openings;
use crate::gains::Sites;
use crate::matrix::Solution;
use crate::residual::Residual;

const STEPS_PER_LEG: usize = 40;

/// Another leg is worth while if the last one left this share of the gap, or of the free sites.
const GAP_LEFT: f64 = 0.85;
const SITES_LEFT: f64 = 0.8;

/// The solutions that have all of `open` and the rest of their sites among `free`.
#[derive(Clone)]
pub(crate) struct Node {
    pub(crate) bound: f64,
    open: Vec<usize>,
    free: Vec<usize>,
    /// Per free site, its value in an approximate solution of the linear relaxation.
    usage: Vec<f64>,
    ascent: Ascent,
}

/// What the nodes of one batch share.
pub(crate) struct Context<'a> {
    pub(crate) problem: &'a Residual<'a>,
    pub(crate) matrix: &'a Table<'a>,
    /// The best solution's cost.
    pub(crate) cost: f64,
    /// A bound above this rules out a better solution.
    pub(crate) cutoff: f64,
}

pub(crate) struct Explored {
    pub(crate) children: Vec<Node>,
    pub(crate) solution: Option<Solution>,
}

impl Node {
    pub(crate) fn root(sites: usize, ascent: Ascent, bound: f64) -> Self {
        Self {
            bound,
            open: Vec::new(),
            free: (0..sites).collect(),
            usage: vec![0.0; sites],
            ascent,
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        8 * (self.open.len() + 2 * self.free.len() + 3 * self.ascent.multipliers.len())
    }

    /// Tightens the node for as long as that pays, and splits what is left of it. With `search`,
    /// a swap search starts from its best guess.
    pub(crate) fn explore(
        mut self,
        context: &Context<'_>,
        search: bool,
        table: &mut Vec<Column<'static>>,
    ) -> Explored {
        let Context { problem, matrix, .. } = *context;
        let mut solution: Option<Solution> = None;
        let mut offer = |found: Solution| {
            if found.cost < solution.as_ref().map_or(context.cost, |best| best.cost) {
                solution = Some(found);
            }
        };
        self.ascent.restart(1.0);
        let mut last_gap = f64::INFINITY;
        let mut worth_more = true;
        let children = loop {
            let Some(count) = problem.openings.count.checked_sub(self.open.len()) else {
                break Vec::new();
            };
            let openings = Openings { count, ..problem.openings };
            let needed = if openings.is_free { 0 } else { count };
            if self.bound > context.cutoff || self.free.len() < needed {
                break Vec::new();
            } else if count == 0 || self.free.len() == needed {
                offer(Solution::new(matrix, [&self.open[..], &self.free[..needed]].concat()));
                break Vec::new();
            } else if !worth_more || (problem.stop)() {
                let guess = self.guess(openings);
                offer(if search {
                    Solution::improved(problem, matrix, guess, &self.free)
                } else {
                    Solution::new(matrix, guess)
                });
                break self.split();
            }
            let sites = self.free.len();
            let (reached, chosen) = self.tighten(context, openings, table);
            offer(Solution::new(matrix, chosen));
            let gap = context.cutoff - reached;
            worth_more =
                gap < GAP_LEFT * last_gap || (self.free.len() as f64) < SITES_LEFT * sites as f64;
            last_gap = gap;
        };
        Explored { children, solution }
    }

    /// Climbs one leg and fixes sites. Returns the leg's bound and the sites that gave it.
    fn tighten(
        &mut self,
        context: &Context<'_>,
        openings: Openings,
        table: &mut Vec<Column<'static>>,
    ) -> (f64, Vec<usize>) {
        let Context { problem, matrix, cost, cutoff } = *context;
        self.ascent.lift_ceilings(problem, &matrix.least_costs(self.open.iter().copied()));
        table.resize_with(table.len().max(self.free.len()), Column::default);
        let table = &mut table[..self.free.len()];
        for (column, &site) in table.iter_mut().zip(&self.free) {
            let costs = matrix.columns[site].as_dense().unwrap_or_default();
            column.set_tiles_below(costs, &self.ascent.ceilings);
        }
        let (sites, steps, stop) = (&Sites::new(table), STEPS_PER_LEG, problem.stop);
        let costs: Vec<f64> =
            self.free.iter().filter_map(|&site| matrix.opening_costs.get(site)).copied().collect();
        let (opening_costs, settled) = (&costs[..], matrix.cost_to_open(&self.open));
        let leg = Leg {
            sites,
            forced: &[],
            openings,
            opening_costs,
            settled,
            target: cost,
            cutoff,
            steps,
            stop,
        };
        let (mut cannot_open, mut cannot_close) =
            (vec![false; table.len()], vec![false; table.len()]);
        let best = self.ascent.climb(&leg, &mut self.usage, |relaxed| {
            let gap = cutoff - relaxed.bound;
            for site in 0..table.len() {
                cannot_open[site] |= relaxed.choice.loss_if_open(site) > gap;
                cannot_close[site] |= relaxed.choice.loss_if_closed(site) > gap;
            }
        });
        let chosen = best
            .choice
            .chosen()
            .map(|site| self.free[site])
            .chain(self.open.iter().copied())
            .collect();
        self.bound = self.bound.max(best.bound);
        if cannot_open.iter().zip(&cannot_close).any(|(a, b)| a & b) {
            self.bound = f64::INFINITY;
        }
        self.open.extend(
            (0..table.len()).filter(|&site| cannot_close[site]).map(|site| self.free[site]),
        );
        self.keep_free(|site| !cannot_open[site] && !cannot_close[site]);
        (best.bound, chosen)
    }

    fn keep_free(&mut self, keep: impl Fn(usize) -> bool) {
        let kept = (0..self.free.len()).filter(|&site| keep(site));
        (self.free, self.usage) = kept.map(|site| (self.free[site], self.usage[site])).unzip();
    }

    /// The open sites and the most used free ones.
    fn guess(&self, Openings { count, is_free }: Openings) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.free.len()).collect();
        let used = || self.usage.iter().sum::<f64>().round() as usize;
        let count = if is_free { used().min(count).min(order.len() - 1) } else { count };
        order.select_nth_unstable_by(count, |&a, &b| self.usage[b].total_cmp(&self.usage[a]));
        order[..count]
            .iter()
            .map(|&site| self.free[site])
            .chain(self.open.iter().copied())
            .collect()
    }

    /// Closes and opens the site that the relaxation is least sure of.
    fn split(mut self) -> Vec<Self> {
        let certainty = |&site: &usize| (self.usage[site] - 0.5).abs();
        let doubtful =
            (0..self.free.len()).min_by(|a, b| certainty(a).total_cmp(&certainty(b))).unwrap_or(0);
        let site = self.free[doubtful];
        self.keep_free(|other| other != doubtful);
        let mut with_site = self.clone();
        with_site.open.push(site);
        vec![self, with_site]
    }
}
