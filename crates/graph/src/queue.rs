//! The queue of Dijkstra's algorithm on general graphs: a ring of buckets, backed by heaps.
//!
//! A bucket is scanned once, in any order. Whatever that scan adds to the same bucket goes through
//! a heap, so a vertex is expanded at most twice however badly the bucket width fits the lengths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const RING: usize = u128::BITS as usize;

/// Distances are not negative, so their bits sort as they do.
type Heap = BinaryHeap<Reverse<(u64, u32)>>;

pub(crate) struct BucketQueue {
    buckets_per_unit: f64,
    /// The number of the bucket being emptied.
    current: u64,
    ring: [Vec<(f64, u32)>; RING],
    /// Bit `i` is set if bucket `current + i` has entries in the ring.
    occupied: u128,
    in_current: Heap,
    beyond_ring: Heap,
}

impl Default for BucketQueue {
    fn default() -> Self {
        Self {
            buckets_per_unit: 1.0,
            current: 0,
            ring: std::array::from_fn(|_| Vec::new()),
            occupied: 0,
            in_current: Heap::new(),
            beyond_ring: Heap::new(),
        }
    }
}

impl BucketQueue {
    /// Readies an empty queue for a new search.
    pub(crate) fn restart(&mut self, bucket_width: f64) {
        self.buckets_per_unit = bucket_width.recip();
        self.current = 0;
    }

    #[inline]
    fn bucket(&self, distance: f64) -> u64 {
        (distance * self.buckets_per_unit) as i64 as u64
    }

    #[inline]
    pub(crate) fn push(&mut self, distance: f64, vertex: u32) {
        let bucket = self.bucket(distance);
        let ahead = bucket.wrapping_sub(self.current);
        if ahead.wrapping_sub(1) < RING as u64 - 1 {
            let entries = &mut self.ring[bucket as usize % RING];
            if entries.is_empty() {
                self.occupied |= 1 << ahead;
            }
            entries.push((distance, vertex));
        } else if ahead == 0 {
            self.in_current.push(Reverse((distance.to_bits(), vertex)));
        } else {
            self.beyond_ring.push(Reverse((distance.to_bits(), vertex)));
        }
    }

    /// The nearest entry that was pushed into the current bucket since it was opened.
    #[inline]
    pub(crate) fn pop_current(&mut self) -> Option<(f64, u32)> {
        self.in_current.pop().map(|Reverse((bits, vertex))| (f64::from_bits(bits), vertex))
    }

    /// Moves the entries of the next bucket into `entries`, or returns false if none is left.
    pub(crate) fn open_next(&mut self, entries: &mut Vec<(f64, u32)>) -> bool {
        entries.clear();
        let in_ring =
            (self.occupied != 0).then(|| self.current + u64::from(self.occupied.trailing_zeros()));
        let Some(next) = in_ring.into_iter().chain(self.first_beyond_ring()).min() else {
            return false;
        };
        if in_ring.is_some() {
            self.occupied = (self.occupied >> (next - self.current)) & !1;
            std::mem::swap(entries, &mut self.ring[next as usize % RING]);
        }
        self.current = next;
        while self.first_beyond_ring() == Some(next) {
            self.in_current.extend(self.beyond_ring.pop());
        }
        true
    }

    fn first_beyond_ring(&self) -> Option<u64> {
        self.beyond_ring.peek().map(|&Reverse((bits, _))| self.bucket(f64::from_bits(bits)))
    }
}
