//! The paper's integer linear program.

#[cfg_attr(feature = "highs", path = "highs.rs")]
#[cfg_attr(not(feature = "highs"), path = "microlp.rs")]
mod back_end;
mod formulation;
mod line;
mod model;
mod watch;

use flp_bound::LowerBound;
use flp_graph::{MAX_LENGTH, Space};
use flp_model::Objective;
use flp_solver::{Method, Options, Problem, Solution, Stage};
use flp_solver::{evaluate, evaluate_assignment, solve};

use crate::Error;
use crate::run::Run;
use crate::table::Axes;
use model::{Answer, Model, PROOF_GAP};

/// The solver behind the ILP in this build: `microlp`, or `HiGHS` with the `highs` feature.
pub const ILP_BACK_END: &str = back_end::NAME;

/// Goes on, with the ILP, from what another method has found or failed to find. This is the last
/// step of [`flp_solver::exact`].
///
/// A run that is cut short returns its best sites and a lower bound. So does one whose ILP would
/// be too large, with the status `Heuristic`.
pub fn prove(
    space: &dyn Space,
    problem: &Problem,
    options: &Options,
    so_far: Result<Solution, flp_solver::Error>,
) -> Result<Solution, Error> {
    let stop = options.stopwatch();
    let mut proof = Proof::new(Run::new(space, problem, options, &stop)?, true, so_far)?;
    match proof.search() {
        Ok(()) | Err(Error::TableTooLarge { .. } | Error::IlpTooLarge { .. }) => proof.finish(),
        Err(error) => Err(error),
    }
}

/// Solves `problem` as an ILP, from which reduced-cost fixing first removes every variable that
/// cannot be 1 in a solution as good as the default method's.
///
/// A run that is cut short returns its best sites and a lower bound. `options.method` plays no part.
pub fn ilp(space: &dyn Space, problem: &Problem, options: &Options) -> Result<Solution, Error> {
    solve_ilp(space, problem, options, true)
}

/// As [`ilp`], with the formulation as the paper prints it: a variable for each client and
/// candidate, and none removed.
pub fn ilp_unreduced(
    space: &dyn Space,
    problem: &Problem,
    options: &Options,
) -> Result<Solution, Error> {
    solve_ilp(space, problem, options, false)
}

fn solve_ilp(
    space: &dyn Space,
    problem: &Problem,
    options: &Options,
    reduce: bool,
) -> Result<Solution, Error> {
    let stop = options.stopwatch();
    let run = Run::new(space, problem, options, &stop)?;
    let axes = Axes::of(&run.instance)?;
    if !reduce {
        model::check_size(axes.places.len() * axes.clients.len())?;
    }
    // Given a time limit, the default method would use all of it.
    let mut once = options.clone().method(Method::Refined);
    // The ILP says nothing of the centre until it has ended.
    let bound = options.bound && run.instance.objective() == Objective::Centre;
    (once.time_limit, once.bound) = (None, bound);
    let start = watch::with_flag(&stop, |flag| {
        once.cancel = Some(flag);
        solve(space, problem, &once)
    });
    let mut proof = Proof::new(run, reduce, start)?;
    proof.search()?;
    proof.finish()
}

/// The work from a heuristic answer, or from none, to a proof.
struct Proof<'a> {
    run: Run<'a>,
    reduce: bool,
    best: Option<Solution>,
    /// Why the heuristic found none, which does not show that there is none.
    failure: flp_solver::Error,
}

impl<'a> Proof<'a> {
    fn new(
        run: Run<'a>,
        reduce: bool,
        start: Result<Solution, flp_solver::Error>,
    ) -> Result<Self, Error> {
        let (best, failure) = match start {
            Err(error) if !error.may_have_solution() => return Err(error.into()),
            Err(error @ flp_solver::Error::TooFewSites { .. }) => (None, error),
            start => (start.ok(), flp_solver::Error::NoPackingFound),
        };
        Ok(Self { run, reduce, best, failure })
    }

    fn search(&mut self) -> Result<(), Error> {
        if self.run.instance.objective() == Objective::Centre {
            return self.search_radii();
        }
        while !(self.run.stop)() && self.cost() > 0.0 {
            let ceiling = self.cost();
            let Some(model) = self.model()? else { break };
            self.run.report(Stage::Proving);
            let outcome = watch::solve(model, &self.run)?;
            if let Some(answer) = &outcome.answer {
                self.offer(answer)?;
            }
            // The back end's tolerances are a share of the ceiling, so its bound is too coarse for
            // an answer far below that. Such an answer also rules out more variables.
            if self.cost() >= ceiling / 2.0 {
                if self.best.is_none() && outcome.bound == f64::INFINITY {
                    return Err(self.infeasibility());
                }
                self.record(outcome.bound);
                break;
            }
        }
        Ok(())
    }

    /// Asks for any sites that cover every client within less than the best radius, until there are
    /// none.
    fn search_radii(&mut self) -> Result<(), Error> {
        while !(self.run.stop)() && self.cost() > 0.0 {
            let best = self.cost();
            let nearer = Objective::Fewest { radius: (best * (1.0 - PROOF_GAP)).min(MAX_LENGTH) };
            let Some(mut model) = Model::new(&self.run, nearer, None, None)? else { break };
            model.linked_capacities = self.reduce;
            self.run.report(Stage::Proving);
            let outcome = watch::solve(model, &self.run)?;
            match &outcome.answer {
                Some(answer) => self.offer(answer)?,
                None if outcome.bound < f64::INFINITY => {}
                None if self.best.is_none() => return Err(self.infeasibility()),
                None => self.record(best),
            }
            if self.cost() >= best {
                break;
            }
        }
        Ok(())
    }

    /// The error for a problem that the ILP has shown to have no solution.
    fn infeasibility(&self) -> Error {
        Error::Solver(match self.failure {
            flp_solver::Error::TooFewSites { sites, enough, .. }
                if !self.run.instance.is_capacitated() =>
            {
                flp_solver::Error::TooFewSites { sites, least: sites + 1, enough }
            }
            _ => flp_solver::Error::NoPacking,
        })
    }

    fn finish(mut self) -> Result<Solution, Error> {
        self.record(0.0);
        let best = self.best.ok_or(self.failure)?;
        Ok(best.with_cut_short((self.run.stop)()).checked()?)
    }

    /// The ILP to beat the best answer with; `None` if the run was stopped first.
    fn model(&mut self) -> Result<Option<Model>, Error> {
        let bound = match &self.best {
            Some(best) if self.reduce => self.run.lower_bound(best.sites())?,
            _ => None,
        };
        self.record(bound.as_ref().map_or(0.0, LowerBound::value));
        let fixing = bound.as_ref().map(|bound| bound.fixing(self.cost()));
        let Some(mut model) =
            Model::new(&self.run, self.run.instance.objective(), self.best.as_ref(), fixing)?
        else {
            return Ok(None);
        };
        model.linked_capacities = self.reduce;
        if let Some(best) = self.best.as_ref().filter(|_| self.reduce) {
            model.probe(best, &self.run);
        }
        if let Some(best) =
            self.best.as_ref().filter(|_| self.reduce && self.run.instance.is_capacitated())
        {
            let relaxed = model.tighten(best, &self.run)?;
            self.record(relaxed);
        }
        Ok((!(self.run.stop)()).then_some(model))
    }

    /// Keeps the back end's answer if the evaluator finds it feasible and cheaper.
    fn offer(&mut self, answer: &Answer) -> Result<(), Error> {
        let Run { space, problem, .. } = self.run;
        let as_given =
            evaluate_assignment(space, problem, &answer.sites, |client| answer.site_of(client));
        // An answer that is not optimal may not assign its sites' clients as well as can be.
        for scored in [evaluate(space, problem, &answer.sites), as_given] {
            let found = match scored {
                Err(flp_solver::Error::Overloaded { .. }) => None,
                Err(error) if error.may_have_solution() => None,
                scored => Some(scored?),
            };
            if let Some(found) = found.filter(|found| found.cost() < self.cost()) {
                let bound = self.best.replace(found).and_then(|old| old.lower_bound());
                self.record(bound.unwrap_or(0.0));
            }
        }
        Ok(())
    }

    fn record(&mut self, bound: f64) {
        self.best = self.best.take().map(|best| {
            let proven = (bound - best.cost()).abs() <= 2.0 * PROOF_GAP * best.cost();
            let bound = if proven { best.cost() } else { bound };
            best.with_lower_bound(bound)
        });
    }

    fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, Solution::cost)
    }
}
