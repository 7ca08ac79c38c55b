//! Problems beyond the paper's: one-way streets, and costs that come as a table.

use anyhow::Result;
use flp_baselines::pam;
use flp_model::CostMatrix;
use flp_solver::{Options, Problem, Solution, solve};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::SEEDS;
use crate::bench::{Bench, Run};
use crate::cell::Unit::{Percent, Seconds, Times};
use crate::data::name;
use crate::report::{Report, row};
use crate::statistics::{excess, median, timed, try_map};

const DIRECTIONS: [&str; 3] = ["to-site", "from-site", "round-trip"];
const K: usize = 100;

pub(super) fn directions(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("The gap that `flp solve -k 10 --bound` proves, with one seed:");
    for file in bench.some(["roads/piedmont.graphml", "roads/rome99.gr", "roads/monaco.osm.pbf"]) {
        let mut cells = vec![("input", name(file).into())];
        for direction in DIRECTIONS {
            let options = ["--bound", "--direction", direction];
            let run = bench.solve(&bench.data.path(file)?, 10, &options, 1)?;
            let gap = excess(run.cost, run.lower_bound.unwrap_or(0.0));
            cells.push((direction, Percent.of(gap).at_most(1.0)));
            cells.push(("time", Seconds.of(run.seconds).into()));
        }
        report.row(cells);
    }

    report.table(format!(
        "`flp solve` on bremen-time, and its time in each direction over that without one; medians \
         of {SEEDS} seeds:"
    ));
    let path = bench.data.path("roads/bremen-time.csv.gz")?;
    for k in bench.some([10, 20, K]) {
        let undirected = bench.solve(&path, k, &[], SEEDS)?.seconds;
        let mut cells = vec![("K", k.into()), ("undirected", Seconds.of(undirected).into())];
        for direction in DIRECTIONS {
            let run = bench.solve(&path, k, &["--direction", direction], SEEDS)?;
            cells.push((direction, Times.of(run.seconds / undirected).at_most(2.0)));
        }
        report.row(cells);
    }
    Ok(())
}

pub(super) fn tables(bench: &Bench, report: &mut Report) -> Result<()> {
    let side = if bench.quick { 500 } else { 5000 };
    report.table(format!(
        "The library's `solve` beside our FasterPAM at K = {K}, medians of {SEEDS} seeds. *Towns* \
         are clients and sites in clusters in the plane, with each distance stretched by up to a \
         third at random. The sparse table lists the nearest tenth of the sites for each client:"
    ));
    let random = &mut Random::seed_from_u64(0);
    let uniform: Vec<f64> = (0..side * side).map(|_| random.r#gen()).collect();
    let inputs = [
        ("towns", towns(side, side, side, random)?),
        ("uniform costs", CostMatrix::from_rows(side, side, &uniform)?),
        ("sparse towns", towns(4 * side, side / 2, side / 20, random)?),
    ];
    for (name, matrix) in inputs {
        let problem = Problem::from(matrix.spec(K));
        let ours = medians(bench, |options| Ok(solve(&matrix, &problem, options)?))?;
        let theirs = medians(bench, |options| Ok(pam(&matrix, &problem, options)?))?;
        let mut bounding = Options::default();
        bounding.bound = true;
        let (bounded, seconds) = timed(|| solve(&matrix, &problem, &bounding))?;
        row!(report,
            "costs" => name,
            "clients × sites" => format!("{} × {}", matrix.client_count(), matrix.site_count()),
            "pairs" => matrix.pair_count(),
            "cost above FasterPAM's" => Percent.of(excess(ours.cost, theirs.cost)).at_most(0.0),
            "time" => Seconds.of(ours.seconds),
            "speed-up" => Times.of(theirs.seconds / ours.seconds).at_least(1.0),
            "gap with a bound" => Percent.of(100.0 * bounded.gap().unwrap_or(f64::NAN)),
            "time" => Seconds.of(seconds),
        );
    }
    Ok(())
}

fn medians(bench: &Bench, method: impl Fn(&Options) -> Result<Solution>) -> Result<Run> {
    let runs =
        try_map(bench.some(0..SEEDS), |seed| timed(|| method(&Options::default().seed(seed))))?;
    let cost = median(runs.iter().map(|(solution, _)| solution.cost()));
    Ok(Run { cost, seconds: median(runs.iter().map(|run| run.1)), ..Run::default() })
}

/// Each client has a cost at its `listed` nearest sites.
fn towns(clients: usize, sites: usize, listed: usize, random: &mut Random) -> Result<CostMatrix> {
    let centres: Vec<[f64; 2]> = (0..40).map(|_| random.r#gen()).collect();
    let mut place = |_| {
        let (centre, spread) = (centres[random.gen_range(0..centres.len())], random.r#gen::<f64>());
        centre.map(|at| at + 0.2 * spread * random.gen_range(-1.0..1.0))
    };
    let (homes, lots): (Vec<_>, Vec<_>) =
        ((0..clients).map(&mut place).collect(), (0..sites).map(&mut place).collect());
    let mut row = |home: &[f64; 2]| -> Vec<f64> {
        let straight = lots.iter().map(|lot| (lot[0] - home[0]).hypot(lot[1] - home[1]));
        straight.map(|distance| distance * random.gen_range(1.0..1.33)).collect()
    };
    if listed == sites {
        return Ok(CostMatrix::from_rows(
            clients,
            sites,
            &homes.iter().flat_map(row).collect::<Vec<_>>(),
        )?);
    }
    let pairs = homes.iter().enumerate().flat_map(|(client, home)| {
        let mut pairs: Vec<_> =
            (0..).zip(row(home)).map(|(site, cost)| (client, site, cost)).collect();
        pairs.select_nth_unstable_by(listed, |a, b| a.2.total_cmp(&b.2));
        pairs.into_iter().take(listed)
    });
    Ok(CostMatrix::from_pairs(clients, sites, pairs)?)
}
