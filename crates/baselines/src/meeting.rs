use flp_graph::{Space, Vertex};
use rayon::prelude::*;

use crate::Error;

/// The vertex with the least total distance to `agents`, and of equals the first.
///
/// It takes one whole search from each start vertex, on all threads, and memory for one search
/// per thread. Agents may share a vertex.
pub fn brute_force_meeting(space: &dyn Space, agents: &[Vertex]) -> Result<Vertex, Error> {
    let mut agents = agents.to_vec();
    agents.sort_unstable();
    let &first = agents.first().ok_or(flp_solver::Error::NoAgents)?;
    let groups: Vec<&[Vertex]> = agents.chunk_by(|a, b| a == b).collect();

    let threads = rayon::current_num_threads().min(groups.len());
    let mut workers: Vec<_> = (0..threads).map(|_| (space.search(), Vec::new())).collect();
    let mut totals = vec![0.0; space.vertex_count()];
    for batch in groups.chunks(threads) {
        let trees: Vec<_> = (workers.par_iter_mut().zip(batch))
            .map(|((search, tree), group)| search.tree(group[0], tree).map(|()| &*tree))
            .collect();
        // Adding the trees in order makes the sums the same on any number of threads.
        for (tree, group) in trees.into_iter().zip(batch) {
            let (tree, count) = (tree?, group.len() as f64);
            if tree[first.index()] == f64::INFINITY {
                return Err(Error::Disconnected { from: first, to: group[0] });
            }
            totals.iter_mut().zip(tree).for_each(|(total, distance)| *total += count * distance);
        }
    }
    let best = Vertex::all(totals.len()).zip(totals).min_by(|a, b| a.1.total_cmp(&b.1));
    Ok(best.map_or(first, |(site, _)| site))
}
