use std::borrow::Cow;

use flp_graph::{Matrix, Space, Vertex};
use flp_model::{Instance, Objective, Table};
use flp_solver::{Options, Problem, Solution, Stage, evaluate, sample_sites};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::run::Run;
use crate::table::{Axes, weigh};
use crate::{Error, Stop};

/// Solves `problem` by one run of FasterPAM on the distances between candidates and clients.
///
/// It refuses capacities and the centre, and honours all else. A run that is cut
/// short before it has the distances returns its sampled start. `options.method` plays no part.
pub fn pam(space: &dyn Space, problem: &Problem, options: &Options) -> Result<Solution, Error> {
    let stop = options.stopwatch();
    let run = Run::new(space, problem, options, &stop)?;
    let instance = &run.instance;
    if instance.is_capacitated() {
        return Err(Error::PamWithCapacities);
    }
    if instance.objective() == Objective::Centre {
        return Err(Error::PamForCentre);
    }
    let axes = Axes::of(instance)?;
    run.report(Stage::Clustering);
    let mut sites = sample_sites(space, instance, options.seed, &stop)?;
    if let Some(mut costs) = axes.measure(space, &stop)? {
        let weights = axes.clients.iter().map(|client| instance.weights()[client.index()]);
        weigh(&mut costs, &weights.collect::<Vec<_>>(), instance.objective());
        sites = swap(&costs, &axes.places, &sites, instance, options.seed, &stop);
    }

    run.report(Stage::Assigning);
    let mut solution = evaluate(space, problem, &sites)?;
    if options.bound {
        solution =
            solution.with_lower_bound(run.lower_bound(&sites)?.map_or(0.0, |bound| bound.value()));
    }
    Ok(solution.with_cut_short(stop()).checked()?)
}

/// `site_count` sites, in order, that no single swap improves.
///
/// This is Schubert and Rousseeuw's FasterPAM. A pass over all swaps takes O(n²) time whatever the
/// number of sites, and a run takes a few passes.
pub fn faster_pam(matrix: &Matrix, site_count: usize, seed: u64) -> Result<Vec<Vertex>, Error> {
    weighted_pam(matrix, &vec![1.0; matrix.vertex_count()], site_count, seed)
}

/// As [`faster_pam`], where each vertex's distance counts as many times as its weight.
pub fn weighted_pam(
    matrix: &Matrix,
    weights: &[f64],
    site_count: usize,
    seed: u64,
) -> Result<Vec<Vertex>, Error> {
    let problem = Problem::new(site_count).weights(weights);
    let instance = problem.check(matrix)?;
    let start = sample_sites(matrix, &instance, seed, &|| false)?;
    let view = matrix.view();
    // The matrix is symmetric, so it reads the same by rows as by columns.
    let costs =
        view.as_slice_memory_order().filter(|_| view.strides().iter().all(|&stride| stride > 0));
    let mut costs = costs.map_or_else(|| view.iter().copied().collect(), Cow::Borrowed);
    if weights.iter().any(|&weight| weight != 1.0) {
        weigh(costs.to_mut(), weights, Objective::Median);
    }
    let places: Vec<_> = Vertex::all(weights.len()).collect();
    let mut sites = swap(&costs, &places, &start, &instance, seed, &|| false);
    sites.sort_unstable();
    Ok(sites)
}

/// The swap search with plain settings, on a row of `costs` for each of `places`. Those are in
/// order after the existing ones, which come first in `start` too.
fn swap(
    costs: &[f64],
    places: &[Vertex],
    start: &[Vertex],
    instance: &Instance<'_>,
    seed: u64,
    stop: Stop<'_>,
) -> Vec<Vertex> {
    let existing = instance.existing().len();
    let column = |site: &Vertex| existing + places[existing..].partition_point(|at| at < site);
    let mut open: Vec<usize> = (0..existing).chain(start[existing..].iter().map(column)).collect();
    let mut table = Table::dense(costs, vec![f64::INFINITY; costs.len() / places.len()]);
    if instance.has_opening_costs() {
        table.opening_costs = places.iter().map(|&place| instance.opening_cost(place)).collect();
    }
    // No swap that helps leaves one client with a cost above that of the whole start.
    let cost = table.cost(&open);
    table.fallbacks.fill(2.0 * cost);
    // Neighbouring rows are often neighbouring places, and trying them in turn moves a site by
    // many small swaps.
    let mut order: Vec<usize> = (existing..places.len()).collect();
    order.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(seed));
    if cost > 0.0 {
        flp_refine::descend(&table, &mut open, existing, instance.is_count_free(), &order, stop);
    }
    open.into_iter().map(|column| places[column]).collect()
}
