//! How much work a run does.

use serde::{Deserialize, Serialize};

use super::instances::Row;

/// Limits are in seconds, for one run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Settings {
    pub(super) small_seeds: u64,
    pub(super) large_seeds: u64,
    pub(super) exact_limit: f64,
    /// `None` leaves the ILP out.
    pub(super) ilp_limit: Option<f64>,
    pub(super) refined_limit: f64,
    /// Instances with more edges are listed but not solved.
    pub(super) most_edges: Option<usize>,
}

impl Settings {
    pub(super) const FULL: Self = Self {
        small_seeds: 5,
        large_seeds: 3,
        exact_limit: 3.0,
        ilp_limit: Some(2.0),
        refined_limit: 5.0,
        most_edges: None,
    };

    pub(super) const QUICK: Self = Self {
        small_seeds: 1,
        large_seeds: 1,
        exact_limit: 0.4,
        ilp_limit: None,
        refined_limit: 2.0,
        most_edges: Some(400_000),
    };

    pub(super) fn seeds(&self, row: &Row) -> u64 {
        match self.most_edges {
            Some(most) if row.edges > most => 0,
            _ if row.is_small() => self.small_seeds,
            _ => self.large_seeds,
        }
    }

    pub(super) fn describe(&self) -> String {
        let Self { small_seeds, large_seeds, exact_limit, refined_limit, .. } = self;
        let ilp = self
            .ilp_limit
            .map_or("The ILP was not run.".into(), |limit| format!("The ILP had {limit} s."));
        let left_out = self.most_edges.map_or(String::new(), |most| {
            format!(" Instances with more than {most} edges were not run.")
        });
        format!(
            "Seeds: {small_seeds} on small instances and {large_seeds} on large ones. An exact \
             run had {exact_limit} s, and a refined run at most {refined_limit} s. {ilp}{left_out}"
        )
    }
}
