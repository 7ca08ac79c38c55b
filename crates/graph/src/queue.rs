//! The queue of Dijkstra's algorithm on general graphs: a ring of buckets, backed by heaps.
//!
//! A bucket is handed out whole, in any order, and so is what that adds to the same bucket. After
//! a few such rounds the rest goes through a heap, so a vertex is expanded a bounded number of
//! times however badly the bucket width fits the lengths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const RING: usize = u64::BITS as usize;
const ROUNDS_PER_BUCKET: u32 = 6;

/// Distances are not negative, so their bits sort as they do.
type Heap = BinaryHeap<Reverse<(u64, u32)>>;

pub(crate) struct BucketQueue {
    buckets_per_unit: f64,
    /// The number of the bucket being emptied.
    current: u64,
    ring: [Vec<(f64, u32)>; RING],
    /// Bit `i` is set if bucket `current + i` has entries in the ring.
    occupied: u64,
    rounds: u32,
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
            rounds: 0,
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
        self.rounds = 0;
    }

    #[inline]
    fn bucket(&self, distance: f64) -> u64 {
        (distance * self.buckets_per_unit) as i64 as u64
    }

    #[inline]
    pub(crate) fn push(&mut self, distance: f64, vertex: u32) {
        let bucket = self.bucket(distance);
        let ahead = bucket.wrapping_sub(self.current);
        if ahead < RING as u64 {
            self.ring[bucket as usize % RING].push((distance, vertex));
            self.occupied |= 1 << ahead;
        } else {
            self.beyond_ring.push(Reverse((distance.to_bits(), vertex)));
        }
    }

    /// Replaces `batch` with the entries to expand next, or returns false if none is left.
    #[inline]
    pub(crate) fn pop_batch(&mut self, batch: &mut Vec<(f64, u32)>) -> bool {
        batch.clear();
        if self.occupied & 1 == 0 && self.in_current.is_empty() && !self.advance() {
            return false;
        }
        self.occupied &= !1;
        std::mem::swap(batch, &mut self.ring[self.current as usize % RING]);
        if self.rounds < ROUNDS_PER_BUCKET {
            self.rounds += 1;
        } else {
            let entries = batch.drain(..);
            self.in_current
                .extend(entries.map(|(distance, vertex)| Reverse((distance.to_bits(), vertex))));
            batch.extend(self.in_current.pop().map(unpack));
        }
        true
    }

    /// Moves on to the next bucket that has entries, if there is one.
    fn advance(&mut self) -> bool {
        let in_ring =
            (self.occupied != 0).then(|| self.current + u64::from(self.occupied.trailing_zeros()));
        let Some(next) = in_ring.into_iter().chain(self.first_beyond_ring()).min() else {
            return false;
        };
        if in_ring.is_some() {
            self.occupied >>= next - self.current;
        }
        (self.current, self.rounds) = (next, 0);
        while self.first_beyond_ring() == Some(next) {
            self.ring[next as usize % RING].extend(self.beyond_ring.pop().map(unpack));
        }
        true
    }

    fn first_beyond_ring(&self) -> Option<u64> {
        self.beyond_ring.peek().map(|&Reverse((bits, _))| self.bucket(f64::from_bits(bits)))
    }
}

fn unpack(Reverse((bits, vertex)): Reverse<(u64, u32)>) -> (f64, u32) {
    (f64::from_bits(bits), vertex)
}

/// A width that about two arcs per vertex fall short of, so that buckets are well filled and yet
/// few paths stay in one for long.
pub(crate) fn bucket_width(lengths: &[f64], vertex_count: usize) -> f64 {
    const SAMPLE: usize = 4096;
    let sample = lengths.iter().step_by((lengths.len() / SAMPLE) | 1);
    let mut sample: Vec<f64> = sample.copied().filter(|length| length.is_normal()).collect();
    if sample.is_empty() {
        return 1.0;
    }
    let share = (2.0 * vertex_count as f64 / lengths.len() as f64).min(0.75);
    let rank = (share * sample.len() as f64) as usize;
    *sample.select_nth_unstable_by(rank, f64::total_cmp).1
}
