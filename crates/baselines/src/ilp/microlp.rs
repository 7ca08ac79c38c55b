//! The pure-Rust back end: branch and bound over `microlp`'s dual simplex.
//!
//! `microlp` cannot be interrupted, so it is only ever given short steps. The first LP serves
//! nobody. Clients are then let in a few at a time, and branches fix one variable at a time, each
//! from the basis that the last step left.

use good_lp::{Expression, ProblemVariables, SolverModel, variable};
use microlp::{Solution, Variable};

use super::formulation::Formulation;
use super::line::Line;
use super::model::{Answer, Model};

pub(super) const NAME: &str = "microlp";

/// The ceiling in the LP's units, chosen for `microlp`'s absolute tolerance of 1e-10.
const SCALED_CEILING: f64 = 1e4;

/// The price of leaving a client out, which keeps every LP feasible. A failed LP is then known to
/// be a numerical fault, and is never taken for a proof.
const UNSERVED_COST: f64 = 2.0 * SCALED_CEILING;

/// A step lets in clients until their number times the LP's size reaches this.
const STEP_WORK: usize = 1 << 18;

/// A value this near to 0 or 1 counts as whole.
const WHOLE: f64 = 1e-8;

pub(super) fn solve(model: &Model, _seed: u64, line: &Line) -> Result<(), String> {
    // Until one solution is known, serving everybody matters far more than the cost.
    let unit = if model.start.is_some() { model.ceiling / SCALED_CEILING } else { model.ceiling };
    let mut all = ProblemVariables::new();
    let formulation = Formulation::new(model, &mut all, [variable(), variable()]);
    let (own_count, mut objective) = (all.len(), formulation.objective(unit));

    let per_step = (STEP_WORK / model.table.size().max(1)).max(1);
    let gates = all.add_vector(variable().clamp(0, 1), model.clients.len().div_ceil(per_step));
    let served = (0..model.clients.len()).map(|client| {
        let unserved = all.add(variable().min(0));
        objective.add_mul(UNSERVED_COST, unserved);
        unserved - gates[client / per_step]
    });
    let served: Vec<Expression> = served.collect();
    let mut problem = all.minimise(objective).using(good_lp::microlp);
    formulation.constrain(&mut problem, served);
    if line.is_stopped() {
        return Ok(());
    }

    let mut root = problem.solve().map_err(|error| error.to_string())?.into_inner();
    let variables: Vec<Variable> = root.iter().map(|(variable, _)| variable).collect();
    for &gate in &variables[own_count..][..gates.len()] {
        if line.is_stopped() {
            return Ok(());
        }
        root = root.fix_var(gate, 1.0).map_err(|error| error.to_string())?;
    }
    Search { model, formulation, variables, unit, best: model.ceiling, line }.run(root);
    Ok(())
}

struct Search<'a> {
    model: &'a Model,
    formulation: Formulation<'a>,
    variables: Vec<Variable>,
    unit: f64,
    /// The cost to beat.
    best: f64,
    line: &'a Line,
}

/// A solved LP, and the variable that is yet to be fixed in it.
struct Branch {
    lp: Solution,
    fix: Option<(Variable, f64)>,
    /// Per place, the demand of the clients that branches have fixed to it.
    loads: Vec<f64>,
}

/// A variable to branch on, and the demand that it puts on its place if it is 1.
struct Choice {
    variable: Variable,
    place: usize,
    demand: f64,
}

impl Search<'_> {
    /// Depth first, with a variable at 1 before it is at 0.
    fn run(mut self, root: Solution) {
        let mut branches =
            vec![Branch { lp: root, fix: None, loads: vec![0.0; self.model.places.len()] }];
        // The least bound of the branches that could not be solved.
        let mut lost = f64::INFINITY;
        while let Some(Branch { lp, fix, loads }) = branches.pop() {
            let parent_bound = self.bound(&lp);
            if self.model.rules_out(parent_bound, self.best) {
                continue;
            }
            let solved = match fix {
                Some((variable, value)) => lp.fix_var(variable, value),
                None => Ok(lp),
            };
            let mut answer = None;
            match solved {
                Ok(lp) => answer = self.expand(lp, loads, &mut branches),
                Err(_) => lost = lost.min(parent_bound),
            }
            if answer.is_some() && self.model.start.is_none() {
                return self.line.tell(0.0, answer);
            }
            let open = branches.iter().map(|branch| self.bound(&branch.lp)).fold(lost, f64::min);
            self.line.tell(self.model.round_up(open).min(self.best), answer);
            if self.line.is_stopped() {
                return;
            }
        }
        let known = if self.model.start.is_some() { self.best } else { f64::INFINITY };
        self.line.tell(lost.min(known), None);
    }

    /// Drops `lp`, or splits it in two, or returns it as the best solution so far.
    fn expand(
        &mut self,
        lp: Solution,
        mut loads: Vec<f64>,
        branches: &mut Vec<Branch>,
    ) -> Option<Answer> {
        if self.model.rules_out(self.bound(&lp), self.best) {
            return None;
        }
        let values: Vec<f64> = lp.iter().map(|(_, &value)| value).collect();
        let Some(Choice { variable, place, demand }) = self.choose(&values) else {
            self.best = self.bound(&lp);
            return Some(self.formulation.answer(&values));
        };
        branches.push(Branch { lp: lp.clone(), fix: Some((variable, 0.0)), loads: loads.clone() });
        loads[place] += demand;
        if loads[place] <= self.model.places[place].capacity {
            branches.push(Branch { lp, fix: Some((variable, 1.0)), loads });
        }
        None
    }

    fn bound(&self, lp: &Solution) -> f64 {
        lp.objective() * self.unit
    }

    /// The site that is nearest to half open or, if all are whole, the heaviest split client.
    fn choose(&self, values: &[f64]) -> Option<Choice> {
        let choices = self.model.pairs().enumerate().flat_map(|(at, (_, pairs))| {
            let pairs = pairs.map(move |(client, _)| (at, Some(self.model.demands[client])));
            std::iter::once((at, None)).chain(pairs)
        });
        let ranked = choices.zip(values).zip(&self.variables).filter_map(
            |(((place, demand), value), &variable)| {
                let doubt = value.min(1.0 - value);
                let rank = (demand.is_none(), doubt * demand.unwrap_or(1.0));
                (doubt > WHOLE)
                    .then_some((rank, Choice { variable, place, demand: demand.unwrap_or(0.0) }))
            },
        );
        ranked
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
            .map(|(_, choice)| choice)
    }
}
