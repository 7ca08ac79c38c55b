//! The coordinates while they are made.
//!
//! The vertices come in blocks, and a block holds one dimension after another. So a pass reads only
//! the dimensions made so far, in vector registers, and the blocks become rows in place.

use std::cmp::Reverse;

use flp_graph::Vertex;
use rayon::prelude::*;

use crate::trees::Tree;
use crate::{Error, MAX_COORDINATE, Options, Transform};

const BLOCK: usize = 1024;
/// Fewer blocks are not worth waking another thread for.
const BLOCKS_PER_TASK: usize = 8;

pub(crate) struct Columns {
    values: Vec<f32>,
    vertex_count: usize,
    /// The dimensions that each block has room for.
    room: usize,
    dims: usize,
    transform: Transform,
    scale: f64,
}

impl Columns {
    pub(crate) fn new(vertex_count: usize, options: &Options) -> Result<Self, Error> {
        let room = options.dims;
        let values = bytemuck::try_zeroed_vec(vertex_count.saturating_mul(room))
            .map_err(|()| Error::OutOfMemory { vertices: vertex_count, dims: room })?;
        Ok(Self { values, vertex_count, room, dims: 0, transform: options.transform, scale: 1.0 })
    }

    pub(crate) fn scale(&self) -> f64 {
        self.scale
    }

    /// Makes `length` the unit, unless a dimension has fixed one. Rounding distances to f32 in
    /// this unit hides the rounding errors that differ from one unit of input to another.
    pub(crate) fn fit_scale(&mut self, length: f64) {
        if self.dims == 0 && length >= f64::MIN_POSITIVE {
            self.scale = length;
        }
    }

    /// The other vertex with the largest residual from the tree's source: `favourite` if it is
    /// one of them, or else the first.
    pub(crate) fn farthest(&self, tree: &Tree, favourite: Option<Vertex>) -> Option<Vertex> {
        let pivot = self.pivot(tree);
        let blocks = self.values.par_chunks(BLOCK * self.room).with_min_len(BLOCKS_PER_TASK);
        let peaks = blocks.enumerate().map(|(index, block)| {
            let mut buffer = [0.0; BLOCK];
            (largest(pivot.residuals_to_others(index, block, &mut buffer)), Reverse(index))
        });
        let (peak, Reverse(index)) =
            peaks.max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))?;
        if favourite.is_some_and(|vertex| self.residual(&pivot, vertex) >= peak) {
            return favourite;
        }
        let mut buffer = [0.0; BLOCK];
        let residuals = pivot.residuals_to_others(index, self.block(index), &mut buffer);
        let offset = residuals.iter().position(|&residual| residual == peak)?;
        Some(Vertex::new((index * BLOCK + offset) as u32)).filter(|&vertex| vertex != tree.source)
    }

    /// Adds the dimension that runs from one pivot to the other, and says whether it did: not if
    /// their residual is at most `epsilon`, or a coordinate would be absurd.
    pub(crate) fn push(&mut self, a: &Tree, b: &Tree, epsilon: f64) -> bool {
        self.fit_scale(a.distances[b.source.index()]);
        let (from_a, from_b) = (self.pivot(a), self.pivot(b));
        let between = self.residual(&from_a, b.source);
        if f64::from(between) <= epsilon {
            return false;
        }
        let (dims, room, factor) = (self.dims, self.room, 0.5 / between.sqrt());
        let blocks = self.values.par_chunks_mut(BLOCK * room).with_min_len(BLOCKS_PER_TASK);
        let sane = blocks.enumerate().all(|(index, block)| {
            let [mut first, mut second] = [[0.0; BLOCK]; 2];
            let to_a = from_a.residuals(index, block, &mut first);
            let to_b = from_b.residuals(index, block, &mut second);
            let column = &mut block[dims * to_a.len()..][..to_a.len()];
            let mut sane = true;
            for ((coordinate, to_a), to_b) in column.iter_mut().zip(to_a).zip(to_b) {
                *coordinate = (*to_a - *to_b + between) * factor;
                sane &= coordinate.abs() <= MAX_COORDINATE;
            }
            sane
        });
        self.dims += usize::from(sane);
        sane
    }

    /// The coordinates vertex by vertex; one zero each if there is no dimension.
    pub(crate) fn into_rows(self) -> Vec<f32> {
        let Self { mut values, vertex_count, room, dims, .. } = self;
        if dims == 0 {
            return vec![0.0; vertex_count];
        }
        if dims < room {
            for first in (0..vertex_count).step_by(BLOCK) {
                let used = BLOCK.min(vertex_count - first) * dims;
                values.copy_within(first * room..first * room + used, first * dims);
            }
            values.truncate(vertex_count * dims);
            values.shrink_to_fit();
        }
        let blocks = values.par_chunks_mut(BLOCK * dims).with_min_len(BLOCKS_PER_TASK);
        blocks.for_each_init(Vec::new, |copy, block| {
            block.clone_into(copy);
            for (dim, column) in copy.chunks_exact(block.len() / dims).enumerate() {
                for (row, &value) in block.chunks_exact_mut(dims).zip(column) {
                    row[dim] = value;
                }
            }
        });
        values
    }

    fn block(&self, index: usize) -> &[f32] {
        let end = self.vertex_count.min((index + 1) * BLOCK);
        &self.values[index * BLOCK * self.room..end * self.room]
    }

    fn pivot<'a>(&self, tree: &'a Tree) -> Pivot<'a> {
        let block = self.block(tree.source.index() / BLOCK);
        let columns = block.chunks_exact(block.len() / self.room).take(self.dims);
        let position = columns.map(|column| column[tree.source.index() % BLOCK]).collect();
        Pivot { tree, position, per_unit: self.scale.recip(), transform: self.transform }
    }

    fn residual(&self, pivot: &Pivot<'_>, to: Vertex) -> f32 {
        let index = to.index() / BLOCK;
        pivot.residuals(index, self.block(index), &mut [0.0; BLOCK])[to.index() % BLOCK]
    }
}

/// A vertex from which residuals are measured.
struct Pivot<'a> {
    tree: &'a Tree,
    position: Vec<f32>,
    per_unit: f64,
    transform: Transform,
}

impl Pivot<'_> {
    /// Per vertex of a block, the squared straight line that is wanted less the one so far.
    fn residuals<'b>(&self, index: usize, block: &[f32], buffer: &'b mut [f32]) -> &'b mut [f32] {
        let distances = &self.tree.distances[index * BLOCK..];
        let residuals = &mut buffer[..distances.len().min(BLOCK)];
        for (residual, distance) in residuals.iter_mut().zip(distances) {
            *residual = (distance * self.per_unit) as f32;
        }
        if self.transform == Transform::Identity {
            residuals.iter_mut().for_each(|residual| *residual *= *residual);
        }
        for (column, own) in block.chunks_exact(residuals.len()).zip(&self.position) {
            for (residual, other) in residuals.iter_mut().zip(column) {
                *residual -= (other - own) * (other - own);
            }
        }
        residuals
    }

    fn residuals_to_others<'b>(
        &self,
        index: usize,
        block: &[f32],
        buffer: &'b mut [f32],
    ) -> &'b [f32] {
        let residuals = self.residuals(index, block, buffer);
        let own = self.tree.source.index();
        if own / BLOCK == index {
            residuals[own % BLOCK] = f32::NEG_INFINITY;
        }
        residuals
    }
}

fn largest(values: &[f32]) -> f32 {
    let (groups, rest) = values.as_chunks::<16>();
    let mut lanes = [f32::NEG_INFINITY; 16];
    for group in groups {
        for (lane, &value) in lanes.iter_mut().zip(group) {
            *lane = if value > *lane { value } else { *lane };
        }
    }
    lanes.iter().chain(rest).copied().fold(f32::NEG_INFINITY, f32::max)
}
