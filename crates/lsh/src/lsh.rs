use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ndarray::{ArcArray2, ArrayView2};
use rayon::prelude::*;

use crate::buckets::Buckets;
use crate::points::{Points, squared_gap};
use crate::{Error, Index, Neighbour};

/// The hashing index. Beside the points it keeps their order and a box per bucket.
#[derive(Clone, Debug)]
pub struct Lsh {
    points: Points,
    buckets: Buckets,
    /// A bucket is skipped unless its box is nearer than the best point by this factor, squared.
    margin: f32,
}

/// How to build an [`Lsh`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Options {
    seed: u64,
    tolerance: f32,
}

impl Options {
    /// Chooses the hash functions. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How much farther than the nearest point an answer may be, as a fraction. More of it saves
    /// probes. The default is 0.
    pub fn tolerance(self, tolerance: f32) -> Self {
        Self { tolerance, ..self }
    }
}

impl Lsh {
    /// Hashes the points, one per row, in O(n log n). They are copied only if they are not in
    /// standard layout.
    pub fn new(points: impl Into<ArcArray2<f32>>, options: &Options) -> Result<Self, Error> {
        let Options { seed, tolerance } = *options;
        if !(0.0..=1000.0).contains(&tolerance) {
            return Err(Error::BadTolerance { tolerance });
        }
        let points = Points::new(points.into())?;
        let buckets = Buckets::new(&points, seed);
        Ok(Self { points, buckets, margin: (1.0 + tolerance).powi(-2) })
    }

    fn search(&self, query: &[f32], allowed: Option<&[bool]>) -> Result<Neighbour, Error> {
        let mut best = Neighbour::NONE;
        let home = self.buckets.home(query);
        if let Some(home) = home {
            self.probe(home, 0.0, query, allowed, &mut best);
        }
        // Squared gaps order by their bits. The low half is the bucket.
        let mut queue = BinaryHeap::with_capacity(256);
        queue.push(Reverse(0_u64));
        while let Some(Reverse(entry)) = queue.pop() {
            let (gap, bucket) = (f32::from_bits((entry >> 32) as u32), entry as u32 as usize);
            if gap >= best.squared * self.margin {
                break;
            }
            let parts = self.buckets.parts(bucket);
            if parts.is_empty() && Some(bucket) != home {
                self.probe(bucket, gap, query, allowed, &mut best);
            }
            for part in parts {
                let (low, high) = self.buckets.bounding_box(part);
                let gap = squared_gap(query, low, high);
                if gap < best.squared * self.margin {
                    queue.push(Reverse(u64::from(gap.to_bits()) << 32 | part as u64));
                }
            }
        }
        best.found()
    }

    /// Examines the points of a bucket, none of which is nearer than `gap`.
    fn probe(
        &self,
        bucket: usize,
        gap: f32,
        query: &[f32],
        allowed: Option<&[bool]>,
        best: &mut Neighbour,
    ) {
        let point = self.points.lookup();
        for &row in self.buckets.rows(bucket) {
            if allowed.is_none_or(|allowed| allowed[row as usize]) {
                best.examined += 1;
                let squared = squared_gap(query, point(row), point(row));
                if squared < best.squared {
                    (best.row, best.squared) = (row as usize, squared);
                    if squared <= gap {
                        return;
                    }
                }
            }
        }
    }
}

impl Index for Lsh {
    fn points(&self) -> ArrayView2<'_, f32> {
        self.points.view()
    }

    fn nearest_each(
        &self,
        queries: ArrayView2<'_, f32>,
        allowed: Option<&[bool]>,
    ) -> Result<Vec<Neighbour>, Error> {
        self.points.check(queries, allowed)?;
        let coordinates: Vec<f32> = queries.iter().copied().collect();
        // A few queries are answered on the calling thread.
        let queries = coordinates.par_chunks(self.points.dims()).with_min_len(4);
        queries.map(|query| self.search(query, allowed)).collect()
    }
}
