//! The paper's problems and methods, by name.

use std::fmt;

use flp_graph::Vertex;
use flp_solver::Problem;
use rand::{Rng, SeedableRng, seq::index};
use rand_xoshiro::Xoshiro256PlusPlus;

/// One of the four problems at one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Case {
    pub(crate) task: Task,
    /// The number of agents in a meeting, and otherwise of sites.
    pub(crate) size: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Task {
    Meeting,
    Median,
    Weighted,
    Capacitated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Metric {
    Graph,
    AnyAngle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// The paper's pipeline on an embedding of this metric, whichever metric scores the sites.
    FastMap(Metric),
    Refined,
    BruteForce,
    Pam,
    Ilp,
    Exact,
}

/// A case on one space, spelled out so that answers can be checked without the solver.
pub(crate) struct Question {
    pub(crate) problem: Problem,
    pub(crate) site_count: usize,
    pub(crate) weights: Vec<f64>,
    /// The most vertices that a site may serve.
    pub(crate) capacity: Option<usize>,
    /// Empty unless this is a meeting.
    pub(crate) agents: Vec<Vertex>,
}

impl Case {
    /// Draws the case. `seed` picks the agents alone: the other problems are the same on every
    /// seed, so that one optimum serves them all.
    pub(crate) fn question(self, vertex_count: usize, seed: u64) -> Question {
        let plain = Question {
            problem: Problem::new(self.size),
            site_count: self.size,
            weights: vec![1.0; vertex_count],
            capacity: None,
            agents: Vec::new(),
        };
        match self.task {
            Task::Median => plain,
            Task::Weighted => {
                let mut rng = Xoshiro256PlusPlus::seed_from_u64(vertex_count as u64);
                let weights: Vec<f64> = (0..vertex_count).map(|_| rng.r#gen()).collect();
                Question { problem: plain.problem.weights(weights.clone()), weights, ..plain }
            }
            Task::Capacitated => {
                let capacity = (2 * vertex_count).div_ceil(self.size);
                let problem = plain.problem.capacity(capacity as f64);
                Question { problem, capacity: Some(capacity), ..plain }
            }
            Task::Meeting => {
                // A stream apart from the solver's, which starts from the same seed.
                let mut rng = Xoshiro256PlusPlus::seed_from_u64(!seed ^ ((self.size as u64) << 32));
                let starts = index::sample(&mut rng, vertex_count, self.size.min(vertex_count));
                let agents: Vec<_> = starts.iter().map(|start| Vertex::new(start as u32)).collect();
                let mut weights = vec![0.0; vertex_count];
                starts.iter().for_each(|start| weights[start] = 1.0);
                let problem = Problem::meeting(agents.iter().copied());
                Question { problem, site_count: 1, weights, capacity: None, agents }
            }
        }
    }

    pub(crate) fn without_capacity(self) -> Self {
        if self.task == Task::Capacitated { Self { task: Task::Median, ..self } } else { self }
    }

    /// `k = 50` or `K = 10`, as the paper heads its columns.
    pub(crate) fn heading(self) -> String {
        format!("{} = {}", if self.task == Task::Meeting { 'k' } else { 'K' }, self.size)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}, {}", self.task.name(), self.heading())
    }
}

impl Task {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Meeting => "meeting",
            Self::Median => "K-median",
            Self::Weighted => "weighted K-median",
            Self::Capacitated => "capacitated K-median",
        }
    }
}

impl Metric {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Graph => "graph",
            Self::AnyAngle => "any-angle",
        }
    }
}

impl Method {
    /// The paper's abbreviation, where it has one, for a run under `metric`.
    pub(crate) fn name(self, metric: Metric) -> &'static str {
        match (self, metric) {
            (Self::FastMap(Metric::Graph), _) => "FM",
            (Self::FastMap(Metric::AnyAngle), _) => "FMA",
            (Self::BruteForce, Metric::Graph) => "DJK",
            (Self::BruteForce, Metric::AnyAngle) => "ADJK",
            (Self::Refined, _) => "Refined",
            (Self::Pam, _) => "PAM",
            (Self::Ilp, _) => "ILP",
            (Self::Exact, _) => "Exact",
        }
    }
}
