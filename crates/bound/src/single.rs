//! The choice of one site, by trees from every client or from the candidates that may be best.

use flp_graph::{Search, Vertex};
use rayon::prelude::*;

use crate::Error;
use crate::instance::Instance;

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
pub(crate) fn best_single(instance: &Instance<'_>, most_trees: usize) -> Result<Single, Error> {
    let candidates = instance.candidates.len();
    let mut single = Single {
        site: instance.start[0],
        cost: instance.start_cost,
        floors: vec![0.0; candidates],
    };
    let workers = (0..BATCH).map(|_| (instance.space.search(), Vec::new())).collect();
    let mut forest = Forest { instance, workers, trees_left: most_trees };
    // In the plane, the triangle inequality rules out all but a few times √n candidates.
    let from_candidates =
        if instance.metric { candidates.min(4 * candidates.isqrt()) } else { candidates };
    if instance.clients.len() <= from_candidates {
        add_up_clients(&mut forest, &mut single)?;
    } else {
        try_candidates(&mut forest, &mut single)?;
    }
    Ok(single)
}

fn add_up_clients(forest: &mut Forest<'_>, single: &mut Single) -> Result<(), Error> {
    let instance = forest.instance;
    for clients in instance.clients.chunks(BATCH) {
        let sources: Vec<_> = clients.iter().map(|client| client.vertex).collect();
        let Some(trees) = forest.grow(&sources)? else { return Ok(()) };
        let floors = single.floors.par_iter_mut().zip(&instance.candidates).with_min_len(1 << 14);
        floors.for_each(|(floor, site)| {
            for (client, tree) in clients.iter().zip(&trees) {
                *floor += (client.weight * tree[site.index()]).min(client.cap);
            }
        });
    }
    for (&cost, &site) in single.floors.iter().zip(&instance.candidates) {
        if cost < single.cost {
            (single.site, single.cost) = (site, cost);
        }
    }
    Ok(())
}

/// Tries the candidates with the lowest floors. In a metric, moving a site by a distance saves no
/// more than that distance times the total weight, which raises the floors around each one tried.
fn try_candidates(forest: &mut Forest<'_>, single: &mut Single) -> Result<(), Error> {
    let instance = forest.instance;
    let weight: f64 = instance.clients.iter().map(|client| client.weight).sum();
    let mut open: Vec<_> = (0..instance.candidates.len()).collect();
    while !open.is_empty() {
        // Equally low floors are neighbours, so each tree comes from another part of the list.
        let lowest = |part: &[usize]| {
            part.iter().copied().min_by(|&a, &b| single.floors[a].total_cmp(&single.floors[b]))
        };
        let tried: Vec<_> = open.chunks(open.len().div_ceil(BATCH)).filter_map(lowest).collect();
        let sources: Vec<_> = tried.iter().map(|&site| instance.candidates[site]).collect();
        let Some(trees) = forest.grow(&sources)? else { break };
        let costs: Vec<f64> = trees
            .par_iter()
            .map(|tree| {
                instance
                    .clients
                    .iter()
                    .map(|client| (client.weight * tree[client.vertex.index()]).min(client.cap))
                    .sum()
            })
            .collect();
        for ((&site, tree), cost) in tried.iter().zip(trees).zip(costs) {
            if cost < single.cost {
                (single.site, single.cost) = (instance.candidates[site], cost);
            }
            for &other in open.iter().filter(|_| instance.metric) {
                let saving = weight * tree[instance.candidates[other].index()];
                single.floors[other] =
                    single.floors[other].max(cost - saving - instance.rounding(cost));
            }
            single.floors[site] = cost;
        }
        open.retain(|site| single.floors[*site] < single.cost && !tried.contains(site));
    }
    Ok(())
}

struct Forest<'a> {
    instance: &'a Instance<'a>,
    workers: Vec<(Box<dyn Search + 'a>, Vec<f64>)>,
    trees_left: usize,
}

impl Forest<'_> {
    /// The trees of a batch of sources; `None` once it has to stop.
    fn grow(&mut self, sources: &[Vertex]) -> Result<Option<Vec<&[f64]>>, Error> {
        if self.trees_left == 0 || (self.instance.stop)() {
            return Ok(None);
        }
        self.trees_left = self.trees_left.saturating_sub(sources.len());
        let trees = self.workers.par_iter_mut().zip(sources).map(|((search, tree), &source)| {
            search.tree(source, tree)?;
            Ok(Some(&tree[..]))
        });
        trees.collect()
    }
}
