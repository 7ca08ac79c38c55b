use std::ops::RangeInclusive;
use std::sync::atomic::Ordering;
use std::time::Instant;

use flp_baselines::Error::Solver;
use flp_solver::Error::{TooFewCandidates, TooManySites};

use crate::error::{Error, ErrorKind, Result, Warning};
use crate::explain::explain;
use crate::objective::Objective;
use crate::options::{Method, Options};
use crate::plan::Plan;
use crate::problem::Problem;

/// Plans for one problem with more and more sites.
#[derive(Clone, Debug)]
pub struct Sweep {
    plans: Vec<Plan>,
    warnings: Vec<Warning>,
}

impl Sweep {
    /// A plan for each number of sites that has one, in order. There is at least one.
    pub fn plans(&self) -> &[Plan] {
        &self.plans
    }

    /// The warnings of the plans, and which numbers of sites have none and why.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Problem {
    /// Solves for each number of sites in `counts`, in place of the problem's own. Unless sites cost
    /// something to open, the cost never rises with the number. A time limit is for all of them.
    pub fn sweep(&self, counts: RangeInclusive<usize>, options: &Options) -> Result<Sweep> {
        let (began, first, last) = (Instant::now(), *counts.start(), *counts.end());
        let usage = |message| Err(Error::new(ErrorKind::Usage, message));
        if self.objective == Objective::Fewest {
            return usage(
                "--objective fewest finds the number of sites, so there is none to sweep: use \
                 --objective cover to see what each number covers",
            );
        }
        if first == 0 || first > last {
            return usage("the numbers of sites must run upwards from 1 or more, as in 2..20");
        }
        self.clone().run(Some(last), |space, problem, placement| {
            let (mut sweep, mut plans) = (flp_solver::Sweep::new(space, problem), Vec::new());
            let (mut too_few, mut ended) = (Vec::new(), None);
            for count in counts {
                let mut options = options.clone();
                let limit = &mut options.solver.time_limit;
                let turns = (last - count).saturating_add(1) as f64;
                *limit = limit.map(|all| all.saturating_sub(began.elapsed()).div_f64(turns));
                let starts_afresh = self.embedding.is_some() && plans.is_empty();
                let solved = match options.method == Method::Refined && !starts_afresh {
                    true => sweep.solve(count, &options.solver).map_err(Solver),
                    false => {
                        sweep.solve_by(count, |it| self.choose(space, it, &placement, &options))
                    }
                };
                match solved {
                    Ok(solution) => plans.push(self.plan(placement.clone(), &options, solution)),
                    Err(Solver(error)) if error.needs_more_sites() && count < last => {
                        too_few.push((count, explain(Solver(error), &placement)));
                    }
                    Err(Solver(TooFewCandidates { .. } | TooManySites { .. }))
                        if !plans.is_empty() =>
                    {
                        ended = Some(format!("there are no places for {count} sites or more"));
                    }
                    Err(error) => return Err(explain(error, &placement)),
                }
                let is_cancelled =
                    options.solver.cancel.is_some_and(|it| it.load(Ordering::Relaxed));
                if is_cancelled && count < last && !plans.is_empty() {
                    ended = Some(format!("it was stopped after K = {count}"));
                }
                if ended.is_some() {
                    break;
                }
            }
            Ok(Sweep { warnings: warnings(&plans, &too_few, ended), plans })
        })
    }
}

fn warnings(plans: &[Plan], too_few: &[(usize, Error)], ended: Option<String>) -> Vec<Warning> {
    let mut warnings = Plan::warnings_of(plans);
    warnings.extend(too_few.last().map(|(_, why)| {
        let counts: Vec<_> = too_few.iter().map(|(count, _)| count.to_string()).collect();
        Warning::new(format_args!("the sweep has no plan for K = {}: {why}", counts.join(", ")))
    }));
    warnings.extend(ended.map(|why| Warning::new(format_args!("the sweep ends early: {why}"))));
    warnings
}
