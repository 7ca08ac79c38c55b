use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use flp_baselines::Error::{
    IlpTooLarge, OutOfMemory, PamForCentre, PamWithCapacities, Solver, TableTooLarge,
};
use flp_solver::Error::{Bound, NoCountToCluster, NoEmbedding};

use crate::error::{Error, ErrorKind, Result, Warning};
use crate::explain::explain;
use crate::options::{Method, Options};
use crate::plan::Plan;
use crate::problem::Problem;

/// What each baseline gets, unless the options have a time limit.
const BASELINE_LIMIT: Duration = Duration::from_secs(30);

/// Two costs this close, as a share of either, differ only by rounding.
const ROUNDING: f64 = 1e-9;

/// What several methods make of one problem.
#[derive(Clone, Debug)]
pub struct Comparison {
    trials: Vec<Trial>,
    warnings: Vec<Warning>,
}

/// One method's part in a [`Comparison`].
#[derive(Clone, Debug)]
pub struct Trial {
    method: Method,
    outcome: Outcome,
    excess: Option<f64>,
    time: Duration,
}

#[derive(Clone, Debug)]
enum Outcome {
    Solved(Box<Plan>),
    /// The method does not take such a problem, or one so large.
    Skipped(String),
    Failed(Error),
}

impl Problem {
    /// Solves by each of `methods` in turn, and fails only if none has a plan. The time limit, or
    /// else 30 s, is for each of `pam`, `ilp` and `exact`; the other two run to their own end.
    pub fn compare(&self, methods: &[Method], options: &Options) -> Result<Comparison> {
        if methods.is_empty() {
            return Err(Error::new(ErrorKind::Usage, "there are no methods to compare"));
        }
        self.clone().run(self.count_to_choose()?, |space, problem, placement| {
            let mut trials = Vec::new();
            for &method in methods {
                let limit = options.solver.time_limit.unwrap_or(BASELINE_LIMIT);
                let is_baseline = !matches!(method, Method::Refined | Method::FastMap);
                let options =
                    &options.clone().method(method).time_limit(is_baseline.then_some(limit));
                let cancel = options.solver.cancel.as_ref();
                let began = Instant::now();
                let outcome = match cancel.is_some_and(|it| it.load(Ordering::Relaxed)) {
                    true if !trials.is_empty() => {
                        Outcome::Skipped("the run was stopped".to_owned())
                    }
                    _ => match self.choose(space, problem, &placement, options) {
                        Ok(found) => {
                            Outcome::Solved(self.plan(placement.clone(), options, found).into())
                        }
                        Err(error) if is_beyond_method(&error) => Outcome::Skipped(reason(&error)),
                        Err(error) => Outcome::Failed(explain(error, &placement)),
                    },
                };
                trials.push(Trial { method, outcome, excess: None, time: began.elapsed() });
            }
            Comparison::new(trials)
        })
    }
}

fn is_beyond_method(error: &flp_baselines::Error) -> bool {
    matches!(
        error,
        TableTooLarge { .. }
            | IlpTooLarge { .. }
            | OutOfMemory { .. }
            | PamWithCapacities
            | PamForCentre
            | Solver(NoCountToCluster | NoEmbedding | Bound(flp_bound::Error::TooLarge { .. }))
    )
}

/// The message without its advice, which is to use another method.
fn reason(error: &flp_baselines::Error) -> String {
    let message = error.to_string();
    message.split_once(": use ").map_or(&*message, |(reason, _)| reason).to_owned()
}

impl Comparison {
    fn new(mut trials: Vec<Trial>) -> Result<Self> {
        let plans = || trials.iter().filter_map(Trial::plan);
        let (best, warnings) =
            (plans().map(Plan::cost).reduce(f64::min), Plan::warnings_of(plans()));
        for trial in &trials {
            match &trial.outcome {
                Outcome::Failed(error) if best.is_none() || error.kind() == ErrorKind::Internal => {
                    return Err(error.clone());
                }
                _ => {}
            }
        }
        let Some(best) = best else {
            let reasons: Vec<_> = trials.iter().filter_map(Trial::reason).collect();
            return Err(Error::new(ErrorKind::Unsolved, reasons.join("; ")));
        };
        for trial in &mut trials {
            trial.excess = trial.plan().map(Plan::cost).map(|cost| match cost - best {
                extra if extra <= ROUNDING * best => 0.0,
                extra => 100.0 * extra / best,
            });
        }
        Ok(Self { trials, warnings })
    }

    /// The methods in the order in which they ran. At least one has a plan.
    pub fn trials(&self) -> &[Trial] {
        &self.trials
    }

    /// The warnings of the plans.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Fails if `method` costs more than `percent` above the best, or has no plan.
    pub fn check_excess(&self, method: Method, percent: f64) -> Result<()> {
        let trial = self.trials.iter().find(|trial| trial.method == method);
        let name = method.name();
        let message = match trial.and_then(Trial::excess) {
            Some(excess) if excess <= percent => return Ok(()),
            Some(excess) => {
                format!("{name} is {excess:.4}% above the best cost, and {percent}% is allowed")
            }
            None => {
                let reason = trial.and_then(Trial::reason).unwrap_or("it was not run".to_owned());
                format!("{name} has no cost to hold within {percent}% of the best: {reason}")
            }
        };
        Err(Error::new(ErrorKind::Unsolved, message))
    }
}

impl Trial {
    /// The method.
    pub fn method(&self) -> Method {
        self.method
    }

    /// Its plan, unless it was skipped or failed.
    pub fn plan(&self) -> Option<&Plan> {
        match &self.outcome {
            Outcome::Solved(plan) => Some(plan),
            _ => None,
        }
    }

    /// The name of its plan's status, or `skipped` or `failed`.
    pub fn status(&self) -> &'static str {
        match &self.outcome {
            Outcome::Solved(plan) => plan.status().name(),
            Outcome::Skipped(_) => "skipped",
            Outcome::Failed(_) => "failed",
        }
    }

    /// Why it has no plan.
    pub fn reason(&self) -> Option<String> {
        match &self.outcome {
            Outcome::Solved(_) => None,
            Outcome::Skipped(reason) => Some(reason.clone()),
            Outcome::Failed(error) => Some(error.to_string()),
        }
    }

    /// How far its cost is above the best of any method, in percent; infinite if only that is 0.
    pub fn excess(&self) -> Option<f64> {
        self.excess
    }

    /// How long it took.
    pub fn time(&self) -> Duration {
        self.time
    }
}
