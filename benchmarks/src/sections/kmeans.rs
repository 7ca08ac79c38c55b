//! `--kmeans linfa` beside our own kernel.

use anyhow::Result;
use flp_solver::{Options, Prepared, Problem, evaluate};

use crate::bench::Bench;
use crate::cell::Unit::{Percent, Seconds, Times};
use crate::report::{Report, row};
use crate::statistics::{excess, median, timed, try_map};

/// The FastMap method varies more with its seed than the default method does.
const SEEDS: u64 = 5;

pub(super) fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(format!(
        "The FastMap method with each k-means on the same embeddings, medians of {SEEDS} seeds. \
         Times are of clustering and snapping:"
    ));
    let mut cases = bench.some(bench.data.large()?);
    cases.sort_by(|a, b| a.file.cmp(&b.file));
    for cases in cases.chunk_by(|a, b| a.file == b.file) {
        let input = bench.data.read(&cases[0].file)?;
        let embeddings = try_map(bench.some(0..SEEDS), |seed| {
            let options = Options::default().seed(seed);
            Ok((Prepared::new(&input, &options)?, options))
        })?;
        for case in cases {
            let problem = Problem::new(case.k);
            let medians = |linfa| -> Result<(f64, f64)> {
                let runs = try_map(&embeddings, |(prepared, options)| {
                    let mut options = options.clone();
                    options.linfa = linfa;
                    let (sites, seconds) = timed(|| prepared.sites(&problem, &options))?;
                    Ok((evaluate(&input, &problem, &sites)?.cost(), seconds))
                })?;
                Ok((median(runs.iter().map(|run| run.0)), median(runs.iter().map(|run| run.1))))
            };
            let ((our_cost, our_time), (cost, time)) = (medians(false)?, medians(true)?);
            let apart = excess(cost.max(our_cost), cost.min(our_cost));
            row!(report,
                "input" => case.name(),
                "K" => case.k,
                "our excess" => Percent.of(excess(our_cost, case.cost)),
                "linfa's excess" => Percent.of(excess(cost, case.cost)),
                "costs apart" => Percent.of(apart).at_most(2.0),
                "our time" => Seconds.of(our_time),
                "linfa's time" => Seconds.of(time),
                "speed-up" => Times.of(time / our_time),
            );
        }
    }
    Ok(())
}
