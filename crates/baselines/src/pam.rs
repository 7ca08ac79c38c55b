use flp_graph::{Matrix, Space, Vertex};
use flp_solver::{Options, Problem, Solution, Stage, evaluate};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Error;
use crate::run::Run;
use crate::swaps::Swaps;
use crate::table::Axes;

/// Solves `problem` by one run of FasterPAM on the distances between candidates and clients.
///
/// It honours weights, candidates and existing sites, and refuses capacities. A run that is cut
/// short before it has the distances returns random sites. `options.method` plays no part.
pub fn pam(space: &dyn Space, problem: &Problem, options: &Options) -> Result<Solution, Error> {
    let stop = options.stopwatch();
    let run = Run::new(space, problem, options, &stop)?;
    let instance = &run.instance;
    if instance.is_capacitated() {
        return Err(Error::PamWithCapacities);
    }
    let mut axes = Axes::of(instance)?;
    let (site_count, existing) = (instance.site_count(), instance.existing().len());

    run.report(Stage::Clustering);
    let sites = if let Some(table) = axes.measure(space, &stop)? {
        let weights: Vec<f64> =
            axes.clients.iter().map(|client| instance.weights()[client.index()]).collect();
        let rows = Swaps { table: &table, weights: &weights, site_count, existing }
            .run(options.seed, &stop);
        rows.into_iter().map(|row| axes.places[row]).collect()
    } else {
        axes.places[existing..].shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(options.seed));
        axes.places[..site_count].to_vec()
    };

    run.report(Stage::Assigning);
    let mut solution = evaluate(space, problem, &sites)?;
    if options.bound {
        solution =
            solution.with_lower_bound(run.lower_bound(&sites)?.map_or(0.0, |bound| bound.value()));
    }
    Ok(solution.with_cut_short(stop()))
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
    Problem::new(site_count).weights(weights).check(matrix)?;
    let view = matrix.view();
    // The matrix is symmetric, so it reads the same by rows as by columns.
    let table =
        view.as_slice_memory_order().filter(|_| view.strides().iter().all(|&stride| stride > 0));
    let table = table.map_or_else(|| view.iter().copied().collect(), std::borrow::Cow::Borrowed);
    let mut rows = Swaps { table: &table, weights, site_count, existing: 0 }.run(seed, &|| false);
    rows.sort_unstable();
    Ok(rows.into_iter().map(|row| Vertex::new(row as u32)).collect())
}
