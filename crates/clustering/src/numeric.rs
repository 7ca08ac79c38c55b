//! Rounding, summing and seeded noise, shared by the solvers.

/// By how much, relatively, a load may pass a capacity: real demands do not add up exactly.
pub(crate) const LOAD_TOLERANCE: f64 = 2e-10;

/// The largest load that counts as within `capacity`.
pub(crate) fn load_limit(capacity: f64) -> f64 {
    capacity * (1.0 + LOAD_TOLERANCE)
}

/// The part of `capacity` that demands in multiples of `unit` can use.
pub(crate) fn usable(capacity: f64, unit: f64) -> f64 {
    (load_limit(capacity) / unit).floor() * unit
}

/// Rounds each amount up or down, so that the total does not fall. None passes `most`.
pub(crate) fn round_together(amounts: impl Iterator<Item = f64>, most: f64) -> Vec<f64> {
    let mut owed = 0.0;
    let round = |amount: f64| {
        owed += amount.clamp(0.0, most);
        let whole = (owed - 1e-6).ceil().max(0.0);
        owed -= whole;
        whole
    };
    amounts.map(round).collect()
}

/// A sum that keeps its rounding error, so that a large term can come and go without a trace.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sum {
    rounded: f64,
    error: f64,
}

impl Sum {
    pub(crate) fn add(&mut self, term: f64) {
        let sum = self.rounded + term;
        let taken = sum - self.rounded;
        self.error += (self.rounded - (sum - taken)) + (term - taken);
        self.rounded = sum;
    }

    pub(crate) fn value(self) -> f64 {
        self.rounded + self.error
    }
}

/// Steele, Lea and Flood's SplitMix64. It spares users of the assignment a dependency on rand.
pub(crate) struct Noise(pub(crate) u64);

impl Noise {
    pub(crate) fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    /// Uniform in [0, 1).
    pub(crate) fn fraction(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        (self.fraction() * count as f64) as usize
    }
}

/// Stratified sampling: items lie end to end on a line, and each unit of it gets one random mark.
pub(crate) struct Strata {
    noise: Noise,
    position: f64,
    marks: usize,
    next_mark: f64,
}

impl Strata {
    pub(crate) fn new(seed: u64) -> Self {
        let mut noise = Noise(seed);
        Self { next_mark: noise.fraction(), noise, position: 0.0, marks: 0 }
    }

    /// Lays down the next item and counts the marks on it.
    pub(crate) fn marks_on(&mut self, length: f64) -> usize {
        let before = self.marks;
        self.position += length;
        while self.next_mark < self.position {
            self.marks += 1;
            self.next_mark = self.marks as f64 + self.noise.fraction();
        }
        self.marks - before
    }
}
