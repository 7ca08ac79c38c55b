//! One pass of the method: build a table, anneal on it, and add candidates in waves where the best
//! layouts have their sites.

use flp_graph::{Reach, Vertex};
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
use crate::swaps::{Capacitated, Chain, Cooling, Landscape, Loads, Planner, Uncapacitated, anneal};
use crate::territories::Territories;
use crate::{Error, Random};

/// Where the first cooling ends.
const COLD: f64 = 0.004;

/// In the first wave and the last: the heat, and the loss up to which a candidate is promising. Both
/// are shares of the mean cost per site.
const WAVE_HEAT: (f64, f64) = (0.08, 0.005);
const WAVE_TOLERANCE: (f64, f64) = (0.03, 0.001);

/// A wave ends at this share of its heat.
const WAVE_COOLING: f64 = 0.15;

/// The remote clients get this many candidates for each site's worth of cost that they bear.
const REMOTE_CANDIDATES: f64 = 8.0;

pub(crate) struct Pass<'a, 'b> {
    context: &'a Context<'b>,
    /// The sites that the table is cut to fit.
    clusters: &'a Clusters,
    capacitated: bool,
    effort: Effort,
    random: &'a mut Random,
}

impl<'a, 'b> Pass<'a, 'b> {
    pub(crate) fn new(
        context: &'a Context<'b>,
        clusters: &'a Clusters,
        capacitated: bool,
        random: &'a mut Random,
    ) -> Self {
        let effort = Effort::new(context, clusters, capacitated);
        Self { context, clusters, capacitated, effort, random }
    }

    /// The best sites that chains from the `starts` find, and their cost in the table. Earlier tables
    /// took each of the `misleading` sets of sites for cheaper than it is.
    pub(crate) fn run(
        mut self,
        starts: &[Vec<Vertex>],
        misleading: &[Vec<Vertex>],
    ) -> Result<(Vec<Vertex>, f64), Error> {
        let (context, unchanged) = (self.context, (self.clusters.sites.clone(), f64::INFINITY));
        if context.stopped() {
            return Ok(unchanged);
        }
        let (mut table, hubs) = self.first_table(starts, misleading)?;
        if context.stopped() {
            return Ok(unchanged);
        }
        let unpriced =
            |sites: &Vec<Vertex>| Chain { open: table.columns_at(sites), cost: f64::INFINITY };
        let chains: Vec<Chain> =
            starts.iter().map(unpriced).cycle().take(self.effort.chains).collect();
        let Effort { heat, chain_work: work, sweeps, .. } = self.effort;
        let cooling = Cooling { hot: heat, cold: COLD, unavoidable: 0.0, work, sweeps };
        let Some(hubs) = hubs else {
            let unavoidable = table.table.least_costs(0..table.sites.len()).iter().sum();
            let best = &self.cool(&table, &chains, Cooling { unavoidable, ..cooling })?[0];
            return Ok((table.sites_at(&best.open), best.cost));
        };
        let (territories, chains) = rayon::join(
            || Territories::new(context, &table),
            || self.cool(&table, &chains, cooling),
        );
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
            let promise = self.promise(&table, &chains[..guides], narrowing(WAVE_TOLERANCE))?;
            let (places, close) = rayon::join(
                || territories.split(context, &table, &promise, &hubs, per_wave, self.random),
                || (!is_wide).then(|| close_horizon(context, &table.sites_at(&chains[0].open))),
            );
            if let Some(close) = close {
                table.set_horizon(close?);
            }
            table.extend(context, places?)?;
            let hot = narrowing(WAVE_HEAT);
            chains =
                self.cool(&table, &chains, Cooling { hot, cold: WAVE_COOLING * hot, ..cooling })?;
        }
        Ok((table.sites_at(&chains[0].open), chains[0].cost))
    }

    /// A table with the starts' sites, and as many other candidates in each cluster. Hubs come with
    /// it unless it has every place.
    fn first_table(
        &mut self,
        starts: &[Vec<Vertex>],
        misleading: &[Vec<Vertex>],
    ) -> Result<(Coarse, Option<Hubs>), Error> {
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
        let hubs = (effort.waves > 0)
            .then(|| Hubs::new(context, clusters, &horizon, self.random))
            .transpose()?;
        // Each of these is one search, which would leave the other cores idle.
        let (attracted, cells) = rayon::join(
            || hubs.as_ref().map_or(Ok(()), |hubs| hubs.attract(context, &mut candidates)),
            || {
                Cells::new(
                    context,
                    clusters,
                    effort.cells,
                    &remote.iter().map(|it| it.0).collect::<Vec<_>>(),
                    &mut for_cells,
                )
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
        let ceiling = if self.capacitated { f64::INFINITY } else { clusters.cost };
        Ok((Coarse::new(context, cells?, horizon, candidates, ceiling)?, hubs))
    }

    /// Some of the remote clients, by what they cost. An even sample would miss them, and a few may
    /// be worth a site.
    fn sample_remote(&self, random: &mut Random) -> Vec<(Vertex, f64)> {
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

    fn loads(&self, Coarse { table, cells, sites, .. }: &Coarse) -> Option<Loads> {
        let capacities = sites.iter().map(|&site| self.context.instance.capacity(site));
        let count = self.clusters.sites.len();
        self.capacitated
            .then(|| Loads::new(table, &cells.demands, capacities, cells.are_clients(), count))
    }

    fn landscape<'t>(
        &self,
        Coarse { table, .. }: &'t Coarse,
        loads: &'t Option<Loads>,
        open: &[usize],
    ) -> Result<Box<dyn Landscape + 't>, Error> {
        let fixed = self.context.instance.existing().len();
        Ok(match loads {
            Some(loads) => Box::new(Capacitated::new(Planner::new(table, loads), open, fixed)?),
            None => Box::new(Uncapacitated::new(table, open, fixed)),
        })
    }

    /// Anneals every chain, in parallel, and returns them best first.
    fn cool(
        &mut self,
        table: &Coarse,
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
    fn promise(&self, table: &Coarse, chains: &[Chain], tolerance: f64) -> Result<Vec<f64>, Error> {
        let loads = self.loads(table);
        let of_chain = |chain: &Chain| {
            let mut landscape = self.landscape(table, &loads, &chain.open)?;
            let tolerated = tolerance * chain.cost / chain.open.len() as f64;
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
