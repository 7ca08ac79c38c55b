#![doc = include_str!("../README.md")]

mod anneal;
mod cells;
mod clusters;
mod context;
mod effort;
mod error;
mod horizon;
mod hubs;
mod layout;
mod loaded;
mod meeting;
mod model;
mod offers;
mod options;
mod pass;
mod planner;
mod sampling;
mod searches;
mod standings;
mod table;
mod territories;

use flp_graph::{Space, Vertex};
use rand::SeedableRng;

use crate::clusters::Clusters;
use crate::context::Context;
use crate::pass::Pass;

pub use error::Error;
pub use model::Model;
pub use options::Options;

type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// Capacities that hold this many times the demand are first ignored.
const GENEROUS: f64 = 1.25;

/// Improves the sites `start`, and returns as many, in no particular order.
///
/// Without capacities the result costs no more than the start. With them it is judged on grouped
/// clients, so compare the two yourself if you need that promise.
///
/// Takes the time of a few hundred shortest-path trees whatever the number of sites, and memory in
/// proportion to the vertices plus the sites.
pub fn refine(
    space: &dyn Space,
    model: &Model<'_>,
    start: &[Vertex],
    options: &Options<'_>,
) -> Result<Vec<Vertex>, Error> {
    let context = Context::new(space, model, start, options)?;
    if start.iter().all(|site| !context.may_open[site.index()]) {
        return Ok(start.to_vec());
    }
    if let (&[site], None) = (start, &model.capacities)
        && let Some(clients) = model.clients_up_to(meeting::MAX_CLIENTS)
    {
        return Ok(vec![meeting::meet(&context, clients, site)?]);
    }

    let mut random = Random::seed_from_u64(options.seed);
    let mut best = Clusters::new(&context, start.to_vec())?;
    let Some(capacities) = &model.capacities else {
        return Ok(improve_freely(&context, best, &mut random)?.sites);
    };
    let mut starts = vec![start.to_vec()];
    // Generous capacities often do not bind at all, and are much quicker to ignore.
    if capacities.hold(GENEROUS, start) {
        best = improve_freely(&context, best, &mut random)?;
        if best.respects(capacities) {
            return Ok(best.sites);
        }
        // Sites that are too small would look cheap by leaving out clients of little weight.
        if capacities.hold(1.0, &best.sites) {
            starts.push(best.sites);
        }
        best = Clusters::new(&context, start.to_vec())?;
    }
    Pass::new(&context, &best, Some(capacities), &mut random).run(&starts)
}

/// Improves `best` as if there were no capacities.
fn improve_freely(
    context: &Context<'_>,
    mut best: Clusters,
    random: &mut Random,
) -> Result<Clusters, Error> {
    while best.cost > 0.0 && !context.stopped() {
        let sites =
            Pass::new(context, &best, None, random).run(std::slice::from_ref(&best.sites))?;
        let found = Clusters::new(context, sites)?;
        // A table that was cut to fit a far worse start may have hidden good moves.
        let start_was_poor = found.cost < 0.7 * best.cost;
        if found.cost < best.cost {
            best = found;
        }
        if !start_was_poor {
            break;
        }
    }
    Ok(best)
}
