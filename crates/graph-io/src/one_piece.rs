use std::ops::Range;

use flp_graph::{GridRule, Map};

/// Whether straight steps join all the vertices of a map.
///
/// This works on runs of cells, in a fraction of the time and memory that finding the largest
/// component takes. Under [`GridRule::Corners`] it may miss that a diagonal joins two pieces.
pub(crate) fn is_one_piece(map: &Map, rule: GridRule) -> bool {
    let mut parents: Vec<u32> = Vec::new();
    let mut joins = 0;
    let mut above: Vec<(Range<u32>, u32)> = Vec::new();
    for y in 0..map.height() {
        let mut row = Vec::new();
        let mut first = 0;
        for run in runs(map, rule, y) {
            let label = parents.len() as u32;
            parents.push(label);
            first += above[first..].iter().take_while(|(other, _)| other.end <= run.start).count();
            for (_, other) in above[first..].iter().take_while(|(other, _)| other.start < run.end) {
                let other = root(&mut parents, *other);
                joins += usize::from(other != label);
                parents[other as usize] = label;
            }
            row.push((run, label));
        }
        above = row;
    }
    parents.len() == joins + 1
}

/// The unbroken runs of vertices in one row.
fn runs(map: &Map, rule: GridRule, y: u32) -> impl Iterator<Item = Range<u32>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let is_vertex = |&x: &u32| map.is_free(x, y) && !is_left_out(map, rule, x, y);
        let start = (next..map.width()).find(is_vertex)?;
        next = (start..map.width()).find(|&x| !map.is_free(x, y)).unwrap_or(map.width());
        Some(start..next)
    })
}

/// Whether the rule makes no vertex of a free cell, because two obstacles touch at its corner.
pub(crate) fn is_left_out(map: &Map, rule: GridRule, x: u32, y: u32) -> bool {
    let (left, up) = (x.wrapping_sub(1), y.wrapping_sub(1));
    rule == GridRule::Corners
        && !map.is_free(left, y)
        && !map.is_free(x, up)
        && map.is_free(left, up)
}

fn root(parents: &mut [u32], mut label: u32) -> u32 {
    while parents[label as usize] != label {
        let grandparent = parents[parents[label as usize] as usize];
        parents[label as usize] = grandparent;
        label = grandparent;
    }
    label
}

#[cfg(test)]
mod tests {
    use flp_graph::{Grid, Space};
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn agrees_with_the_largest_component() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for _ in 0..2000 {
            let map = Map::new(7, 6, (0..42).map(|_| rng.gen_bool(0.75)).collect()).unwrap();
            for rule in [GridRule::Octile, GridRule::Four, GridRule::Corners] {
                let grid = Grid::new(&map, rule);
                let connected = grid.largest_component().vertex_count() == grid.vertex_count();
                let may_miss = rule == GridRule::Corners && connected;
                assert!(may_miss || is_one_piece(&map, rule) == connected, "{map:?}");
            }
        }
    }
}
