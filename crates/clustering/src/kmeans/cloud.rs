use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use super::kernel::{LANES, Tile};

/// Points with weights and demands: the caller's own, or a sample of them.
pub(super) struct Cloud<'a> {
    pub(super) rows: Cow<'a, [f32]>,
    pub(super) dims: usize,
    weights: Option<Cow<'a, [f64]>>,
    demands: Option<Cow<'a, [f64]>>,
    /// Kept for samples, which are passed over many times. Empty otherwise.
    pub(super) tiles: Vec<Tile>,
}

impl<'a> Cloud<'a> {
    pub(super) fn borrowed(
        rows: &'a [f32],
        dims: usize,
        weights: Option<&'a [f64]>,
        demands: Option<&'a [f64]>,
    ) -> Self {
        let (weights, demands) = (weights.map(Cow::from), demands.map(Cow::from));
        Self { rows: rows.into(), dims, weights, demands, tiles: Vec::new() }
    }

    /// The given points, each with its weight and demand multiplied by its factor.
    pub(super) fn select(&self, points: &[(u32, f64)]) -> Cloud<'static> {
        let mut rows = Vec::with_capacity(points.len() * self.dims);
        points.iter().for_each(|&(point, _)| rows.extend_from_slice(self.row(point as usize)));
        let scaled = |amount: fn(&Self, usize) -> f64| {
            Some(points.iter().map(|&(point, by)| amount(self, point as usize) * by).collect())
        };
        let tile = |rows: &[f32]| {
            let mut tile = Tile::new(self.dims);
            tile.load(rows);
            tile
        };
        Cloud {
            tiles: rows.par_chunks(LANES * self.dims).map(tile).collect(),
            rows: rows.into(),
            dims: self.dims,
            weights: scaled(Self::weight),
            demands: scaled(Self::demand),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len() / self.dims
    }

    pub(super) fn row(&self, point: usize) -> &[f32] {
        &self.rows[point * self.dims..][..self.dims]
    }

    pub(super) fn weight(&self, point: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[point])
    }

    pub(super) fn demand(&self, point: usize) -> f64 {
        self.demands.as_ref().map_or(1.0, |demands| demands[point])
    }

    /// Cuts the points into runs of whole tiles, in a way that does not depend on the threads.
    pub(super) fn chunks(&self, least: usize) -> impl IndexedParallelIterator<Item = Range<usize>> {
        let count = self.len();
        let size = least.max(count / 64).next_multiple_of(LANES);
        (0..count.div_ceil(size)).into_par_iter().map(move |i| i * size..count.min((i + 1) * size))
    }

    /// Visits the tiles of a chunk, each with the points that it holds.
    pub(super) fn for_each_tile(
        &self,
        chunk: Range<usize>,
        mut visit: impl FnMut(Range<usize>, &Tile),
    ) {
        let mut scratch = Tile::new(self.dims);
        for start in chunk.clone().step_by(LANES) {
            let end = chunk.end.min(start + LANES);
            let tile = self.tiles.get(start / LANES).unwrap_or_else(|| {
                scratch.load(&self.rows[start * self.dims..end * self.dims]);
                &scratch
            });
            visit(start..end, tile);
        }
    }
}
