use flp_bound::LowerBound;
use flp_graph::{Space, Vertex};
use flp_solver::{Instance, Options, Problem, Stage};

use crate::{Error, Stop};

/// One call of a method: what it was asked, and its clock.
pub(crate) struct Run<'a> {
    pub(crate) space: &'a dyn Space,
    pub(crate) problem: &'a Problem,
    pub(crate) instance: Instance<'a>,
    pub(crate) options: &'a Options,
    pub(crate) stop: Stop<'a>,
}

impl<'a> Run<'a> {
    pub(crate) fn new(
        space: &'a dyn Space,
        problem: &'a Problem,
        options: &'a Options,
        stop: Stop<'a>,
    ) -> Result<Self, Error> {
        Ok(Self { space, problem, instance: problem.check(space)?, options, stop })
    }

    pub(crate) fn report(&self, stage: Stage) {
        if let Some(progress) = &self.options.progress {
            progress(stage);
        }
    }

    /// The Lagrangian bound without capacities, which holds with them too.
    pub(crate) fn lower_bound(&self, sites: &[Vertex]) -> Result<Option<LowerBound>, Error> {
        self.report(Stage::Bounding);
        Ok(flp_bound::bound(self.space, &self.instance, sites, self.stop)?)
    }
}
