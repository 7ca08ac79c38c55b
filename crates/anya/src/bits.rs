//! Bit-packed rows, scanned a word at a time.

/// Rows of bits with a margin of clear ones: columns run from -1 to `width` and rows from -1 to
/// `height`, both inclusive.
#[derive(Clone, Debug)]
pub(crate) struct BitRows {
    words: Vec<u64>,
    bits_per_row: usize,
}

impl BitRows {
    pub(crate) fn new(width: i32, height: i32, is_set: impl Fn(i32, i32) -> bool) -> Self {
        let bits_per_row = width as usize + 2;
        let words = vec![0; bits_per_row * (height as usize + 2) / 64 + 1];
        let mut rows = Self { words, bits_per_row };
        for y in 0..height {
            for x in 0..width {
                let bit = rows.bit(x, y);
                rows.words[bit / 64] |= u64::from(is_set(x, y)) << (bit % 64);
            }
        }
        rows
    }

    #[inline]
    fn bit(&self, x: i32, y: i32) -> usize {
        (y + 1) as usize * self.bits_per_row + (x + 1) as usize
    }

    #[inline]
    pub(crate) fn get(&self, x: i32, y: i32) -> bool {
        let bit = self.bit(x, y);
        self.words[bit / 64] >> (bit % 64) & 1 == 1
    }

    /// The first column in `x..end` whose bit is `value`, or else `end`.
    #[inline]
    pub(crate) fn find(&self, value: bool, mut x: i32, end: i32, y: i32) -> i32 {
        while x < end {
            let bit = self.bit(x, y);
            let word = self.words[bit / 64];
            let ahead = (if value { word } else { !word }) >> (bit % 64);
            if ahead != 0 {
                return end.min(x + ahead.trailing_zeros() as i32);
            }
            x += 64 - (bit % 64) as i32;
        }
        end
    }

    /// The first column of the run of set bits that ends before `x`, but at least `start`.
    #[inline]
    pub(crate) fn run_start(&self, start: i32, mut x: i32, y: i32) -> i32 {
        while x > start {
            let bit = self.bit(x - 1, y);
            let clear_behind = !self.words[bit / 64] << (63 - bit % 64);
            if clear_behind != 0 {
                return start.max(x - clear_behind.leading_zeros() as i32);
            }
            x -= (bit % 64) as i32 + 1;
        }
        start
    }
}

/// Numbers the set bits of some [`BitRows`], row by row.
#[derive(Clone, Debug)]
pub(crate) struct Ranks {
    rows: BitRows,
    before_word: Vec<usize>,
}

impl Ranks {
    pub(crate) fn new(rows: BitRows) -> Self {
        let counts = rows.words.iter().scan(0, |count, word| {
            Some(std::mem::replace(count, *count + word.count_ones() as usize))
        });
        Self { before_word: counts.collect(), rows }
    }

    /// How many set bits come before this one.
    #[inline]
    pub(crate) fn rank(&self, x: i32, y: i32) -> usize {
        let bit = self.rows.bit(x, y);
        let earlier = self.rows.words[bit / 64] & ((1 << (bit % 64)) - 1);
        self.before_word[bit / 64] + earlier.count_ones() as usize
    }
}
