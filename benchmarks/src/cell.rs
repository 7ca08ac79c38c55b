//! A figure in a table, and the goal that it is held to.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Deserialize, Serialize)]
pub(crate) struct Cell {
    text: String,
    goal: Option<(String, Verdict)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub(crate) enum Verdict {
    Met,
    Missed,
    Undecided,
}

/// A number with a unit. NaN stands for one that was not measured.
#[derive(Clone, Copy)]
pub(crate) struct Figure {
    value: f64,
    unit: Unit,
    is_lower_bound: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Unit {
    Seconds,
    Megabytes,
    Percent,
    Times,
    Count,
}

impl Unit {
    pub(crate) fn of(self, value: f64) -> Figure {
        Figure { value, unit: self, is_lower_bound: false }
    }

    fn show(self, value: f64) -> String {
        match self {
            Self::Seconds if value < 1e-3 => format!("{} µs", three_digits(value * 1e6)),
            Self::Seconds if value < 1.0 => format!("{} ms", three_digits(value * 1e3)),
            Self::Seconds => format!("{} s", three_digits(value)),
            Self::Megabytes => format!("{value:.0} MB"),
            Self::Percent => format!("{}%", (value * 1e3).round() / 1e3 + 0.0),
            Self::Times => format!("{}×", three_digits(value)),
            Self::Count => format!("{value:.0}"),
        }
    }
}

fn three_digits(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

impl Figure {
    /// Marks the true value as larger, as when a peer was stopped at its limit.
    pub(crate) fn or_more(self, is_lower_bound: bool) -> Self {
        Self { is_lower_bound, ..self }
    }

    pub(crate) fn at_most(self, goal: f64) -> Cell {
        let within = self.value <= goal;
        self.judge("≤", goal, within, !(within && self.is_lower_bound))
    }

    pub(crate) fn at_least(self, goal: f64) -> Cell {
        let within = self.value >= goal;
        self.judge("≥", goal, within, within || !self.is_lower_bound)
    }

    fn judge(self, relation: &str, goal: f64, within: bool, certain: bool) -> Cell {
        let verdict = match within {
            _ if self.value.is_nan() || !certain => Verdict::Undecided,
            true => Verdict::Met,
            false => Verdict::Missed,
        };
        let goal = format!("{relation} {}", self.unit.show(goal));
        Cell { text: self.to_string(), goal: Some((goal, verdict)) }
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.value.is_nan() {
            return formatter.write_str("–");
        }
        let prefix = if self.is_lower_bound { "more than " } else { "" };
        write!(formatter, "{prefix}{}", self.unit.show(self.value))
    }
}

impl Cell {
    pub(crate) fn verdict(&self) -> Option<Verdict> {
        self.goal.as_ref().map(|(_, verdict)| *verdict)
    }

    pub(crate) fn figure(&self) -> String {
        self.text.clone()
    }

    /// The figure, and its goal if it has one.
    pub(crate) fn render(&self) -> String {
        let Some((goal, verdict)) = &self.goal else { return self.text.clone() };
        let verdict = match verdict {
            Verdict::Met => "met",
            Verdict::Missed => "**missed**",
            Verdict::Undecided => "undecided",
        };
        format!("{} (goal {goal}: {verdict})", self.text)
    }
}

impl<T: fmt::Display> From<T> for Cell {
    fn from(value: T) -> Self {
        Self { text: value.to_string(), goal: None }
    }
}

#[test]
fn a_goal_is_met_only_by_a_figure_that_shows_it() {
    use Unit::{Percent, Seconds, Times};
    for (cell, expected) in [
        (Percent.of(0.1).at_most(0.1), "0.1% (goal ≤ 0.1%: met)"),
        (Percent.of(-1e-7).at_most(0.0), "0% (goal ≤ 0%: met)"),
        (Seconds.of(3.456).at_most(0.5), "3.46 s (goal ≤ 500 ms: **missed**)"),
        (Times.of(1.9).at_least(2.0), "1.9× (goal ≥ 2×: **missed**)"),
        (Times.of(f64::NAN).at_least(2.0), "– (goal ≥ 2×: undecided)"),
        (Times.of(3.0).or_more(true).at_least(2.0), "more than 3× (goal ≥ 2×: met)"),
        (Times.of(1.0).or_more(true).at_least(2.0), "more than 1× (goal ≥ 2×: undecided)"),
        (Times.of(1.0).or_more(true).at_most(2.0), "more than 1× (goal ≤ 2×: undecided)"),
    ] {
        assert_eq!(cell.render(), expected);
    }
}
