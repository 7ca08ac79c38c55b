//! Hundreds and thousands of small sites, against published costs.

use anyhow::{Context, Result};
use flp_solver::Problem;
use serde::Deserialize;

use super::SEEDS;
use super::quality::{Medians, floored_cost};
use crate::bench::Bench;
use crate::cell::Unit::{Percent, Seconds};
use crate::data::{Case, name};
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

pub(super) fn points(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(format!("The library's `solve` on TSPLIB, medians of {SEEDS} seeds, with the sites scored under distances rounded down:"));
    for case in bench.some(bench.data.rows::<Case>("reference/tsplib-floor-many.csv")?) {
        let input = bench.data.read(&case.file)?;
        Medians::scored(&input, &Problem::new(case.k), floored_cost)?.add(
            report,
            case.name(),
            case.cost,
            0.3,
        );
    }
    Ok(())
}
