//! Finds the client-site pairs below the clients' ceilings, by truncated searches from the sites
//! or from the clients, whichever are fewer.

use flp_graph::{Reach, Search, Vertex};
use flp_model::{LANES, Tile};
use rayon::prelude::*;

use crate::Error;
use crate::residual::Residual;

/// A thread hands over its tiles when it has about this many.
const TILES_PER_TURN: usize = 1 << 14;
/// Searches go this share farther, so that rounding cannot hide a pair.
const OVERSHOOT: f64 = 1e-9;
const NONE: u32 = u32::MAX;

/// A candidate, which may stand for all those within `spread` of it.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub(crate) vertex: Vertex,
    pub(crate) spread: f64,
}

/// Shows `sink` each tile that has a cost below its ceiling, with its site's and its block's
/// number, in a fixed order. Returns false if it was stopped, or `sink` returned false.
pub(crate) fn for_each_tile(
    problem: &Residual<'_>,
    sites: &[Site],
    ceilings: &[f64],
    mut sink: impl FnMut(usize, usize, &Tile) -> bool,
) -> Result<bool, Error> {
    let plan = Plan::new(problem, sites, ceilings)?;
    let blocks = ceilings.len() / LANES;
    let [tasks, targets] =
        if plan.limits.is_some() { [sites.len(), blocks] } else { [blocks, sites.len()] };
    let mut workers: Vec<_> = (0..rayon::current_num_threads().min(tasks))
        .map(|_| Worker {
            search: if plan.limits.is_some() {
                problem.space.search()
            } else {
                problem.space.reverse_search()
            },
            found: Vec::new(),
            slots: vec![NONE; targets],
            tiles: Vec::new(),
        })
        .collect();
    let (mut done, mut share) = (0, 1);
    while done < tasks {
        let finished = workers
            .par_iter_mut()
            .enumerate()
            .map(|(number, worker)| worker.run(&plan, (done + number * share..tasks).take(share)));
        if finished.collect::<Result<Vec<_>, _>>()?.contains(&false) {
            return Ok(false);
        }
        let mut tiles = workers.iter().flat_map(|worker| &worker.tiles);
        if !tiles.all(|(site, block, tile)| sink(*site as usize, *block as usize, &Tile(*tile))) {
            return Ok(false);
        }
        done += share * workers.len();
        let most = workers.iter().map(|worker| worker.tiles.len()).max().unwrap_or(0);
        share = (share * TILES_PER_TURN / (most + 1)).clamp(1, 4 * share);
    }
    Ok(true)
}

struct Plan<'a> {
    problem: &'a Residual<'a>,
    sites: &'a [Site],
    ceilings: &'a [f64],
    /// Per vertex, how far a search from a site must go; `None` to search from the clients.
    limits: Option<Vec<f64>>,
    /// Per vertex, its number among the clients or sites that searches look for.
    targets: Vec<u32>,
    widest_spread: f64,
}

impl<'a> Plan<'a> {
    fn new(
        problem: &'a Residual<'a>,
        sites: &'a [Site],
        ceilings: &'a [f64],
    ) -> Result<Self, Error> {
        let mut targets = vec![NONE; problem.space.vertex_count()];
        let limits = if sites.len() < problem.clients.len() || problem.space.is_bipartite() {
            (0..)
                .zip(&problem.clients)
                .for_each(|(number, client)| targets[client.vertex.index()] = number);
            let radii = problem.clients.iter().zip(ceilings);
            let radii = radii.map(|(client, ceiling)| {
                (
                    client.vertex,
                    problem.objective.distance_at(client.weight, *ceiling) * (1.0 + OVERSHOOT),
                )
            });
            Some(problem.space.envelope(&radii.collect::<Vec<_>>())?)
        } else {
            (0..).zip(sites).for_each(|(number, site)| targets[site.vertex.index()] = number);
            None
        };
        let widest_spread = sites.iter().map(|site| site.spread).fold(0.0, f64::max);
        Ok(Self { problem, sites, ceilings, limits, targets, widest_spread })
    }
}

struct Worker<'a> {
    search: Box<dyn Search + 'a>,
    found: Vec<(Vertex, f64)>,
    /// Per block or site that the present task has met, its place in `tiles`.
    slots: Vec<u32>,
    /// Site, block and costs.
    tiles: Vec<(u32, u32, [f64; LANES])>,
}

impl Worker<'_> {
    /// Replaces the tiles with those of some sites or blocks. Returns false if it was stopped.
    fn run(&mut self, plan: &Plan<'_>, tasks: impl Iterator<Item = usize>) -> Result<bool, Error> {
        self.tiles.clear();
        for task in tasks {
            if (plan.problem.stop)() {
                return Ok(false);
            }
            let first = self.tiles.len();
            if let Some(limits) = &plan.limits {
                let Site { vertex, spread } = plan.sites[task];
                let reach = Reach::per_vertex(limits).plus(spread * (1.0 + OVERSHOOT));
                self.explore(plan, vertex, reach, |client| [task, client, client / LANES])?;
            } else {
                for (number, client) in
                    plan.problem.clients.iter().enumerate().skip(task * LANES).take(LANES)
                {
                    let radius =
                        plan.problem.objective.distance_at(client.weight, plan.ceilings[number])
                            + plan.widest_spread;
                    let reach = Reach::radius(radius * (1.0 + OVERSHOOT));
                    self.explore(plan, client.vertex, reach, |site| [site, number, site])?;
                }
            }
            for &(site, block, _) in &self.tiles[first..] {
                self.slots[if plan.limits.is_some() { block } else { site } as usize] = NONE;
            }
        }
        Ok(true)
    }

    /// Records what one search finds. `pair` turns a target into its site, client and slot.
    fn explore(
        &mut self,
        plan: &Plan<'_>,
        source: Vertex,
        reach: Reach<'_>,
        pair: impl Fn(usize) -> [usize; 3],
    ) -> Result<(), Error> {
        self.search.within(source, reach, &mut self.found)?;
        for &(vertex, distance) in &self.found {
            let target = plan.targets[vertex.index()];
            if target == NONE {
                continue;
            }
            let [site, client, slot] = pair(target as usize);
            let distance = (distance - plan.sites[site].spread).max(0.0);
            let cost = plan.problem.objective.cost(plan.problem.clients[client].weight, distance);
            if cost < plan.ceilings[client] {
                if self.slots[slot] == NONE {
                    self.slots[slot] = self.tiles.len() as u32;
                    self.tiles.push((site as u32, (client / LANES) as u32, Tile::EMPTY.0));
                }
                self.tiles[self.slots[slot] as usize].2[client % LANES] = cost;
            }
        }
        Ok(())
    }
}
