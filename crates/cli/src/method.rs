//! Runs the method that the user chose.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use flp_fastmap::Embedding;
use flp_solver::{Options, Prepared, Solution};

use crate::args::{Kappa, Method, Shared, Solving};
use crate::console::Console;
use crate::question::Question;
use crate::world::World;

pub(crate) fn solve(
    world: &World<'_>,
    question: &Question,
    solving: &Solving,
    shared: &Shared,
    console: &Console,
) -> Result<Solution> {
    let prepared = match &solving.embedding {
        Some(path) => prepare(path, world, solving, console)?,
        None => None,
    };
    let mut options = embedding_options(&solving.kappa, shared);
    options.time_limit = solving.time_limit;
    options.bound = solving.bound;
    options.force_lsh = solving.lsh;
    options.progress = Some(console.stages());
    options.cancel = Some(console.catch_interrupt()?);
    if solving.method == Method::Fastmap {
        options.method = flp_solver::Method::FastMap;
    }

    let (space, problem) = (world.space(), question.problem());
    let explain = |error| question.explain(error, world);
    let explain_baseline = |error| match error {
        flp_baselines::Error::Solver(error) => explain(error),
        error => anyhow!("{error}"),
    };
    let solved = console.phase("solving", || match (solving.method, prepared) {
        (Method::Exact, _) => {
            flp_baselines::exact(space, &problem, &options).map_err(explain_baseline)
        }
        (Method::Pam, _) => flp_baselines::pam(space, &problem, &options).map_err(explain_baseline),
        (Method::Ilp, _) => flp_baselines::ilp(space, &problem, &options).map_err(explain_baseline),
        (_, Some(prepared)) => prepared.solve(space, &problem, &options).map_err(explain),
        (_, None) => flp_solver::solve(space, &problem, &options).map_err(explain),
    });
    let solution = solved.with_context(|| world.path.display().to_string())?;
    if solving.bound && solution.lower_bound().is_none() {
        console.warn("no lower bound was proven: the input is too large, or the time too short");
    }
    Ok(solution)
}

pub(crate) fn embedding_options(kappa: &Kappa, shared: &Shared) -> Options {
    let mut options = Options::default().seed(shared.seed);
    options.dims = kappa.dims.map_or(options.dims, usize::from);
    options
}

/// Loads a saved embedding. `None` if the method has no use for one.
fn prepare(
    path: &Path,
    world: &World<'_>,
    solving: &Solving,
    console: &Console,
) -> Result<Option<Prepared>> {
    let load = || -> Result<Embedding> {
        let embedding = Embedding::read_from(File::open(path)?)?;
        embedding.check_fits(world.space())?;
        Ok(embedding)
    };
    let embedding = console.phase("loading", load).with_context(|| path.display().to_string())?;
    if !matches!(solving.method, Method::Refined | Method::Fastmap) {
        console.warn(format_args!("--method {} does not use --embedding", solving.method.name()));
        return Ok(None);
    }
    let (saved, path) = (embedding.dims(), path.display());
    if solving.kappa.dims.is_some_and(|dims| usize::from(dims) != saved) {
        console.warn(format_args!("{path}: --dims has no effect: the embedding has {saved}"));
    }
    Ok(Some(Prepared::from_embedding(embedding)))
}

impl Method {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Refined => "refined",
            Self::Fastmap => "fastmap",
            Self::Exact => "exact",
            Self::Pam => "pam",
            Self::Ilp => "ilp",
        }
    }
}
