//! The questions beyond the median, against published values and against the median's own time.

use anyhow::{Context, Result};
use serde::Deserialize;

use super::SEEDS;
use crate::bench::{Bench, Run};
use crate::cell::Unit::{Count, Megabytes, Percent, Seconds, Times};
use crate::data::NEW_YORK;
use crate::data::{Case, name};
use crate::peer::{SPOPT, Task};
use crate::report::{Report, row};
use crate::statistics::{excess, median, try_map};

/// Published costs are rounded, so one that is this many percent above still equals them.
const PRINTED: f64 = 1e-6;

pub(super) fn centre(bench: &Bench, report: &mut Report) -> Result<()> {
    let cases: Vec<Case> = bench.data.rows("reference/centre.csv")?;
    let (networks, points): (Vec<_>, Vec<_>) =
        cases.iter().partition(|it| it.file.contains("orlib"));
    let solve = |case: &Case| {
        bench.solve(&bench.data.path(&case.file)?, case.k, &["--objective", "centre"], SEEDS)
    };
    report.table(format!("`flp solve --objective centre`, medians of {SEEDS} seeds. OR-Library:"));
    let runs =
        try_map(bench.some(networks), |case| solve(case).map(|run| (run.cost > case.cost, run)))?;
    row!(report,
        "instances" => runs.len(),
        "not optimal" => Count.of(runs.iter().filter(|run| run.0).count() as f64).at_most(0.0),
        "longest time" => Seconds.of(runs.iter().map(|run| run.1.seconds).fold(0.0, f64::max)),
    );
    report.table("TSPLIB, whose published radii are rounded to 0.01:");
    for case in bench.some(points) {
        let run = solve(case)?;
        row!(report,
            "input" => case.name(),
            "K" => case.k,
            "excess" => Percent.of(excess(run.cost, case.cost)).at_most(2.0),
            "time" => Seconds.of(run.seconds).at_most(10.0),
        );
    }
    Ok(())
}

pub(super) fn cover(bench: &Bench, report: &mut Report) -> Result<()> {
    #[derive(Deserialize)]
    struct Published {
        file: String,
        k: usize,
        radius: f64,
        covered: f64,
        total: f64,
    }
    #[derive(Deserialize)]
    struct Point {
        weight: f64,
    }
    report.table(format!(
        "`flp solve --objective cover`, medians of {SEEDS} seeds, and the gap that `--bound` proves \
         with one. Percentages are of the covered weight. spopt is timed for building and solving \
         its model, with one seed:"
    ));
    for case in bench.some(bench.data.rows::<Published>("reference/cover.csv")?) {
        let (path, radius) = (bench.data.path(&case.file)?, case.radius.to_string());
        let list = path.to_str().context("FLP_DATA is not UTF-8")?;
        let options = ["--objective", "cover", "--radius", &radius, "--weights", list, "--bound"];
        let run = bench.solve(&path, case.k, &options[..6], SEEDS)?;
        let bounded = bench.solve(&path, case.k, &options, 1)?;
        let most = case.total - bounded.lower_bound.unwrap_or(0.0);
        let points: Vec<Point> = bench.data.rows(&case.file)?;
        let weights: Vec<f64> = points.iter().map(|point| point.weight).collect();
        let task = Task {
            name: name(&case.file),
            space: &bench.data.read(&case.file)?,
            file: &path,
            k: case.k,
            capacity: None,
            cover: Some((&weights, case.radius)),
        };
        let peer = SPOPT.against(&run, &task, 1, bench, report);
        row!(report,
            "input" => task.name,
            "K" => case.k,
            "below the best known" => Percent.of(-excess(case.total - run.cost, case.covered)).at_most(0.5),
            "time" => Seconds.of(run.seconds),
            "gap" => Percent.of(excess(most, case.total - bounded.cost)).at_most(2.0),
            "time with the bound" => Seconds.of(bounded.seconds),
            "spopt's time" => peer.time(),
            "speed-up" => peer.time_over(&run).at_least(10.0),
        );
    }
    Ok(())
}

pub(super) fn opening(bench: &Bench, report: &mut Report) -> Result<()> {
    #[derive(Deserialize)]
    struct Published {
        folder: String,
        cost: f64,
    }
    report.table(format!(
        "`flp solve` with opening costs and no K, medians of {SEEDS} seeds. Holmberg's instances \
         have capacities:"
    ));
    let cases: Vec<Published> = bench.data.rows("reference/opening.csv")?;
    let families = [("cap", PRINTED), ("M", PRINTED), ("ga250", 0.05), ("holmberg", 0.3)];
    for (family, goal) in bench.some(families) {
        let members = cases.iter().filter(|case| name(&case.folder).starts_with(family));
        let runs = try_map(bench.some(members), |case| {
            let file = |file: &str| bench.data.path(&format!("{}/{file}", case.folder));
            let (sites, clients) = (file("sites.csv")?, file("clients.csv").ok());
            let mut options = vec!["--format", "matrix", "--candidates"];
            options.extend(sites.to_str());
            options
                .extend(clients.iter().flat_map(|it| it.to_str()).flat_map(|it| ["--weights", it]));
            let run = bench.medians(&file("costs.csv.gz")?, &options, SEEDS)?;
            Ok((excess(run.cost, case.cost), run.seconds))
        })?;
        let mean = Percent.of(runs.iter().map(|run| run.0).sum::<f64>() / runs.len() as f64);
        let largest = Percent.of(runs.iter().map(|run| run.0).fold(0.0, f64::max));
        let on_average = family == "holmberg";
        row!(report,
            "family" => family,
            "instances" => runs.len(),
            "mean excess" => if on_average { mean.at_most(goal) } else { mean.into() },
            "largest excess" => if on_average { largest.into() } else { largest.at_most(goal) },
            "longest time" => Seconds.of(runs.iter().map(|run| run.1).fold(0.0, f64::max)),
        );
    }
    Ok(())
}

pub(super) fn at_scale(bench: &Bench, report: &mut Report) -> Result<()> {
    report.publish(format!(
        "new-york with about 100 sites, medians of {SEEDS} seeds. The radii are the centre's own and \
         0.6 of it, which hold thousands of vertices. The opening cost is half the median's cost per \
         site:"
    ));
    let path = bench.data.path(NEW_YORK)?;
    let solve = |options: &[&str]| bench.medians(&path, options, SEEDS);
    let (median, centre) =
        (solve(&["-k", "100"])?, solve(&["-k", "100", "--objective", "centre"])?);
    let [wide, narrow, opening] =
        [centre.cost, 0.6 * centre.cost, median.cost / 200.0].map(|it| it.round().to_string());
    let runs = [
        ("median", median),
        ("centre", centre),
        ("fewest", solve(&["--objective", "fewest", "--radius", &wide])?),
        ("cover, 0.6", solve(&["-k", "100", "--objective", "cover", "--radius", &narrow])?),
        ("cover", solve(&["-k", "100", "--objective", "cover", "--radius", &wide])?),
        ("opening costs", solve(&["--opening-cost", &opening])?),
    ];
    for (question, run) in runs {
        row!(report,
            "question" => question,
            "sites" => run.sites,
            "cost" => Count.of(run.cost),
            "time" => Seconds.of(run.seconds),
            "over the median's" => Times.of(run.seconds / median.seconds).at_most(5.0),
            "memory" => Megabytes.of(run.megabytes).at_most(1000.0),
        );
    }
    Ok(())
}

pub(super) fn sweep(bench: &Bench, report: &mut Report) -> Result<()> {
    #[derive(Deserialize)]
    struct Sweep {
        runs: Vec<Run>,
    }
    let (path, last) = (bench.data.path(NEW_YORK)?, if bench.quick { 3 } else { 20 });
    report.table(format!(
        "`flp sweep -k 2..{last}` on new-york beside a solve for each K, medians of {SEEDS} seeds:"
    ));
    let sweeps: Vec<(Sweep, Run)> = try_map(bench.some(0..SEEDS), |seed| {
        bench.printed("sweep", &path, &["-k", &format!("2..{last}"), "--seed", &seed.to_string()])
    })?;
    let solves = try_map(2..=last, |k| bench.solve(&path, k, &[], SEEDS))?;
    let excesses = solves.iter().enumerate().map(|(at, alone)| {
        excess(median(sweeps.iter().map(|(sweep, _)| sweep.runs[at].cost)), alone.cost)
    });
    let excesses: Vec<f64> = excesses.collect();
    let seconds = median(sweeps.iter().map(|(_, run)| run.seconds));
    let apart: f64 = solves.iter().map(|run| run.seconds).sum();
    row!(report,
        "time" => Seconds.of(seconds),
        "of the solves'" => Times.of(seconds / apart).at_most(0.5),
        "mean excess" => Percent.of(excesses.iter().sum::<f64>() / excesses.len() as f64),
        "largest excess" => Percent.of(excesses.iter().copied().fold(f64::MIN, f64::max)).at_most(0.2),
    );
    Ok(())
}
