//! What has moved since the first release.

use flp_graph::Space;
use flp_solver::{Options, Problem, Solution};

use crate::{Error, prove};

/// Proves an optimum by the quickest way: branch and bound, and then the ILP if capacities bind.
#[deprecated(note = "use `flp_solver::exact` with `flp_baselines::prove`, or `flp-plan`")]
pub fn exact(space: &dyn Space, problem: &Problem, options: &Options) -> Result<Solution, Error> {
    flp_solver::exact(space, problem, options, prove)
}
