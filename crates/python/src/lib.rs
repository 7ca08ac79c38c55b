//! `flp._native`, the part of the Python package that calls `flp-plan` and `flp-report`. It knows
//! vertices and rows by their names in text; the Python code turns labels into those and back.

#![cfg(feature = "extension")]

mod builder;
mod columns;
mod costs;
mod failure;
mod keywords;
mod plan;
mod problem;
mod series;
mod worker;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Failure", module.py().get_type::<failure::Failure>())?;
    module.add_class::<columns::Frame>()?;
    module.add_class::<costs::Costs>()?;
    module.add_class::<problem::Problem>()?;
    module.add_class::<plan::Plan>()?;
    module.add_class::<series::Sweep>()?;
    module.add_class::<series::Comparison>()
}
