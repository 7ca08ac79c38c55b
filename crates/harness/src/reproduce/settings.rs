//! How much work a run does.

use serde::{Deserialize, Serialize};

use super::clock::Clock;
use super::instances::Row;
use crate::case::{Method, Task};

/// Limits are in seconds, for one run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Settings {
    pub(super) small_seeds: u64,
    pub(super) large_seeds: u64,
    /// On small instances. A meeting is quick, and varies more with its seed than the rest.
    pub(super) meeting_seeds: u64,
    /// Except in meetings. The refined method is slow beside the paper's, and varies little.
    pub(super) refined_seeds: u64,
    pub(super) exact_limit: f64,
    /// `None` leaves the ILP out.
    pub(super) ilp_limit: Option<f64>,
    pub(super) refined_limit: f64,
    /// Instances with more edges are listed but not solved.
    pub(super) most_edges: Option<usize>,
    pub(super) clock: Clock,
}

impl Settings {
    /// The build that needs only Rust is also the one that ends soon.
    pub(super) const FULL: Self = Self {
        small_seeds: 5,
        large_seeds: 3,
        meeting_seeds: 25,
        refined_seeds: 1,
        exact_limit: if cfg!(feature = "highs") { 600.0 } else { 3.0 },
        ilp_limit: Some(if cfg!(feature = "highs") { 300.0 } else { 5.0 }),
        refined_limit: 30.0,
        most_edges: None,
        clock: Clock::Wall,
    };

    pub(super) const QUICK: Self = Self {
        small_seeds: 1,
        large_seeds: 1,
        meeting_seeds: 1,
        exact_limit: 0.4,
        ilp_limit: None,
        refined_limit: 2.0,
        most_edges: Some(400_000),
        ..Self::FULL
    };

    pub(super) fn seeds(&self, row: &Row, task: Task) -> u64 {
        match self.most_edges {
            Some(most) if row.edges > most => 0,
            _ if !row.is_small() => self.large_seeds,
            _ if task == Task::Meeting => self.meeting_seeds,
            _ => self.small_seeds,
        }
    }

    pub(super) fn limit(&self, method: Method) -> Option<f64> {
        match method {
            Method::Exact => Some(self.exact_limit),
            Method::Ilp => self.ilp_limit,
            Method::Refined => Some(self.refined_limit),
            Method::FastMap(_) | Method::BruteForce | Method::Pam => None,
        }
    }

    pub(super) fn describe(&self) -> [String; 2] {
        let Self { small_seeds, large_seeds, meeting_seeds, refined_seeds, .. } = self;
        let left_out = self.most_edges.map_or(String::new(), |most| {
            format!(" Instances with more than {most} edges were not run.")
        });
        let clock = match self.clock {
            Clock::Wall => "Times and limits are wall-clock time.",
            Clock::Processor => {
                "Times and limits are processor time on one thread, since the machine had other \
                 work. Shared caches still make the times noisy."
            }
        };
        [
            format!(
                "Seeds: {small_seeds} on small instances ({meeting_seeds} for meetings) and \
                 {large_seeds} on large ones; {refined_seeds} for the refined method outside \
                 meetings.{left_out}"
            ),
            clock.into(),
        ]
    }
}
