//! Distances between a tile of points and the centres that could be nearest to them.
//!
//! Each lane does the same operations in the same order whatever the width of the CPU's vectors,
//! and none is fused, so every CPU gives the same bits.

use multiversion::multiversion;

/// The points in a tile.
pub(super) const LANES: usize = 64;
/// Covers the rounding error of the test that rules a centre out.
const SAFETY: f32 = 1e-4;

pub(super) type Lanes = [f32; LANES];

/// Up to `LANES` points, dimension by dimension, and the box and ball around them.
pub(super) struct Tile {
    /// Spare lanes repeat the last point.
    columns: Vec<Lanes>,
    middle: Vec<f32>,
    half_widths: Vec<f32>,
    radius: f32,
}

/// Centres and their prices, laid out for searching.
pub(super) struct Centres<'a> {
    rows: &'a [f32],
    dims: usize,
    /// Blocks of `LANES` centres, dimension by dimension.
    columns: Vec<Lanes>,
    /// Infinite for spare lanes, and for centres that are left out.
    prices: Vec<f32>,
}

/// Each lane's `N` best centres, best first. A missing one has an infinite score.
pub(super) struct Ranking<const N: usize> {
    pub(super) centres: [[u32; LANES]; N],
    pub(super) scores: [Lanes; N],
}

/// Buffers for `Centres::rank`.
#[derive(Default)]
pub(super) struct Scratch {
    distances: Vec<Lanes>,
    margins: Vec<Lanes>,
    candidates: Vec<u32>,
}

impl Tile {
    pub(super) fn new(dims: usize) -> Self {
        let zeros = vec![0.0; dims];
        let columns = vec![[0.0; LANES]; dims];
        Self { columns, middle: zeros.clone(), half_widths: zeros, radius: 0.0 }
    }

    pub(super) fn load(&mut self, rows: &[f32]) {
        load(self, rows);
    }

    /// The squared distance from each point to `centre`.
    pub(super) fn distances(&self, centre: &[f32]) -> Lanes {
        distances(&self.columns, centre)
    }

    /// No point has a smaller squared distance to `centre`.
    pub(super) fn least_distance(&self, centre: &[f32]) -> f32 {
        let sides = centre.iter().zip(&self.middle).zip(&self.half_widths);
        sides.map(|((x, middle), half)| larger((x - middle).abs() - half, 0.0)).map(|x| x * x).sum()
    }
}

impl<'a> Centres<'a> {
    /// `price` is 0 for at least one centre.
    pub(super) fn new(rows: &'a [f32], dims: usize, price: impl Fn(usize) -> f32) -> Self {
        let count = rows.len() / dims;
        let mut columns = vec![[0.0; LANES]; count.div_ceil(LANES) * dims];
        for (block, rows) in columns.chunks_mut(dims).zip(rows.chunks(LANES * dims)) {
            transpose(rows, block);
        }
        let mut prices: Vec<_> = (0..count).map(price).collect();
        prices.resize(count.next_multiple_of(LANES), f32::INFINITY);
        Self { rows, dims, columns, prices }
    }

    /// Ranks the centres by squared distance plus price times each lane's rate, which is above 0.
    ///
    /// The best is exact. The others are the best among the centres near the tile.
    pub(super) fn rank<const N: usize>(
        &self,
        tile: &Tile,
        rates: &Lanes,
        scratch: &mut Scratch,
    ) -> Ranking<N> {
        find_margins(self, tile, rates, scratch);
        let Scratch { margins, candidates, .. } = scratch;
        let margins = margins.as_flattened();
        // Runners-up need some centres beyond those that could win.
        let mut nearest_misses = [f32::MAX; N];
        if N > 1 {
            for mut margin in margins.iter().copied().filter(|&margin| margin > 0.0) {
                if margin < nearest_misses[N - 1] {
                    for miss in &mut nearest_misses {
                        (*miss, margin) = (smaller(*miss, margin), larger(*miss, margin));
                    }
                }
            }
        }
        list_within(margins, if N > 1 { nearest_misses[N - 1] } else { 0.0 }, candidates);
        rank(self, tile, rates, candidates)
    }

    #[inline(always)]
    fn row(&self, centre: usize) -> &[f32] {
        &self.rows[centre * self.dims..][..self.dims]
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn load(tile: &mut Tile, rows: &[f32]) {
    transpose(rows, &mut tile.columns);
    for (dim, column) in tile.columns.iter().enumerate() {
        let (low, high) = (reduce(column, smaller), reduce(column, larger));
        let middle = 0.5 * (low + high);
        (tile.middle[dim], tile.half_widths[dim]) = (middle, larger(high - middle, middle - low));
    }
    tile.radius = reduce(&squared_distances(&tile.columns, &tile.middle), larger).sqrt();
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn distances(columns: &[Lanes], centre: &[f32]) -> Lanes {
    squared_distances(columns, centre)
}

/// Bounds how much worse each centre is, anywhere in the tile, than the best for its middle.
///
/// The difference of two squared distances is linear in the point, so its range over a box or a
/// ball is known.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn find_margins(centres: &Centres, tile: &Tile, rates: &Lanes, scratch: &mut Scratch) {
    let (least_rate, most_rate) = (reduce(rates, smaller), reduce(rates, larger));
    let blocks = || centres.columns.chunks(centres.dims).zip(centres.prices.as_chunks::<LANES>().0);
    scratch.distances.clear();
    let (mut leader, mut least) = (0, f32::INFINITY);
    for (block, (columns, prices)) in blocks().enumerate() {
        let mut scores = squared_distances(columns, &tile.middle);
        scratch.distances.push(scores);
        for lane in 0..LANES {
            scores[lane] += least_rate * prices[lane];
        }
        let low = reduce(&scores, smaller);
        if low < least {
            (leader, least) =
                (block * LANES + scores.iter().take_while(|&&s| s > low).count(), low);
        }
    }
    let lead = scratch.distances.as_flattened()[leader] * (1.0 + SAFETY);
    let lead_price = centres.prices[leader];
    scratch.margins.clear();
    for ((columns, prices), distances) in blocks().zip(&scratch.distances) {
        let (mut by_box, mut apart) = ([0.0; LANES], [0.0; LANES]);
        for ((column, x), half) in columns.iter().zip(centres.row(leader)).zip(&tile.half_widths) {
            for lane in 0..LANES {
                let difference = column[lane] - x;
                by_box[lane] += half * difference.abs();
                apart[lane] += difference * difference;
            }
        }
        let mut margins = [0.0; LANES];
        for lane in 0..LANES {
            let sway =
                2.0 * (1.0 + SAFETY) * smaller(by_box[lane], tile.radius * apart[lane].sqrt());
            let dearer = prices[lane] - lead_price;
            let toll = smaller(dearer * least_rate, dearer * most_rate);
            margins[lane] = distances[lane] - lead - sway + toll;
        }
        scratch.margins.push(margins);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn list_within(margins: &[f32], limit: f32, candidates: &mut Vec<u32>) {
    candidates.clear();
    for (block, margins) in margins.as_chunks::<32>().0.iter().enumerate() {
        let mut within = 0_u32;
        for (lane, &margin) in margins.iter().enumerate() {
            within |= u32::from(margin <= limit) << lane;
        }
        while within != 0 {
            candidates.push(block as u32 * 32 + within.trailing_zeros());
            within &= within - 1;
        }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn rank<const N: usize>(
    centres: &Centres,
    tile: &Tile,
    rates: &Lanes,
    candidates: &[u32],
) -> Ranking<N> {
    let mut ranking = Ranking { centres: [[0; LANES]; N], scores: [[f32::INFINITY; LANES]; N] };
    for &centre in candidates {
        let mut scores = squared_distances(&tile.columns, centres.row(centre as usize));
        let mut names = [centre; LANES];
        let price = centres.prices[centre as usize];
        for lane in 0..LANES {
            scores[lane] += rates[lane] * price;
        }
        for (held, held_names) in ranking.scores.iter_mut().zip(&mut ranking.centres) {
            for lane in 0..LANES {
                let (old, new) = (held[lane], scores[lane]);
                // Swapping by mask keeps the loop free of branches.
                let swap = (held_names[lane] ^ names[lane]) & u32::from(new < old).wrapping_neg();
                held_names[lane] ^= swap;
                names[lane] ^= swap;
                (held[lane], scores[lane]) = (smaller(new, old), larger(new, old));
            }
        }
    }
    ranking
}

#[inline(always)]
fn squared_distances(columns: &[Lanes], point: &[f32]) -> Lanes {
    let mut sums = [0.0; LANES];
    for (column, x) in columns.iter().zip(point) {
        for lane in 0..LANES {
            let difference = column[lane] - x;
            sums[lane] += difference * difference;
        }
    }
    sums
}

#[inline(always)]
fn transpose(rows: &[f32], columns: &mut [Lanes]) {
    let (dims, count) = (columns.len(), rows.len() / columns.len());
    for (lane, row) in rows.chunks_exact(dims).enumerate().take(LANES) {
        columns.iter_mut().zip(row).for_each(|(column, &x)| column[lane] = x);
    }
    for column in columns {
        let last = column[count - 1];
        column[count..].fill(last);
    }
}

/// Folds the lanes pairwise, which vectorises.
#[inline(always)]
pub(super) fn reduce(lanes: &Lanes, combine: impl Fn(f32, f32) -> f32) -> f32 {
    let mut folded = [0.0; 16];
    for lane in 0..16 {
        let halves = [0, 32].map(|half| combine(lanes[half + lane], lanes[half + 16 + lane]));
        folded[lane] = combine(halves[0], halves[1]);
    }
    for width in [8, 4, 2, 1] {
        for lane in 0..width {
            folded[lane] = combine(folded[lane], folded[lane + width]);
        }
    }
    folded[0]
}

/// Unlike `f32::min`, one instruction.
#[inline(always)]
pub(super) fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
