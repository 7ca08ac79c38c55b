use flp_plan::{Embedding, Method, Source};
use flp_report::check_paths;
use pyo3::prelude::*;

use crate::builder::Builder;
use crate::columns::Table;
use crate::costs::Costs;
use crate::failure::Fault;
use crate::keywords::{Keywords, OBJECTIVES, method};
use crate::plan::Plan;
use crate::series::{Comparison, Sweep};

/// Costs, with the lists that have been read against them and the question.
#[pyclass(frozen, module = "flp._native")]
pub(crate) struct Problem(flp_plan::Problem);

#[pymethods]
impl Problem {
    #[new]
    fn new(py: Python<'_>, costs: &Costs, keywords: Keywords<'_>) -> PyResult<Self> {
        use flp_plan::Problem;
        let problem = match keywords.source("agents")? {
            Some(agents) => Problem::meeting(&costs.0, agents).map_err(Fault::from)?,
            None => Problem::new(&costs.0),
        };
        let problem = problem
            .with(Problem::k, keywords.get("k", "a whole number that is 1 or more")?)
            .with(Problem::objective, keywords.choice("objective", OBJECTIVES)?)
            .with(Problem::radius, keywords.amount("radius")?)
            .with(Problem::opening_cost, keywords.amount("opening_cost")?)
            .with(Problem::capacity, keywords.amount("capacity")?);
        let (weights, embedding) = (keywords.source("weights")?, keywords.path("embedding")?);
        let (candidates, existing) = (keywords.source("candidates")?, keywords.source("existing")?);
        let outputs = keywords.outputs()?;
        keywords.worker()?.run(py, move || {
            let problem = weights.into_iter().try_fold(problem, Problem::weights)?;
            let problem = candidates.into_iter().try_fold(problem, Problem::candidates)?;
            let problem = existing.into_iter().try_fold(problem, Problem::existing)?;
            // A long search should not be lost to a misspelt folder.
            check_paths(outputs.paths(), []).and(outputs.check(&problem)).map_err(Fault::input)?;
            let saved = embedding.map(|path| Embedding::read(problem.costs(), path)).transpose()?;
            Ok(Self(problem.with(Problem::embedding, &saved)))
        })
    }

    fn solve(&self, py: Python<'_>, keywords: Keywords<'_>) -> PyResult<Plan> {
        let problem = self.0.clone();
        keywords.worker()?.solve(py, keywords.options()?, move |it| Ok(problem.solve(it)?.into()))
    }

    fn evaluate(&self, py: Python<'_>, sites: Table<'_>, keywords: Keywords<'_>) -> PyResult<Plan> {
        let (problem, sites) = (self.0.clone(), Source::from(sites));
        keywords.worker()?.run(py, move || Ok(problem.evaluate(sites)?.into()))
    }

    fn sweep(
        &self,
        py: Python<'_>,
        first: usize,
        last: usize,
        keywords: Keywords<'_>,
    ) -> PyResult<Sweep> {
        let problem = self.0.clone();
        let sweep = move |options: &_| Ok(Sweep(problem.sweep(first..=last, options)?.into()));
        keywords.worker()?.solve(py, keywords.options()?, sweep)
    }

    fn compare(&self, py: Python<'_>, keywords: Keywords<'_>) -> PyResult<Comparison> {
        let methods = match keywords.get::<Vec<String>>("methods", "a list of methods")? {
            Some(names) => names.iter().map(|name| method(name)).collect::<Result<_, Fault>>()?,
            None => Method::ALL.to_vec(),
        };
        let problem = self.0.clone();
        let compare = move |options: &_| Ok(Comparison(problem.compare(&methods, options)?));
        keywords.worker()?.solve(py, keywords.options()?, compare)
    }
}
