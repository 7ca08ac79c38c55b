//! Makes the runs behind the tables, one at a time so that each has every core.

use std::hint::black_box;
use std::io::{IsTerminal, stderr};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use flp_baselines::{all_pairs_dijkstra, floyd_warshall};
use flp_graph::{Matrix, Vertex};
use flp_solver::{Options, Prepared, Solution};
use indicatif::{ProgressBar, ProgressStyle};

use super::instances::Instance;
use super::journal::{Entry, Journal, Run, Step};
use super::layout::Table;
use crate::answer::{Answer, at_most};
use crate::case::{Case, Method, Metric, Question, Task};
use crate::methods;

/// Adds to the journal every run of `tables` that it lacks.
pub(super) fn measure(
    journal: &mut Journal,
    instances: &[Instance],
    tables: &[Table],
) -> Result<()> {
    let style = ProgressStyle::with_template("{elapsed:>4} {bar:20} {pos}/{len} {wide_msg}")?;
    let progress = ProgressBar::new(instances.len() as u64).with_style(style);
    for (position, instance) in (1..).zip(instances) {
        let row = &instance.row;
        let tables: Vec<&Table> = tables.iter().filter(|table| row.has(table.metric)).collect();
        let seeds = journal.results().settings.seeds(row);
        let mut bench = Bench {
            journal,
            instance,
            progress: &progress,
            seed: 0,
            embeddings: [None, None],
            all_pairs: [None, None],
        };
        for seed in 0..seeds {
            (bench.seed, bench.embeddings) = (seed, [None, None]);
            tables.iter().try_for_each(|&&table| bench.fill(table))?;
        }
        progress.inc(1);
        if !stderr().is_terminal() && !tables.is_empty() && seeds > 0 {
            let seconds = progress.elapsed().as_secs();
            eprintln!("{position}/{} {} done after {seconds} s", instances.len(), row.name);
        }
    }
    progress.finish_and_clear();
    Ok(())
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

impl Bench<'_> {
    fn fill(&mut self, table: Table) -> Result<()> {
        let (row, metric) = (&self.instance.row, table.metric);
        let is_first_on_small = self.seed == 0 && row.is_small();
        if is_first_on_small
            && table.paper_columns().contains(&super::layout::Column::Time(Step::FloydWarshall))
        {
            self.once(Step::FloydWarshall, |bench| {
                let graph = bench.instance.to_graph()?;
                Ok(timed(|| floyd_warshall(&graph))?.1)
            })?;
        }
        let mut methods = table.scored();
        methods.retain(|&method| method != Method::Pam || row.is_small());
        methods.push(Method::Refined);
        if table.task == Task::Meeting {
            methods.push(Method::BruteForce);
        } else if is_first_on_small {
            methods.push(Method::Exact);
            methods.extend(self.journal.results().settings.ilp_limit.map(|_| Method::Ilp));
        }
        for case in table.cases() {
            for &method in &methods {
                self.solve(metric, case, method)?;
            }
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
        }
        Ok(())
    }

    /// The saved run of `step`, which `make` makes if there is none.
    fn once(&mut self, step: Step, make: impl FnOnce(&mut Self) -> Result<Run>) -> Result<Run> {
        if let Some(run) = self.journal.results().run(&self.instance.row, step, self.seed) {
            return Ok(run.clone());
        }
        let key = step.key(&self.instance.row, self.seed);
        self.progress.set_message(key.clone());
        let run = make(self).with_context(|| key.clone())?;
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
            let is_reused = matches!(method, Method::FastMap(Metric::Graph) | Method::Exact);
            let sites = answer.sites.iter().filter(|_| is_reused).map(|site| site.index() as u32);
            let Answer { cost, lower_bound, hit_limit, .. } = answer;
            Ok(Run { cost: Some(cost), lower_bound, hit_limit, sites: sites.collect(), ..run })
        })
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
        let settings = self.journal.results().settings.clone();
        let rescore = |run: &Run| {
            let sites: Vec<Vertex> = run.sites.iter().map(|&site| Vertex::new(site)).collect();
            timed(|| flp_solver::evaluate(space, problem, &sites))
        };
        match method {
            Method::FastMap(embedded) if embedded != metric => {
                rescore(&self.solve(embedded, case, method)?)
            }
            Method::FastMap(_) => {
                let prepared = self.embedding(metric)?;
                let (sites, run) = timed(|| methods::query(prepared, question, &options))?;
                Ok((flp_solver::evaluate(space, problem, &sites)?, run))
            }
            Method::Refined => {
                let prepared = self.embedding(metric)?;
                // A time limit would make it go on improving; a cancellation only stops it.
                cancelled_after(Duration::from_secs_f64(settings.refined_limit), |cancel| {
                    options.cancel = Some(cancel);
                    timed(|| prepared.solve(space, problem, &options))
                })
            }
            Method::BruteForce => timed(|| methods::brute_force(space, question)),
            Method::Pam => {
                let all_pairs = match &mut self.all_pairs[metric as usize] {
                    Some(all_pairs) => all_pairs,
                    empty => empty.insert(all_pairs_dijkstra(space)?),
                };
                let (sites, run) = timed(|| methods::pam(all_pairs, question, options.seed))?;
                Ok((flp_solver::evaluate(space, problem, &sites)?, run))
            }
            Method::Ilp => {
                options.time_limit = settings.ilp_limit.map(Duration::from_secs_f64);
                timed(|| flp_baselines::ilp(space, problem, &options))
            }
            // Where the capacities do not bind, this proves the optimum at no further cost.
            Method::Exact if case.task == Task::Capacitated => {
                let relaxed = self.solve(metric, Case { task: Task::Median, ..case }, method)?;
                let (solution, run) = rescore(&relaxed)?;
                Ok((solution.with_lower_bound(relaxed.lower_bound.unwrap_or(0.0)), run))
            }
            Method::Exact => {
                let options = options
                    .method(flp_solver::Method::Exact)
                    .time_limit(Duration::from_secs_f64(settings.exact_limit));
                let prepared = self.embedding(metric)?;
                timed(|| prepared.solve(space, problem, &options))
            }
        }
    }

    fn embedding(&mut self, metric: Metric) -> Result<&Prepared> {
        let prepared = match self.embeddings[metric as usize].take() {
            Some(prepared) => prepared,
            None => {
                let (space, options) = (self.instance.space(metric), self.options());
                let (prepared, run) = timed(|| Prepared::new(space, &options))?;
                self.once(Step::Embedding(metric), |_| Ok(run))?;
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

fn timed<T, E: Into<anyhow::Error>>(work: impl FnOnce() -> Result<T, E>) -> Result<(T, Run)> {
    let start = Instant::now();
    let value = black_box(work()).map_err(Into::into)?;
    Ok((value, Run { seconds: start.elapsed().as_secs_f64(), ..Run::default() }))
}

/// Runs `work` with a flag that is set once `limit` has passed.
fn cancelled_after<T>(limit: Duration, work: impl FnOnce(Arc<AtomicBool>) -> T) -> T {
    let cancel = Arc::new(AtomicBool::new(false));
    let (_working, finished) = mpsc::channel::<()>();
    let flag = Arc::clone(&cancel);
    thread::spawn(move || {
        finished.recv_timeout(limit).ok();
        flag.store(true, Ordering::Relaxed);
    });
    work(cancel)
}
