use flp_graph::Reach;

use crate::Error;
use crate::clusters::Clusters;
use crate::context::Context;

/// How large a table one pass builds, and how long it searches. These are counts, never seconds, so
/// that a seed gives one answer on any machine.
pub(crate) struct Effort {
    /// A client's horizon takes in at least this many sites.
    pub(crate) horizon_rank: usize,
    /// The horizon is this many times as far as those sites, which leaves them room to move.
    pub(crate) horizon_margin: f64,
    /// The first and last temperatures of the first cooling, as shares of the mean cost per site.
    pub(crate) heat: f64,
    pub(crate) cold: f64,
    pub(crate) chains: usize,
    pub(crate) cells: usize,
    /// Into how many areas of the size that a site serves the input falls.
    pub(crate) areas: usize,
    /// The candidates of the first table.
    pub(crate) candidates: usize,
    /// The times that more candidates are added. With none, the first table has every place.
    pub(crate) waves: usize,
    /// So many of them, the first, add candidates that may replace any site. The others only
    /// shift the best sites, which takes much shorter searches.
    pub(crate) wide_waves: usize,
    pub(crate) per_wave: usize,
    /// The table entries that one chain may read each time it cools, within `sweeps`.
    pub(crate) chain_work: f64,
    /// The fewest and the most times that it reads the whole table.
    pub(crate) sweeps: (f64, f64),
    /// Whether a short cooling comes first, and ends the search if its chains agree.
    pub(crate) may_converge: bool,
}

/// With this many places or fewer, the table has all of them.
const FEW_PLACES: usize = 2000;

/// With this many or fewer, every place is priced for every client.
const VERY_FEW_PLACES: usize = 200;

const FEW_SITES: usize = 30;

/// From so many places per site on, a small input needs less heat.
const MANY_PER_SITE: usize = 12;

/// From so many sites on, two long chains do better than four short ones. They grow with the sites.
const VERY_MANY_SITES: f64 = 1250.0;

/// The vertices that one search per candidate may cover on a small input, per site.
const CHEAP_VISITS: f64 = 3.5e5;

/// Beyond this many vertices a search leaves the cache and costs more per vertex, so there are fewer.
const DEAR_VERTICES: f64 = 2e6;

/// In table entries. Tables do not grow with the input, so neither do chains beyond this.
const LONG_CHAIN: f64 = 2e7;

/// With opening costs, up to so many pairs are all priced. A site may then be far from a client.
const FEW_PAIRS: f64 = 1e6;

/// Under coverage, up to so many pairs within the radius are all listed.
const FEW_COVERED_PAIRS: f64 = 4e6;

/// Under coverage, the cells in the area of one site. Those on its rim are covered in part, and the
/// table cannot tell whether two sites cover different parts.
const CELLS_PER_AREA: f64 = 250.0;
const CANDIDATES_PER_AREA: f64 = 40.0;
const MOST_AREAS: f64 = 500.0;

/// Where the first cooling ends. Coverage, whose costs move in steps, freezes earlier.
const COLD: f64 = 0.004;
const COVER_COLD: f64 = 0.018;
const COVER_HEAT: f64 = 0.18;

impl Effort {
    pub(crate) fn new(
        context: &Context<'_>,
        start: &Clusters,
        capacitated: bool,
    ) -> Result<Self, Error> {
        let effort = Self::for_distances(context, start, capacitated);
        let Some(reach) = context.cover_reach() else {
            let is_small = effort.waves == 0 && context.vertex_count() <= FEW_PLACES;
            let is_plain = context.instance.is_plain_median() && !context.space.is_bipartite();
            return Ok(
                match is_small && is_plain && !capacitated && context.options.extra_effort == 0 {
                    true => effort.for_small_input(context.instance.candidate_count()),
                    false if context.options.is_rough => effort.rough(capacitated),
                    false => effort,
                },
            );
        };
        let sample = start.sites.iter().step_by(start.sites.len().div_ceil(16));
        let sizes =
            sample.map(|&site| context.from_sites.within(site, Reach::radius(reach), <[_]>::len));
        let sizes = sizes.collect::<Result<Vec<_>, _>>()?;
        let size = (sizes.iter().sum::<usize>() as f64 / sizes.len() as f64).max(1.0);
        Ok(effort.for_coverage(context, start, size))
    }

    /// Two chains mostly find the same optimum of a small input, and soon.
    fn for_small_input(self, places: usize) -> Self {
        let (chain_work, sweeps) =
            (0.25 * self.chain_work, (0.4 * self.sweeps.0, 0.8 * self.sweeps.1));
        let short = Self { chains: 2, chain_work, sweeps, may_converge: true, ..self };
        // Sites with few clients each need the heat, and their tables are small in any case.
        match places > VERY_FEW_PLACES.max(MANY_PER_SITE * short.areas) {
            true => {
                Self { horizon_rank: 3, horizon_margin: 1.1, heat: 0.06, cold: COLD / 2.0, ..short }
            }
            false => short,
        }
    }

    /// Polishing follows, which does the work of the narrow waves and of small cells.
    fn rough(self, capacitated: bool) -> Self {
        if self.waves == 0 {
            // With capacities, regrouping follows instead.
            let haste = if capacitated { 0.075 } else { 1.0 };
            let sweeps = (haste * self.sweeps.0, haste * self.sweeps.1);
            return Self { chains: 2, chain_work: haste * self.chain_work, sweeps, ..self };
        }
        let cells = self.cells * 2 / 5;
        // With few sites a wrong layout costs most, and chains least.
        if self.areas <= FEW_SITES {
            let (per_wave, chain_work) = (self.per_wave * 7 / 5, 0.75 * self.chain_work);
            let wide_waves = self.wide_waves.max(4);
            return Self { cells, waves: 6, wide_waves, per_wave, chain_work, ..self };
        }
        let (per_wave, chain_work) = (self.per_wave * 8 / 5, 0.6 * self.chain_work);
        Self { chains: 2, cells, waves: 4, per_wave, chain_work, ..self }
    }

    /// Where a site covers about `size` vertices.
    fn for_coverage(self, context: &Context<'_>, start: &Clusters, size: f64) -> Self {
        let (n, boost) = (context.vertex_count() as f64, boost(context));
        let places: usize = start.totals.iter().map(|totals| totals.places).sum();
        let sites = start.sites.len() as f64;
        let areas = (n / size).max(4.0);
        let candidates =
            CANDIDATES_PER_AREA * areas.min(MOST_AREAS.max(sites)).max(sites / 2.0) * boost;
        let is_small = places as f64 * size <= FEW_COVERED_PAIRS || context.space.is_bipartite();
        let has_every_place =
            is_small || places as f64 <= (1.5 * candidates).max(FEW_PLACES as f64);
        let work = if has_every_place { 7.0 } else { 1.0 } * LONG_CHAIN * boost * boost;
        Self {
            heat: if has_every_place { COVER_HEAT } else { self.heat },
            cold: if has_every_place { COVER_COLD } else { self.cold },
            chains: 2,
            cells: if is_small { n } else { (CELLS_PER_AREA * areas).max(1e4) * boost } as usize,
            areas: areas.min(4.0 * MOST_AREAS) as usize,
            candidates: if has_every_place { places } else { candidates as usize },
            waves: if has_every_place { 0 } else { 8 },
            wide_waves: usize::MAX,
            per_wave: (candidates * 0.25) as usize,
            chain_work: work,
            sweeps: (if has_every_place { 30.0 } else { 4.0 }, 4000.0 * boost * boost),
            ..self
        }
    }

    /// For a table that will serve up to `most_sites` too.
    pub(crate) fn lasting(self, most_sites: usize) -> Self {
        Self { cells: self.cells.max(cells_for(most_sites as f64) as usize), ..self }
    }

    fn for_distances(context: &Context<'_>, start: &Clusters, capacitated: bool) -> Self {
        let (n, k) = (context.vertex_count() as f64, start.sites.len() as f64);
        let places: usize = start.totals.iter().map(|totals| totals.places).sum();
        let boost = boost(context);
        // One misplaced site of few costs more than one of many, so few sites get more candidates
        // each. So do small inputs, where searches are cheap.
        let by_sites = (30.0 * (20.0 / k.max(20.0)).powf(0.35)).max(14.0);
        let by_size = if context.options.is_rough { 0.0 } else { (CHEAP_VISITS / n).min(36.0) };
        let thrift = (DEAR_VERTICES / n).min(1.0).powf(0.15);
        let candidates = by_sites.max(by_size) * thrift * k.max(6.0) * boost;
        let is_table = context.space.is_bipartite();
        let has_every_place = is_table || places <= FEW_PLACES.max((1.5 * candidates) as usize);

        let clients: usize = start.totals.iter().map(|totals| totals.clients).sum();
        let has_few_pairs = places as f64 * clients as f64 <= FEW_PAIRS;
        let horizon_rank =
            if places <= VERY_FEW_PLACES || has_few_pairs && context.instance.has_opening_costs() {
                start.sites.len()
            } else if is_table && capacitated {
                8
            } else if is_table {
                // Five of a few sites would take in most of a large table.
                if places > FEW_PLACES && start.sites.len() <= FEW_SITES { 3 } else { 5 }
            } else if n <= FEW_PLACES as f64 {
                4
            } else if capacitated || boost > 1.0 {
                3
            } else {
                2
            };
        let patience = boost * boost * if capacitated { 4.0 } else { 1.0 };
        let is_vast = has_every_place && !is_table && !capacitated && k > VERY_MANY_SITES;
        let (chain_work, least_sweeps) = if is_table {
            (if places <= FEW_PLACES { 2.5 } else { 1.0 } * LONG_CHAIN, 2.0)
        } else if is_vast {
            (2.5 * LONG_CHAIN * (k / VERY_MANY_SITES).min(6.0), 30.0)
        } else if has_every_place {
            // No waves follow, so this one cooling has to be slow.
            (if capacitated { 1.0 } else { 2.5 } * LONG_CHAIN, 30.0)
        } else {
            ((15.0 * n).clamp(2e6, LONG_CHAIN), 2.0)
        };
        Self {
            horizon_rank,
            horizon_margin: if is_table {
                1.0
            } else if start.sites.len() <= FEW_SITES {
                1.35
            } else {
                1.2
            },
            // Among very few places every swap is a large step.
            heat: if places <= VERY_FEW_PLACES { 1.0 } else { 0.12 },
            cold: if is_vast { COLD / 2.0 } else { COLD },
            chains: if is_table && places > FEW_PLACES || is_vast { 2 } else { 4 },
            cells: if is_table { n } else { cells_for(k) * boost } as usize,
            areas: start.sites.len(),
            candidates: if has_every_place { places } else { candidates as usize },
            waves: if has_every_place { 0 } else { 8 },
            wide_waves: if capacitated { usize::MAX } else { 3 },
            per_wave: (candidates * 0.25) as usize,
            chain_work: chain_work * patience,
            sweeps: (least_sweeps * patience, 400.0 * patience),
            may_converge: false,
        }
    }
}

fn cells_for(sites: f64) -> f64 {
    (750.0 * sites.sqrt()).max(30.0 * sites)
}

fn boost(context: &Context<'_>) -> f64 {
    1.4_f64.powi(context.options.extra_effort.min(4) as i32)
}
