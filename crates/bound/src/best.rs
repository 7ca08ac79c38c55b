use flp_graph::{Space, Vertex};
use flp_model::{Instance, Objective};

use crate::aggregate::aggregate_bound;
use crate::lower_bound::bound_of;
use crate::residual::Residual;
use crate::{Error, Stop, TOLERANCE};

/// Beyond so many pairs within reach of each other, clients share their multipliers.
const MANY_PAIRS: f64 = 1.5e8;

/// The highest bound that a fixed amount of work proves, for a solution that has the sites `start`
/// and costs `cost`. `progress` is told each better one on the way.
///
/// For the median this goes beyond [`bound`](crate::bound): it knows the capacities, and stays tight
/// on hundreds of thousands of vertices. `None` if `stop` comes before the first bound, or as there.
pub fn best_bound(
    space: &dyn Space,
    instance: &Instance<'_>,
    start: &[Vertex],
    cost: f64,
    stop: Stop<'_>,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Option<f64>, Error> {
    let problem = Residual::new(space, instance, start, stop)?;
    let is_median = instance.objective() == Objective::Median;
    let searches = problem.candidates.len().min(problem.clients.len()) as f64;
    let pairs = searches * space.vertex_count() as f64 / start.len().max(1) as f64;
    let is_large = is_median && problem.metric && pairs > MANY_PAIRS;
    let is_large = is_large && !problem.is_single() && !problem.is_trivial();
    let capacities_bind =
        is_median && cost > (problem.settled + problem.start_cost) * (1.0 + TOLERANCE);

    let mut best = None;
    // With a free count, the slack of shared multipliers counts for every site that might open.
    if !is_large || instance.is_count_free() {
        best = bound_of(problem, progress)?.map(|bound| bound.value());
    }
    let is_open = best.is_none_or(|bound| bound < cost * (1.0 - TOLERANCE));
    if is_open && (is_large || capacities_bind) {
        let floor = best.unwrap_or(0.0);
        let more =
            aggregate_bound(space, instance, start, cost, stop, &|it| progress(it.max(floor)))?;
        best = more.map(|bound| bound.max(floor)).or(best);
    }
    Ok(best)
}
