//! One pass of the method: build a table, anneal on it, and add candidates in waves where the best
//! layouts have their sites.

use flp_graph::Vertex;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use crate::anneal::{Chain, Cooling, Landscape, anneal};
use crate::cells::Cells;
use crate::clusters::{Clusters, share};
use crate::context::Context;
use crate::effort::Effort;
use crate::horizon::{close_horizon, horizon};
use crate::hubs::Hubs;
use crate::layout::Layout;
use crate::loaded::Loaded;
use crate::model::Capacities;
use crate::planner::Planner;
use crate::sampling::sample_by;
use crate::table::Table;
use crate::territories::Territories;
use crate::{Error, Random};

const CHAINS: usize = 4;

/// Where the first cooling ends.
const COLD: f64 = 0.004;

/// In the first wave and the last: the heat, and the loss up to which a candidate is promising. Both
/// are shares of the mean cost per site.
const WAVE_HEAT: (f64, f64) = (0.08, 0.005);
const WAVE_TOLERANCE: (f64, f64) = (0.03, 0.001);

pub(crate) struct Pass<'a, 'b> {
    context: &'a Context<'b>,
    /// The sites that the table is cut to fit.
    clusters: &'a Clusters,
    capacities: Option<&'a Capacities<'b>>,
    effort: Effort,
    random: &'a mut Random,
}

impl<'a, 'b> Pass<'a, 'b> {
    pub(crate) fn new(
        context: &'a Context<'b>,
        clusters: &'a Clusters,
        capacities: Option<&'a Capacities<'b>>,
        random: &'a mut Random,
    ) -> Self {
        let effort = Effort::new(context, clusters, capacities.is_some());
        Self { context, clusters, capacities, effort, random }
    }

    /// The best sites that chains from the `starts` find.
    pub(crate) fn run(mut self, starts: &[Vec<Vertex>]) -> Result<Vec<Vertex>, Error> {
        let context = self.context;
        if context.stopped() {
            return Ok(self.clusters.sites.clone());
        }
        let (mut table, hubs) = self.first_table(starts)?;
        if context.stopped() {
            return Ok(self.clusters.sites.clone());
        }
        let unpriced =
            |sites: &Vec<Vertex>| Chain { open: table.columns_at(sites), cost: f64::INFINITY };
        let chains: Vec<Chain> = starts.iter().map(unpriced).cycle().take(CHAINS).collect();
        let cooling = Cooling { hot: self.effort.heat, cold: COLD };
        let Some(hubs) = hubs else {
            return Ok(table.sites(&self.cool(&table, &chains, cooling)?[0].open));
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
            let guides = if is_wide { narrowing((CHAINS as f64, 1.0)).round() as usize } else { 1 };
            chains.truncate(guides.max(2));
            if !is_wide {
                chains[1] = chains[0].clone();
            }
            let promise = self.promise(&table, &chains[..guides], narrowing(WAVE_TOLERANCE))?;
            let (places, close) = rayon::join(
                || territories.split(context, &table, &promise, &hubs, per_wave, self.random),
                || (!is_wide).then(|| close_horizon(context, &table.sites(&chains[0].open))),
            );
            if let Some(close) = close {
                table.set_horizon(close?);
            }
            table.extend(context, places?)?;
            let hot = narrowing(WAVE_HEAT);
            chains = self.cool(&table, &chains, Cooling { hot, cold: 0.15 * hot })?;
        }
        Ok(table.sites(&chains[0].open))
    }

    /// A table with the starts' sites, and as many other candidates in each cluster. Hubs come with
    /// it unless it has every place.
    fn first_table(&mut self, starts: &[Vec<Vertex>]) -> Result<(Table, Option<Hubs>), Error> {
        let Self { context, clusters, ref effort, .. } = *self;
        let [mut for_horizon, mut for_cells] =
            [(); 2].map(|()| Random::seed_from_u64(self.random.r#gen()));
        let horizon = horizon(context, clusters, effort, &mut for_horizon)?;

        let importance = |vertex: usize| {
            let totals = clusters.totals_at(vertex);
            let by_weight = share(context.model.weights[vertex], totals.weight);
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
            || Cells::new(context, clusters, effort.cells, &mut for_cells),
        );
        attracted?;
        candidates.extend(starts.iter().flatten());
        let mut table = Table::new(context, cells?, horizon, clusters.sites.len());
        table.extend(context, candidates)?;
        Ok((table, hubs))
    }

    fn landscape<'t>(
        &'t self,
        table: &'t Table,
        open: &[u32],
    ) -> Result<Box<dyn Landscape + 't>, Error> {
        Ok(match self.capacities {
            Some(capacities) => {
                Box::new(Loaded::new(Planner::new(table, capacities, open.len()), open)?)
            }
            None => Box::new(Layout::new(table, open)),
        })
    }

    /// Anneals every chain, in parallel, and returns them best first.
    fn cool(
        &mut self,
        table: &Table,
        chains: &[Chain],
        cooling: Cooling,
    ) -> Result<Vec<Chain>, Error> {
        let seeds: Vec<u64> = chains.iter().map(|_| self.random.r#gen()).collect();
        let cool = |(chain, seed): (&Chain, u64)| {
            let landscape = self.landscape(table, &chain.open)?;
            anneal(
                self.context,
                table,
                landscape,
                cooling,
                &self.effort,
                Random::seed_from_u64(seed),
            )
        };
        let mut chains: Vec<Chain> =
            chains.par_iter().zip(seeds).map(cool).collect::<Result<_, _>>()?;
        chains.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        Ok(chains)
    }

    /// Per column, from 0 to 1, how nearly one of the `chains` would take it. A swap that costs
    /// `tolerance` times the mean cost per site has a promise of 1/e.
    fn promise(&self, table: &Table, chains: &[Chain], tolerance: f64) -> Result<Vec<f64>, Error> {
        let of_chain = |chain: &Chain| {
            let mut landscape = self.landscape(table, &chain.open)?;
            let tolerated = tolerance * chain.cost / chain.open.len() as f64;
            let promise = (0..table.columns.len() as u32).map(|column| {
                let change =
                    if landscape.is_open(column) { 0.0 } else { landscape.price(column).change };
                (-share(change.max(0.0), tolerated)).exp()
            });
            Ok(promise.collect::<Vec<_>>())
        };
        let highest =
            |a: Vec<f64>, b: Vec<f64>| Ok(a.iter().zip(b).map(|(a, b)| a.max(b)).collect());
        chains.par_iter().map(of_chain).try_reduce(|| vec![0.0; table.columns.len()], highest)
    }
}
