//! Makes the runs behind the tables, one at a time so that each has every core.

use std::io::{IsTerminal, stderr};
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, ensure};
use flp_baselines::{all_pairs_dijkstra, floyd_warshall};
use flp_graph::Matrix;
use flp_solver::{Options, Prepared, Solution, Stage, Status};
use indicatif::{ProgressBar, ProgressStyle};

use super::clock::wait_for_rest;
use super::instances::Instance;
use super::journal::{Entry, Journal, Run, Step};
use super::layout::{Column, Table};
use super::probe::Probe;
use crate::answer::{Answer, at_most};
use crate::case::{Case, Method, Metric, Question, Task};
use crate::methods;

/// Runs that can be made apart from the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Part {
    /// FM, FMA, PAM, Floyd-Warshall and the brute-force meeting
    Paper,
    /// flp's default method
    Refined,
    /// The optima, by branch and bound
    Exact,
    /// The paper's integer program
    Ilp,
}

/// Adds to the journal every run of this part of `tables` that it lacks.
pub(super) fn measure(
    journal: &mut Journal,
    instances: &[Instance],
    tables: &[Table],
    part: Part,
) -> Result<()> {
    let style = ProgressStyle::with_template("{elapsed:>4} {bar:20} {pos}/{len} {wide_msg}")?;
    let progress = ProgressBar::new(0).with_style(style);
    match part {
        Part::Paper | Part::Refined => heuristics(journal, instances, tables, part, &progress)?,
        Part::Exact => proofs(journal, instances, tables, Method::Exact, &progress)?,
        Part::Ilp => proofs(journal, instances, tables, Method::Ilp, &progress)?,
    }
    progress.finish_and_clear();
    Ok(())
}

fn heuristics(
    journal: &mut Journal,
    instances: &[Instance],
    tables: &[Table],
    part: Part,
    progress: &ProgressBar,
) -> Result<()> {
    progress.set_length(instances.len() as u64);
    let settings = journal.results().settings.clone();
    for instance in instances {
        let row = &instance.row;
        let seeds = |table: &Table| match settings.seeds(row, table.task) {
            _ if !row.has(table.metric) => 0,
            _ if part == Part::Refined && table.task != Task::Meeting => {
                settings.seeds(row, table.task).min(settings.refined_seeds)
            }
            seeds => seeds,
        };
        let mut bench = Bench::new(journal, instance, progress);
        for seed in 0..tables.iter().map(seeds).max().unwrap_or(0) {
            (bench.seed, bench.embeddings) = (seed, [None, None]);
            let mut tables = tables.iter().filter(|table| seed < seeds(table));
            tables.try_for_each(|&table| bench.fill(table, part))?;
        }
        advance(progress, &format!("{part:?}: {}", row.name));
    }
    Ok(())
}

/// One run for each problem on a small instance. Those that were quickest to prove come first, so
/// that a run which is stopped leaves the most.
fn proofs(
    journal: &mut Journal,
    instances: &[Instance],
    tables: &[Table],
    method: Method,
    progress: &ProgressBar,
) -> Result<()> {
    let results = journal.results();
    let mut problems = Vec::new();
    for instance in instances.iter().filter(|instance| instance.row.is_small()) {
        let row = &instance.row;
        for table in tables.iter().filter(|table| table.task != Task::Meeting) {
            if row.has(table.metric) && results.settings.limit(method).is_some() {
                problems.extend(table.cases().map(|case| (instance, table.metric, case)));
            }
        }
    }
    problems.sort_by_key(|&(instance, metric, case)| {
        let exact = Step::Solve(metric, case.without_capacity(), Method::Exact);
        results.run(&instance.row, exact, 0).map_or(u64::MAX, |run| run.seconds.to_bits())
    });
    progress.set_length(problems.len() as u64);
    for (instance, metric, case) in problems {
        let key = Step::Solve(metric, case, method).key(&instance.row, 0);
        let mut bench = Bench::new(journal, instance, progress);
        let run = bench.solve(metric, case, method)?;
        bench.check_bounds(metric, case)?;
        let outcome = if run.hit_limit { "stopped" } else { "finished" };
        advance(progress, &format!("{key}: {outcome} in {:.1} s", run.seconds));
    }
    Ok(())
}

fn advance(progress: &ProgressBar, done: &str) {
    progress.inc(1);
    if !stderr().is_terminal() {
        let (all, seconds) = (progress.length().unwrap_or(0), progress.elapsed().as_secs());
        eprintln!("{}/{all} after {seconds} s. {done}", progress.position());
    }
}

/// One instance, and the preprocessing that its runs share, by metric.
struct Bench<'a> {
    journal: &'a mut Journal,
    instance: &'a Instance,
    progress: &'a ProgressBar,
    seed: u64,
    embeddings: [Option<Prepared>; 2],
    all_pairs: [Option<Matrix>; 2],
}

impl<'a> Bench<'a> {
    fn new(journal: &'a mut Journal, instance: &'a Instance, progress: &'a ProgressBar) -> Self {
        let (embeddings, all_pairs) = Default::default();
        Self { journal, instance, progress, seed: 0, embeddings, all_pairs }
    }

    fn fill(&mut self, table: Table, part: Part) -> Result<()> {
        let (row, clock) = (&self.instance.row, self.journal.results().settings.clock);
        let mut methods = vec![Method::Refined];
        if part == Part::Paper {
            let has_floyd = table.paper_columns().contains(&Column::Time(Step::FloydWarshall));
            if has_floyd && self.seed == 0 && row.is_small() {
                self.once(Step::FloydWarshall, |bench| {
                    let graph = bench.instance.to_graph()?;
                    Ok(Run::of(clock.time(|| floyd_warshall(&graph))?.1))
                })?;
            }
            methods = table.scored();
            methods.retain(|&method| method != Method::Pam || row.is_small());
            methods.extend((table.task == Task::Meeting).then_some(Method::BruteForce));
        }
        for case in table.cases() {
            for &method in &methods {
                self.solve(table.metric, case, method)?;
            }
            self.check_bounds(table.metric, case)?;
            if part == Part::Paper && row.is_small() && table.metric == Metric::Graph {
                self.probe(case)?;
            }
        }
        Ok(())
    }

    fn probe(&mut self, case: Case) -> Result<()> {
        let probe = match case.task {
            Task::Median => Probe::NearestSite,
            Task::Capacitated => Probe::OwnCluster,
            Task::Meeting | Task::Weighted => return Ok(()),
        };
        self.once(Step::Probe(case.without_capacity(), probe), |bench| {
            let (embedding, seed) =
                (bench.embedding(Metric::Graph)?.embedding().clone(), bench.seed);
            let cost = probe.cost(&embedding, bench.all_pairs(Metric::Graph)?, case.size, seed)?;
            Ok(Run { cost: Some(cost), ..Run::default() })
        })?;
        Ok(())
    }

    fn check_bounds(&self, metric: Metric, case: Case) -> Result<()> {
        let row = &self.instance.row;
        for to in self.journal.results().references(row, metric, case) {
            ensure!(
                at_most(to.bound, to.best_cost),
                "{}, {} distances, {case}: the bound {} exceeds the cost {}",
                row.name,
                metric.name(),
                to.bound,
                to.best_cost
            );
        }
        Ok(())
    }

    /// The saved run of `step`, which `make` makes if there is none, or a shorter limit stopped it.
    fn once(&mut self, step: Step, make: impl FnOnce(&mut Self) -> Result<Run>) -> Result<Run> {
        let results = self.journal.results();
        let limit = step.method().and_then(|method| results.settings.limit(method));
        let saved = results.run(&self.instance.row, step, self.seed);
        if let Some(run) = saved.filter(|run| !run.hit_limit || run.limit >= limit) {
            return Ok(run.clone());
        }
        let key = step.key(&self.instance.row, self.seed);
        self.progress.set_message(key.clone());
        let mut run = make(self).with_context(|| key.clone())?;
        run.limit = run.limit.or(limit);
        self.journal.append(Entry::Run(key, run.clone()))?;
        Ok(run)
    }

    fn solve(&mut self, metric: Metric, case: Case, method: Method) -> Result<Run> {
        self.once(Step::Solve(metric, case, method), |bench| {
            let question = case.question(bench.instance.row.vertices, bench.seed);
            let (solution, run) = bench.attempt(metric, case, method, &question)?;
            let answer = Answer::from(solution);
            // On large instances the check would take as long as the runs.
            if bench.instance.row.is_small() {
                answer.check(bench.instance.space(metric), &question)?;
            }
            let is_reused =
                matches!(method, Method::FastMap(Metric::Graph) | Method::Exact | Method::Ilp);
            let sites = answer.sites.iter().filter(|_| is_reused).map(|site| site.index() as u32);
            let Answer { cost, lower_bound, hit_limit, .. } = answer;
            let (cost, sites) = (Some(cost), sites.collect());
            Ok(Run { cost, lower_bound, hit_limit, sites, ..run })
        })
    }

    /// The capacity rows are added only if the answer without them breaks one.
    fn ilp(&mut self, metric: Metric, case: Case, question: &Question) -> Result<(Solution, Run)> {
        let (space, settings) = (self.instance.space(metric), &self.journal.results().settings);
        let (clock, limit) = (settings.clock, settings.ilp_limit.unwrap_or(0.0));
        let mut earlier = Run::default();
        if case.task == Task::Capacitated {
            earlier = self.solve(metric, case.without_capacity(), Method::Ilp)?;
            let (solution, seconds) =
                clock.time(|| flp_solver::evaluate(space, &question.problem, &earlier.sites()))?;
            earlier.seconds += seconds;
            if earlier.hit_limit || earlier.cost.is_some_and(|cost| at_most(solution.cost(), cost))
            {
                let solution = solution.with_lower_bound(earlier.lower_bound.unwrap_or(0.0));
                return Ok((
                    solution.with_cut_short(earlier.hit_limit),
                    Run { is_shared: true, ..earlier },
                ));
            }
        }
        let (mut options, seconds) = (self.options(), Arc::new(clock.start()));
        let (now, handed_over) = (Arc::clone(&seconds), Arc::new(OnceLock::new()));
        let moment = Arc::clone(&handed_over);
        options.progress = Some(Arc::new(move |stage| {
            if stage == Stage::Proving {
                moment.get_or_init(|| now());
            }
        }));
        let solution = clock.limit(limit - earlier.seconds, |cancel| {
            options.cancel = Some(cancel);
            flp_baselines::ilp(space, &question.problem, &options)
        })?;
        let seconds = seconds();
        if solution.status() == Status::TimeLimit {
            wait_for_rest(limit);
        }
        let in_solver = handed_over.get().map(|moment| seconds - moment);
        Ok((solution, Run { in_solver, ..Run::of(earlier.seconds + seconds) }))
    }

    /// A method's solution, and a run that holds its time.
    fn attempt(
        &mut self,
        metric: Metric,
        case: Case,
        method: Method,
        question: &Question,
    ) -> Result<(Solution, Run)> {
        let (space, problem, mut options) =
            (self.instance.space(metric), &question.problem, self.options());
        let settings = &self.journal.results().settings;
        let (clock, limit) = (settings.clock, settings.limit(method).unwrap_or(f64::INFINITY));
        let rescore = |run: &Run| clock.time(|| flp_solver::evaluate(space, problem, &run.sites()));
        // A time limit would make the refined method go on improving; a cancellation only stops it.
        let limited = |mut options: Options, solve: &dyn Fn(&Options) -> Result<Solution>| {
            clock.limit(limit, |cancel| {
                options.cancel = Some(cancel);
                clock.time(|| solve(&options))
            })
        };
        let (solution, seconds) = match method {
            Method::FastMap(embedded) if embedded != metric => {
                rescore(&self.solve(embedded, case, method)?)
            }
            Method::FastMap(_) => {
                let prepared = self.embedding(metric)?;
                options.linfa = true;
                let (sites, seconds) =
                    clock.time(|| methods::query(prepared, question, &options))?;
                Ok((flp_solver::evaluate(space, problem, &sites)?, seconds))
            }
            Method::Refined => {
                let prepared = self.embedding(metric)?;
                limited(options, &|options| Ok(prepared.solve(space, problem, options)?))
            }
            Method::BruteForce => clock.time(|| methods::brute_force(space, question)),
            Method::Pam => {
                let all_pairs = self.all_pairs(metric)?;
                let (sites, seconds) =
                    clock.time(|| methods::pam(all_pairs, question, options.seed))?;
                Ok((flp_solver::evaluate(space, problem, &sites)?, seconds))
            }
            Method::Ilp => return self.ilp(metric, case, question),
            // Where the capacities do not bind, this proves the optimum at no further cost.
            Method::Exact if case.task == Task::Capacitated => {
                let relaxed = self.solve(metric, case.without_capacity(), method)?;
                let (solution, seconds) = rescore(&relaxed)?;
                let solution = solution.with_lower_bound(relaxed.lower_bound.unwrap_or(0.0));
                Ok((solution.with_cut_short(relaxed.hit_limit), seconds))
            }
            Method::Exact => limited(options.method(flp_solver::Method::Exact), &|options| {
                Ok(flp_solver::solve(space, problem, options)?)
            }),
        }?;
        Ok((solution, Run::of(seconds)))
    }

    fn all_pairs(&mut self, metric: Metric) -> Result<&Matrix> {
        Ok(match &mut self.all_pairs[metric as usize] {
            Some(all_pairs) => all_pairs,
            empty => empty.insert(all_pairs_dijkstra(self.instance.space(metric))?),
        })
    }

    fn embedding(&mut self, metric: Metric) -> Result<&Prepared> {
        let prepared = match self.embeddings[metric as usize].take() {
            Some(prepared) => prepared,
            None => {
                let (space, options) = (self.instance.space(metric), self.options());
                let clock = self.journal.results().settings.clock;
                let (prepared, seconds) = clock.time(|| Prepared::new(space, &options))?;
                self.once(Step::Embedding(metric), |_| Ok(Run::of(seconds)))?;
                prepared
            }
        };
        Ok(self.embeddings[metric as usize].insert(prepared))
    }

    fn options(&self) -> Options {
        let mut options = Options::default().seed(self.seed);
        options.dims = self.instance.row.dims();
        options.force_lsh = true;
        options
    }
}
