use multiversion::multiversion;
use ndarray::{ArcArray2, ArrayView2};
use rayon::prelude::*;

use crate::points::Points;
use crate::{Error, Index, Neighbour};

/// The points whose distances are summed side by side, in registers.
const LANES: usize = 32;
/// The points that are laid out in lanes at a time. They stay in cache while every query runs.
const BLOCK: usize = 8 * LANES;
const BLOCKS_PER_TASK: usize = 16;

/// The exact index: one pass over all points for a whole batch of queries. Of equally near points
/// it finds the first.
#[derive(Clone, Debug)]
pub struct Scan(Points);

impl Scan {
    /// Checks the points, one per row. They are copied only if they are not in standard layout.
    pub fn new(points: impl Into<ArcArray2<f32>>) -> Result<Self, Error> {
        Points::new(points.into()).map(Self)
    }
}

impl Index for Scan {
    fn points(&self) -> ArrayView2<'_, f32> {
        self.0.view()
    }

    fn nearest_each(
        &self,
        queries: ArrayView2<'_, f32>,
        allowed: Option<&[bool]>,
    ) -> Result<Vec<Neighbour>, Error> {
        self.0.check(queries, allowed)?;
        let dims = self.0.dims();
        let coordinates: Vec<f32> = queries.iter().copied().collect();
        let unanswered = || vec![Neighbour::NONE; queries.nrows()];
        let blocks = self.0.values().par_chunks(BLOCK * dims).with_min_len(BLOCKS_PER_TASK);
        let parts = blocks.enumerate().fold(
            || (Block::new(dims), unanswered()),
            |(mut block, mut best), (index, values)| {
                block.load(index * BLOCK, values, allowed);
                improve(&block, &coordinates, &mut best);
                (block, best)
            },
        );
        let best = parts.map(|(_, best)| best).reduce(unanswered, |mut earlier, later| {
            for (earlier, later) in earlier.iter_mut().zip(later) {
                let examined = earlier.examined + later.examined;
                let nearer = if later.squared < earlier.squared { later } else { *earlier };
                *earlier = Neighbour { examined, ..nearer };
            }
            earlier
        });
        best.into_iter().map(Neighbour::found).collect()
    }
}

/// The allowed points of a block, in groups that hold one dimension after another.
struct Block {
    dims: usize,
    rows: Vec<usize>,
    groups: Vec<[f32; LANES]>,
}

impl Block {
    fn new(dims: usize) -> Self {
        Self { dims, rows: Vec::with_capacity(BLOCK), groups: Vec::new() }
    }

    fn load(&mut self, first: usize, values: &[f32], allowed: Option<&[bool]>) {
        let dims = self.dims;
        self.rows.clear();
        self.rows.extend(first..first + values.len() / dims);
        if let Some(allowed) = allowed {
            self.rows.retain(|&row| allowed[row]);
        }
        self.groups.resize(self.rows.len().div_ceil(LANES) * dims, [0.0; LANES]);
        for (group, rows) in self.groups.chunks_exact_mut(dims).zip(self.rows.chunks(LANES)) {
            for (lane, row) in (0..LANES).zip(rows) {
                for (column, &value) in group.iter_mut().zip(&values[(row - first) * dims..]) {
                    column[lane] = value;
                }
            }
            group[0][rows.len()..].fill(f32::INFINITY);
        }
    }
}

/// Every version does the same operations in the same order, so they give the same answers.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn improve(block: &Block, queries: &[f32], best: &mut [Neighbour]) {
    for (query, best) in queries.chunks_exact(block.dims).zip(best) {
        best.examined += block.rows.len();
        for (group, rows) in block.groups.chunks_exact(block.dims).zip(block.rows.chunks(LANES)) {
            let mut sums = [0.0; LANES];
            for (column, wanted) in group.iter().zip(query) {
                for lane in 0..LANES {
                    sums[lane] += (column[lane] - wanted) * (column[lane] - wanted);
                }
            }
            if sums.iter().fold(false, |any, &sum| any | (sum < best.squared)) {
                keep_nearest(&sums, rows, best);
            }
        }
    }
}

#[cold]
#[inline(never)]
fn keep_nearest(sums: &[f32], rows: &[usize], best: &mut Neighbour) {
    for (&squared, &row) in sums.iter().zip(rows) {
        if squared < best.squared {
            (best.row, best.squared) = (row, squared);
        }
    }
}
