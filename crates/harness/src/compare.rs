//! `cargo xtask compare`: every method on the fixtures, checked against the others.

use std::io::{Write, stdout};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use flp_anya::AnyAngle;
use flp_baselines::{all_pairs_dijkstra, floyd_warshall};
use flp_graph::{GridRule, Space, Vertex};
use flp_plan::{Costs, List, Method, Metric, Options, Plan, Problem, Reading, Status};

use crate::answer::{Answer, at_most, percent_above};
use crate::case::{Case, Question, Task};
use crate::{markdown, methods};

const FIXTURES: [(&str, Metric); 5] = [
    ("maze.map", Metric::Graph),
    ("maze.map", Metric::AnyAngle),
    ("town.csv", Metric::Graph),
    ("points.csv", Metric::Graph),
    ("points.tsp", Metric::Graph),
];

const MEDIAN: Case = Case { task: Task::Median, size: 10 };
const CASES: [Case; 4] = [
    Case { task: Task::Meeting, size: 50 },
    MEDIAN,
    Case { task: Task::Weighted, ..MEDIAN },
    Case { task: Task::Capacitated, ..MEDIAN },
];

/// The sites have this many times the room that the clients need. The paper's 2 never binds here.
const ROOM: f64 = 1.05;

/// For each exact and ILP run, so that the whole comparison takes under a minute.
const TIME_LIMIT: Duration = Duration::from_millis(1500);

/// A method's name, and the most that a finished run may be above the best cost, in percent.
type Contender = (&'static str, f64);

const BRUTE_FORCE: &str = "brute force";
const CONTENDERS: [Contender; 6] = [
    ("fastmap", 15.0),
    ("refined", 0.5),
    ("pam", 5.0),
    ("ilp", 0.0),
    ("exact", 0.0),
    (BRUTE_FORCE, 0.0),
];

/// What a contender made of a problem, and in what time.
type Entry = (&'static str, Result<Answer>, Duration);

pub(crate) fn run() -> Result<()> {
    let mut comparison = Comparison::new(&CONTENDERS);
    for (name, metric) in FIXTURES {
        let reading = Reading::default().grid(GridRule::Corners).metric(metric);
        let costs = Costs::read_with(crate::workspace().join("fixtures").join(name), reading)?;
        let input = costs.input();
        if metric == Metric::AnyAngle {
            let grid = input.grid().with_context(|| format!("{name} is not a map"))?;
            comparison.add_input(&format!("{name}, any-angle"), &costs, &AnyAngle::new(grid)?)?;
            continue;
        }
        comparison.add_input(name, &costs, input)?;
        let from_grid = input.grid().map(|grid| grid.to_graph()).transpose()?;
        if let Some(graph) = input.graph().or(from_grid.as_ref()) {
            comparison.add_all_pairs(name, graph)?;
        }
    }
    comparison.finish(&mut stdout())
}

/// What `flp compare` gives, and for a meeting brute force too.
fn entries(
    costs: &Costs,
    space: &dyn Space,
    case: Case,
    question: &Question,
) -> Result<Vec<Entry>> {
    let name = |vertex: Vertex| costs.input().name(vertex).unwrap_or_default();
    let mut problem = Problem::new(costs).k(question.site_count);
    if case.task == Task::Meeting {
        let agents = question.agents.iter().map(|&agent| (name(agent), 1.0));
        problem = Problem::meeting(costs, List::from_iter(agents))?;
    } else if case.task == Task::Weighted {
        let names = Vertex::all(space.vertex_count()).map(name);
        problem = problem.weights(List::from_iter(names.zip(question.weights.iter().copied())))?;
    } else if let Some(capacity) = question.capacity {
        problem = problem.capacity(capacity as f64);
    }
    let options = Options::default().lsh(true).time_limit(TIME_LIMIT);
    let comparison = problem.compare(Method::ALL, &options)?;
    let mut entries = Vec::new();
    for trial in comparison.trials() {
        if trial.method() == Method::Pam && question.capacity.is_some() {
            continue;
        }
        let plan = trial.plan().ok_or_else(|| anyhow!(trial.reason().unwrap_or_default()));
        let answer = plan.map(|plan| answer(plan, space.vertex_count()));
        entries.push((trial.method().name(), answer, trial.time()));
    }
    if case.task == Task::Meeting {
        let start = Instant::now();
        let answer = methods::brute_force(space, question).map(Answer::from);
        entries.push((BRUTE_FORCE, answer, start.elapsed()));
    }
    Ok(entries)
}

fn answer(plan: &Plan, vertex_count: usize) -> Answer {
    let slot = |vertex| plan.site_of(vertex).map_or(u32::MAX, |slot| slot as u32);
    Answer {
        sites: plan.sites().iter().filter_map(|site| site.vertex).collect(),
        assignment: Vertex::all(vertex_count).map(slot).collect(),
        cost: plan.cost(),
        lower_bound: plan.lower_bound(),
        hit_limit: plan.status() == Status::TimeLimit,
    }
}

struct Comparison<'a> {
    contenders: &'a [Contender],
    /// Per contender, whether any of its runs ended within the limit.
    has_finished: Vec<bool>,
    lines: Vec<Vec<String>>,
    notes: Vec<String>,
    failures: Vec<String>,
}

impl<'a> Comparison<'a> {
    fn new(contenders: &'a [Contender]) -> Self {
        let (lines, notes, failures) = Default::default();
        Self { contenders, has_finished: vec![false; contenders.len()], lines, notes, failures }
    }

    fn add_input(&mut self, input: &str, costs: &Costs, space: &dyn Space) -> Result<()> {
        let mut unconstrained = f64::INFINITY;
        for case in CASES {
            let (count, mut problem) = (space.vertex_count(), case.to_string());
            let mut question = case.question(count, 0);
            if let Some(capacity) = &mut question.capacity {
                *capacity = (ROOM * count as f64 / case.size as f64).ceil() as usize;
                problem += &format!(", τ = {capacity}");
            }
            let entries = entries(costs, space, case, &question)
                .with_context(|| format!("{input}, {problem}"))?;
            let best = self.add([input, &problem], space, &question, entries);
            if case == MEDIAN {
                unconstrained = best;
            } else if question.capacity.is_some() && at_most(best, unconstrained) {
                self.failures.push(format!("{input}, {problem}: the capacity does not bind"));
            }
        }
        Ok(())
    }

    /// Checks the entries for one problem, adds its line, and returns the best cost.
    fn add(
        &mut self,
        [input, problem]: [&str; 2],
        space: &dyn Space,
        question: &Question,
        entries: Vec<Entry>,
    ) -> f64 {
        let mut fail = |name: &str, reason: String| {
            self.failures.push(format!("{input}, {problem}, {name}: {reason}"));
        };
        let mut cells = vec!["-".to_owned(); self.contenders.len()];
        let mut answers = Vec::new();
        for (name, answer, time) in entries {
            let Some(index) = self.contenders.iter().position(|it| it.0 == name) else {
                fail(name, "it has no threshold".into());
                continue;
            };
            match answer.and_then(|answer| answer.check(space, question).map(|()| answer)) {
                Ok(answer) => answers.push((index, answer, time.as_millis())),
                Err(error) => {
                    cells[index] = "failed".into();
                    fail(name, format!("{error:#}"));
                }
            }
        }

        let best = answers.iter().map(|(_, answer, _)| answer.cost).fold(f64::NAN, f64::min);
        let mut best_bound = 0f64;
        for (index, answer, milliseconds) in answers {
            let ((name, threshold), excess) =
                (self.contenders[index], percent_above(answer.cost, best));
            if excess > threshold && !answer.hit_limit {
                fail(name, format!("{excess:.4}% above the best cost; {threshold}% is allowed"));
            }
            match answer.lower_bound.unwrap_or(0.0) {
                bound if at_most(bound, best) => best_bound = best_bound.max(bound),
                bound => fail(name, format!("the bound {bound} exceeds the cost {best}")),
            }
            self.has_finished[index] |= !answer.hit_limit;
            let time = if answer.hit_limit { "limit".into() } else { format!("{milliseconds} ms") };
            cells[index] = format!("{excess:.2} ({time})");
        }
        let gap = percent_above(best, best_bound);
        let gap = if gap.is_finite() { format!("{gap:.2}") } else { "-".into() };
        let labels = [input.into(), problem.into(), format!("{best:.1}"), gap];
        self.lines.push(labels.into_iter().chain(cells).collect());
        best
    }

    fn add_all_pairs(&mut self, input: &str, graph: &flp_graph::Graph) -> Result<()> {
        let (by_floyd, by_dijkstra) = (floyd_warshall(graph)?, all_pairs_dijkstra(graph)?);
        let (by_floyd, by_dijkstra) = (by_floyd.view(), by_dijkstra.view());
        let mut pairs = by_floyd.iter().zip(&by_dijkstra);
        if by_floyd.dim() == by_dijkstra.dim()
            && pairs.all(|(&a, &b)| at_most(a, b) && at_most(b, a))
        {
            self.notes.push(format!("{input}: Floyd-Warshall and all-pairs Dijkstra agree."));
        } else {
            self.failures.push(format!("{input}: Floyd-Warshall and all-pairs Dijkstra differ"));
        }
        Ok(())
    }

    /// Prints the table, and fails if any check has.
    fn finish(mut self, out: &mut dyn Write) -> Result<()> {
        for (contender, _) in
            self.contenders.iter().zip(&self.has_finished).filter(|(_, done)| !**done)
        {
            self.failures.push(format!("{} finished no problem", contender.0));
        }
        let names = self.contenders.iter().map(|contender| contender.0);
        let header: Vec<&str> =
            ["Input", "Problem", "Best cost", "Gap (%)"].into_iter().chain(names).collect();
        let thresholds = self.contenders.iter().map(|contender| format!("{:.2}", contender.1));
        self.lines.push(
            ["Threshold", "", "", ""].map(String::from).into_iter().chain(thresholds).collect(),
        );
        writeln!(
            out,
            "Percent above the best cost, and time. Gap: the best cost above the best lower bound.\n\n{}\n{}",
            markdown::table(&header, &self.lines, 2),
            self.notes.join("\n")
        )?;
        ensure!(self.failures.is_empty(), "the comparison failed:\n{}", self.failures.join("\n"));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use flp_graph::Graph;

    use super::*;

    type Solve = fn(&dyn Space, &Question) -> Result<Answer>;
    const REFINED: Solve = |space, question| {
        Ok(flp_solver::solve(space, &question.problem, &flp_solver::Options::default())?.into())
    };

    /// Compares `solve` with the refined method on a path of 12 vertices, with K = 3 and τ = 8.
    fn compare(solve: Solve) -> Result<()> {
        let edges = (0..11).map(|vertex| (Vertex::new(vertex), Vertex::new(vertex + 1), 1.0));
        let path = Graph::from_edges(12, edges)?;
        let question = Case { task: Task::Capacitated, size: 3 }.question(12, 0);
        let entries = [("Refined", REFINED), ("Tested", solve)]
            .map(|(name, solve)| (name, solve(&path, &question), Duration::ZERO));
        let mut comparison = Comparison::new(&[("Refined", 0.5), ("Tested", 0.5)]);
        comparison.add(["path", "K = 3"], &path, &question, entries.into());
        comparison.finish(&mut Vec::new())
    }

    fn spoiled(space: &dyn Space, question: &Question, spoil: fn(&mut Answer)) -> Result<Answer> {
        let mut answer = REFINED(space, question)?;
        spoil(&mut answer);
        Ok(answer)
    }

    #[test]
    fn a_good_solver_passes_and_each_kind_of_bad_one_fails() {
        compare(REFINED).unwrap();
        let first_vertices: Solve = |space, question| {
            Ok(flp_solver::evaluate(space, &question.problem, &[0, 1, 2].map(Vertex::new))?.into())
        };
        let bad: [(Solve, &str); 10] = [
            (first_vertices, "above the best cost"),
            (
                |s, q| spoiled(s, q, |answer| answer.sites[0] = answer.sites[1]),
                "2 of them distinct",
            ),
            (|s, q| spoiled(s, q, |answer| answer.assignment.fill(0)), "serves 12, above 8"),
            (|s, q| spoiled(s, q, |answer| answer.assignment[0] = 3), "not every vertex"),
            (|s, q| spoiled(s, q, |answer| answer.cost -= 1.0), "the true cost is 12"),
            (|s, q| spoiled(s, q, |answer| answer.cost = f64::NAN), "the true cost is 12"),
            (|s, q| spoiled(s, q, |answer| answer.lower_bound = Some(12.1)), "exceeds the cost 12"),
            (
                |s, q| spoiled(s, q, |answer| answer.lower_bound = Some(f64::NAN)),
                "exceeds the cost",
            ),
            (|s, q| spoiled(s, q, |answer| answer.hit_limit = true), "finished no problem"),
            (|_, _| anyhow::bail!("gave up"), "gave up"),
        ];
        for (solve, reason) in bad {
            let message = compare(solve).unwrap_err().to_string();
            assert!(message.contains(reason) && message.contains("Tested"), "{message}");
            assert!(!message.contains("Refined"), "{message}");
        }
    }
}
