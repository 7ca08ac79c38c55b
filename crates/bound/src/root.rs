//! The bound for a whole problem, without a matrix.
//!
//! Each round climbs on a table of some *active* sites, and then prices every site with truncated
//! searches. Only that price is a bound. It also says which sites to activate next, and which no
//! solution cheaper than the start can have.

use flp_graph::Reach;
use flp_model::{Column, LANES};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::ascent::{Ascent, Leg, Relaxed, blocks, has_stalled};
use crate::choice::{Choice, Openings};
use crate::gains::Sites;
use crate::groups::group_candidates;
use crate::pairs::{Site, for_each_tile};
use crate::residual::{Residual, sample};
use crate::{Error, Progress};

/// How much work a bound may take. Counting work, not time, keeps the answer the same everywhere.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    /// The vertices that one pricing of all sites may visit, before candidates are grouped.
    pub(crate) visits_per_pricing: f64,
    /// The vertices that all searches may visit.
    pub(crate) visits: f64,
    /// A table of this many tiles is cheap enough to hold every site.
    pub(crate) small_table: f64,
    pub(crate) largest_table: f64,
    /// The tiles that all steps may read.
    pub(crate) reads: f64,
    pub(crate) rounds: usize,
}

impl Budget {
    pub(crate) const FULL: Self = Self {
        visits_per_pricing: 4e8,
        visits: 2e9,
        small_table: 1e5,
        largest_table: 1e7,
        reads: 3e9,
        rounds: 40,
    };
}

/// With fewer sites or groups than this per opening, a bound says too little.
const FEWEST_PER_OPENING: usize = 12;

const ACTIVE_PER_OPENING: usize = 48;
const STEPS_PER_ROUND: usize = 150;

/// An active site's rank counts only this much, so that the table changes slowly.
const ACTIVE_FAVOUR: f64 = 0.1;

/// Tiles have about this many lanes for each pair.
const TILE_WASTE: f64 = 1.5;

/// The best bound that was found.
pub(crate) struct Root {
    pub(crate) ascent: Ascent,
    /// Over `sites`.
    pub(crate) relaxed: Relaxed,
    /// All candidates, or those that a solution cheaper than the start may have, or groups.
    pub(crate) sites: Vec<Site>,
    pub(crate) grouped: bool,
}

/// `None` if the input is too large, or it was stopped before the first bound.
pub(crate) fn find_root(
    problem: &Residual<'_>,
    budget: Budget,
    progress: Progress<'_>,
) -> Result<Option<Root>, Error> {
    let Some(mut climb) = Climb::new(problem, budget)? else { return Ok(None) };
    let mut best: Option<Root> = None;
    let mut history = Vec::new();
    while history.len() < budget.rounds {
        let Some(relaxed) = climb.round()? else { break };
        let bound = relaxed.bound;
        climb.refocus(&relaxed, |sites, ascent, grouped| {
            if best.as_ref().is_none_or(|best| bound > best.relaxed.bound) {
                best = Some(Root {
                    ascent: ascent.clone(),
                    relaxed: relaxed.clone(),
                    sites: sites.to_vec(),
                    grouped,
                });
            }
        });
        let gap = problem.start_cost - bound;
        let gap = history.last().map_or(gap, |&earlier| gap.min(earlier));
        history.push(gap);
        progress(problem.settled + (problem.start_cost - gap).max(0.0));
        if has_stalled(&history) || bound > problem.cutoff() || climb.is_spent() {
            break;
        }
    }
    Ok(best)
}

struct Climb<'a> {
    problem: &'a Residual<'a>,
    /// What is left of it.
    budget: Budget,
    ascent: Ascent,
    fallbacks: Vec<f64>,
    sites: Vec<Site>,
    grouped: bool,
    /// Positions in `sites`, in order.
    active: Vec<usize>,
    visits_per_search: f64,
    tiles_per_site: f64,
    random: Xoshiro256PlusPlus,
}

impl<'a> Climb<'a> {
    fn new(problem: &'a Residual<'a>, budget: Budget) -> Result<Option<Self>, Error> {
        let (mut ascent, fallbacks) = (Ascent::from_start(problem), problem.fallbacks());
        ascent.lift_ceilings(problem, &fallbacks);
        let visits_per_search = mean_search_size(problem, &ascent.ceilings)?;
        let client_share = problem.clients.len() as f64 / problem.space.vertex_count() as f64;
        let tiles_per_site = 1.0 + TILE_WASTE * visits_per_search * client_share / LANES as f64;
        let searches = (budget.visits_per_pricing / visits_per_search) as usize;
        let fewest = problem.candidates.len().min(FEWEST_PER_OPENING * problem.usual_openings());
        let grouped = searches < problem.candidates.len().min(problem.clients.len());
        if fewest as f64 * tiles_per_site > budget.largest_table
            || grouped && (!problem.metric || searches < fewest)
        {
            return Ok(None);
        }
        let sites = if grouped {
            group_candidates(problem, searches)?.unwrap_or_default()
        } else {
            problem.candidates.iter().map(|&vertex| Site { vertex, spread: 0.0 }).collect()
        };
        let random = Xoshiro256PlusPlus::seed_from_u64(0);
        let active = Vec::new();
        let mut climb = Self {
            problem,
            budget,
            ascent,
            fallbacks,
            sites,
            grouped,
            active,
            visits_per_search,
            tiles_per_site,
            random,
        };
        climb.active = sample(&(0..climb.sites.len()).collect::<Vec<_>>(), climb.active_count());
        if !grouped {
            climb.active.extend(
                problem.start.iter().flat_map(|site| problem.candidates.binary_search(site)),
            );
        }
        climb.active.sort_unstable();
        climb.active.dedup();
        Ok((!climb.is_spent()).then_some(climb))
    }

    fn active_count(&self) -> usize {
        let [small, largest] = [self.budget.small_table, self.budget.largest_table]
            .map(|tiles| (tiles / self.tiles_per_site) as usize);
        let openings = self.problem.usual_openings();
        (ACTIVE_PER_OPENING * openings)
            .max(small)
            .min(largest)
            .max(openings + 1)
            .min(self.sites.len())
    }

    fn is_spent(&self) -> bool {
        let Openings { count, is_free } = self.problem.openings;
        self.budget.visits < 0.0
            || self.budget.reads < 0.0
            || self.sites.len() <= if is_free { 0 } else { count }
    }

    /// Climbs, and answers the relaxed problem over all sites. `None` if it was cut short.
    fn round(&mut self) -> Result<Option<Relaxed>, Error> {
        let problem = self.problem;
        self.ascent.lift_ceilings(problem, &self.fallbacks);
        let Some(table) = self.table()? else { return Ok(None) };
        let tiles = (table.iter().map(Column::size).sum::<usize>() / LANES) as f64;
        self.tiles_per_site = 1.0 + tiles / table.len() as f64;
        let leg = Leg {
            sites: &Sites::new(&table),
            forced: &[],
            openings: problem.openings,
            opening_costs: &self.opening_costs(self.active.iter().copied()),
            settled: 0.0,
            target: problem.start_cost,
            cutoff: problem.cutoff(),
            steps: STEPS_PER_ROUND,
            stop: problem.stop,
        };
        self.budget.reads -= tiles * leg.steps as f64;
        let climbed = self.ascent.climb(&leg, &mut vec![0.0; table.len()], |_| {});
        drop(table);
        self.ascent.refresh();
        if self.active.len() == self.sites.len() { Ok(Some(climbed)) } else { self.price() }
    }

    fn table(&mut self) -> Result<Option<Vec<Column<'static>>>, Error> {
        let sites: Vec<_> = self.active.iter().map(|&site| self.sites[site]).collect();
        self.count_searches(sites.len());
        let mut table = vec![Column::default(); sites.len()];
        let mut room = 1.5 * self.budget.largest_table;
        let whole =
            for_each_tile(self.problem, &sites, &self.ascent.ceilings, |site, block, tile| {
                table[site].push_tile(block, tile);
                room -= 1.0;
                room > 0.0
            })?;
        Ok(whole.then_some(table))
    }

    fn price(&mut self) -> Result<Option<Relaxed>, Error> {
        self.count_searches(self.sites.len());
        let multipliers = &self.ascent.multipliers;
        let mut relaxed = Relaxed::new(Choice::new(self.sites.len(), self.problem.openings, &[]));
        let whole = for_each_tile(self.problem, &self.sites, multipliers, |site, block, tile| {
            relaxed.choice.gains[site] +=
                tile.savings(&blocks(multipliers)[block]).iter().sum::<f64>();
            true
        })?;
        relaxed.solve(multipliers, &self.opening_costs(0..self.sites.len()), 0.0);
        Ok(whole.then_some(relaxed))
    }

    /// A group costs no more than any site, since one group may stand for several.
    fn opening_costs(&self, sites: impl Iterator<Item = usize>) -> Vec<f64> {
        match self.grouped {
            true => vec![self.problem.least_opening_cost(); sites.count()],
            false => self.problem.opening_costs(sites.map(|site| self.sites[site].vertex)),
        }
    }

    fn count_searches(&mut self, sites: usize) {
        self.budget.visits -= sites.min(self.problem.clients.len()) as f64 * self.visits_per_search;
    }

    /// Drops the sites that are ruled out, and chooses the next active ones. A small table keeps
    /// all sites, so that the bound also holds for solutions dearer than the start.
    fn refocus(&mut self, relaxed: &Relaxed, mut before: impl FnMut(&[Site], &Ascent, bool)) {
        before(&self.sites, &self.ascent, self.grouped);
        if self.active.len() == self.sites.len()
            && self.sites.len() == self.problem.candidates.len()
            && self.sites.len() as f64 * self.tiles_per_site < 4.0 * self.budget.small_table
        {
            return;
        }
        let gap = self.problem.start_cost - relaxed.bound;
        let mut kept: Vec<_> = (0..self.sites.len())
            .filter(|&site| relaxed.choice.loss_if_open(site) <= gap)
            .collect();
        let gains = &relaxed.choice.gains;
        kept.sort_by(|&a, &b| gains[b].total_cmp(&gains[a]));
        let drawn = draw_active(&kept, &self.active, self.active_count(), &mut self.random);
        kept.sort_unstable();
        self.sites = kept.iter().map(|&site| self.sites[site]).collect();
        self.active = drawn.iter().flat_map(|site| kept.binary_search(site)).collect();
        self.active.sort_unstable();
    }
}

/// Draws `count` sites from a `ranking` by gain. The best crowd around a few peaks, so chance spreads
/// the choice down the ranks. `active` is in order.
pub(crate) fn draw_active(
    ranking: &[usize],
    active: &[usize],
    count: usize,
    random: &mut impl Rng,
) -> Vec<usize> {
    let lot = |(rank, &site): (u32, &usize)| {
        let favour = if active.binary_search(&site).is_ok() { ACTIVE_FAVOUR } else { 1.0 };
        (f64::from(rank) * favour * random.r#gen::<f64>(), site)
    };
    let mut lots: Vec<_> = (1..).zip(ranking).map(lot).collect();
    lots.sort_by(|a, b| a.0.total_cmp(&b.0));
    lots.iter().take(count).map(|lot| lot.1).collect()
}

/// The number of vertices that a search up to a client's ceiling finds, from a sample.
fn mean_search_size(problem: &Residual<'_>, ceilings: &[f64]) -> Result<f64, Error> {
    const SAMPLES: usize = 24;
    let (mut search, mut found) = (problem.space.reverse_search(), Vec::new());
    let (mut searches, mut total) = (0, 0);
    let clients =
        problem.clients.iter().zip(ceilings).step_by(problem.clients.len().div_ceil(SAMPLES));
    for (client, ceiling) in clients.take_while(|_| !(problem.stop)()) {
        let radius = problem.objective.distance_at(client.weight, *ceiling);
        search.within(client.vertex, Reach::radius(radius), &mut found)?;
        (searches, total) = (searches + 1, total + found.len());
    }
    // In a table a client finds only sites, and each site as much larger a share of the vertices.
    let scale = match problem.space.is_bipartite() {
        true => problem.space.vertex_count() as f64 / problem.candidates.len() as f64,
        false => 1.0,
    };
    Ok(scale * total.max(1) as f64 / f64::from(searches.max(1)))
}
