//! How near the default method comes to the optimum, on inputs small enough to know it.

use std::time::Duration;

use anyhow::{Context, Result};
use flp_anya::AnyAngle;
use flp_baselines::all_pairs_dijkstra;
use flp_graph::{Matrix, PointSet, Space, Vertex};
use flp_graph_io::read_capacitated;
use flp_solver::{Method, Options, Problem, Solution, solve};
use ndarray::Array2;

use super::baselines::faster_pam;
use super::{SEEDS, capacity};
use crate::bench::Bench;
use crate::cell::Unit::{Count, Percent, Seconds};
use crate::data::{WAXMAN_CASES, waxman};
use crate::report::{Report, row};
use crate::statistics::{excess, mean, median, random_weights, timed, try_map};

/// How long branch and bound may work on a reference.
const PROOF_LIMIT: Duration = Duration::from_secs(3);

pub(super) fn small_inputs(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(format!(
        "The library's `solve` with default options, medians of {SEEDS} seeds. Waxman graphs, \
         against the best of 100 FasterPAM runs:"
    ));
    for (vertex_count, k) in bench.some(WAXMAN_CASES) {
        let graph = waxman(vertex_count)?;
        let matrix = all_pairs_dijkstra(&graph)?;
        let runs = try_map(0..100, |seed| Ok(faster_pam(&matrix, k, seed)?.cost))?;
        let best = runs.into_iter().fold(f64::INFINITY, f64::min);
        Medians::of(&graph, &Problem::new(k))?.add(
            report,
            &format!("n = {vertex_count}"),
            best,
            0.3,
        );
    }

    report.table("The paper's small maps:");
    for case in bench.some(bench.data.small_maps()?) {
        let map = bench.data.read(&case.file)?;
        Medians::of(&map, &Problem::new(case.k))?.add(report, case.name(), case.cost, 0.1);
    }

    report.table("TSPLIB, with the sites scored under distances rounded down, as the optima are:");
    for case in bench.some(bench.data.tsplib()?) {
        let input = bench.data.read(&case.file)?;
        Medians::scored(&input, &Problem::new(case.k), floored_cost)?.add(
            report,
            case.name(),
            case.cost,
            0.5,
        );
    }

    report.table("OR-Library's p-median instances:");
    let runs = try_map(bench.some(bench.data.or_library()?), |case| {
        Ok((Medians::of(&bench.data.read(&case.file)?, &Problem::new(case.k))?, case.cost))
    })?;
    add_average(report, &runs, 0.05);
    Ok(())
}

pub(super) fn floored_cost(solution: &Solution) -> f64 {
    solution.distances().iter().map(|distance| distance.floor()).sum()
}

pub(super) fn variants(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(format!(
        "The library's `solve` with default options, medians of {SEEDS} seeds. A capacity of \
         ⌈2n/K⌉ on Waxman graphs, against a lower bound that ignores the capacity:"
    ));
    let limited = |space: &dyn Space, k| {
        Problem::new(k).capacity(capacity(2, space.vertex_count(), k) as f64)
    };
    for (vertex_count, k) in bench.some(WAXMAN_CASES) {
        let graph = waxman(vertex_count)?;
        let bound = lower_bound(&graph, &Problem::new(k))?;
        Medians::of(&graph, &limited(&graph, k))?.add(
            report,
            &format!("n = {vertex_count}"),
            bound,
            5.0,
        );
    }

    report.table(format!(
        "The small maps with a capacity of ⌈2n/K⌉, against the optimum or best bound without it; \
         and with weights uniform in [0, 1) or any-angle distances, against the optimum or the \
         bound after {PROOF_LIMIT:?} of branch and bound:"
    ));
    for case in bench.some(bench.data.small_maps()?) {
        let map = bench.data.read(&case.file)?;
        let any_angle = AnyAngle::new(map.grid().context("not a map")?)?;
        let plain = Problem::new(case.k);
        let weighted = plain.clone().weights(random_weights(map.vertex_count()));
        let above = |space: &dyn Space, problem: &Problem, bound| -> Result<_> {
            let medians = Medians::of(space, problem)?;
            Ok((Percent.of(excess(medians.cost, bound)), Seconds.of(medians.seconds)))
        };
        let known_bound = case.lower_bound.context("the reference has no lower bound")?;
        let capacitated = above(&map, &limited(&map, case.k), known_bound)?;
        let weighted = above(&map, &weighted, lower_bound(&map, &weighted)?)?;
        let any_angle = above(&any_angle, &plain, lower_bound(&any_angle, &plain)?)?;
        row!(report,
            "map" => case.name(),
            "K" => case.k,
            "capacitated" => capacitated.0.at_most(0.5),
            "time" => capacitated.1,
            "weighted" => weighted.0.at_most(0.3),
            "time" => weighted.1,
            "any-angle" => any_angle.0.at_most(0.3),
            "time" => any_angle.1,
        );
    }
    with_demands(bench, report)
}

fn with_demands(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(
        "OR-Library's `pmedcap1`, in which clients differ in demand, with distances rounded down:",
    );
    let instances = bench.some(read_capacitated(bench.data.path("orlib/pmedcap1.txt")?)?);
    let (mut runs, mut infeasible) = (Vec::new(), 0.0);
    for instance in instances {
        let fits = |solution: &Solution| {
            let mut loads = vec![0.0; instance.k];
            let served = solution.assignment().iter().zip(&instance.demands);
            served.for_each(|(&site, demand)| loads[site as usize] += demand);
            loads.iter().all(|&load| load <= instance.capacity)
        };
        let problem =
            Problem::new(instance.k).demands(&instance.demands[..]).capacity(instance.capacity);
        let medians = Medians::scored(&rounded_down(&instance.points)?, &problem, |solution| {
            infeasible += if fits(solution) { 0.0 } else { 1.0 };
            solution.cost()
        })?;
        runs.push((medians, instance.published_cost));
    }
    add_average(report, &runs, 1.0);
    row!(report, "runs that overload a site" => Count.of(infeasible).at_most(0.0));
    Ok(())
}

pub(super) struct Medians {
    k: usize,
    cost: f64,
    seconds: f64,
}

impl Medians {
    fn of(space: &dyn Space, problem: &Problem) -> Result<Self> {
        Self::scored(space, problem, Solution::cost)
    }

    pub(super) fn scored(
        space: &dyn Space,
        problem: &Problem,
        mut score: impl FnMut(&Solution) -> f64,
    ) -> Result<Self> {
        let runs = try_map(0..SEEDS, |seed| {
            Ok(timed(|| solve(space, problem, &Options::default().seed(seed)))?)
        })?;
        Ok(Self {
            k: runs[0].0.sites().len(),
            cost: median(runs.iter().map(|(solution, _)| score(solution))),
            seconds: median(runs.iter().map(|(_, seconds)| *seconds)),
        })
    }

    pub(super) fn add(&self, report: &mut Report, input: &str, reference: f64, goal: f64) {
        row!(report,
            "input" => input,
            "K" => self.k,
            "excess" => Percent.of(excess(self.cost, reference)).at_most(goal),
            "time" => Seconds.of(self.seconds),
        );
    }
}

/// One row for a whole set of runs and their reference costs.
fn add_average(report: &mut Report, runs: &[(Medians, f64)], goal: f64) {
    let excesses = runs.iter().map(|(medians, reference)| excess(medians.cost, *reference));
    row!(report,
        "instances" => runs.len(),
        "mean excess" => Percent.of(mean(excesses.clone())).at_most(goal),
        "largest excess" => Percent.of(excesses.fold(f64::NAN, f64::max)),
        "mean time" => Seconds.of(mean(runs.iter().map(|(medians, _)| medians.seconds))),
    );
}

/// NaN if none was proven in time.
fn lower_bound(space: &dyn Space, problem: &Problem) -> Result<f64> {
    let options = Options::default().method(Method::Exact).time_limit(PROOF_LIMIT);
    Ok(solve(space, problem, &options)?.lower_bound().unwrap_or(f64::NAN))
}

fn rounded_down(points: &PointSet) -> Result<Matrix> {
    let count = points.vertex_count();
    let pairs = Vertex::all(count).flat_map(|a| Vertex::all(count).map(move |b| (a, b)));
    let distances = try_map(pairs, |(a, b)| Ok(points.distance(a, b)?.floor()))?;
    Ok(Matrix::new(Array2::from_shape_vec((count, count), distances)?)?)
}
