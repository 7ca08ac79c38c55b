//! A search from many sources, on two threads.
//!
//! Vertices that are near each other mostly have near numbers. So each half of the numbers is
//! flooded from its own sources, and a last flood mends what should have crossed the seam. That is
//! done on one thread too, so that ties fall alike.

use crate::Nearest;
use crate::flood::{Flood, Seam, Source, Visitor};

/// With fewer vertices it is not worth waking a thread, and with fewer sources in a half, most of it
/// would need mending.
const LEAST_VERTICES: usize = 1 << 15;
const LEAST_SOURCES: usize = 5;

/// `sources` come in order of distance.
pub(crate) fn nearest<F: Flood>(
    space: &F,
    queue: &mut F::Queue,
    count: usize,
    sources: &[Source],
) -> Nearest {
    let is_worth_it = count >= LEAST_VERTICES && sources.len() >= 2 * LEAST_SOURCES;
    let is_even = |seam: &Seam| {
        let first = sources.iter().filter(|source| source.vertex < seam.middle).count();
        first.min(sources.len() - first) >= LEAST_SOURCES
    };
    match is_worth_it.then(|| space.seam()).flatten().filter(is_even) {
        Some(seam) => in_halves(space, queue, count, sources, &seam),
        None => among(space, queue, count, sources, 0..count),
    }
}

fn in_halves<F: Flood>(
    space: &F,
    queue: &mut F::Queue,
    count: usize,
    sources: &[Source],
    &Seam { middle, ref vertices }: &Seam,
) -> Nearest {
    let (Nearest { mut distances, mut owners }, second) = rayon::join(
        || among(space, queue, count, sources, 0..middle),
        || among(space, &mut F::Queue::default(), count, sources, middle..count),
    );
    rayon::join(
        || distances[middle..].copy_from_slice(&second.distances[middle..]),
        || owners[middle..].copy_from_slice(&second.owners[middle..]),
    );
    drop(second);

    let restart = |&vertex: &usize| {
        let distance = std::mem::replace(&mut distances[vertex], f64::INFINITY);
        distance.is_finite().then_some(Source { vertex, distance, label: owners[vertex] })
    };
    let mut crossings: Vec<_> = vertices.iter().filter_map(restart).collect();
    crossings.sort_by(|a, b| a.distance.total_cmp(&b.distance));
    space.flood(queue, &crossings, &mut distances, &mut Owners(&mut owners));
    Nearest { distances, owners }
}

/// Floods the vertices in `part`. The others are at distance 0, which nothing improves.
fn among<F: Flood>(
    space: &F,
    queue: &mut F::Queue,
    count: usize,
    sources: &[Source],
    part: std::ops::Range<usize>,
) -> Nearest {
    let (mut distances, mut owners) = (vec![0.0; count], vec![0; count]);
    distances[part].fill(f64::INFINITY);
    space.flood(queue, sources, &mut distances, &mut Owners(&mut owners));
    Nearest { distances, owners }
}

struct Owners<'a>(&'a mut [u32]);

impl Visitor for Owners<'_> {
    #[inline]
    fn start(&mut self, source: Source) {
        self.0[source.vertex] = source.label;
    }

    #[inline]
    fn improve(&mut self, from: usize, to: usize, _old: f64) {
        self.0[to] = self.0[from];
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus as Random;

    use super::*;
    use crate::arcs::Arcs;
    use crate::{Grid, GridRule, Map, Vertex};

    fn check<F: Flood>(space: &F, count: usize, random: &mut Random) {
        let source = |label| Source {
            vertex: random.gen_range(0..count),
            distance: f64::from(label / 2),
            label,
        };
        let (sources, queue) = ((0..5).map(source).collect::<Vec<_>>(), &mut F::Queue::default());
        let found = in_halves(space, queue, count, &sources, &space.seam().unwrap());
        let trees: Vec<_> =
            sources.iter().map(|&it| among(space, queue, count, &[it], 0..count)).collect();
        for (vertex, (&distance, &owner)) in found.distances.iter().zip(&found.owners).enumerate() {
            let least = trees.iter().map(|it| it.distances[vertex]).fold(f64::INFINITY, f64::min);
            for expected in [least, trees[owner as usize].distances[vertex]] {
                assert!(distance == expected || (distance - expected).abs() < 1e-9, "{vertex}");
            }
        }
    }

    #[test]
    fn halves_of_a_map_agree_with_a_tree_per_source() {
        for seed in 0..300 {
            let random = &mut Random::seed_from_u64(seed);
            let blocked = f64::from(seed as u32 % 5) / 12.0;
            let mut cell = |_| if random.gen_bool(blocked) { '@' } else { '.' };
            let rows: Vec<String> = (0..17).map(|_| (0..21).map(&mut cell).collect()).collect();
            let map = Map::from_rows(&rows.iter().map(String::as_str).collect::<Vec<_>>()).unwrap();
            let rule = [GridRule::Octile, GridRule::Corners, GridRule::Four][seed as usize % 3];
            let grid = Grid::new(&map, rule);
            check(&grid, grid.links.len(), random);
        }
    }

    #[test]
    fn halves_of_a_one_way_network_agree_with_a_tree_per_source() {
        for seed in 0..300 {
            let (random, count) = (&mut Random::seed_from_u64(seed), 200);
            let link = |_| {
                let tail = random.gen_range(0..count);
                let head = (tail + random.gen_range(0..13_u32)).saturating_sub(6).min(count - 1);
                (Vertex(tail), Vertex(head), f64::from(random.gen_range(0..4)))
            };
            let links: Vec<_> = (0..700).map(link).collect();
            let arcs = Arcs::of_checked(count as usize, links, |a, b| [(a, b)]);
            check(&arcs, count as usize, random);
        }
    }
}
