//! The p-stable hash functions ⌊(a·x + b) / w⌋.

use ndarray_rand::rand::Rng;
use ndarray_rand::rand_distr::StandardNormal;

/// The functions that one level adds to a key.
const FUNCTIONS: usize = 4;
/// The values that each takes within the bucket that is split.
const SLOTS: u8 = 3;
/// The number of different keys at a level.
pub(crate) const KEYS: usize = (SLOTS as usize).pow(FUNCTIONS as u32);

/// a·x for each function.
pub(crate) type Projection = [f32; FUNCTIONS];

/// The random parts of one level's functions.
#[derive(Clone, Debug)]
pub(crate) struct Hashes {
    /// Per dimension, that component of each a.
    directions: Vec<Projection>,
    /// Each b, as a fraction of the width.
    offsets: Projection,
}

impl Hashes {
    pub(crate) fn new(dims: usize, random: &mut impl Rng) -> Self {
        let mut component = || std::array::from_fn(|_| random.sample(StandardNormal));
        let directions = (0..dims).map(|_| component()).collect();
        Self { directions, offsets: random.r#gen() }
    }

    #[inline]
    pub(crate) fn project(&self, point: &[f32]) -> Projection {
        let mut sums = [0.0; FUNCTIONS];
        for (direction, coordinate) in self.directions.iter().zip(point) {
            for function in 0..FUNCTIONS {
                sums[function] += direction[function] * coordinate;
            }
        }
        sums
    }

    /// Chooses the width for a bucket: half the spread of its points' `projections`.
    pub(crate) fn slots(&self, projections: &[Projection]) -> Slots {
        let (mut low, mut high) = ([f32::MAX; FUNCTIONS], [f32::MIN; FUNCTIONS]);
        projections.iter().for_each(|point| enclose(&mut low, &mut high, point, point));
        let spread = low.iter().zip(high).map(|(low, high)| high - low).fold(0.0, f32::max);
        Slots {
            low,
            offsets: self.offsets,
            per_width: (f32::from(SLOTS - 1) / spread).min(f32::MAX),
        }
    }
}

/// Turns the projections in one bucket into keys.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slots {
    low: Projection,
    offsets: Projection,
    per_width: f32,
}

impl Slots {
    /// A query beyond the bucket's points falls in their outermost slots.
    #[inline]
    pub(crate) fn key(&self, projection: &Projection) -> u8 {
        (0..FUNCTIONS).fold(0, |key, function| {
            let widths = (projection[function] - self.low[function]) * self.per_width;
            let position = widths + self.offsets[function];
            key * SLOTS + (1..SLOTS).map(|slot| u8::from(position >= f32::from(slot))).sum::<u8>()
        })
    }
}

/// Grows the box from `low` to `high` around another.
#[inline]
pub(crate) fn enclose(low: &mut [f32], high: &mut [f32], other_low: &[f32], other_high: &[f32]) {
    for (low, &other) in low.iter_mut().zip(other_low) {
        *low = if other < *low { other } else { *low };
    }
    for (high, &other) in high.iter_mut().zip(other_high) {
        *high = if other > *high { other } else { *high };
    }
}
