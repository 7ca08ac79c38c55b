//! Weighted samples, ordered so that each tile holds points that are close together.

use super::cloud::Cloud;
use super::kernel::LANES;
use crate::numeric::{Noise, Strata};

/// Each sample is this many times the size of the one before.
const GROWTH: usize = 4;

/// Samples of growing size. The last holds every point of any weight, if there are few.
pub(super) fn ladder(
    all: &Cloud,
    clusters: usize,
    has_capacities: bool,
    noise: &mut Noise,
) -> Vec<Cloud<'static>> {
    let smallest = (16 * clusters).max(1000);
    let largest = (256 * clusters).clamp(24_000, 400_000).max(2 * GROWTH * smallest);
    let mut points = draw(all, largest, has_capacities, noise.bits());
    order(all, &mut points);
    let mut samples = vec![all.select(&points)];
    while let Some(last) = samples.last().filter(|last| last.len() >= GROWTH * smallest) {
        // Drawing in this order spreads the sample evenly, and keeps it ordered.
        let points = draw(last, last.len() / GROWTH, has_capacities, noise.bits());
        samples.push(last.select(&points));
    }
    samples.reverse();
    samples
}

/// About `size` distinct points, each with the number of points that it stands for.
///
/// Chances follow weight, and demand if it matters. Points above a threshold are always taken.
fn draw(cloud: &Cloud, size: usize, has_capacities: bool, seed: u64) -> Vec<(u32, f64)> {
    // A point without weight is content with any room that is left.
    let weighty = || (0..cloud.len()).filter(|&point| cloud.weight(point) > 0.0);
    if weighty().nth(size).is_none() {
        return weighty().map(|point| (point as u32, 1.0)).collect();
    }
    let (weight, demand) = weighty().fold((0.0, 0.0), |sums, point| {
        (sums.0 + cloud.weight(point), sums.1 + cloud.demand(point))
    });
    let counts_demand = has_capacities && demand > 0.0;
    let importance = |point| {
        let by_demand = if counts_demand { cloud.demand(point) / demand } else { 0.0 };
        (cloud.weight(point) / weight + by_demand).max(f64::MIN_POSITIVE)
    };
    let (mut threshold, mut certain) = (if counts_demand { 2.0 } else { 1.0 } / size as f64, 0);
    loop {
        let (mut heavy, mut light) = (0, 0.0);
        for importance in weighty().map(importance) {
            if importance >= threshold { heavy += 1 } else { light += importance }
        }
        if heavy <= certain || heavy as f64 + light / threshold >= 0.9 * size as f64 {
            break;
        }
        (threshold, certain) = (light / (size - heavy) as f64, heavy);
    }
    let mut strata = Strata::new(seed);
    let mut points = Vec::with_capacity(size + 1);
    for point in weighty() {
        let chance = (importance(point) / threshold).min(1.0);
        let marks = if chance == 1.0 { 1 } else { strata.marks_on(chance) };
        if marks > 0 {
            points.push((point as u32, marks as f64 / chance));
        }
    }
    points
}

/// Sorts the points as the leaves of a k-d tree whose leaves are tiles.
fn order(cloud: &Cloud, points: &mut [(u32, f64)]) {
    if points.len() <= LANES {
        return;
    }
    let probes = points.iter().step_by(points.len() / 32).map(|&(p, _)| cloud.row(p as usize));
    let spread = |dim: usize| {
        let values = probes.clone().map(|row| row[dim]);
        values.clone().fold(f32::MIN, f32::max) - values.fold(f32::MAX, f32::min)
    };
    let spreads = (0..cloud.dims).map(|dim| (dim, spread(dim)));
    let widest = spreads.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(dim, _)| dim);
    let middle = (points.len() / 2).next_multiple_of(LANES);
    // Fetching each coordinate once spares the selection its cache misses.
    let mut keyed: Vec<_> =
        points.iter().map(|&(point, by)| (cloud.row(point as usize)[widest], point, by)).collect();
    keyed.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0));
    points.iter_mut().zip(keyed).for_each(|(slot, (_, point, by))| *slot = (point, by));
    let (low, high) = points.split_at_mut(middle);
    rayon::join(|| order(cloud, low), || order(cloud, high));
}
