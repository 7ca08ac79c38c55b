use std::time::Instant;

use flp_graph::{Space, Vertex};

use crate::memory::Memory;
use crate::prepared::embed_until;
use crate::run::Run;
use crate::sampling::add_sites;
use crate::start::{Start, start};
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
    let cluster = |instance: &Instance<'_>| {
        let embedding =
            memory.embedding.take().map_or_else(|| embed_until(space, options, &stop), Ok)?;
        // The embedding is the largest allocation. A single run drops it before refinement.
        memory.embedding = memory.is_kept.then(|| embedding.clone());
        Prepared::from_embedding(embedding).choose(instance, options, &stop)
    };
    let start = match earlier {
        Some(sites)
            if instance.objective() == Objective::Centre && options.method != Method::FastMap =>
        {
            let count = instance.site_count();
            let sites = add_sites(space, &instance, sites, count, options.seed, &stop)?;
            Start { sites, is_sampled: true }
        }
        _ => start(space, &instance, options, &stop, cluster)?,
    };
    run.finish(start, memory)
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
