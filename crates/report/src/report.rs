use std::io::{self, Write};

use flp_plan::{Comparison, Costs, Distances, Embedding, Plan, Sweep};

use crate::{json, summary};

/// A result that can be written as the `flp` command prints it.
pub trait Report {
    /// Writes the result, and ends its last line.
    fn write(&self, out: &mut dyn Write, style: Style) -> io::Result<()>;
}

/// Whom a [`Report`] is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Text for people, which says what was read.
    Summary,
    /// The same without that.
    Brief,
    /// One JSON object.
    Json,
}

impl Report for Plan {
    fn write(&self, out: &mut dyn Write, style: Style) -> io::Result<()> {
        match style {
            Style::Json => json::write(out, &json::Answer::of(self)),
            _ => summary::write_plan(out, self, style == Style::Summary),
        }
    }
}

impl Report for Sweep {
    fn write(&self, out: &mut dyn Write, style: Style) -> io::Result<()> {
        match style {
            Style::Json => json::write(out, &json::Runs::of(self)),
            _ => summary::write_sweep(out, self, style == Style::Summary),
        }
    }
}

impl Report for Comparison {
    fn write(&self, out: &mut dyn Write, style: Style) -> io::Result<()> {
        match style {
            Style::Json => json::write(out, &json::Methods::of(self)),
            _ => summary::write_comparison(out, self, style == Style::Summary),
        }
    }
}

impl Report for Costs {
    fn write(&self, out: &mut dyn Write, style: Style) -> io::Result<()> {
        match style {
            Style::Json => json::write(out, &json::Size::of(self)),
            _ => summary::write_costs(out, self, style == Style::Summary),
        }
    }
}

impl Report for Embedding {
    fn write(&self, out: &mut dyn Write, style: Style) -> io::Result<()> {
        match style {
            Style::Json => json::write(out, &json::Embedded::of(self)),
            _ => summary::write_embedding(out, self, style == Style::Summary),
        }
    }
}

impl Report for Distances {
    fn write(&self, out: &mut dyn Write, style: Style) -> io::Result<()> {
        match style {
            Style::Json => json::write(out, &serde_json::json!({ "distances": self.values() })),
            _ => summary::write_distances(out, self),
        }
    }
}
