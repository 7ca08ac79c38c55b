use flp_graph::{Space, Vertex};
use flp_model::Instance;
use rand::SeedableRng;

use crate::clusters::Clusters;
use crate::context::Context;
use crate::pass::Pass;
use crate::{Error, Memory, Options, Random, meeting};

/// Capacities that hold this many times the demand are first ignored.
const GENEROUS: f64 = 1.25;

/// A start is poor if a pass brings its cost below this share. The table, which was cut to fit it,
/// may then have hidden good moves. One that has every site and client hides far fewer.
const POOR: f64 = 0.7;

/// A pass was misled if the true cost is this many times the table's, and may be so this often.
const MISLED: f64 = 1.005;
const MOST_CORRECTIONS: usize = 3;

/// Improves the sites `start` for the median or for coverage. It returns as many, unless the count
/// is free, in no particular order.
///
/// Without capacities the result costs no more than the start. With them it is judged on grouped
/// clients, so compare the two yourself if you need that promise. The start must then have room
/// for the demand.
///
/// Takes the time of a few hundred shortest-path trees whatever the number of sites, and memory in
/// proportion to the vertices plus the sites.
pub fn improve(
    space: &dyn Space,
    instance: &Instance<'_>,
    start: &[Vertex],
    options: &Options<'_>,
) -> Result<Vec<Vertex>, Error> {
    improve_with(space, instance, start, options, &mut Memory::default())
}

/// [`improve`] for one number of sites after another.
pub fn improve_with(
    space: &dyn Space,
    instance: &Instance<'_>,
    start: &[Vertex],
    options: &Options<'_>,
    memory: &mut Memory,
) -> Result<Vec<Vertex>, Error> {
    let context = Context::new(space, instance, options)?;
    let start = context.arrange(start)?;
    if start.len() == instance.existing().len() && !instance.is_count_free() {
        return Ok(start);
    }
    if let (&[site], false) = (&start[..], instance.is_capacitated())
        && instance.is_plain_median()
        && let Some(place) = meeting::meet(&context, site)?
    {
        return Ok(vec![place]);
    }

    let mut random = Random::seed_from_u64(options.seed);
    let mut best = Clusters::new(&context, start.clone())?;
    if !instance.is_capacitated() {
        return Ok(improve_freely(&context, best, memory, &mut random)?.sites);
    }
    let room = |sites: &[Vertex]| sites.iter().map(|&site| instance.capacity(site)).sum::<f64>();
    let mut starts = vec![start.clone()];
    // Generous capacities often do not bind at all, and are much quicker to ignore.
    if room(&start) >= GENEROUS * instance.total_demand() {
        best = improve_freely(&context, best, memory, &mut random)?;
        if best.fit(&context) {
            return Ok(best.sites);
        }
        // Sites that are too small would look cheap by leaving out clients of little weight.
        if room(&best.sites) >= instance.total_demand() {
            starts.push(best.sites);
        }
        best = Clusters::new(&context, start)?;
    }
    for _ in 0..MOST_CORRECTIONS {
        let pass = Pass::new(&context, &best, true, &mut random)?;
        let sites = pass.run(&starts, &[], &mut Memory::default())?.0;
        if sites.is_empty() || !count_has_moved(&best.sites, &sites) {
            return Ok(if sites.is_empty() { best.sites } else { sites });
        }
        (best, starts) = (Clusters::new(&context, sites.clone())?, vec![sites]);
    }
    Ok(best.sites)
}

/// Whether a pass has added or dropped so many sites that its table no longer fitted them.
fn count_has_moved(before: &[Vertex], after: &[Vertex]) -> bool {
    4 * before.len().abs_diff(after.len()) > before.len()
}

/// Improves `best` as if there were no capacities.
fn improve_freely(
    context: &Context<'_>,
    mut best: Clusters,
    memory: &mut Memory,
    random: &mut Random,
) -> Result<Clusters, Error> {
    let mut misleading = Vec::new();
    while best.cost > 0.0 && !context.stopped() {
        let pass = Pass::new(context, &best, false, random)?;
        let (mut sites, expected) =
            pass.run(std::slice::from_ref(&best.sites), &misleading, memory)?;
        // Only fallbacks that are too low make it look best to have no site at all.
        if sites.is_empty() {
            sites.push(best.sites[0]);
        }
        let found = Clusters::new(context, sites)?;
        // The table of coverage is not cut to fit the start, and is never too hopeful.
        let was_cut = context.cover_reach().is_none();
        let was_misled =
            was_cut && found.cost > MISLED * expected && misleading.len() < MOST_CORRECTIONS;
        let poor = if context.space.is_bipartite() { POOR * POOR } else { POOR };
        let start_was_poor = was_cut && found.cost < best.cost * poor
            || found.cost < best.cost && count_has_moved(&best.sites, &found.sites);
        if was_misled {
            misleading.push(found.sites.clone());
        } else if !start_was_poor {
            return Ok(if found.cost < best.cost { found } else { best });
        }
        if found.cost < best.cost {
            best = found;
        }
    }
    Ok(best)
}
