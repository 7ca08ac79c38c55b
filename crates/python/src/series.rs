//! Several plans for one problem.

use std::sync::Arc;

use flp_report::write_curve;
use pyo3::prelude::*;

use crate::failure::{Fault, texts};
use crate::keywords::method;
use crate::plan::{Plan, drawn, written};

/// A plan for each number of sites.
#[pyclass(frozen, module = "flp._native")]
pub(crate) struct Sweep(pub(crate) Arc<flp_plan::Sweep>);

#[pymethods]
impl Sweep {
    #[getter]
    fn warnings(&self) -> Vec<String> {
        texts(self.0.warnings())
    }

    fn plans(&self) -> Vec<Plan> {
        self.0.plans().iter().cloned().map(Plan::from).collect()
    }

    fn report(&self, style: &str) -> PyResult<String> {
        written(&*self.0, style)
    }

    fn picture(&self, py: Python<'_>, format: &str) -> PyResult<Vec<u8>> {
        let sweep = Arc::clone(&self.0);
        drawn(py, format, move |out, format| write_curve(out, &sweep, format))
    }
}

/// A plan by each method that has one.
#[pyclass(frozen, module = "flp._native")]
pub(crate) struct Comparison(pub(crate) flp_plan::Comparison);

#[pymethods]
impl Comparison {
    #[getter]
    fn warnings(&self) -> Vec<String> {
        texts(self.0.warnings())
    }

    fn plans(&self) -> Vec<Option<Plan>> {
        self.0.trials().iter().map(|trial| trial.plan().cloned().map(Plan::from)).collect()
    }

    fn report(&self, style: &str) -> PyResult<String> {
        written(&self.0, style)
    }

    fn check_excess(&self, name: &str, percent: f64) -> PyResult<()> {
        Ok(self.0.check_excess(method(name)?, percent).map_err(Fault::from)?)
    }
}
