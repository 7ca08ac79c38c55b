//! Lower bounds and proofs. Both ignore capacities, which can only add to the cost.

use flp_bound::{Problem, branch_and_bound, lower_bound};

use crate::run::Run;
use crate::{Error, Solution, Stage};

impl Run<'_> {
    pub(crate) fn bound(&self, best: Solution) -> Result<Solution, Error> {
        self.options.report(Stage::Bounding);
        Ok(match lower_bound(self.space, &self.relaxed(), &best.sites, self.stop)? {
            Some(bound) => best.with_lower_bound(bound.value()),
            None => best,
        })
    }

    pub(crate) fn prove(&self, best: Solution) -> Result<Solution, Error> {
        self.options.report(Stage::Proving);
        let outcome = branch_and_bound(self.space, &self.relaxed(), &best.sites, self.stop)?;
        Ok(self.better_of(best, outcome.sites())?.with_lower_bound(outcome.lower_bound()))
    }

    fn relaxed(&self) -> Problem<'_> {
        let instance = self.instance;
        let problem = Problem::new(instance.site_count())
            .weights(instance.weights())
            .existing(instance.existing())
            .metric(self.space.is_metric());
        match instance.candidates() {
            Some(candidates) => problem.candidates(candidates),
            None => problem,
        }
    }
}
