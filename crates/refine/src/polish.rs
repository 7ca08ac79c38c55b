//! A pass that only shifts sites, which a rougher model of the space has put nearly right.

use flp_graph::{Reach, Space, Vertex};
use flp_model::{Column, Instance};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use crate::cells::Cells;
use crate::clusters::{Clusters, share};
use crate::coarse::Coarse;
use crate::context::Context;
use crate::horizon::{beyond_nearest, horizon};
use crate::memory::Columns;
use crate::pass::Pass;
use crate::swaps::{Chain, Cooling};
use crate::{Error, Options, Random};

/// Each wave tries so many places around each site, within this share of the last one's reach.
const TRIES: usize = 7;
const NARROWING: f64 = 0.6;
const MOST_WAVES: usize = 10;

/// A site that is off by less than this share of the mean distance costs next to nothing more.
const LEAST_SHIFT: f64 = 0.025;

/// On a network, one sweep prices many places. Only the sites that have moved get another wave.
const SWEPT_TRIES: usize = 48;
const SWEPT_WAVES: usize = 2;

/// A little heat lets neighbouring sites shift together.
const HEAT: (f64, f64) = (0.003, 0.0003);
const SWEEPS: f64 = 2.0;

/// The horizon lies this many shifts beyond the nearest site. The next site may be far beyond that, so
/// a client without one pays this many times the usual fallback.
const MARGIN: f64 = 1.5;
const DESERTION: f64 = 3.0;

/// As [`improve`](crate::improve), for `sites` that are off by about `shift` times the mean distance
/// of their clients. Per vertex, `owners` has the position of the nearest site and `distances` how far
/// that is.
///
/// The result is judged on grouped clients, so compare the two yourself. Takes the time of a few
/// dozen trees, and under capacities of a few hundred.
pub fn polish(
    space: &dyn Space,
    instance: &Instance<'_>,
    sites: &[Vertex],
    owners: &[u32],
    distances: &[f64],
    shift: f64,
    options: &Options<'_>,
) -> Result<Vec<Vertex>, Error> {
    let context = Context::new(space, instance, options)?;
    let start = context.arrange(sites)?;
    context.check_assignment(sites, owners, distances)?;
    let (clusters, close) = rayon::join(
        || Clusters::of(&context, sites.to_vec(), owners.to_vec(), distances),
        || beyond_nearest(distances.to_vec(), owners, sites.len(), MARGIN * shift),
    );
    let mut random = Random::seed_from_u64(options.seed);
    if clusters.fit(&context) {
        let close = Some(close).filter(|_| context.cover_reach().is_none());
        let sites =
            Pass::new(&context, &clusters, false, &mut random)?.polish(&start, close, shift)?;
        if !instance.is_capacitated() || Clusters::new(&context, sites.clone())?.fit(&context) {
            return Ok(sites);
        }
    }
    Pass::new(&context, &clusters, true, &mut random)?.polish(&start, None, shift)
}

impl Pass<'_, '_> {
    /// Without a `close` horizon, it takes the usual one.
    fn polish(
        mut self,
        start: &[Vertex],
        close: Option<Vec<f64>>,
        shift: f64,
    ) -> Result<Vec<Vertex>, Error> {
        let (context, earlier) = (self.context, Columns::new());
        let mut table = self.table_to_polish(start, close, &earlier)?;
        let ((hot, cold), sweeps) = (HEAT, (SWEEPS, SWEEPS));
        let cooling = Cooling { hot, cold, sweeps, ..self.first_cooling(&table.table, false) };

        let (mut sites, mut unsettled, mut reach) = (start.to_vec(), start.to_vec(), shift);
        for wave in 1..=MOST_WAVES {
            unsettled.retain(|site| context.may_open[site.index()]);
            let (size, swept) =
                (table.sites.len(), self.columns_around(&table, &unsettled, shift)?);
            let is_swept = swept.is_some();
            match swept {
                Some(columns) => table.add(context, columns),
                None => table.extend(context, self.places_near(&table, &unsettled, reach)?)?,
            }
            table.extend(context, sites.clone())?;
            if table.sites.len() == size || context.stopped() {
                break;
            }
            let chain = Chain { open: table.columns_at(&sites), cost: f64::INFINITY };
            let best = self.cool(&table, &[chain], cooling)?.swap_remove(0);
            let before = std::mem::replace(&mut sites, table.sites_at(&best.open));
            let is_last = if is_swept { wave == SWEPT_WAVES } else { reach < LEAST_SHIFT };
            if is_last {
                break;
            }
            let has_moved =
                |(slot, site): &(usize, &Vertex)| !is_swept || before.get(*slot) != Some(site);
            unsettled = sites.iter().enumerate().filter(has_moved).map(|it| *it.1).collect();
            reach *= NARROWING;
        }
        Ok(if sites.is_empty() { start.to_vec() } else { sites })
    }

    fn table_to_polish<'m>(
        &mut self,
        start: &[Vertex],
        close: Option<Vec<f64>>,
        earlier: &'m Columns,
    ) -> Result<Coarse<'m>, Error> {
        let [mut for_horizon, mut for_cells] =
            [(); 2].map(|()| Random::seed_from_u64(self.random.r#gen()));
        let Self { context, clusters, ref effort, .. } = *self;
        let remote: Vec<_> =
            self.sample_remote(&mut for_cells).into_iter().map(|it| it.0).collect();
        let is_close = close.is_some();
        let (horizon, cells) = rayon::join(
            || close.map_or_else(|| horizon(context, clusters, effort, &[], &mut for_horizon), Ok),
            || Cells::new(context, clusters, effort.cells, &remote, &mut for_cells),
        );
        // Only an infinite horizon needs columns to set its fallbacks by.
        let sites = if is_close { Vec::new() } else { start.to_vec() };
        let mut table = Coarse::new(context, cells?, earlier, horizon?, sites, self.ceiling())?;
        table.raise_fallbacks(if is_close { DESERTION } else { 1.0 });
        Ok(table)
    }

    /// On a network, the columns of the places around `sites` that most clients pass on their way.
    fn columns_around(
        &self,
        table: &Coarse<'_>,
        sites: &[Vertex],
        shift: f64,
    ) -> Result<Option<Vec<(Vertex, Column<'static>)>>, Error> {
        let context = self.context;
        if context.cover_reach().is_some() {
            return Ok(None);
        }
        let around = |&site: &Vertex| {
            let Some(region) = table.region(context, site)? else { return Ok(None) };
            let (traffic, reach) = (
                region.traffic(|at| context.weights[at.index()]),
                shift * self.usual_distance(site),
            );
            let found = region.found().iter().enumerate();
            let near = found.filter(|&(_, &(place, distance))| {
                distance <= reach && context.may_open[place.index()] && !table.has(place)
            });
            let mut places: Vec<usize> = near.map(|it| it.0).collect();
            places.sort_by(|&a, &b| traffic[b].total_cmp(&traffic[a]));
            places.truncate(SWEPT_TRIES);
            Ok(Some(table.columns_in(context, &region, &places)))
        };
        let sites = sites.par_iter().with_max_len(1).filter(|_| !context.stopped());
        let columns: Option<Vec<_>> = sites.map(around).collect::<Result<_, Error>>()?;
        Ok(columns.map(|columns| columns.into_iter().flatten().collect()))
    }

    /// Some places without a column near each of `sites`.
    fn places_near(
        &mut self,
        table: &Coarse<'_>,
        sites: &[Vertex],
        shift: f64,
    ) -> Result<Vec<Vertex>, Error> {
        let (context, seed) = (self.context, self.random.r#gen::<u64>());
        let near = |&site: &Vertex| {
            context.from_sites.within(
                site,
                Reach::radius(shift * self.usual_distance(site)),
                |found| {
                    let mut places: Vec<_> = found.iter().map(|&(place, _)| place).collect();
                    places.retain(|&place| context.may_open[place.index()] && !table.has(place));
                    let random = &mut Random::seed_from_u64(seed ^ site.index() as u64);
                    places.partial_shuffle(random, TRIES).0.to_vec()
                },
            )
        };
        Ok(sites.par_iter().map(near).collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// How far the clients around `site` are from theirs, or under coverage may be.
    fn usual_distance(&self, site: Vertex) -> f64 {
        let totals = self.clusters.totals_at(site.index());
        self.context.cover_reach().unwrap_or(share(totals.cost, totals.weight))
    }
}
