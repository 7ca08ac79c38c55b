use ndarray::{ArcArray2, ArrayView2};
use rayon::prelude::*;

use crate::{Error, MAX_COORDINATE};

/// Checked points in standard layout.
#[derive(Clone, Debug)]
pub(crate) struct Points(ArcArray2<f32>);

impl Points {
    pub(crate) fn new(mut rows: ArcArray2<f32>) -> Result<Self, Error> {
        let (points, dims) = rows.dim();
        if !(1..=1 << 31).contains(&points) || !(1..=1 << 20).contains(&dims) {
            return Err(Error::BadShape { points, dims });
        }
        if !rows.is_standard_layout() {
            rows = rows.as_standard_layout().into_owned().into_shared();
        }
        let points = Self(rows);
        let chunk_in_range = |chunk: &[f32]| chunk.iter().fold(true, |all, &x| all & in_range(x));
        if !points.values().par_chunks(1 << 16).all(chunk_in_range) {
            check_coordinates("point", points.view())?;
        }
        Ok(points)
    }

    pub(crate) fn view(&self) -> ArrayView2<'_, f32> {
        self.0.view()
    }

    pub(crate) fn count(&self) -> usize {
        self.0.nrows()
    }

    pub(crate) fn dims(&self) -> usize {
        self.0.ncols()
    }

    pub(crate) fn values(&self) -> &[f32] {
        self.0.as_slice().unwrap_or_default()
    }

    /// Looks points up by their rows.
    pub(crate) fn lookup<'a>(&'a self) -> impl Fn(u32) -> &'a [f32] + Sync {
        let (values, dims) = (self.values(), self.dims());
        move |row| &values[row as usize * dims..][..dims]
    }

    /// Fails unless the queries and the filter suit these points.
    pub(crate) fn check(
        &self,
        queries: ArrayView2<'_, f32>,
        allowed: Option<&[bool]>,
    ) -> Result<(), Error> {
        let same = |what, expected, found| {
            if expected == found {
                Ok(())
            } else {
                Err(Error::WrongCount { what, expected, found })
            }
        };
        same("coordinates in a query", self.dims(), queries.ncols())?;
        same("entries in the filter", self.count(), allowed.map_or(self.count(), <[bool]>::len))?;
        check_coordinates("query", queries)
    }
}

fn in_range(value: f32) -> bool {
    value.abs() <= MAX_COORDINATE
}

fn check_coordinates(what: &'static str, rows: ArrayView2<'_, f32>) -> Result<(), Error> {
    match rows.indexed_iter().find(|&(_, &value)| !in_range(value)) {
        Some(((row, _), &value)) => Err(Error::BadCoordinate { what, row, value }),
        None => Ok(()),
    }
}

/// The squared distance from `query` to the box with these corners. A point is a box whose corners
/// are equal, and rounding never puts it nearer than a box around it.
#[inline]
pub(crate) fn squared_gap(query: &[f32], low: &[f32], high: &[f32]) -> f32 {
    let square = |query: f32, low: f32, high: f32| {
        let raised = if query < low { low } else { query };
        let gap = query - if raised > high { high } else { raised };
        gap * gap
    };
    let [(query, query_rest), (low, low_rest), (high, high_rest)] =
        [query, low, high].map(<[f32]>::as_chunks::<4>);
    let mut lanes = [0.0; 4];
    for ((query, low), high) in query.iter().zip(low).zip(high) {
        for lane in 0..4 {
            lanes[lane] += square(query[lane], low[lane], high[lane]);
        }
    }
    let rest = query_rest.iter().zip(low_rest).zip(high_rest);
    let sum = (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
    rest.fold(sum, |sum, ((&query, &low), &high)| sum + square(query, low, high))
}
