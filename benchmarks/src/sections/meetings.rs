//! Where agents meet, beside a search from every one of them.

use anyhow::Result;
use flp_baselines::brute_force_meeting;
use flp_graph::{Space, Vertex};
use flp_solver::{Options, Prepared, Problem, evaluate};

use crate::bench::Bench;
use crate::cell::Cell;
use crate::cell::Unit::{Percent, Seconds, Times};
use crate::data::{LARGE_MAPS, MAZE, name};
use crate::report::{Report, row};
use crate::statistics::{excess, mean, median, random_vertices, timed, try_map};

const GROUPS: u64 = 10;

pub(super) fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(format!(
        "{GROUPS} random groups of 100 agents per map, with the embedding prepared: mean excess and \
         median times. The *query* is the paper's, which does not touch the graph:"
    ));
    for file in bench.some(LARGE_MAPS) {
        let meetings = Meetings::hold(&bench.data.read(file)?, 100)?;
        let query_speed = Times.of(meetings.brute_force_seconds / meetings.query_seconds);
        row!(report,
            "map" => name(file),
            "brute force" => Seconds.of(meetings.brute_force_seconds),
            "excess" => Percent.of(meetings.excess).at_most(0.1),
            "time" => Seconds.of(meetings.seconds),
            "speed-up" => Times.of(meetings.brute_force_seconds / meetings.seconds).at_least(5.0),
            "query's excess" => Percent.of(meetings.query_excess),
            "query's time" => Seconds.of(meetings.query_seconds),
            "query's speed-up" => if file == MAZE { query_speed.at_least(1000.0) } else { Cell::from(query_speed) },
        );
    }

    report.table(format!("{GROUPS} groups each of 50 and of 100 agents on every small map:"));
    let excesses = try_map(bench.some(bench.data.small_maps()?), |case| {
        Ok(Meetings::hold(&bench.data.read(&case.file)?, 5 * case.k)?.excess)
    })?;
    row!(report, "mean excess" => Percent.of(mean(excesses)).at_most(0.1));
    Ok(())
}

struct Meetings {
    brute_force_seconds: f64,
    excess: f64,
    seconds: f64,
    query_excess: f64,
    query_seconds: f64,
}

impl Meetings {
    fn hold(space: &dyn Space, agent_count: usize) -> Result<Self> {
        let options = Options::default();
        let prepared = Prepared::new(space, &options)?;
        let each = try_map(groups(space, agent_count, GROUPS), |agents| {
            let problem = Problem::meeting(agents.iter().copied());
            let (best, brute_force_seconds) = timed(|| brute_force_meeting(space, &agents))?;
            let best = cost(space, &agents, best)?;
            let (solution, seconds) = timed(|| prepared.solve(space, &problem, &options))?;
            let (site, query_seconds) = timed(|| prepared.meeting_point(&agents))?;
            let query_excess = excess(cost(space, &agents, site)?, best);
            let excess = excess(solution.cost(), best);
            Ok(Self { brute_force_seconds, excess, seconds, query_excess, query_seconds })
        })?;
        Ok(Self {
            brute_force_seconds: median(each.iter().map(|one| one.brute_force_seconds)),
            excess: mean(each.iter().map(|one| one.excess)),
            seconds: median(each.iter().map(|one| one.seconds)),
            query_excess: mean(each.iter().map(|one| one.query_excess)),
            query_seconds: median(each.iter().map(|one| one.query_seconds)),
        })
    }
}

/// `count` groups of agents at random vertices.
pub(super) fn groups(space: &dyn Space, agent_count: usize, count: u64) -> Vec<Vec<Vertex>> {
    (0..count).map(|seed| random_vertices(space.vertex_count(), agent_count, seed)).collect()
}

/// The total distance from `agents` to `site`.
pub(super) fn cost(space: &dyn Space, agents: &[Vertex], site: Vertex) -> Result<f64> {
    Ok(evaluate(space, &Problem::meeting(agents.iter().copied()), &[site])?.cost())
}
