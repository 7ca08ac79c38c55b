//! The default method beside the peers, on the inputs that matter most.

use anyhow::Result;

use super::SEEDS;
use crate::bench::Bench;
use crate::cell::Unit::{Megabytes, Percent, Seconds};
use crate::peer::{NETWORKIT, SCIPY, Task, edge_list};
use crate::report::{Point, Report, row};
use crate::statistics::excess;

pub(super) fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let (roads, maps): (Vec<_>, _) = bench.data.large()?.into_iter().partition(|c| c.is_road());
    let on_maps = "On maps the peer is the paper's pipeline on SciPy and scikit-learn, timed for \
                   its embedding and clustering, with as many seeds.";
    let on_roads = "On roads the peer is NetworKit's `GroupClosenessGrowShrink`, with one seed.";
    for (cases, peer, peer_seeds, speed_goal, caption) in
        [(maps, SCIPY, SEEDS, 1.0, on_maps), (roads, NETWORKIT, 1, 2.0, on_roads)]
    {
        report.publish(format!(
            "`flp solve` with default options, medians of {SEEDS} seeds. {caption}"
        ));
        for case in bench.some(cases.into_iter().filter(|case| case.k >= 20)) {
            let (name, k) = (case.name(), case.k);
            let ours = bench.solve(&bench.data.path(&case.file)?, k, &[], SEEDS)?;
            let input = bench.data.read(&case.file)?;
            let file = edge_list(bench, &input)?;
            let task = Task { name, space: &input, file: &file, k, capacity: None, cover: None };
            let theirs = peer.against(&ours, &task, peer_seeds, bench, report);
            let above = |cost| Percent.of(excess(cost, case.cost));
            row!(report,
                "input" => name,
                "K" => k,
                "excess" => above(ours.cost).at_most(if k < 100 { 0.5 } else { 1.0 }),
                "time" => Seconds.of(ours.seconds),
                "memory" => Megabytes.of(ours.megabytes),
                "peer's excess" => above(theirs.cost),
                "peer's time" => theirs.time(),
                "speed-up" => theirs.time_over(&ours).at_least(speed_goal),
            );
            for (tool, seconds, cost) in
                [("flp", ours.seconds, ours.cost), (peer.name, theirs.seconds, theirs.cost)]
            {
                if !cost.is_nan() {
                    let excess = excess(cost, case.cost);
                    report.points.push(Point { tool: tool.into(), seconds, excess });
                }
            }
        }
    }
    Ok(())
}
