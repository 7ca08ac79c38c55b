//! This build beside the first release, commit 0262136.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};
use flp_graph::{Space, Vertex};
use rand::SeedableRng;
use rand::seq::IteratorRandom;

use super::SEEDS;
use crate::bench::{Bench, Run};
use crate::cell::Unit::{Megabytes, Percent, Seconds, Times};
use crate::data::{FLORIDA, LARGE_MAPS, MAZE, NEW_YORK, name};
use crate::report::{Report, row};
use crate::statistics::{excess, median, try_map};

pub(super) fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    if bench.baseline.is_none() {
        report.gap("`--baseline` named no program.".into());
        return Ok(());
    }
    large(bench, report)?;
    small(bench, report)
}

fn large(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(format!("`flp solve`, medians of {SEEDS} seeds. The two builds take turns:"));
    let roads = [(NEW_YORK, 3.0), ("roads/new-york-hops.csv.gz", 3.0), (FLORIDA, 5.0)];
    let others = ["roads/california.csv", "roads/san-joaquin.csv", "tsplib/usa13509.tsp"];
    let cases = LARGE_MAPS
        .map(|map| (map, 2.0))
        .into_iter()
        .chain(roads)
        .chain(others.map(|it| (it, 0.91)));
    let mut excesses = Vec::new();
    for ((file, goal), k) in bench.some(cases.flat_map(|case| [(case, "20"), (case, "100")])) {
        let [ours, theirs] = bench.beside_baseline(&bench.data.path(file)?, &["-k", k], SEEDS)?;
        excesses.push(excess(ours.cost, theirs.cost));
        row!(report,
            "input" => name(file),
            "K" => k,
            "cost above the release's" => Percent.of(excess(ours.cost, theirs.cost)).at_most(0.2),
            "time" => Seconds.of(ours.seconds),
            "release's time" => Seconds.of(theirs.seconds),
            "speed-up" => Times.of(theirs.seconds / ours.seconds).at_least(goal),
            "memory" => Megabytes.of(ours.megabytes).at_most(1.25 * theirs.megabytes),
        );
    }
    row!(report, "mean cost above the release's" => Percent.of(mean(&excesses)).at_most(0.1));
    Ok(())
}

fn small(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("The same on inputs of under 2,000 vertices:");
    let mut points = bench.data.tsplib()?;
    points.retain(|case| case.name() == "fl1400");
    let families = [
        ("the small maps", bench.data.small_maps()?),
        ("fl1400", points),
        ("OR-Library", bench.data.or_library()?),
    ];
    for (family, cases) in bench.some(families) {
        let runs: Vec<[Run; 2]> = try_map(bench.some(cases), |case| {
            bench.beside_baseline(
                &bench.data.path(&case.file)?,
                &["-k", &case.k.to_string()],
                SEEDS,
            )
        })?;
        let excesses: Vec<_> =
            runs.iter().map(|[ours, theirs]| excess(ours.cost, theirs.cost)).collect();
        let [ours, theirs] = [0, 1].map(|side| runs.iter().map(|it| it[side].seconds).sum::<f64>());
        row!(report,
            "inputs" => family,
            "mean cost above the release's" => Percent.of(mean(&excesses)).at_most(0.1),
            "largest" => Percent.of(excesses.iter().copied().fold(f64::MIN, f64::max)).at_most(0.2),
            "median time" => Seconds.of(median(runs.iter().map(|it| it[0].seconds))),
            "speed-up in all" => Times.of(theirs / ours).at_least(3.0),
            "least speed-up" => Times.of(runs.iter().map(|[ours, theirs]| theirs.seconds / ours.seconds).fold(f64::MAX, f64::min)),
        );
    }
    Ok(())
}

pub(super) fn large_bounds(bench: &Bench, report: &mut Report) -> Result<()> {
    report.publish("The gap that `flp solve --bound` proves, with one seed:");
    let gap = |run: &Run| Percent.of(excess(run.cost, run.lower_bound.unwrap_or(f64::NAN)));
    let mut times = Vec::new();
    for (file, k) in
        bench.some([MAZE, NEW_YORK].into_iter().flat_map(|file| [(file, "100"), (file, "20")]))
    {
        let path = bench.data.path(file)?;
        let run = bench.medians(&path, &["-k", k, "--bound"], 1)?;
        add_bound(report, name(file), k, gap(&run).at_most(2.0), &run);
        if bench.baseline.is_some() {
            times.push((
                name(file),
                k,
                run.seconds / bench.beside_baseline(&path, &["-k", k], 1)?[1].seconds,
                20.0,
            ));
        }
    }
    if bench.quick {
        return Ok(());
    }
    let california = "roads/california.csv";
    let capacity =
        (1.05 * bench.data.read(california)?.vertex_count() as f64 / 20.0).ceil().to_string();
    let run =
        bench.solve(&bench.data.path(california)?, 20, &["--bound", "--capacity", &capacity], 1)?;
    add_bound(report, "california, 5% spare capacity", "20", gap(&run).at_most(2.0), &run);

    let (path, [clients, sites]) = (bench.data.path(FLORIDA)?, sparse_lists(bench)?);
    let [clients, sites] =
        [&clients, &sites].map(|list| list.to_str().context("the path is not UTF-8"));
    let run =
        bench.solve(&path, 20, &["--bound", "--weights", clients?, "--candidates", sites?], 1)?;
    let sparse = "florida-hops, 2,000 clients, 100 candidates";
    add_bound(report, sparse, "20", gap(&run).into(), &run);
    times.push((sparse, "20", run.seconds / bench.solve(&path, 20, &[], 1)?.seconds, 1.5));

    report.table(
        "Those times over a plain solve's: the release's, and on florida-hops this build's:",
    );
    for (input, k, ratio, goal) in times {
        row!(report, "input" => input, "K" => k, "ratio" => Times.of(ratio).at_most(goal));
    }
    Ok(())
}

fn add_bound(report: &mut Report, input: &str, k: &str, gap: crate::cell::Cell, run: &Run) {
    let (time, memory) = (Seconds.of(run.seconds), Megabytes.of(run.megabytes).at_most(2000.0));
    row!(report, "input" => input, "K" => k, "gap" => gap, "time" => time, "memory" => memory);
}

/// Files of 2,000 clients and of 100 candidates, drawn from Florida's vertices.
fn sparse_lists(bench: &Bench) -> Result<[PathBuf; 2]> {
    let (florida, mut random) =
        (bench.data.read(FLORIDA)?, rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0));
    let mut list = |file: &str, count: usize| {
        let mut text = String::from("id\n");
        for vertex in Vertex::all(florida.vertex_count()).choose_multiple(&mut random, count) {
            writeln!(text, "{}", florida.name(vertex).unwrap_or_default())?;
        }
        bench.scratch_file(file, |out| std::io::Write::write_all(out, text.as_bytes()))
    };
    Ok([list("clients.csv", 2000)?, list("candidates.csv", 100)?])
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
