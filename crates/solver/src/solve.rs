use std::time::Instant;

use flp_graph::{Space, Vertex};

use crate::evaluate::nearest;
use crate::memory::Memory;
use crate::on_core::refine_on_core;
use crate::reduction::Reduction;
use crate::run::Run;
use crate::sampling::add_sites;
use crate::start::{Origin, Start, embed_and_start, start};
use crate::{Error, Instance, Method, Objective, Options, Prepared, Problem, Solution, Status};

/// Chooses sites for `problem`, and assigns the clients to them. A client's distance is that which
/// a search from its site finds.
///
/// The default method takes the time of a few hundred shortest-path trees, shared among the
/// threads, and memory in proportion to the vertices plus the sites.
pub fn solve(space: &dyn Space, problem: &Problem, options: &Options) -> Result<Solution, Error> {
    solve_after(space, problem, options, None, &mut Memory::default())
}

/// [`solve`], after an `earlier` answer with fewer sites if there is one. Only the centre starts from
/// that: a sum would stay near its well-tuned sites, where other layouts are better.
pub(crate) fn solve_after(
    space: &dyn Space,
    problem: &Problem,
    options: &Options,
    earlier: Option<&[Vertex]>,
    memory: &mut Memory,
) -> Result<Solution, Error> {
    let (instance, stop) = (problem.check(space)?, options.stopwatch());
    let run = Run::new(space, &instance, options, &stop)?;
    if let Some(solution) = solve_on_exact_core(space, &instance, options, earlier, memory)? {
        return Ok(solution);
    }
    if let Some(start) = refine_on_core(space, &instance, None, options, &stop, memory)? {
        return run.finish(start, memory);
    }
    let start = match earlier {
        Some(sites)
            if instance.objective() == Objective::Centre && options.method != Method::FastMap =>
        {
            let count = instance.site_count();
            let sites = add_sites(space, &instance, sites, count, options.seed, &stop)?;
            Start { sites, origin: Origin::Sampled }
        }
        _ => embed_and_start(space, &instance, options, &stop, memory)?,
    };
    run.finish(start, memory)
}

/// Solves and bounds on a core that has all the clients and places, if there is one.
fn solve_on_exact_core(
    space: &dyn Space,
    instance: &Instance<'_>,
    options: &Options,
    earlier: Option<&[Vertex]>,
    memory: &mut Memory,
) -> Result<Option<Solution>, Error> {
    if options.method == Method::FastMap {
        return Ok(None);
    }
    let mut kept = match memory.exact_core.take() {
        Some(kept) => kept,
        None => match Reduction::exact(space, instance)? {
            Some(reduction) => Box::new((reduction, Memory::up_to(memory.most_sites))),
            None => return Ok(None),
        },
    };
    let (reduction, of_core) = &mut *kept;
    reduction.problem.0.site_count = instance.spec().site_count;
    let earlier = earlier.map(|sites| reduction.inside(sites));
    let found = solve_after(
        &*reduction.core.space(),
        &reduction.problem,
        options,
        earlier.as_deref(),
        of_core,
    );
    // The whole space says what is wrong in its own vertices.
    let Ok(found) = found else { return Ok(None) };
    let sites = reduction.outside(&found.sites);
    let mut whole = nearest(space, instance, &sites)?;
    // Under capacities, the clients are assigned as they were on the core.
    for (at, vertex) in
        reduction.core.vertices().iter().enumerate().filter(|_| instance.is_capacitated())
    {
        (whole.owners[vertex.index()], whole.distances[vertex.index()]) =
            (found.owners[at], found.distances[at]);
    }
    whole.total(instance)?;
    memory.exact_core = Some(kept);
    let whole = whole.with_cut_short(found.cut_short);
    found.lower_bound.into_iter().fold(whole, Solution::with_lower_bound).checked().map(Some)
}

impl Prepared {
    /// [`solve`](crate::solve) with this embedding. It fails unless that was made for `space`.
    pub fn solve(
        &self,
        space: &dyn Space,
        problem: &Problem,
        options: &Options,
    ) -> Result<Solution, Error> {
        self.solve_near(space, &[], space, problem, options)
    }

    /// [`solve`](Self::solve) in a `space` that has the vertices of the `embedded` one, and then one
    /// more near each of the vertices `nearest`. Only the start uses those in their place.
    pub fn solve_near(
        &self,
        embedded: &dyn Space,
        nearest: &[Vertex],
        space: &dyn Space,
        problem: &Problem,
        options: &Options,
    ) -> Result<Solution, Error> {
        let (own, vertices) = (self.embedding().vertex_count(), space.vertex_count());
        if own + nearest.len() != vertices {
            return Err(Error::ForeignEmbedding { embedded: own + nearest.len(), vertices });
        }
        let (instance, stop) = (problem.check(space)?, options.stopwatch());
        let run = Run::new(space, &instance, options, &stop)?;
        let cluster = |instance: &Instance<'_>| {
            if nearest.is_empty() {
                return self.choose(instance, options, &stop);
            }
            let rows: Vec<_> = Vertex::all(own).chain(nearest.iter().copied()).collect();
            Self::from_embedding(self.embedding().carried_to(space, &rows)?)
                .choose(instance, options, &stop)
        };
        let (start, fits) = rayon::join(
            || start(space, &instance, options, &stop, cluster),
            || self.embedding().check_fits(embedded),
        );
        fits?;
        let (start, memory) = (start?, &mut Memory::default());
        let refined = refine_on_core(space, &instance, Some(&start.sites), options, &stop, memory)?;
        run.finish(refined.unwrap_or(start), memory)
    }
}

/// Proves an optimum by the quickest way: [`Method::Exact`], and then `prove` if that has left the
/// question open, as capacities that bind do. `flp_baselines::prove` is such a function.
///
/// `prove` gets the time that is left, and the answer so far or the reason why there is none.
/// `options.method` plays no part.
pub fn exact<E: From<Error>>(
    space: &dyn Space,
    problem: &Problem,
    options: &Options,
    prove: impl FnOnce(&dyn Space, &Problem, &Options, Result<Solution, Error>) -> Result<Solution, E>,
) -> Result<Solution, E> {
    let (began, mut options) = (Instant::now(), options.clone().method(Method::Exact));
    match solve(space, problem, &options) {
        Ok(done) if done.status() != Status::Heuristic => Ok(done),
        Err(error) if !error.may_have_solution() => Err(error.into()),
        so_far => {
            options.time_limit = options.time_limit.map(|all| all.saturating_sub(began.elapsed()));
            prove(space, problem, &options, so_far)
        }
    }
}
