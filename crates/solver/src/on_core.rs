//! The default method on a large space: the sites are chosen on its core, and then only polished.

use flp_graph::{Space, Vertex};
use flp_model::{Instance, Objective};

use crate::memory::Memory;
use crate::reduction::{Reduction, size_for};
use crate::start::{Origin, Start, embed_and_start};
use crate::{Error, Method, Options, Stage, Stop, sample_sites};

/// Sites are shifted by up to this many times the spacing of the core. One that follows the weights may
/// have removed a good place that lies well away from those it has kept.
const SHIFT: f64 = 5.0;
const SHIFT_ON_LATTICE: f64 = 2.5;

/// From so many vertices on, polishing takes longer than a full search of the core, unless it is swept
/// on a network with fewer than the second number per site. From the third on, so does a longer search.
const LARGE: usize = 1 << 19;
const LARGE_CLUSTER: usize = 20_000;
const VAST: usize = 1 << 22;

/// A start that is only to be annealed needs no finer embedding.
const MOST_DIMS: usize = 4;

/// Sites that only need polishing; `None` if the problem has no core, or none on which they are found. They are
/// sought from the `given` ones, or else from the core's own start.
pub(crate) fn refine_on_core(
    space: &dyn Space,
    instance: &Instance<'_>,
    given: Option<&[Vertex]>,
    options: &Options,
    stop: Stop<'_>,
    memory: &mut Memory,
) -> Result<Option<Start>, Error> {
    let is_sum = matches!(instance.objective(), Objective::Median | Objective::Cover { .. });
    let has_choice = instance.site_count() > instance.existing().len().max(1);
    if !is_sum || !has_choice || options.method == Method::FastMap || size_for(space, 0).is_none() {
        return Ok(None);
    }
    let reduce = || {
        let count = match given {
            Some(sites) => sites.len(),
            None if instance.is_count_free() => {
                sample_sites(space, instance, options.seed, stop)?.len()
            }
            None => instance.site_count().max(memory.most_sites),
        };
        Ok::<_, Error>(
            Reduction::rough(space, instance, count, given.unwrap_or_default())?
                .map(|it| (it, Memory::up_to(memory.most_sites))),
        )
    };
    let earlier = memory.core.take().map(|it| *it);
    let Some((reduction, mut of_core)) = earlier.map_or_else(reduce, |it| Ok(Some(it)))? else {
        return Ok(None);
    };
    // Whatever fails here, the whole space either does better or says why in its own vertices.
    let Ok(sites) = choose(&reduction, instance, given, options, stop, &mut of_core) else {
        return Ok(None);
    };
    let spacing = (sites.len() as f64 / reduction.core.vertices().len() as f64).sqrt();
    let shift =
        spacing * if reduction.core.has_exact_distances() { SHIFT } else { SHIFT_ON_LATTICE };
    let sites = reduction.outside(&sites);
    memory.core = Some((reduction, of_core)).filter(|_| memory.most_sites > 0).map(Box::new);
    Ok(Some(Start { sites, origin: Origin::Core { shift } }))
}

fn choose(
    reduction: &Reduction,
    whole: &Instance<'_>,
    given: Option<&[Vertex]>,
    options: &Options,
    stop: Stop<'_>,
    memory: &mut Memory,
) -> Result<Vec<Vertex>, Error> {
    let (core, mut problem) = (&*reduction.core.space(), reduction.problem.clone());
    problem.0.site_count = whole.spec().site_count;
    let instance = &problem.check(core)?;
    let start = match given {
        Some(sites) => reduction.inside(sites),
        None => {
            let options = Options { dims: options.dims.min(MOST_DIMS), ..options.clone() };
            embed_and_start(core, instance, &options, stop, memory)?.sites
        }
    };
    options.report(Stage::Refining);
    let count = whole.weights().len();
    let is_quick = count < LARGE
        || reduction.core.has_exact_distances() && count < LARGE_CLUSTER * start.len();
    // Under capacities, the final assignment takes longest in any case.
    let is_rough = is_quick && !instance.is_capacitated();
    let effort = if count < VAST || is_quick || instance.is_capacitated() { 0 } else { 2 };
    let settings = flp_refine::Options::default().seed(options.seed).stop_if(stop);
    let settings = settings.rough(is_rough).extra_effort(effort);
    Ok(flp_refine::improve_with(core, instance, &start, &settings, &mut memory.table)?)
}
