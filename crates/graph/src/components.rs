use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;

use crate::arcs::Arcs;
use crate::vertex::Vertex;

/// Per piece, whether it is in the largest component. Of equals, the one that starts first wins.
///
/// A piece is one vertex, or several that are known to be connected.
pub(crate) fn in_largest_component(
    sizes: impl ExactSizeIterator<Item = u32>,
    joins: impl IntoIterator<Item = (u32, u32)>,
) -> Vec<bool> {
    let mut sets = UnionFind::<u32>::new(sizes.len());
    joins.into_iter().for_each(|(a, b)| {
        sets.union(a, b);
    });
    in_largest(&sets.into_labeling(), sizes)
}

/// Per piece, whether its label is the one with the most vertices.
pub(crate) fn in_largest(labels: &[u32], sizes: impl Iterator<Item = u32>) -> Vec<bool> {
    let mut totals = vec![0; labels.len()];
    for (&label, size) in labels.iter().zip(sizes) {
        totals[label as usize] += size;
    }
    let largest = labels.iter().min_by_key(|&&label| Reverse(totals[label as usize]));
    labels.iter().map(|label| Some(label) == largest).collect()
}

/// Per vertex, one vertex of its strongly connected component, by Kosaraju's algorithm.
pub(crate) fn strong_components(forward: &Arcs, backward: &Arcs) -> Vec<u32> {
    const UNLABELLED: u32 = u32::MAX;
    let count = forward.vertex_count();
    let (mut seen, mut finished, mut path) = (vec![false; count], Vec::new(), Vec::new());
    for root in Vertex::all(count) {
        let mut next = Some(root).filter(|root| !seen[root.index()]);
        loop {
            if let Some(vertex) = next {
                seen[vertex.index()] = true;
                path.push((vertex, forward.from(vertex)));
            }
            let Some((vertex, arcs)) = path.last_mut() else { break };
            next = arcs.map(|(head, _)| head).find(|head| !seen[head.index()]);
            if next.is_none() {
                finished.push(*vertex);
                path.pop();
            }
        }
    }
    let (mut labels, mut pending) = (vec![UNLABELLED; count], Vec::new());
    for &root in finished.iter().rev() {
        pending.push(root);
        while let Some(vertex) = pending.pop() {
            if labels[vertex.index()] == UNLABELLED {
                labels[vertex.index()] = root.0;
                pending.extend(backward.from(vertex).map(|(tail, _)| tail));
            }
        }
    }
    labels
}
