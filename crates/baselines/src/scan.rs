use multiversion::multiversion;

/// Calls `visit`, in order, with each position at which `values` is below `limits`.
///
/// Few positions are, and unpredictably, so vector compares mark them in a word before any is visited.
#[inline]
pub(crate) fn for_each_below(values: &[f64], limits: &[f64], mut visit: impl FnMut(usize)) {
    const WORDS: usize = 16;
    let mut marks = [0; WORDS];
    for (chunk, (values, limits)) in
        values.chunks(64 * WORDS).zip(limits.chunks(64 * WORDS)).enumerate()
    {
        mark_below(values, limits, &mut marks);
        for (word, mut bits) in marks.into_iter().enumerate().take(values.len().div_ceil(64)) {
            while bits != 0 {
                visit((chunk * WORDS + word) * 64 + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn mark_below(values: &[f64], limits: &[f64], marks: &mut [u64]) {
    for (word, (values, limits)) in marks.iter_mut().zip(values.chunks(64).zip(limits.chunks(64))) {
        let below = values.iter().zip(limits).map(|(value, limit)| u64::from(value < limit));
        *word = below.enumerate().fold(0, |bits, (at, below)| bits | below << at);
    }
}
