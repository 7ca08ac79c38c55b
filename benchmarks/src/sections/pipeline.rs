//! The paper's pipeline and nothing more: `--method fastmap`.

use anyhow::Result;
use flp_baselines::brute_force_meeting;
use flp_solver::{Method, Options, Prepared, Problem, solve};

use super::meetings::{cost, groups};
use super::{SEEDS, capacity};
use crate::bench::{Bench, Run};
use crate::cell::Unit::{Megabytes, Percent, Seconds, Times};
use crate::data::{MAZE, SHANGHAI};
use crate::peer::{CONSTRAINED, SCIPY, Task, edge_list};
use crate::report::{Report, row};
use crate::statistics::{excess, mean, median, try_map};

const FASTMAP: [&str; 2] = ["--method", "fastmap"];
const K: usize = 20;

pub(super) fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    beside_peers(bench, report)?;
    on_small_maps(bench, report)
}

fn beside_peers(bench: &Bench, report: &mut Report) -> Result<()> {
    let case = bench.data.large_case(if bench.quick { SHANGHAI } else { MAZE }, K)?;
    let (path, input) = (bench.data.path(&case.file)?, bench.data.read(&case.file)?);
    let (name, file) = (case.name(), edge_list(bench, &input)?);
    let label = format!("{name}, against `--method fastmap`,");
    let mut task =
        Task { name: &label, space: &input, file: &file, k: K, capacity: None, cover: None };
    let above = |cost| Percent.of(excess(cost, case.cost));

    report.table(format!(
        "`flp solve -k {K} --method fastmap` on {name}, beside the same method's embedding and \
         clustering on SciPy and scikit-learn; medians of {SEEDS} seeds:"
    ));
    let plain = bench.solve(&path, K, &FASTMAP, SEEDS)?;
    let theirs = SCIPY.against(&plain, &task, SEEDS, bench, report);
    row!(report,
        "excess" => above(plain.cost),
        "time" => Seconds.of(plain.seconds),
        "memory" => Megabytes.of(plain.megabytes).at_most(150.0),
        "peer's excess" => above(theirs.cost),
        "peer's time" => theirs.time(),
        "peer's memory" => Megabytes.of(theirs.megabytes),
        "speed-up" => theirs.time_over(&plain).at_least(6.0),
    );

    report.table("With a capacity. The excess is over the best known cost without one:");
    let mut with_capacity = |slack, formula: &str, goal| -> Result<Run> {
        let capacity = capacity(slack, plain.vertices, K).to_string();
        let ours = bench.solve(&path, K, &[FASTMAP, ["--capacity", &capacity]].concat(), SEEDS)?;
        row!(report,
            "capacity" => formula,
            "excess" => above(ours.cost),
            "time" => Seconds.of(ours.seconds),
            "memory" => Megabytes.of(ours.megabytes),
            "time over that without" => Times.of(ours.seconds / plain.seconds).at_most(goal),
        );
        Ok(ours)
    };
    let loose = with_capacity(2, "⌈2n/K⌉", 10.0)?;
    with_capacity(1, "⌈n/K⌉", 30.0)?;

    report.table("k-means-constrained on the SciPy embedding at ⌈2n/K⌉, with one seed:");
    task.capacity = Some(capacity(2, plain.vertices, K));
    let theirs = CONSTRAINED.against(&loose, &task, 1, bench, report);
    row!(report,
        "peer's excess" => above(theirs.cost),
        "peer's time" => theirs.time(),
        "peer's memory" => Megabytes.of(theirs.megabytes),
        "speed-up" => theirs.time_over(&loose),
    );
    Ok(())
}

fn on_small_maps(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(
        "Excess on the small maps: of K-median, as the median of 5 seeds, and of meetings, as the \
         mean of 20 random groups of 5K agents:",
    );
    let options = Options::default().method(Method::FastMap);
    let mut meetings = Vec::new();
    for case in bench.some(bench.data.small_maps()?) {
        let (map, problem) = (bench.data.read(&case.file)?, Problem::new(case.k));
        let costs =
            try_map(0..5, |seed| Ok(solve(&map, &problem, &options.clone().seed(seed))?.cost()))?;
        let prepared = Prepared::new(&map, &options)?;
        let meeting = mean(try_map(groups(&map, 5 * case.k, 20), |agents| {
            let site = prepared.meeting_point(&agents)?;
            let best = brute_force_meeting(&map, &agents)?;
            Ok(excess(cost(&map, &agents, site)?, cost(&map, &agents, best)?))
        })?);
        meetings.push(meeting);
        row!(report,
            "map" => case.name(),
            "K" => case.k,
            "K-median" => Percent.of(excess(median(costs), case.cost)).at_most(5.0),
            "agents" => 5 * case.k,
            "meeting" => Percent.of(meeting),
        );
    }
    row!(report, "mean of the meetings" => Percent.of(mean(meetings)).at_most(5.0));
    Ok(())
}
