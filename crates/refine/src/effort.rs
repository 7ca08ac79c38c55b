use crate::clusters::Clusters;
use crate::context::Context;

/// How large a table one pass builds, and how long it searches. These are counts, never seconds, so
/// that a seed gives one answer on any machine.
pub(crate) struct Effort {
    /// A client's horizon takes in at least this many sites.
    pub(crate) horizon_rank: usize,
    /// The horizon is this many times as far as those sites, which leaves them room to move.
    pub(crate) horizon_margin: f64,
    /// The first temperature, as a share of the mean cost per site.
    pub(crate) heat: f64,
    pub(crate) chains: usize,
    pub(crate) cells: usize,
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
}

/// With this many places or fewer, the table has all of them.
const FEW_PLACES: usize = 2000;

/// With this many or fewer, every place is priced for every client.
const VERY_FEW_PLACES: usize = 200;

/// The vertices that one search per candidate may cover on a small input, per site.
const CHEAP_VISITS: f64 = 5e5;

/// Beyond this many vertices a search leaves the cache and costs more per vertex, so there are fewer.
const DEAR_VERTICES: f64 = 2e6;

/// In table entries. Tables do not grow with the input, so neither do chains beyond this.
const LONG_CHAIN: f64 = 2e7;

impl Effort {
    pub(crate) fn new(context: &Context<'_>, start: &Clusters, capacitated: bool) -> Self {
        let (n, k) = (context.vertex_count() as f64, start.sites.len() as f64);
        let places: usize = start.totals.iter().map(|totals| totals.places).sum();
        let boost = 1.4_f64.powi(context.options.extra_effort.min(4) as i32);
        // One misplaced site of few costs more than one of many, so few sites get more candidates
        // each. So do small inputs, where searches are cheap.
        let by_sites = (30.0 * (20.0 / k.max(20.0)).powf(0.35)).max(14.0);
        let by_size = (CHEAP_VISITS / n).min(36.0);
        let thrift = (DEAR_VERTICES / n).min(1.0).powf(0.15);
        let candidates = by_sites.max(by_size) * thrift * k.max(6.0) * boost;
        let is_table = context.space.is_bipartite();
        let has_every_place = is_table || places <= FEW_PLACES.max((1.5 * candidates) as usize);

        let horizon_rank = if places <= VERY_FEW_PLACES {
            start.sites.len()
        } else if is_table {
            if capacitated { 8 } else { 5 }
        } else if n <= FEW_PLACES as f64 {
            4
        } else if capacitated || boost > 1.0 {
            3
        } else {
            2
        };
        let patience = boost * boost * if capacitated { 4.0 } else { 1.0 };
        let (chain_work, least_sweeps) = if is_table {
            (if places <= FEW_PLACES { 2.5 } else { 1.0 } * LONG_CHAIN, 2.0)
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
            } else if k <= 30.0 {
                1.35
            } else {
                1.2
            },
            // Among very few places every swap is a large step.
            heat: if places <= VERY_FEW_PLACES { 1.0 } else { 0.12 },
            chains: if is_table && places > FEW_PLACES { 2 } else { 4 },
            cells: if is_table { n } else { (750.0 * k.sqrt()).max(30.0 * k) * boost } as usize,
            candidates: if has_every_place { places } else { candidates as usize },
            waves: if has_every_place { 0 } else { 8 },
            wide_waves: if capacitated { usize::MAX } else { 3 },
            per_wave: (candidates * 0.25) as usize,
            chain_work: chain_work * patience,
            sweeps: (least_sweeps * patience, 400.0 * patience),
        }
    }
}
