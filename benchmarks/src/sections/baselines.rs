//! The methods that prove or check an answer: bounds, the exact solver and FasterPAM.

use std::io::Write;

use anyhow::Result;
use flp_baselines::all_pairs_dijkstra;
use flp_graph::{Matrix, Space};
use flp_solver::{Options, Problem};

use super::SEEDS;
use crate::bench::{Bench, Run};
use crate::cell::Unit::{Count, Megabytes, Percent, Seconds};
use crate::data::{Case, waxman};
use crate::peer::{KMEDOIDS, Task};
use crate::report::{Report, row};
use crate::statistics::{excess, median, timed, try_map};

/// The reference costs are rounded to four decimals.
const ROUNDING: f64 = 1e-4;

pub(super) fn bound(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table("The gap that `flp solve --bound` proves, with one seed:");
    let mut cases = bench.data.small_maps()?;
    cases.push(bench.data.large_case("roads/california.csv", 20)?);
    for case in bench.some(cases) {
        let run = bench.solve(&bench.data.path(&case.file)?, case.k, &["--bound"], 1)?;
        let (gap_goal, time_goal) = if case.is_road() { (2.0, 120.0) } else { (0.5, 3.0) };
        let memory = Megabytes.of(run.megabytes);
        row!(report,
            "input" => case.name(),
            "K" => case.k,
            "gap" => Percent.of(gap(&run, &case)?).at_most(gap_goal),
            "time" => Seconds.of(run.seconds).at_most(time_goal),
            "memory" => if case.is_road() { memory.at_most(2000.0) } else { memory.into() },
        );
    }
    Ok(())
}

pub(super) fn exact(bench: &Bench, report: &mut Report) -> Result<()> {
    let limit = bench.limit.as_secs().to_string();
    for (set, cases, proofs_goal, gap_goal) in [
        ("OR-Library's instances", bench.data.or_library()?, 18.0, None),
        ("the small maps", bench.data.small_maps()?, 12.0, Some(0.3)),
    ] {
        report.table(format!("`flp solve --method exact --time-limit {limit}` on {set}:"));
        let mut proofs = 0.0;
        for case in bench.some(cases) {
            let options = ["--method", "exact", "--time-limit", &limit];
            let run = bench.solve(&bench.data.path(&case.file)?, case.k, &options, 1)?;
            let gap = gap(&run, &case)?;
            let proven = run.optimal && run.cost <= case.cost + ROUNDING;
            proofs += if proven && run.seconds <= 60.0 { 1.0 } else { 0.0 };
            row!(report,
                "input" => case.name(),
                "K" => case.k,
                "proven" => if proven { "yes" } else { "no" },
                "excess" => Percent.of(excess(run.cost, case.cost)),
                "gap" => gap_goal.map_or(Percent.of(gap).into(), |goal| Percent.of(gap).at_most(goal)),
                "time" => Seconds.of(run.seconds),
            );
        }
        row!(report, "proven within 60 s" => Count.of(proofs).at_least(proofs_goal));
    }
    Ok(())
}

/// In percent, and infinite without a bound. Fails if the bound is above a cost that is known.
fn gap(run: &Run, case: &Case) -> Result<f64> {
    let (bound, name, known) = (run.lower_bound.unwrap_or(0.0), case.name(), case.cost);
    anyhow::ensure!(
        bound <= known + ROUNDING,
        "{name}: the bound {bound} is above the cost {known}"
    );
    Ok(excess(run.cost, bound))
}

pub(super) fn pam(bench: &Bench, report: &mut Report) -> Result<()> {
    let seeds = 3 * SEEDS;
    report.table(format!(
        "Our FasterPAM beside that of PyPI's `kmedoids` on the same matrix, medians of {seeds} \
         seeds. Both end in a local optimum of the same swaps, so the seeds decide a difference \
         that is within the *spread*, our dearest run's cost above our cheapest:"
    ));
    let mut compare = |name: &str, space: &dyn Space, k| -> Result<()> {
        let matrix = all_pairs_dijkstra(space)?;
        let file = bench.scratch_file("matrix.f64", |file| {
            matrix.view().iter().try_for_each(|distance| file.write_all(&distance.to_le_bytes()))
        })?;
        let runs = try_map(bench.some(0..seeds), |seed| faster_pam(&matrix, k, seed))?;
        let costs = || runs.iter().map(|run| run.cost);
        let cost = median(costs());
        let ours = Run { cost, seconds: median(runs.iter().map(|run| run.seconds)), ..runs[0] };
        let name_on_page = format!("{name}, against our FasterPAM,");
        let task = Task {
            name: &name_on_page,
            space: &matrix,
            file: &file,
            k,
            capacity: None,
            cover: None,
        };
        let theirs = KMEDOIDS.against(&ours, &task, seeds, bench, report);
        row!(report,
            "input" => name,
            "K" => k,
            "cost above the peer's" => Percent.of(excess(ours.cost, theirs.cost)).at_most(0.0),
            "spread" => Percent.of(excess(costs().fold(0.0, f64::max), costs().fold(f64::MAX, f64::min))),
            "time" => Seconds.of(ours.seconds),
            "peer's time" => theirs.time(),
            "speed-up" => theirs.time_over(&ours).at_least(1.0),
        );
        Ok(())
    };
    compare("Waxman, n = 1000", &waxman(1000)?, 20)?;
    for (file, k) in bench.some([("movingai/AR0530SR.map", 10), ("tsplib/pcb3038.tsp", 100)]) {
        compare(crate::data::name(file), &bench.data.read(file)?, k)?;
    }
    Ok(())
}

/// One run of our FasterPAM from random sites.
pub(super) fn faster_pam(matrix: &Matrix, k: usize, seed: u64) -> Result<Run> {
    let (problem, options) = (Problem::new(k), Options::default().seed(seed));
    let (solution, seconds) = timed(|| flp_baselines::pam(matrix, &problem, &options))?;
    Ok(Run { cost: solution.cost(), seconds, ..Run::default() })
}
