//! The paper's formulation 2, in `good_lp`:
//!
//! ```text
//! minimise  Σ cost(i,j) b(i,j)
//! so that   Σ_j b(i,j) = 1                      for each client i
//!           Σ_i demand(i) b(i,j) ≤ capacity(j)  for each place j
//!           b(i,j) ≤ c(j)                       for each pair
//!           Σ_j c(j) = K
//! ```
//!
//! Opening costs add Σ f(j) c(j), and a free count drops the last line. A client that may go without
//! a site has one more b, at the cost of its fallback.

use good_lp::{Expression, ProblemVariables, SolverModel, Variable, VariableDefinition};

use super::model::{Answer, Model};

/// A share of a client that is more than a back end's rounding.
const SOME: f64 = 1e-5;

/// The variables of a model. They are the first that are added: for each place, its c and then the
/// b of its pairs.
pub(super) struct Formulation<'a> {
    model: &'a Model,
    variables: Vec<Variable>,
    /// Per place, the position of its c.
    firsts: Vec<usize>,
    /// Each client that may go without a site, and its b for that. These are added last.
    unserved: Vec<(usize, Variable)>,
}

impl<'a> Formulation<'a> {
    /// Adds a c like `opens` and a b like `serves`, each between 0 and 1.
    pub(super) fn new(
        model: &'a Model,
        all: &mut ProblemVariables,
        [opens, serves]: [VariableDefinition; 2],
    ) -> Self {
        let (mut variables, mut firsts) = (Vec::new(), Vec::new());
        for (place, pairs) in model.pairs() {
            firsts.push(variables.len());
            variables.push(all.add(opens.clone().clamp(u8::from(place.must_open), 1)));
            variables.extend(pairs.map(|_| all.add(serves.clone().clamp(0, 1))));
        }
        let unserved = model.optional_clients();
        let unserved = unserved.map(|at| (at, all.add(serves.clone().clamp(0, 1)))).collect();
        Self { model, variables, firsts, unserved }
    }

    /// The cost in multiples of `unit`, which keeps the unit of length from the back end.
    pub(super) fn objective(&self, unit: f64) -> Expression {
        let mut objective = Expression::with_capacity(self.variables.len());
        // What costs this much is as useless as what costs more.
        let mut add = |cost: f64, variable: Variable| {
            objective.add_mul(cost.min(2.0 * self.model.ceiling) / unit, variable);
        };
        let table = &self.model.table;
        for (place, ((_, pairs), &first)) in self.model.pairs().zip(&self.firsts).enumerate() {
            add(table.opening_cost(place), self.variables[first]);
            pairs
                .zip(&self.variables[first + 1..])
                .for_each(|((_, cost), &serves)| add(cost, serves));
        }
        self.unserved.iter().for_each(|&(client, goes)| add(table.fallbacks[client], goes));
        objective
    }

    /// Adds the constraints. `served` has an entry per client, which plus the client's b must be 0.
    pub(super) fn constrain(&self, solver: &mut impl SolverModel, mut served: Vec<Expression>) {
        let mut opened = Expression::with_capacity(self.firsts.len());
        for ((place, pairs), &first) in self.model.pairs().zip(&self.firsts) {
            let open = self.variables[first];
            opened.add_mul(1, open);
            let pairs = || pairs.clone().zip(&self.variables[first + 1..]);
            for ((client, _), &serves) in pairs() {
                served[client].add_mul(1, serves);
                solver.add_constraint((serves - open).leq(0));
            }
            let demands =
                || pairs().map(|((client, _), &serves)| (self.model.demands[client], serves));
            if demands().map(|(demand, _)| demand).sum::<f64>() > place.capacity {
                // A power of two scales without rounding.
                let unit = place.capacity.log2().floor().exp2();
                let load: Expression =
                    demands().map(|(demand, serves)| demand / unit * serves).sum();
                let room = place.capacity / unit;
                let linked = self.model.linked_capacities;
                solver.add_constraint(if linked { load.leq(room * open) } else { load.leq(room) });
            }
        }
        self.unserved.iter().for_each(|&(client, goes)| served[client].add_mul(1, goes));
        for served in served {
            solver.add_constraint(served.eq(0));
        }
        if let Some(count) = self.model.site_count {
            solver.add_constraint(opened.eq(count as f64));
        }
    }

    /// The solution that has these `values`. A client is split only between sites of equal cost.
    pub(super) fn answer(&self, values: &[f64]) -> Answer {
        let mut answer = Answer { sites: Vec::new(), assignment: Vec::new() };
        for ((place, pairs), &first) in self.model.pairs().zip(&self.firsts) {
            if values[first] > 0.5 {
                answer.sites.push(place.vertex);
                let served = pairs.zip(&values[first + 1..]).filter(|&(_, &value)| value > SOME);
                answer.assignment.extend(
                    served.map(|((client, _), _)| (self.model.clients[client], place.vertex)),
                );
            }
        }
        answer.assignment.sort_unstable();
        answer.assignment.dedup_by_key(|&mut (client, _)| client);
        answer
    }
}
