//! One pass of the method: build a table, anneal on it, and add candidates in waves where the best
//! layouts have their sites.

use flp_graph::{Reach, Vertex};
use flp_model::Table;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use crate::cells::Cells;
use crate::clusters::{Clusters, share};
use crate::coarse::Coarse;
use crate::context::Context;
use crate::effort::Effort;
use crate::horizon::{close_horizon, horizon};
use crate::hubs::Hubs;
use crate::sampling::sample_by;
use crate::swaps::{
    Capacitated, Chain, Cooling, Landscape, Loads, Planner, Uncapacitated, anneal, with_vacancies,
};
use crate::territories::Territories;
use crate::{Error, Memory, Random};

/// In the first wave and the last: the heat, and the loss up to which a candidate is promising. Both
/// are shares of the mean cost per site.
const WAVE_HEAT: (f64, f64) = (0.08, 0.005);
const WAVE_TOLERANCE: (f64, f64) = (0.03, 0.001);

/// A trial has this share of a cooling's work. Chains whose costs are this close have converged.
const TRIAL: f64 = 0.25;
const AGREEMENT: f64 = 1e-5;

/// How far a site may shift in a narrow wave, as a share of the mean distance around it.
const SHIFT: f64 = 0.8;

/// A wave ends at this share of its heat.
const WAVE_COOLING: f64 = 0.15;

/// The remote clients get this many candidates for each site's worth of cost that they bear.
const REMOTE_CANDIDATES: f64 = 8.0;

pub(crate) struct Pass<'a, 'b> {
    pub(crate) context: &'a Context<'b>,
    /// The sites that the table is cut to fit.
    pub(crate) clusters: &'a Clusters,
    pub(crate) capacitated: bool,
    pub(crate) effort: Effort,
    pub(crate) random: &'a mut Random,
}

impl<'a, 'b> Pass<'a, 'b> {
    pub(crate) fn new(
        context: &'a Context<'b>,
        clusters: &'a Clusters,
        capacitated: bool,
        random: &'a mut Random,
    ) -> Result<Self, Error> {
        let effort = Effort::new(context, clusters, capacitated)?;
        Ok(Self { context, clusters, capacitated, effort, random })
    }

    /// The best sites that chains from the `starts` find, and their cost in the table. Earlier tables
    /// took each of the `misleading` sets of sites for cheaper than it is.
    pub(crate) fn run(
        mut self,
        starts: &[Vec<Vertex>],
        misleading: &[Vec<Vertex>],
        memory: &mut Memory,
    ) -> Result<(Vec<Vertex>, f64), Error> {
        let unchanged = (self.clusters.sites.clone(), f64::INFINITY);
        if self.context.stopped() {
            return Ok(unchanged);
        }
        // An old table would mislead again.
        if memory.cells.is_none() || !misleading.is_empty() {
            *memory = Memory::up_to(memory.most_sites);
        }
        self.effort = self.effort.lasting(memory.most_sites);
        // The sites that matter most are measured under this pass's own horizon.
        for site in starts.iter().flatten() {
            memory.columns.remove(site);
        }
        let (mut table, hubs) = self.first_table(starts, misleading, memory)?;
        if self.context.stopped() {
            return Ok(unchanged);
        }
        let best = self.search(&mut table, hubs, starts)?;
        let sites = table.sites_at(&best.open);
        let (cells, columns) = table.into_parts();
        memory.keep(cells, columns);
        Ok((sites, best.cost))
    }

    fn search(
        &mut self,
        table: &mut Coarse<'_>,
        hubs: Option<Hubs>,
        starts: &[Vec<Vertex>],
    ) -> Result<Chain, Error> {
        let context = self.context;
        let unpriced =
            |sites: &Vec<Vertex>| Chain { open: table.columns_at(sites), cost: f64::INFINITY };
        let chains: Vec<Chain> =
            starts.iter().map(unpriced).cycle().take(self.effort.chains).collect();
        let cooling = self.first_cooling(&table.table, hubs.is_none());
        let Some(hubs) = hubs else {
            return self.cool_until_converged(table, chains, cooling);
        };
        let (territories, chains) =
            rayon::join(|| Territories::new(context, table), || self.cool(table, &chains, cooling));
        let (mut territories, mut chains) = (territories?, chains?);

        let Effort { waves, wide_waves, per_wave, .. } = self.effort;
        for wave in (0..waves).take_while(|_| !context.stopped()) {
            // From broad to narrow: fewer chains, cooler, and candidates closer to the best.
            let narrowing =
                |(from, to): (f64, f64)| from * (to / from).powf(wave as f64 / (waves - 1) as f64);
            let is_wide = wave < wide_waves;
            let guides = if is_wide {
                narrowing((self.effort.chains as f64, 1.0)).round() as usize
            } else {
                1
            };
            chains.truncate(guides.max(2));
            if !is_wide {
                chains[1] = chains[0].clone();
            }
            let promise =
                self.promise(table, &chains[..guides], &cooling, narrowing(WAVE_TOLERANCE))?;
            let (places, close) = rayon::join(
                || territories.split(context, table, &promise, &hubs, per_wave, self.random),
                || {
                    (!is_wide)
                        .then(|| close_horizon(context, &table.sites_at(&chains[0].open), SHIFT))
                },
            );
            if let Some(close) = close {
                table.set_horizon(close?);
            }
            table.extend(context, places?)?;
            let hot = narrowing(WAVE_HEAT);
            chains =
                self.cool(table, &chains, Cooling { hot, cold: WAVE_COOLING * hot, ..cooling })?;
        }
        Ok(chains.swap_remove(0))
    }

    fn cool_until_converged(
        &mut self,
        table: &Coarse<'_>,
        mut chains: Vec<Chain>,
        cooling: Cooling,
    ) -> Result<Chain, Error> {
        if self.effort.may_converge {
            let (work, sweeps) =
                (TRIAL * cooling.work, (TRIAL * cooling.sweeps.0, TRIAL * cooling.sweeps.1));
            chains = self.cool(table, &chains, Cooling { work, sweeps, ..cooling })?;
            if chains.iter().all(|chain| chain.cost <= chains[0].cost * (1.0 + AGREEMENT)) {
                return Ok(chains.swap_remove(0));
            }
        }
        Ok(self.cool(table, &chains, cooling)?.swap_remove(0))
    }

    pub(crate) fn first_cooling(&self, table: &Table<'_>, has_every_place: bool) -> Cooling {
        let (instance, columns) = (self.context.instance, 0..table.columns.len());
        let serving = if has_every_place { table.least_costs(columns).iter().sum() } else { 0.0 };
        let mut opening = table.opening_costs.clone();
        opening.sort_unstable_by(f64::total_cmp);
        opening.truncate(if instance.is_count_free() { 0 } else { self.clusters.sites.len() });
        let unavoidable = opening.iter().fold(serving, |sum, cost| sum + cost);
        let all = self.context.cover_reach().map(|_| table.fallbacks.iter().sum::<f64>());
        Cooling {
            hot: self.effort.heat,
            cold: self.effort.cold,
            unavoidable,
            coverable: all.map(|all| all - unavoidable),
            may_drop: instance.is_count_free(),
            work: self.effort.chain_work,
            sweeps: self.effort.sweeps,
        }
    }

    /// A table with the starts' sites, and as many other candidates in each cluster. Hubs come with
    /// it unless it has every place.
    fn first_table<'m>(
        &mut self,
        starts: &[Vec<Vertex>],
        misleading: &[Vec<Vertex>],
        memory: &'m mut Memory,
    ) -> Result<(Coarse<'m>, Option<Hubs>), Error> {
        let Self { context, clusters, ref effort, .. } = *self;
        let [mut for_horizon, mut for_cells] =
            [(); 2].map(|()| Random::seed_from_u64(self.random.r#gen()));
        let horizon = horizon(context, clusters, effort, misleading, &mut for_horizon)?;
        let remote = self.sample_remote(&mut for_horizon);

        let importance = |vertex: usize| {
            let totals = clusters.totals_at(vertex);
            let by_weight = share(context.weights[vertex], totals.weight);
            if context.may_open[vertex] { by_weight + 1.0 / totals.places as f64 } else { 0.0 }
        };
        let mut candidates =
            sample_by(context.vertex_count(), importance, effort.candidates, self.random);
        let mut hubs = (effort.waves > 0)
            .then(|| {
                memory.hubs(effort.areas, || {
                    Hubs::new(context, clusters, &horizon, effort.areas, self.random)
                })
            })
            .transpose()?;
        let (cells, earlier) = (memory.cells.take(), &memory.columns);
        // Candidates are drawn as in any pass, but snap to those whose columns are known.
        if let Some(hubs) = hubs.as_mut().filter(|_| !earlier.is_empty()) {
            hubs.favour(earlier.keys().copied());
        }
        // Each of these is one search, which would leave the other cores idle.
        let (attracted, cells) = rayon::join(
            || hubs.as_ref().map_or(Ok(()), |hubs| hubs.attract(context, &mut candidates)),
            || {
                let remote: Vec<_> = remote.iter().map(|it| it.0).collect();
                let new = || Cells::new(context, clusters, effort.cells, &remote, &mut for_cells);
                cells.map_or_else(new, Ok)
            },
        );
        attracted?;
        candidates.extend(starts.iter().flatten());
        for (client, distance) in remote {
            candidates.extend(context.client_searches().within(
                client,
                Reach::radius(distance),
                |found| {
                    let places = found.iter().filter(|(place, _)| context.may_open[place.index()]);
                    places.min_by(|a, b| a.1.total_cmp(&b.1)).map(|&(place, _)| place)
                },
            )?);
        }
        Ok((Coarse::new(context, cells?, earlier, horizon, candidates, self.ceiling())?, hubs))
    }

    /// No solution that is worth finding costs more.
    pub(crate) fn ceiling(&self) -> f64 {
        if self.capacitated { f64::INFINITY } else { self.clusters.cost }
    }

    /// Some of the remote clients, by what they cost. An even sample would miss them, and a few may
    /// be worth a site.
    pub(crate) fn sample_remote(&self, random: &mut Random) -> Vec<(Vertex, f64)> {
        let Clusters { remote, cost, sites, .. } = self.clusters;
        let part = |at: usize| self.context.weights[remote[at].0.index()] * remote[at].1 / cost;
        let sites_worth = (0..remote.len()).map(part).sum::<f64>() * sites.len() as f64;
        match (REMOTE_CANDIDATES * sites_worth) as usize {
            0 => Vec::new(),
            count => sample_by(remote.len(), part, count, random)
                .iter()
                .map(|at| remote[at.index()])
                .collect(),
        }
    }

    fn loads(&self, Coarse { table, cells, sites, .. }: &Coarse<'_>) -> Option<Loads> {
        let capacities = sites.iter().map(|&site| self.context.instance.capacity(site));
        let (count, may_go) = (self.clusters.sites.len(), self.context.cover_reach().is_some());
        self.capacitated.then(|| {
            Loads::new(table, &cells.demands, capacities, cells.are_clients(), may_go, count)
        })
    }

    fn landscape<'t>(
        &self,
        Coarse { table, .. }: &'t Coarse<'_>,
        loads: &'t Option<Loads>,
        open: &[usize],
    ) -> Result<Box<dyn Landscape + 't>, Error> {
        let fixed = self.context.instance.existing().len();
        let is_free = self.context.instance.is_count_free();
        let open = &if is_free { with_vacancies(open) } else { open.to_vec() };
        Ok(match loads {
            Some(loads) => Box::new(Capacitated::new(Planner::new(table, loads), open, fixed)?),
            None => Box::new(Uncapacitated::new(table, open, fixed)),
        })
    }

    /// Anneals every chain, in parallel, and returns them best first.
    pub(crate) fn cool(
        &mut self,
        table: &Coarse<'_>,
        chains: &[Chain],
        cooling: Cooling,
    ) -> Result<Vec<Chain>, Error> {
        let seeds: Vec<u64> = chains.iter().map(|_| self.random.r#gen()).collect();
        let (loads, stop) = (self.loads(table), || self.context.stopped());
        let cool = |(chain, seed): (&Chain, u64)| {
            let landscape = self.landscape(table, &loads, &chain.open)?;
            anneal(&table.table, landscape, cooling, Random::seed_from_u64(seed), &stop)
        };
        let mut chains: Vec<Chain> =
            chains.par_iter().zip(seeds).map(cool).collect::<Result<_, _>>()?;
        chains.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        Ok(chains)
    }

    /// Per column, from 0 to 1, how nearly one of the `chains` would take it. A swap that costs
    /// `tolerance` times the mean cost per site has a promise of 1/e.
    fn promise(
        &self,
        table: &Coarse<'_>,
        chains: &[Chain],
        cooling: &Cooling,
        tolerance: f64,
    ) -> Result<Vec<f64>, Error> {
        let loads = self.loads(table);
        let of_chain = |chain: &Chain| {
            let mut landscape = self.landscape(table, &loads, &chain.open)?;
            let tolerated = tolerance * cooling.per_site(chain);
            let promise = (0..table.sites.len()).map(|column| {
                let change =
                    if landscape.is_open(column) { 0.0 } else { landscape.price(column).change };
                (-share(change.max(0.0), tolerated)).exp()
            });
            Ok(promise.collect::<Vec<_>>())
        };
        let highest =
            |a: Vec<f64>, b: Vec<f64>| Ok(a.iter().zip(b).map(|(a, b)| a.max(b)).collect());
        chains.par_iter().map(of_chain).try_reduce(|| vec![0.0; table.sites.len()], highest)
    }
}
