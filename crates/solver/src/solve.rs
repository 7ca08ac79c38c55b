use std::time::Instant;

use flp_graph::Space;

use crate::pipeline::make_room;
use crate::prepared::embed_until;
use crate::run::Run;
use crate::{Error, Method, Options, Prepared, Problem, Solution, Status, sample_sites};

/// Chooses sites for `problem`, and assigns the clients to them. A client's distance is that which
/// a search from its site finds.
///
/// The default method takes the time of a few hundred shortest-path trees, shared among the
/// threads, and memory in proportion to the vertices plus the sites.
pub fn solve(space: &dyn Space, problem: &Problem, options: &Options) -> Result<Solution, Error> {
    let (instance, stop) = (problem.check(space)?, options.stopwatch());
    let run = Run::new(space, &instance, options, &stop)?;
    match embed_until(space, options, &stop) {
        // The embedding is the largest allocation, and is dropped before refinement makes its own.
        Ok(embedding) => {
            let start = Prepared::from_embedding(embedding).choose(&instance, options, &stop)?;
            run.finish(start)
        }
        Err(Error::NoEmbedding | Error::Embedding(flp_fastmap::Error::Disconnected { .. }))
            if options.method != Method::FastMap =>
        {
            let mut start = sample_sites(space, &instance, options.seed, &stop)?;
            make_room(&instance, &mut start);
            // Where not every site serves every client, no one choice of sites speaks for all.
            run.finish(start)
                .map_err(|error| if error.is_infeasible() { Error::NoPackingFound } else { error })
        }
        Err(error) => Err(error),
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
