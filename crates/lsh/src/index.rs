use ndarray::{ArrayView2, Axis, aview1};

use crate::Error;
use crate::error::NONE_ALLOWED;

/// Points among which nearest neighbours are found.
///
/// A filter `allowed` has an entry per point; `None` allows them all.
pub trait Index: Send + Sync {
    /// The points, one per row.
    fn points(&self) -> ArrayView2<'_, f32>;

    /// The nearest allowed point to each row of `queries`, found in parallel.
    fn nearest_each(
        &self,
        queries: ArrayView2<'_, f32>,
        allowed: Option<&[bool]>,
    ) -> Result<Vec<Neighbour>, Error>;

    /// The nearest allowed point to `query`.
    fn nearest(&self, query: &[f32], allowed: Option<&[bool]>) -> Result<Neighbour, Error> {
        self.nearest_each(aview1(query).insert_axis(Axis(0)), allowed)?.pop().ok_or(NONE_ALLOWED)
    }

    /// A different allowed point for each row of `queries`. Of the queries that want one point
    /// the nearest gets it, and the others in turn get their nearest that is still free.
    fn nearest_distinct(
        &self,
        queries: ArrayView2<'_, f32>,
        allowed: Option<&[bool]>,
    ) -> Result<Vec<Neighbour>, Error> {
        let mut free = allowed.map_or_else(|| vec![true; self.points().nrows()], <[bool]>::to_vec);
        let (needed, free_count) = (queries.nrows(), free.iter().filter(|&&free| free).count());
        if needed > free_count {
            return Err(Error::TooFewPoints { needed, allowed: free_count });
        }
        let mut found = self.nearest_each(queries, allowed)?;
        let mut waiting: Vec<_> = (0..needed).collect();
        waiting.sort_by(|&a, &b| found[a].squared.total_cmp(&found[b].squared));
        waiting.retain(|&query| !std::mem::take(&mut free[found[query].row]));
        for query in waiting {
            let other = self.nearest(&queries.row(query).to_vec(), Some(&free))?;
            free[other.row] = false;
            found[query] = Neighbour { examined: found[query].examined + other.examined, ..other };
        }
        Ok(found)
    }
}

/// The answer to a query.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Neighbour {
    pub(crate) row: usize,
    pub(crate) squared: f32,
    pub(crate) examined: usize,
}

impl Neighbour {
    /// Where a search starts.
    pub(crate) const NONE: Self = Self { row: usize::MAX, squared: f32::INFINITY, examined: 0 };

    /// The point's row.
    pub fn row(&self) -> usize {
        self.row
    }

    /// Its distance from the query.
    pub fn distance(&self) -> f32 {
        self.squared.sqrt()
    }

    /// The number of points whose distance from the query was computed.
    pub fn examined(&self) -> usize {
        self.examined
    }

    pub(crate) fn found(self) -> Result<Self, Error> {
        if self.squared.is_finite() { Ok(self) } else { Err(NONE_ALLOWED) }
    }
}

/// Whether building an [`Lsh`](crate::Lsh) and asking it a batch of `queries` is expected to take
/// less time than a [`Scan`](crate::Scan). It does not look at the clock or the machine.
pub fn lsh_is_faster(points: usize, dims: usize, queries: usize) -> bool {
    // In units of one coordinate of one point scanned for one query.
    let [points, dims, queries] = [points, dims, queries].map(|count| count as f64);
    let build = 8.0 * points * (dims + 10.0) * points.log2();
    let probes = 100.0 * dims * points.sqrt();
    build + queries * probes < queries * points * dims
}
