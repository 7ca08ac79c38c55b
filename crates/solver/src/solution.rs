use flp_graph::Vertex;

use crate::Error;

/// A bound this close to the cost, as a share of it, proves it optimal.
const PROOF_ROUNDING: f64 = 1e-9;

/// Sites, the site of each vertex, and the true cost.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub(crate) sites: Vec<Vertex>,
    pub(crate) loads: Vec<f64>,
    pub(crate) owners: Vec<u32>,
    pub(crate) distances: Vec<f64>,
    pub(crate) cost: f64,
    pub(crate) lower_bound: Option<f64>,
    pub(crate) cut_short: bool,
}

/// What is known about a [`Solution`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// No other solution costs less, to one part in 10⁹.
    Optimal,
    /// The method ran to its end without a proof.
    Heuristic,
    /// The time limit or a cancellation ended the run.
    TimeLimit,
}

impl Status {
    /// `optimal`, `heuristic` or `time-limit`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Heuristic => "heuristic",
            Self::TimeLimit => "time-limit",
        }
    }
}

impl Solution {
    /// The sites, in order.
    pub fn sites(&self) -> &[Vertex] {
        &self.sites
    }

    /// Per site, the demand that it serves.
    pub fn loads(&self) -> &[f64] {
        &self.loads
    }

    /// Per vertex, the position of its site in [`sites`](Self::sites). Vertices that are no
    /// clients have a nearby site too.
    pub fn assignment(&self) -> &[u32] {
        &self.owners
    }

    /// Per vertex, the distance to its site; infinite for a vertex that none reaches or, under
    /// coverage, has room for. Only coverage leaves a client so.
    pub fn distances(&self) -> &[f64] {
        &self.distances
    }

    /// The value of the problem's [`Objective`](crate::Objective).
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// A cost that no solution of the problem falls below, if one was proven.
    pub fn lower_bound(&self) -> Option<f64> {
        self.lower_bound
    }

    /// The most that the cost can be above the optimum, as a share of the lower bound. A bound
    /// above the cost proves nothing, and gives none.
    pub fn gap(&self) -> Option<f64> {
        self.lower_bound
            .filter(|&bound| bound <= self.cost)
            .map(|bound| if bound < self.cost { self.cost / bound - 1.0 } else { 0.0 })
    }

    /// Whether the solution is proven optimal, and if not, how the run ended.
    pub fn status(&self) -> Status {
        match self.gap() {
            Some(gap) if gap <= PROOF_ROUNDING => Status::Optimal,
            _ if self.cut_short => Status::TimeLimit,
            _ => Status::Heuristic,
        }
    }

    /// Records a lower bound that your own method has proven, unless a higher one is known.
    #[must_use]
    pub fn with_lower_bound(self, bound: f64) -> Self {
        // Only rounding is forgiven: a bound that is plainly too high stays visible as a fault.
        let rounded_over = bound > self.cost && bound <= self.cost * (1.0 + PROOF_ROUNDING);
        let bound = if rounded_over { self.cost } else { bound };
        Self { lower_bound: Some(self.lower_bound.unwrap_or(0.0).max(bound)), ..self }
    }

    /// Fails if its lower bound is above its cost, which only a fault in a method can cause.
    pub fn checked(self) -> Result<Self, Error> {
        match self.lower_bound.filter(|&bound| bound > self.cost) {
            Some(bound) => Err(flp_bound::Error::AboveCost { bound, cost: self.cost }.into()),
            None => Ok(self),
        }
    }

    /// Records whether your own method was stopped before its end.
    #[must_use]
    pub fn with_cut_short(self, cut_short: bool) -> Self {
        Self { cut_short, ..self }
    }
}
