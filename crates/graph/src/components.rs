use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;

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
    let labels = sets.into_labeling();
    let mut totals = vec![0; labels.len()];
    for (&label, size) in labels.iter().zip(sizes) {
        totals[label as usize] += size;
    }
    let largest = labels.iter().min_by_key(|&&label| Reverse(totals[label as usize]));
    labels.iter().map(|label| Some(label) == largest).collect()
}
