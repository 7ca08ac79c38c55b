//! The core of a grid: a vertex in each square block, joined to those around it by their distances.
//!
//! In the open that is the same grid with longer steps, and as exact. Round an obstacle a long path has
//! to pass through the core's vertices, which makes it a little longer.

use rayon::prelude::*;

use super::level::Level;
use super::parts::{Core, CoreRequest, Shape, Share, Travel, threshold};
use crate::arcs::{Arcs, Link};
use crate::{Error, Grid, Nearest, Reach, Searches, Space, Vertex};

const VERTICES_PER_TASK: usize = 1 << 16;

/// Vertices up to so many blocks apart are joined, unless a detour is at most this share longer.
const LINK_REACH: f64 = 2.5;
const TOLERANCE: f64 = 0.005;

/// A lattice averages over its blocks, so few clients must not have most of the weight.
const MOST_WEIGHT_OF_THE_FEW: f64 = 0.5;

pub(crate) fn lattice(grid: &Grid, request: &CoreRequest<'_>) -> Result<Option<Core>, Error> {
    let (count, weights) = (grid.vertex_count(), request.weights);
    let mut is_seed = request.kept_flags(count)?;
    // With an odd side, a block is the territory of its middle.
    let side = ((count as f64 / request.size as f64).sqrt() + 0.5).min(f64::from(u8::MAX)) as u32;
    if request.needs_exact_distances || side < 2 {
        return Ok(None);
    }
    let (side, heavy) = (side | 1, threshold(weights.iter().copied(), request.size));
    let of_the_few: f64 = weights.iter().filter(|&&weight| weight > heavy).sum();
    let total: f64 = weights.iter().sum();
    if of_the_few > MOST_WEIGHT_OF_THE_FEW * total {
        return Ok(None);
    }
    // A client that outweighs a block stays where it is.
    let per_block = heavy.max(total / request.size as f64);
    is_seed.iter_mut().zip(weights).for_each(|(is_seed, &weight)| *is_seed |= weight > per_block);
    block_seeds(grid, side).for_each(|vertex| is_seed[vertex.index()] = true);

    let vertices: Vec<_> = Vertex::all(count).filter(|vertex| is_seed[vertex.index()]).collect();
    let seeds: Vec<_> = vertices.iter().map(|&vertex| (vertex, 0.0)).collect();
    let nearest = grid.search().nearest(&seeds)?;
    if nearest.distances.contains(&f64::INFINITY) {
        return Ok(None);
    }
    let share =
        |(from, &owner): (u32, &u32)| Share { from, to: vertices[owner as usize].0, part: 1.0 };
    let shares = || {
        let mut shares = Vec::with_capacity(count);
        shares.extend((0..).zip(&nearest.owners).map(share).filter(|it| it.from != it.to));
        shares
    };
    let (shares, mut links) = rayon::join(shares, || borders(grid, &nearest));
    let reach = LINK_REACH * f64::from(side) * grid.map().cell_size();
    links.extend(links_within(grid, &vertices, &is_seed, &nearest.owners, reach)?);
    let arcs = Arcs::of_checked(seeds.len(), links, |a, b| [(a, b), (b, a)]);
    let links = Level::of_edges(&arcs).without_detours(TOLERANCE).links();
    let shape = Shape::Network(links, Travel::BothWays);
    Ok(Some(Core { shape, vertices, shares, whole_count: count, has_exact_distances: false }))
}

/// A vertex in each block that has any: the nearest to its middle, and by preference at the corner of
/// an obstacle. Paths bend there, and doorways have them.
fn block_seeds(grid: &Grid, side: u32) -> impl Iterator<Item = Vertex> {
    let map = grid.map();
    let [across, down] = [map.width(), map.height()].map(|it| it.div_ceil(side));
    let mut best = vec![(u32::MAX, Vertex(0)); across as usize * down as usize];
    for vertex in Vertex::all(grid.vertex_count()) {
        let Some((x, y)) = grid.position(vertex) else { continue };
        let juts_out = |(dx, dy)| {
            let (to_x, to_y) = (x.wrapping_add_signed(dx), y.wrapping_add_signed(dy));
            !map.is_free(to_x, to_y) && map.is_free(to_x, y) && map.is_free(x, to_y)
        };
        let is_corner = grid.links[vertex.index()].edges() != u8::MAX
            && [(-1, -1), (-1, 1), (1, -1), (1, 1)].into_iter().any(juts_out);
        let [dx, dy] = [x, y].map(|it| (it % side).abs_diff(side / 2));
        let block = &mut best[(y / side * across + x / side) as usize];
        *block = (dx * dx + dy * dy + if is_corner { 0 } else { side * side }, vertex).min(*block);
    }
    best.into_iter().filter(|block| block.0 < u32::MAX).map(|block| block.1)
}

/// The distance between each two `seeds` within `reach` of each other. A seed is its own owner.
fn links_within(
    grid: &Grid,
    seeds: &[Vertex],
    is_seed: &[bool],
    owners: &[u32],
    reach: f64,
) -> Result<Vec<Link>, Error> {
    let searches = Searches::new(grid);
    let from = |&seed: &Vertex| {
        let number = |vertex: Vertex| Vertex(owners[vertex.index()]);
        searches.within(seed, Reach::radius(reach), |found| {
            let later = found.iter().filter(|&&(other, _)| is_seed[other.index()] && other > seed);
            later.map(|&(other, length)| (number(seed), number(other), length)).collect()
        })
    };
    Ok(seeds.par_iter().map(from).collect::<Result<Vec<Vec<_>>, _>>()?.concat())
}

/// A way between each two seeds whose territories meet, which keeps the core connected.
fn borders(grid: &Grid, Nearest { distances, owners }: &Nearest) -> Vec<Link> {
    const RECENT: usize = 1 << 12;
    let count = grid.vertex_count();
    let task = |start: usize| {
        // Most crossings of one border are found soon after each other.
        let (mut links, mut recent) = (Vec::<Link>::new(), vec![usize::MAX; RECENT]);
        grid.edges_from(start..count.min(start + VERTICES_PER_TASK)).for_each(|(a, b, length)| {
            let (from, to) = (owners[a.index()], owners[b.index()]);
            if from == to {
                return;
            }
            let (low, high) = (Vertex(from.min(to)), Vertex(from.max(to)));
            let length = distances[a.index()] + length + distances[b.index()];
            let slot = &mut recent[(low.index() * 7 + high.index()) % RECENT];
            match links.get_mut(*slot).filter(|link| (link.0, link.1) == (low, high)) {
                Some(link) => link.2 = link.2.min(length),
                None => {
                    *slot = links.len();
                    links.push((low, high, length));
                }
            }
        });
        links
    };
    (0..count).into_par_iter().step_by(VERTICES_PER_TASK).flat_map_iter(task).collect()
}
