//! Clocks, averages and seeded samples.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use flp_graph::Vertex;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// What `work` returns, and its seconds.
pub(crate) fn timed<T, E>(work: impl FnOnce() -> Result<T, E>) -> Result<(T, f64), E> {
    let start = Instant::now();
    let value = black_box(work()?);
    Ok((value, start.elapsed().as_secs_f64()))
}

/// The median seconds of `work` over `inputs`.
pub(crate) fn median_time<I, T, E>(
    inputs: impl IntoIterator<Item = I>,
    mut work: impl FnMut(I) -> Result<T, E>,
) -> Result<f64>
where
    anyhow::Error: From<E>,
{
    Ok(median(try_map(inputs, |input| Ok(timed(|| work(input))?.1))?))
}

pub(crate) fn try_map<I, T>(
    inputs: impl IntoIterator<Item = I>,
    work: impl FnMut(I) -> Result<T>,
) -> Result<Vec<T>> {
    inputs.into_iter().map(work).collect()
}

/// NaN if there are no values.
pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    match values.len() {
        0 => f64::NAN,
        count => values[(count - 1) / 2].midpoint(values[count / 2]),
    }
}

/// NaN if there are no values.
pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, n), value| (sum + value, n + 1.0));
    sum / count
}

/// By how many percent `cost` is above `reference`.
pub(crate) fn excess(cost: f64, reference: f64) -> f64 {
    100.0 * (cost / reference - 1.0)
}

/// `count` vertices out of `vertex_count`, with repetition.
pub(crate) fn random_vertices(vertex_count: usize, count: usize, seed: u64) -> Vec<Vertex> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..count).map(|_| Vertex::new(random.gen_range(0..vertex_count as u32))).collect()
}

/// The paper's weights: uniform in [0, 1).
pub(crate) fn random_weights(count: usize) -> Vec<f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    (0..count).map(|_| random.gen_range(0.0..1.0)).collect()
}

#[test]
fn averages() {
    assert_eq!(median([9.0, 1.0, 2.0]), 2.0);
    assert_eq!(median([9.0, 1.0, 2.0, 4.0]), 3.0);
    assert_eq!(mean([9.0, 1.0, 2.0]), 4.0);
    assert!(median([]).is_nan() && mean([]).is_nan());
}
