//! Hundreds and thousands of small sites, against published costs.

use anyhow::{Context, Result};
use serde::Deserialize;

use super::SEEDS;
use crate::bench::Bench;
use crate::cell::Unit::{Percent, Seconds};
use crate::data::name;
use crate::report::{Report, row};
use crate::statistics::excess;

pub(super) fn capacities(bench: &Bench, report: &mut Report) -> Result<()> {
    #[derive(Deserialize)]
    struct Published {
        file: String,
        k: usize,
        capacity: String,
        cost: f64,
    }
    report.table(format!(
        "`flp solve --capacity` with whole clients of unequal demand, medians of {SEEDS} seeds:"
    ));
    for case in bench.some(bench.data.rows::<Published>("reference/capacitated.csv")?) {
        let path = bench.data.path(&case.file)?;
        let list = path.to_str().context("the path is not UTF-8")?;
        let run = bench.solve(
            &path,
            case.k,
            &["--weights", list, "--capacity", &case.capacity],
            SEEDS,
        )?;
        row!(report,
            "input" => name(&case.file),
            "K" => case.k,
            "excess" => Percent.of(excess(run.cost, case.cost)).at_most(if case.k <= 100 { 0.2 } else { 2.0 }),
            "time" => Seconds.of(run.seconds).at_most(30.0),
        );
    }
    Ok(())
}
