//! The HiGHS back end.

use std::ffi::{c_char, c_int, c_void};

use good_lp::{Expression, ProblemVariables, variable};
use highs::{HighsModelStatus, HighsSolutionStatus};
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};

use super::formulation::Formulation;
use super::line::Line;
use super::model::{Answer, Model, PROOF_GAP};

pub(super) const NAME: &str = "HiGHS";

/// The ceiling in the solver's units, chosen for its absolute tolerances of about 1e-7.
const SCALED_CEILING: f64 = 1e6;

pub(super) fn solve(model: &Model, seed: u64, line: &Line) -> Result<(), String> {
    let unit = model.ceiling / SCALED_CEILING;
    let mut all = ProblemVariables::new();
    // Without capacities, whole sites give a whole assignment, and the start is hard to beat.
    let demand: f64 = model.demands.iter().sum();
    let is_easy = model.start.is_some() && model.places.iter().all(|it| it.capacity >= demand);
    let serves = if is_easy { variable() } else { variable().integer() };
    let formulation = Formulation::new(model, &mut all, [variable().integer(), serves]);
    let mut problem = all.minimise(formulation.objective(unit)).using(good_lp::highs);
    formulation.constrain(&mut problem, vec![Expression::from(-1); model.clients.len()]);

    // `good_lp` would keep the lower bound to itself.
    let mut solver = problem.into_inner();
    solver.set_option("threads", 1);
    solver.set_option("random_seed", (seed % i32::MAX as u64) as i32);
    solver.set_option("mip_rel_gap", PROOF_GAP);
    solver.set_option("mip_feasibility_tolerance", 1e-9);
    if is_easy {
        only_branch(&mut solver);
    }
    match &model.start {
        Some(start) => solver
            .try_set_solution(Some(&values(model, start)), None, None, None)
            .map_err(describe)?,
        None => solver.set_option("mip_max_improving_sols", 1),
    }
    if line.is_stopped() {
        return Ok(());
    }
    let listener = Listener { model, formulation, unit, line };
    let solved = listener.solve(solver)?;

    let bound = match solved.status() {
        HighsModelStatus::Infeasible if model.start.is_none() => f64::INFINITY,
        HighsModelStatus::Optimal
        | HighsModelStatus::ReachedInterrupt
        | HighsModelStatus::ReachedSolutionLimit => {
            listener.bound(solved.double_info_value(c"mip_dual_bound").map_err(describe)?)
        }
        status => return Err(describe(status)),
    };
    let found = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
    line.tell(bound, found.then(|| listener.formulation.answer(solved.get_solution().columns())));
    Ok(())
}

/// Turns off what solves the large relaxation many more times, and seldom gains on a good start.
fn only_branch(solver: &mut highs::Model) {
    for heuristic in ["feasibility_jump", "rins", "rens", "root_reduced_cost"] {
        solver.set_option(format!("mip_heuristic_run_{heuristic}"), false);
    }
    solver.set_option("mip_heuristic_effort", 0.0);
    solver.set_option("mip_detect_symmetry", false);
    solver.set_option("mip_allow_cut_separation_at_nodes", false);
    solver.set_option("mip_pscost_minreliable", 0);
    solver.set_option("presolve", "off");
}

/// The value of each variable in `answer`.
fn values(model: &Model, answer: &Answer) -> Vec<f64> {
    let mut values = Vec::new();
    for (place, pairs) in model.pairs() {
        values.push(f64::from(answer.sites.contains(&place.vertex)));
        let sites = pairs.map(|(client, _)| answer.site_of(model.clients[client]));
        values.extend(sites.map(|site| f64::from(site == Some(place.vertex))));
    }
    let sites = model.optional_clients().map(|client| answer.site_of(model.clients[client]));
    values.extend(sites.map(|site| f64::from(site.is_none())));
    values
}

fn describe(status: impl std::fmt::Debug) -> String {
    format!("HiGHS returned {status:?}")
}

/// Passes on what HiGHS finds as it runs, and stops it.
struct Listener<'a> {
    model: &'a Model,
    formulation: Formulation<'a>,
    unit: f64,
    line: &'a Line,
}

#[allow(unsafe_code, reason = "only the C interface can cancel a solve, which may run for hours")]
impl Listener<'_> {
    fn solve(&self, mut solver: highs::Model) -> Result<highs::SolvedModel, String> {
        let (highs, data) = (solver.as_mut_ptr(), std::ptr::from_ref(self).cast_mut().cast());
        // SAFETY: `highs` is live. It calls back only during `try_solve`, on this thread, while
        // `self` is borrowed; a solved model is never run again.
        unsafe {
            highs_sys::Highs_setCallback(highs, Some(Self::hear), data);
            highs_sys::Highs_startCallback(highs, highs_sys::kHighsCallbackMipInterrupt);
            highs_sys::Highs_startCallback(highs, highs_sys::kHighsCallbackMipImprovingSolution);
        }
        solver.try_solve().map_err(describe)
    }

    unsafe extern "C" fn hear(
        kind: c_int,
        _message: *const c_char,
        news: *const HighsCallbackDataOut,
        reply: *mut HighsCallbackDataIn,
        data: *mut c_void,
    ) {
        // SAFETY: `data` is the listener of `solve`, and HiGHS owns the others for this call.
        let (this, news, reply) = unsafe { (&*data.cast::<Self>(), &*news, reply.as_mut()) };
        if kind == highs_sys::kHighsCallbackMipImprovingSolution {
            // SAFETY: for this kind of call HiGHS gives that many values.
            let values = unsafe {
                std::slice::from_raw_parts(news.mip_solution, news.mip_solution_size as usize)
            };
            this.line.tell(0.0, Some(this.formulation.answer(values)));
        } else if let Some(reply) = reply {
            this.line.tell(this.bound(news.mip_dual_bound), None);
            reply.user_interrupt = this.line.is_stopped().into();
        }
    }

    fn bound(&self, scaled: f64) -> f64 {
        if scaled.is_finite() { self.model.round_up(scaled * self.unit) } else { 0.0 }
    }
}
