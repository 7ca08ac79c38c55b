//! The parts of the performance page. Each can be run alone.

mod baselines;
mod kernels;
mod kmeans;
mod large;
mod many_sites;
mod meetings;
mod model;
mod objectives;
mod pipeline;
mod python;
mod quality;
mod release;
mod scale;

use anyhow::Result;

use crate::bench::Bench;
use crate::report::Report;

/// Costs and times of the default method are medians over this many seeds.
const SEEDS: u64 = 3;

pub(crate) struct Section {
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    pub(crate) run: fn(&Bench, &mut Report) -> Result<()>,
}

pub(crate) const SECTIONS: &[Section] = &[
    Section { name: "large", title: "Large maps and roads", run: large::run },
    Section { name: "small", title: "Small inputs", run: quality::small_inputs },
    Section { name: "variants", title: "Capacities and other variants", run: quality::variants },
    Section { name: "capacities", title: "Many small capacities", run: many_sites::capacities },
    Section { name: "many", title: "Thousands of sites", run: many_sites::points },
    Section { name: "directions", title: "Directions", run: model::directions },
    Section { name: "tables", title: "Tables of costs", run: model::tables },
    Section { name: "centre", title: "The centre", run: objectives::centre },
    Section { name: "cover", title: "Coverage", run: objectives::cover },
    Section { name: "opening", title: "Opening costs", run: objectives::opening },
    Section {
        name: "questions",
        title: "Every question on a large network",
        run: objectives::at_scale,
    },
    Section { name: "sweep", title: "Sweeps", run: objectives::sweep },
    Section { name: "meetings", title: "Meetings", run: meetings::run },
    Section { name: "scale", title: "Millions of vertices", run: scale::run },
    Section { name: "growth", title: "Growth with the input", run: scale::growth },
    Section { name: "bound", title: "Lower bounds", run: baselines::bound },
    Section { name: "proofs", title: "Bounds on large inputs", run: release::large_bounds },
    Section { name: "release", title: "Beside the first release", run: release::run },
    Section { name: "exact", title: "Proven optima", run: baselines::exact },
    Section { name: "pipeline", title: "The FastMap method", run: pipeline::run },
    Section { name: "kmeans", title: "linfa beside our kernel", run: kmeans::run },
    Section { name: "pam", title: "FasterPAM", run: baselines::pam },
    Section { name: "python", title: "From Python", run: python::run },
    Section { name: "trees", title: "Shortest-path trees", run: kernels::trees },
    Section { name: "lsh", title: "Nearest neighbours", run: kernels::lsh },
];

/// The capacity that leaves room for `slack` times the vertices.
fn capacity(slack: usize, vertex_count: usize, k: usize) -> usize {
    (slack * vertex_count).div_ceil(k)
}
