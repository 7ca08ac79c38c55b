//! The choice of one site, by trees from every client or from the candidates that may be best.

use flp_graph::{Searches, Vertex};
use rayon::prelude::*;

use crate::Error;
use crate::residual::Residual;

/// The trees that are computed side by side. The answer depends on it, so the threads do not set it.
const BATCH: usize = 4;

pub(crate) struct Single {
    pub(crate) site: Vertex,
    pub(crate) cost: f64,
    /// Per candidate, a cost that it does not beat.
    pub(crate) floors: Vec<f64>,
}

impl Single {
    pub(crate) fn bound(&self) -> f64 {
        self.floors.iter().copied().fold(self.cost, f64::min)
    }
}

/// Compares the candidates with at most about `most_trees` trees.
pub(crate) fn best_single(problem: &Residual<'_>, most_trees: usize) -> Result<Single, Error> {
    let candidates = problem.candidates.len();
    let mut single =
        Single { site: problem.start[0], cost: problem.start_cost, floors: vec![0.0; candidates] };
    // In the plane, the triangle inequality rules out all but a few times √n candidates.
    let from_candidates =
        if problem.metric { candidates.min(4 * candidates.isqrt()) } else { candidates };
    let forest = |searches| Forest {
        problem,
        searches,
        trees: vec![Vec::new(); BATCH],
        trees_left: most_trees,
    };
    if problem.clients.len() <= from_candidates {
        add_up_clients(&mut forest(Searches::reverse(problem.space)), &mut single)?;
    } else {
        try_candidates(&mut forest(Searches::new(problem.space)), &mut single)?;
    }
    Ok(single)
}

fn add_up_clients(forest: &mut Forest<'_>, single: &mut Single) -> Result<(), Error> {
    let problem = forest.problem;
    for clients in problem.clients.chunks(BATCH) {
        let sources: Vec<_> = clients.iter().map(|client| client.vertex).collect();
        let Some(trees) = forest.grow(&sources)? else { return Ok(()) };
        let floors = single.floors.par_iter_mut().zip(&problem.candidates).with_min_len(1 << 14);
        floors.for_each(|(floor, site)| {
            for (client, tree) in clients.iter().zip(trees) {
                *floor += (client.weight * tree[site.index()]).min(client.fallback);
            }
        });
    }
    for (&cost, &site) in single.floors.iter().zip(&problem.candidates) {
        if cost < single.cost {
            (single.site, single.cost) = (site, cost);
        }
    }
    Ok(())
}

/// Tries the candidates with the lowest floors. In a metric, moving a site by a distance saves no
/// more than that distance times the total weight, which raises the floors around each one tried.
fn try_candidates(forest: &mut Forest<'_>, single: &mut Single) -> Result<(), Error> {
    let problem = forest.problem;
    let weight: f64 = problem.clients.iter().map(|client| client.weight).sum();
    let mut open: Vec<_> = (0..problem.candidates.len()).collect();
    while !open.is_empty() {
        // Equally low floors are neighbours, so each tree comes from another part of the list.
        let lowest = |part: &[usize]| {
            part.iter().copied().min_by(|&a, &b| single.floors[a].total_cmp(&single.floors[b]))
        };
        let tried: Vec<_> = open.chunks(open.len().div_ceil(BATCH)).filter_map(lowest).collect();
        let sources: Vec<_> = tried.iter().map(|&site| problem.candidates[site]).collect();
        let Some(trees) = forest.grow(&sources)? else { break };
        let costs: Vec<f64> = trees
            .par_iter()
            .map(|tree| {
                problem
                    .clients
                    .iter()
                    .map(|client| {
                        (client.weight * tree[client.vertex.index()]).min(client.fallback)
                    })
                    .sum()
            })
            .collect();
        for ((&site, tree), cost) in tried.iter().zip(trees).zip(costs) {
            if cost < single.cost {
                (single.site, single.cost) = (problem.candidates[site], cost);
            }
            for &other in open.iter().filter(|_| problem.metric) {
                let saving = weight * tree[problem.candidates[other].index()];
                single.floors[other] =
                    single.floors[other].max(cost - saving - problem.rounding(cost));
            }
            single.floors[site] = cost;
        }
        open.retain(|site| single.floors[*site] < single.cost && !tried.contains(site));
    }
    Ok(())
}

struct Forest<'a> {
    problem: &'a Residual<'a>,
    searches: Searches<'a>,
    trees: Vec<Vec<f64>>,
    trees_left: usize,
}

impl Forest<'_> {
    /// The trees of a batch of sources; `None` once it has to stop.
    fn grow(&mut self, sources: &[Vertex]) -> Result<Option<&[Vec<f64>]>, Error> {
        if self.trees_left == 0 || (self.problem.stop)() {
            return Ok(None);
        }
        self.trees_left = self.trees_left.saturating_sub(sources.len());
        self.searches.trees(sources, &mut self.trees)?;
        Ok(Some(&self.trees[..sources.len()]))
    }
}
