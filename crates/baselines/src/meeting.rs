use flp_graph::{Searches, Space, Vertex};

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

    let searches = Searches::reverse(space);
    let mut trees = vec![Vec::new(); rayon::current_num_threads()];
    let mut totals = vec![0.0; space.vertex_count()];
    for batch in groups.chunks(trees.len()) {
        searches.trees(&batch.iter().map(|group| group[0]).collect::<Vec<_>>(), &mut trees)?;
        // Adding the trees in order makes the sums the same on any number of threads.
        for (tree, group) in trees.iter().zip(batch) {
            let count = group.len() as f64;
            if tree[first.index()] == f64::INFINITY {
                return Err(Error::Disconnected { from: first, to: group[0] });
            }
            totals.iter_mut().zip(tree).for_each(|(total, distance)| *total += count * distance);
        }
    }
    let best = Vertex::all(totals.len()).zip(totals).min_by(|a, b| a.1.total_cmp(&b.1));
    Ok(best.map_or(first, |(site, _)| site))
}
