//! The costs of the client-site pairs that matter: a sparse column per site, in dense tiles.
//!
//! A site's *gain* is the sum over clients of max(0, multiplier − cost). A table has every pair
//! that costs less than the client's *ceiling*, so its gains are exact while no multiplier is
//! above its ceiling.

use multiversion::multiversion;
use rayon::prelude::*;

pub(crate) const LANES: usize = 8;
/// Smaller tables are not worth waking another thread for.
const PARALLEL_TILES: usize = 1 << 16;

/// One site's costs for a block of consecutive clients; infinite where they are left out.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Tile(pub(crate) [f64; LANES]);

impl Tile {
    pub(crate) const EMPTY: Self = Self([f64::INFINITY; LANES]);

    /// What each client would save at the site, if it now pays its multiplier.
    #[inline(always)]
    pub(crate) fn savings(&self, multipliers: &[f64; LANES]) -> [f64; LANES] {
        std::array::from_fn(|lane| {
            let saving = multipliers[lane] - self.0[lane];
            if saving > 0.0 { saving } else { 0.0 }
        })
    }
}

#[derive(Clone, Default)]
pub(crate) struct Column {
    blocks: Vec<u32>,
    tiles: Vec<Tile>,
}

impl Column {
    #[inline]
    pub(crate) fn push(&mut self, block: usize, tile: &Tile) {
        self.blocks.push(block as u32);
        self.tiles.push(*tile);
    }

    pub(crate) fn clear(&mut self) {
        self.blocks.clear();
        self.tiles.clear();
    }

    /// Takes 1 from the entry of each client that would use this site.
    pub(crate) fn serve(&self, multipliers: &[f64], unserved: &mut [f64]) {
        let (multipliers, unserved) = (blocks(multipliers), unserved.as_chunks_mut::<LANES>().0);
        for (&block, tile) in self.blocks.iter().zip(&self.tiles) {
            let (multipliers, unserved) =
                (&multipliers[block as usize], &mut unserved[block as usize]);
            for lane in 0..LANES {
                unserved[lane] -= if tile.0[lane] < multipliers[lane] { 1.0 } else { 0.0 };
            }
        }
    }
}

pub(crate) fn blocks(values: &[f64]) -> &[[f64; LANES]] {
    values.as_chunks().0
}

pub(crate) fn tile_count(table: &[Column]) -> usize {
    table.iter().map(|column| column.tiles.len()).sum()
}

/// Sets the gain of each column of a table that has this many `tiles`.
pub(crate) fn set_gains(table: &[Column], tiles: usize, multipliers: &[f64], gains: &mut [f64]) {
    if tiles < PARALLEL_TILES {
        return sum_savings(table, blocks(multipliers), gains);
    }
    let parts = table.par_chunks(16).zip(gains.par_chunks_mut(16));
    parts.for_each(|(columns, gains)| sum_savings(columns, blocks(multipliers), gains));
}

/// Every version does the same operations in the same order, so they give the same sums.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn sum_savings(columns: &[Column], multipliers: &[[f64; LANES]], gains: &mut [f64]) {
    for (column, gain) in columns.iter().zip(gains) {
        let mut sums = [0.0; LANES];
        for (&block, tile) in column.blocks.iter().zip(&column.tiles) {
            let savings = tile.savings(&multipliers[block as usize]);
            for lane in 0..LANES {
                sums[lane] += savings[lane];
            }
        }
        // Without the barrier the compiler narrows the loop above to suit this sum.
        *gain = std::hint::black_box(sums).iter().sum();
    }
}
