use crate::clusters::Clusters;
use crate::context::Context;
use crate::knob;

/// How large a table one pass builds, and how long it searches. These are counts, never seconds, so
/// that a seed gives one answer on any machine.
pub(crate) struct Effort {
    /// A client's horizon takes in at least this many sites.
    pub(crate) horizon_rank: usize,
    pub(crate) cells: usize,
    /// The candidates of the first table.
    pub(crate) candidates: usize,
    /// The times that more candidates are added. With none, the first table has every place.
    pub(crate) waves: usize,
    /// The table entries that one chain may read each time it cools, within `sweeps`.
    pub(crate) chain_work: f64,
    /// The fewest and the most times that it reads the whole table.
    pub(crate) sweeps: (f64, f64),
}

/// With this many places or fewer, the table has all of them.
const FEW_PLACES: usize = 2000;

/// With this many or fewer, every place is priced for every client.
const VERY_FEW_PLACES: usize = 200;

impl Effort {
    pub(crate) fn new(context: &Context<'_>, start: &Clusters, capacitated: bool) -> Self {
        let (n, k) = (context.vertex_count() as f64, start.sites.len() as f64);
        let places: usize = start.totals.iter().map(|totals| totals.places).sum();
        let boost = 1.4_f64.powi(context.options.extra_effort.min(4) as i32);
        // Searches are cheap on small inputs, so those get more of them.
        let candidates = (knob("VISITS", 1e6) / n).clamp(knob("P", 20.0), knob("PMAX", 36.0))
            * k.max(6.0)
            * boost;
        let has_every_place = places <= FEW_PLACES.max((1.5 * candidates) as usize);

        let horizon_rank = if places <= VERY_FEW_PLACES {
            start.sites.len()
        } else if n <= FEW_PLACES as f64 {
            4
        } else if capacitated || boost > 1.0 {
            3
        } else {
            2
        };
        let patience = boost * boost * if capacitated { knob("CAPW", 4.0) } else { 1.0 };
        let (chain_work, least_sweeps) = if has_every_place {
            (knob("WALL", 2e7), knob("SALL", 30.0))
        } else {
            (knob("W", 4e6).max(15.0 * n), knob("SMIN", 3.0))
        };
        Self {
            horizon_rank,
            cells: ((knob("M", 1100.0) * k.sqrt()).max(30.0 * k) * boost) as usize,
            candidates: if has_every_place { places } else { candidates as usize },
            waves: if has_every_place { 0 } else { knob("Z", 8.0) as usize },
            chain_work: chain_work * patience,
            sweeps: (least_sweeps * patience, knob("SMAX", 400.0) * patience),
        }
    }
}
