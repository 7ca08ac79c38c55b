use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;

use crate::Vertex;

/// The vertices of the largest component, in order. Of equals, the one that starts first wins.
pub(crate) fn largest_component(
    vertex_count: usize,
    edges: impl Iterator<Item = (Vertex, Vertex)>,
) -> Vec<Vertex> {
    let mut sets = UnionFind::<u32>::new(vertex_count);
    edges.for_each(|(a, b)| {
        sets.union(a.0, b.0);
    });
    let labels = sets.into_labeling();
    let mut sizes = vec![0_u32; vertex_count];
    for &label in &labels {
        sizes[label as usize] += 1;
    }
    let largest = labels.iter().copied().min_by_key(|&label| Reverse(sizes[label as usize]));
    Vertex::all(vertex_count).filter(|vertex| Some(labels[vertex.index()]) == largest).collect()
}
