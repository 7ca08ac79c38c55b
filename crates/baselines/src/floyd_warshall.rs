use flp_graph::{Graph, Matrix};
use multiversion::multiversion;
use rayon::prelude::*;

use crate::Error;
use crate::table::{allocate, mirrored};

/// The columns of a strip, which the kernel keeps in vector registers.
const WIDTH: usize = 16;
/// The rows that the kernel keeps in registers at once.
const HEIGHT: usize = 4;
/// The vertices that one round lets paths go through. Two strips this deep fit the fastest cache.
const DEPTH: usize = 8 * WIDTH;

/// The distances from each vertex of a round to `WIDTH` consecutive vertices.
type Strip = Vec<[f64; WIDTH]>;

/// All distances in a connected graph by the Floyd-Warshall algorithm, in O(n³) time and 8n² bytes.
///
/// Distances are symmetric, so it works on the upper triangle alone, in cache-sized blocks, with
/// the widest vector instructions that the processor has and on all threads.
pub fn floyd_warshall(graph: &Graph) -> Result<Matrix, Error> {
    let count = flp_graph::Space::vertex_count(graph);
    let side = count.next_multiple_of(WIDTH);
    let mut table = allocate(side, side)?;
    table.fill(f64::INFINITY);
    table.iter_mut().step_by(side + 1).for_each(|own| *own = 0.0);
    for (from, to, length) in graph.edges() {
        table[from.min(to).index() * side + from.max(to).index()] = length;
    }

    for first in (0..side).step_by(DEPTH) {
        let strips = round_strips(&table, side, first);
        table.par_chunks_mut(WIDTH * side).enumerate().for_each(|(band, rows)| {
            for (column, right) in strips.iter().enumerate().skip(band) {
                relax(&mut rows[column * WIDTH..], side, &strips[band], right);
            }
        });
    }

    for row in 1..count {
        table.copy_within(row * side..row * side + count, row * count);
    }
    table.truncate(count * count);
    mirrored(table, count)
}

/// The distances from the round's vertices, which start at `first`, by paths that may go through
/// them and the vertices of earlier rounds.
fn round_strips(table: &[f64], side: usize, first: usize) -> Vec<Strip> {
    let depth = DEPTH.min(side - first);
    let distance = |a: usize, b: usize| table[a.min(b) * side + a.max(b)];
    let read = |column: usize| -> Strip {
        let row = |from| std::array::from_fn(|lane| distance(from, column + lane));
        (first..first + depth).map(row).collect()
    };

    let mut within: Vec<Strip> = (first..first + depth).step_by(WIDTH).map(read).collect();
    close(&mut within, depth);
    let through_round = |column: usize| {
        let before = read(column * WIDTH);
        let mut after = before.clone();
        for (rows, left) in after.chunks_mut(WIDTH).zip(&within) {
            relax(rows.as_flattened_mut(), WIDTH, left, &before);
        }
        after
    };
    (0..side / WIDTH).into_par_iter().map(through_round).collect()
}

/// The plain algorithm, on the distances among the round's own vertices.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn close(strips: &mut [Strip], depth: usize) {
    for via in 0..depth {
        let to_via: Vec<f64> = strips[via / WIDTH].iter().map(|row| row[via % WIDTH]).collect();
        for strip in strips.iter_mut() {
            let onward = strip[via];
            for (row, &head) in strip.iter_mut().zip(&to_via) {
                shorten(row, head, &onward);
            }
        }
    }
}

/// Shortens a `WIDTH` × `WIDTH` block, whose rows are `stride` apart, by the paths from the
/// vertices of `left` through the round to the vertices of `right`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn relax(block: &mut [f64], stride: usize, left: &[[f64; WIDTH]], right: &[[f64; WIDTH]]) {
    for top in (0..WIDTH / HEIGHT).map(|band| band * HEIGHT) {
        let mut rows = [[0.0; WIDTH]; HEIGHT];
        for (at, row) in rows.iter_mut().enumerate() {
            row.copy_from_slice(&block[(top + at) * stride..][..WIDTH]);
        }
        for (heads, onward) in left.iter().zip(right) {
            for at in 0..HEIGHT {
                shorten(&mut rows[at], heads[top + at], onward);
            }
        }
        for (at, row) in rows.iter().enumerate() {
            block[(top + at) * stride..][..WIDTH].copy_from_slice(row);
        }
    }
}

#[inline(always)]
fn shorten(row: &mut [f64; WIDTH], head: f64, onward: &[f64; WIDTH]) {
    for lane in 0..WIDTH {
        // One instruction, which `f64::min` is not, as it must look for NaN.
        let through = head + onward[lane];
        row[lane] = if row[lane] < through { row[lane] } else { through };
    }
}
