//! Gives sites that look adjacent different colours.

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};

use flp_graph::{Space, Vertex};
use flp_plan::Plan;

use super::picture::Colour;
use super::view::View;

const PALETTE: [u32; 10] = [
    0x2f7ed8, 0xf28c1e, 0x2fa65a, 0xe0433d, 0x8e5fd0, 0x1fb8c4, 0xe8c41c, 0xee7fc0, 0x96603c,
    0x9cc93a,
];

/// The side in pixels of the tiles on which borders are found.
const TILE: u32 = 4;

/// Per site, its neighbours and the length of the border with each.
type Borders = Vec<BTreeMap<u32, u32>>;

/// The colour of each site.
pub(super) fn choose(plan: &Plan, view: &View<'_>) -> Vec<Colour> {
    colour(&borders(plan, view)).into_iter().map(|slot| Colour(PALETTE[slot])).collect()
}

/// Spreads each site's vertices over the empty tiles, so that areas that face each other across
/// a wall or a gap count as neighbours too.
fn borders(plan: &Plan, view: &View<'_>) -> Borders {
    let mut borders = vec![BTreeMap::new(); plan.sites().len()];
    let mut touch = |a: u32, b: u32| {
        if a != b {
            *borders[a as usize].entry(b).or_insert(0) += 1;
            *borders[b as usize].entry(a).or_insert(0) += 1;
        }
    };
    let [columns, rows] = view.size.map(|pixels| (pixels / TILE + 1) as usize);
    let (mut tiles, mut queue) = (vec![None; columns * rows], VecDeque::new());
    let vertices = Vertex::all(plan.costs().input().vertex_count());
    let vertices = vertices.filter_map(|vertex| view.vertex(vertex).zip(plan.site_of(vertex)));
    // These clients are no part of the ground.
    let is_table = plan.costs().input().is_bipartite();
    let others = plan.clients().filter(|client| is_table || client.vertex().is_none());
    let others = others.filter_map(|client| view.place(None, client.position()).zip(client.site));
    let placed = vertices.chain(others).map(|(centre, site)| {
        let [column, row] = centre.map(|pixel| (pixel as u32 / TILE) as usize);
        (column, row, site as u32)
    });
    queue.extend(placed.filter(|&(column, row, owner)| {
        tiles[row * columns + column].replace(owner).inspect(|&old| touch(old, owner)).is_none()
    }));
    while let Some((column, row, owner)) = queue.pop_front() {
        let (left, up) = (column.wrapping_sub(1), row.wrapping_sub(1));
        let beside = [(left, row), (column + 1, row), (column, up), (column, row + 1)];
        for (column, row) in beside.into_iter().filter(|&(x, y)| x < columns && y < rows) {
            match &mut tiles[row * columns + column] {
                Some(other) => touch(*other, owner),
                empty => {
                    *empty = Some(owner);
                    queue.push_back((column, row, owner));
                }
            }
        }
    }
    borders
}

/// Sites with many neighbours choose first. Each takes the colour that it shares the least border
/// with, and of those the least used.
fn colour(borders: &Borders) -> Vec<usize> {
    let mut order: Vec<_> = (0..borders.len()).collect();
    order.sort_by_key(|&site| Reverse(borders[site].len()));
    let (mut chosen, mut uses) = (vec![None; borders.len()], [0; PALETTE.len()]);
    for site in order {
        let mut shared = [0; PALETTE.len()];
        for (&neighbour, length) in &borders[site] {
            chosen[neighbour as usize].inspect(|&slot: &usize| shared[slot] += length);
        }
        chosen[site] = (0..PALETTE.len()).min_by_key(|&slot| (shared[slot], uses[slot]));
        chosen[site].inspect(|&slot| uses[slot] += 1);
    }
    chosen.into_iter().flatten().collect()
}
