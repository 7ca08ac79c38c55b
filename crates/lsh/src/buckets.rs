//! The hash table, as a trie of keys.
//!
//! Bucket 0 holds every point. A crowded bucket is split by the next level's hash functions into
//! parts, which are consecutive and come after it. The rows of each bucket are consecutive too.

use std::ops::Range;

use ndarray_rand::rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::hash::{Hashes, KEYS, Slots, enclose};
use crate::points::Points;

/// A bucket with more points is split.
const CROWDED: usize = 96;
const MAX_LEVELS: usize = 48;

#[derive(Clone, Debug)]
pub(crate) struct Buckets {
    levels: Vec<Hashes>,
    buckets: Vec<Bucket>,
    rows: Vec<u32>,
    /// Per bucket, the low corner of its bounding box and then the high one.
    boxes: Vec<f32>,
    dims: usize,
}

#[derive(Clone, Debug, Default)]
struct Bucket {
    rows: Range<usize>,
    parts: Range<usize>,
    /// Its key within the bucket that it is a part of.
    key: u8,
    /// What gave its parts their keys.
    slots: Slots,
}

impl Buckets {
    pub(crate) fn new(points: &Points, seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut table = Self {
            levels: Vec::new(),
            buckets: vec![Bucket { rows: 0..points.count(), ..Bucket::default() }],
            rows: (0..points.count() as u32).collect(),
            boxes: Vec::new(),
            dims: points.dims(),
        };
        let mut newest = 0..1;
        while !newest.is_empty() && table.levels.len() < MAX_LEVELS {
            let hashes = Hashes::new(points.dims(), &mut random);
            table.split_crowded(newest.clone(), &hashes, points);
            table.levels.push(hashes);
            newest = newest.end..table.buckets.len();
        }
        table.boxes = table.bounding_boxes(points);
        table
    }

    /// The unsplit bucket that `query` hashes to, unless it is empty.
    pub(crate) fn home(&self, query: &[f32]) -> Option<usize> {
        let mut bucket = 0;
        for hashes in &self.levels {
            if self.parts(bucket).is_empty() {
                break;
            }
            let key = self.buckets[bucket].slots.key(&hashes.project(query));
            bucket = self.parts(bucket).find(|&part| self.buckets[part].key == key)?;
        }
        Some(bucket)
    }

    #[inline]
    pub(crate) fn parts(&self, bucket: usize) -> Range<usize> {
        self.buckets[bucket].parts.clone()
    }

    #[inline]
    pub(crate) fn rows(&self, bucket: usize) -> &[u32] {
        &self.rows[self.buckets[bucket].rows.clone()]
    }

    /// The low and the high corner.
    #[inline]
    pub(crate) fn bounding_box(&self, bucket: usize) -> (&[f32], &[f32]) {
        self.boxes[2 * self.dims * bucket..][..2 * self.dims].split_at(self.dims)
    }

    fn split_crowded(&mut self, buckets: Range<usize>, hashes: &Hashes, points: &Points) {
        let (mut rest, mut offset) = (&mut self.rows[..], 0);
        let mut crowded = Vec::new();
        for bucket in buckets.filter(|&bucket| self.buckets[bucket].rows.len() > CROWDED) {
            let Range { start, end } = self.buckets[bucket].rows;
            let (rows, later) = rest[start - offset..].split_at_mut(end - start);
            crowded.push((bucket, start, rows));
            (rest, offset) = (later, end);
        }
        let splits: Vec<_> = crowded
            .into_par_iter()
            .map(|(bucket, start, rows)| (bucket, split(rows, start, hashes, points)))
            .collect();
        // Points that no function tells apart stay together.
        for (bucket, (slots, parts)) in splits.into_iter().filter(|(_, (_, parts))| parts.len() > 1)
        {
            self.buckets[bucket].slots = slots;
            self.buckets[bucket].parts = self.buckets.len()..self.buckets.len() + parts.len();
            self.buckets.extend(parts);
        }
    }

    fn bounding_boxes(&self, points: &Points) -> Vec<f32> {
        let (dims, point) = (self.dims, points.lookup());
        let mut boxes = vec![f32::MAX; 2 * dims * self.buckets.len()];
        let corners = boxes.par_chunks_mut(2 * dims).with_min_len(64);
        corners.enumerate().for_each(|(bucket, corners)| {
            let (low, high) = corners.split_at_mut(dims);
            high.fill(f32::MIN);
            if self.parts(bucket).is_empty() {
                self.rows(bucket)
                    .iter()
                    .for_each(|&row| enclose(low, high, point(row), point(row)));
            }
        });
        for bucket in (0..self.buckets.len()).rev() {
            for part in self.parts(bucket) {
                let (earlier, inner) = boxes.split_at_mut(2 * dims * part);
                let (low, high) = earlier[2 * dims * bucket..][..2 * dims].split_at_mut(dims);
                enclose(low, high, inner, &inner[dims..]);
            }
        }
        boxes
    }
}

/// Sorts `rows`, which lie at `start` in the table, by key, and makes a bucket for each key.
fn split(rows: &mut [u32], start: usize, hashes: &Hashes, points: &Points) -> (Slots, Vec<Bucket>) {
    let point = points.lookup();
    let projections: Vec<_> =
        rows.par_iter().with_min_len(1 << 13).map(|&row| hashes.project(point(row))).collect();
    let slots = hashes.slots(&projections);
    let keys: Vec<_> = projections.iter().map(|projection| slots.key(projection)).collect();
    drop(projections);

    let mut counts = [0; KEYS];
    keys.iter().for_each(|&key| counts[usize::from(key)] += 1);
    let (mut next, mut end, mut parts) = ([0; KEYS], 0, Vec::new());
    for (key, count) in (0..).zip(counts).filter(|&(_, count)| count > 0) {
        next[usize::from(key)] = end;
        parts.push(Bucket { rows: start + end..start + end + count, key, ..Bucket::default() });
        end += count;
    }
    let unsorted = rows.to_vec();
    for (row, key) in unsorted.into_iter().zip(keys) {
        rows[next[usize::from(key)]] = row;
        next[usize::from(key)] += 1;
    }
    (slots, parts)
}
