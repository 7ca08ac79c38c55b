//! `cargo xtask compare`: every method on the fixtures, checked against the others.

use std::io::{Write, stdout};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use flp_anya::AnyAngle;
use flp_baselines::{all_pairs_dijkstra, floyd_warshall};
use flp_graph::{GridRule, Space};
use flp_graph_io::ReadOptions;
use flp_solver::{Method, Options};

use crate::answer::{Answer, at_most, percent_above};
use crate::case::{Case, Metric, Question, Task};
use crate::{markdown, methods};

const FIXTURES: [(&str, Metric); 4] = [
    ("maze.map", Metric::Graph),
    ("maze.map", Metric::AnyAngle),
    ("town.csv", Metric::Graph),
    ("points.csv", Metric::Graph),
];

const CASES: [Case; 4] = [
    Case { task: Task::Meeting, size: 50 },
    Case { task: Task::Median, size: 10 },
    Case { task: Task::Weighted, size: 10 },
    Case { task: Task::Capacitated, size: 10 },
];

/// For each exact and ILP run, so that the whole comparison takes under a minute.
const TIME_LIMIT: Duration = Duration::from_millis(1500);

#[derive(Clone, Copy)]
struct Contender {
    name: &'static str,
    /// The most that a finished run may be above the best cost of any method, in percent.
    threshold: f64,
    takes: fn(Task) -> bool,
    solve: fn(&dyn Space, &Question) -> Result<Answer>,
}

const CONTENDERS: [Contender; 6] = [
    Contender {
        name: "FastMap",
        threshold: 15.0,
        takes: |_| true,
        solve: |space, question| {
            let mut options = Options::default().method(Method::FastMap);
            options.force_lsh = true;
            Ok(flp_solver::solve(space, &question.problem, &options)?.into())
        },
    },
    Contender {
        name: "Refined",
        threshold: 0.5,
        takes: |_| true,
        solve: |space, question| {
            Ok(flp_solver::solve(space, &question.problem, &Options::default())?.into())
        },
    },
    Contender {
        name: "PAM",
        threshold: 5.0,
        takes: |task| matches!(task, Task::Median | Task::Weighted),
        solve: |space, question| {
            Ok(flp_baselines::pam(space, &question.problem, &Options::default())?.into())
        },
    },
    Contender {
        name: "Brute force",
        threshold: 0.0,
        takes: |task| task == Task::Meeting,
        solve: |space, question| Ok(methods::brute_force(space, question)?.into()),
    },
    Contender {
        name: "ILP",
        threshold: 0.0,
        takes: |_| true,
        solve: |space, question| {
            Ok(flp_baselines::ilp(space, &question.problem, &limited())?.into())
        },
    },
    Contender {
        name: "Exact",
        threshold: 0.0,
        takes: |_| true,
        solve: |space, question| {
            Ok(flp_solver::exact(space, &question.problem, &limited(), flp_baselines::prove)?
                .into())
        },
    },
];

fn limited() -> Options {
    Options::default().time_limit(TIME_LIMIT)
}

pub(crate) fn run() -> Result<()> {
    let mut comparison = Comparison::new(&CONTENDERS);
    for (name, metric) in FIXTURES {
        let path = crate::workspace().join("fixtures").join(name);
        let input = flp_graph_io::read_with(path, &ReadOptions::default().grid(GridRule::Corners))?;
        if metric == Metric::AnyAngle {
            let grid = input.grid().with_context(|| format!("{name} is not a map"))?;
            comparison.add(&format!("{name}, any-angle"), &AnyAngle::new(grid)?, &CASES);
            continue;
        }
        comparison.add(name, &input, &CASES);
        let from_grid = input.grid().map(|grid| grid.to_graph()).transpose()?;
        if let Some(graph) = input.graph().or(from_grid.as_ref()) {
            comparison.add_all_pairs(name, graph)?;
        }
    }
    comparison.finish(&mut stdout())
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

    fn add(&mut self, input: &str, space: &dyn Space, cases: &[Case]) {
        for case in cases {
            let question = case.question(space.vertex_count(), 0);
            let mut fail = |contender: &Contender, reason: String| {
                self.failures.push(format!("{input}, {case}, {}: {reason}", contender.name));
            };
            let mut cells = vec!["-".to_owned(); self.contenders.len()];
            let mut answers = Vec::new();
            for (index, contender) in self.contenders.iter().enumerate() {
                if !(contender.takes)(case.task) {
                    continue;
                }
                let start = Instant::now();
                let answer = (contender.solve)(space, &question);
                let milliseconds = start.elapsed().as_millis();
                match answer.and_then(|answer| answer.check(space, &question).map(|()| answer)) {
                    Ok(answer) => answers.push((index, answer, milliseconds)),
                    Err(error) => {
                        cells[index] = "failed".into();
                        fail(contender, format!("{error:#}"));
                    }
                }
            }

            let best = answers.iter().map(|(_, answer, _)| answer.cost).fold(f64::NAN, f64::min);
            let mut best_bound = 0f64;
            for (index, answer, milliseconds) in answers {
                let (contender, excess) =
                    (&self.contenders[index], percent_above(answer.cost, best));
                if excess > contender.threshold && !answer.hit_limit {
                    let threshold = contender.threshold;
                    fail(
                        contender,
                        format!("{excess:.4}% above the best cost; {threshold}% is allowed"),
                    );
                }
                match answer.lower_bound.unwrap_or(0.0) {
                    bound if at_most(bound, best) => best_bound = best_bound.max(bound),
                    bound => fail(contender, format!("the bound {bound} exceeds the cost {best}")),
                }
                self.has_finished[index] |= !answer.hit_limit;
                let time =
                    if answer.hit_limit { "limit".into() } else { format!("{milliseconds} ms") };
                cells[index] = format!("{excess:.2} ({time})");
            }
            let gap = format!("{:.2}", percent_above(best, best_bound));
            let labels = [input.into(), case.to_string(), format!("{best:.1}"), gap];
            self.lines.push(labels.into_iter().chain(cells).collect());
        }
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
            self.failures.push(format!("{} finished no problem", contender.name));
        }
        let names = self.contenders.iter().map(|contender| contender.name);
        let header: Vec<&str> =
            ["Input", "Problem", "Best cost", "Gap (%)"].into_iter().chain(names).collect();
        let thresholds =
            self.contenders.iter().map(|contender| format!("{:.2}", contender.threshold));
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
    use flp_graph::{Graph, Vertex};

    use super::*;

    type Solve = fn(&dyn Space, &Question) -> Result<Answer>;
    const REFINED: Contender = CONTENDERS[1];

    /// Compares `solve` with the refined method on a path of 12 vertices, with K = 3 and τ = 8.
    fn compare(solve: Solve) -> Result<()> {
        let edges = (0..11).map(|vertex| (Vertex::new(vertex), Vertex::new(vertex + 1), 1.0));
        let contenders = [REFINED, Contender { name: "Tested", solve, ..REFINED }];
        let mut comparison = Comparison::new(&contenders);
        comparison.add(
            "path",
            &Graph::from_edges(12, edges)?,
            &[Case { task: Task::Capacitated, size: 3 }],
        );
        comparison.finish(&mut Vec::new())
    }

    fn spoiled(space: &dyn Space, question: &Question, spoil: fn(&mut Answer)) -> Result<Answer> {
        let mut answer = (REFINED.solve)(space, question)?;
        spoil(&mut answer);
        Ok(answer)
    }

    #[test]
    fn a_good_solver_passes_and_each_kind_of_bad_one_fails() {
        compare(REFINED.solve).unwrap();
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
