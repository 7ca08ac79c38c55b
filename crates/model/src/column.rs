//! One site's costs, and the passes over them on which the search and the bound spend their time.

use std::borrow::Cow;

use multiversion::multiversion;

/// The clients in a [`Tile`].
pub const LANES: usize = 8;

/// Tiles with fewer clients than this take longer to read than a list.
const FEWEST_PER_TILE: usize = 3;

/// What it costs to serve each client from one site. A client that is left out, or whose cost is
/// infinite, cannot be served there.
///
/// Clients are numbered from 0. A slice with a value per client must have one for each that the
/// column lists, and for a [tiled](Self::compact) column a whole number of tiles.
#[derive(Clone, Debug)]
pub struct Column<'a>(Layout<'a>);

#[derive(Clone, Debug)]
enum Layout<'a> {
    Dense(Cow<'a, [f64]>),
    Sparse {
        clients: Vec<u32>,
        costs: Vec<f64>,
    },
    /// For clients that are numbered so that neighbours follow each other.
    Tiled {
        blocks: Vec<u32>,
        tiles: Vec<Tile>,
        size: usize,
    },
}

/// The costs of the clients from a multiple of [`LANES`] on, in one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub struct Tile(pub [f64; LANES]);

impl Tile {
    /// A tile that serves nobody.
    pub const EMPTY: Self = Self([f64::INFINITY; LANES]);

    /// What each client would save at the site, if it now pays its `limit`.
    #[inline(always)]
    pub fn savings(&self, limits: &[f64; LANES]) -> [f64; LANES] {
        std::array::from_fn(|lane| positive(limits[lane] - self.0[lane]))
    }
}

impl Default for Column<'_> {
    fn default() -> Self {
        Self(Layout::Sparse { clients: Vec::new(), costs: Vec::new() })
    }
}

impl FromIterator<(usize, f64)> for Column<'_> {
    fn from_iter<I: IntoIterator<Item = (usize, f64)>>(entries: I) -> Self {
        let entries = entries.into_iter().map(|(client, cost)| (client as u32, cost));
        let (mut clients, mut costs): (Vec<_>, Vec<_>) = entries.unzip();
        clients.shrink_to_fit();
        costs.shrink_to_fit();
        Self(Layout::Sparse { clients, costs })
    }
}

impl<'a> Column<'a> {
    /// A column with a cost for every client.
    pub fn dense(costs: impl Into<Cow<'a, [f64]>>) -> Self {
        Self(Layout::Dense(costs.into()))
    }

    /// A column of `entries`, which come in order of client. It is tiled if they lie close enough
    /// together for that to be quicker.
    pub fn compact(entries: &[(usize, f64)]) -> Self {
        let runs = || entries.chunk_by(|a, b| a.0 / LANES == b.0 / LANES);
        let count = runs().count();
        if entries.len() < FEWEST_PER_TILE * count {
            return entries.iter().copied().collect();
        }
        let (mut blocks, mut tiles) = (Vec::with_capacity(count), vec![Tile::EMPTY; count]);
        for (run, tile) in runs().zip(&mut tiles) {
            blocks.push((run[0].0 / LANES) as u32);
            run.iter().for_each(|&(client, cost)| tile.0[client % LANES] = cost);
        }
        Self(Layout::Tiled { blocks, tiles, size: entries.len() })
    }

    /// The cost of every client, if the column is [dense](Self::dense).
    #[inline]
    pub fn as_dense(&self) -> Option<&[f64]> {
        if let Layout::Dense(costs) = &self.0 { Some(costs) } else { None }
    }

    /// A hint that the column will be read next. Reading it would otherwise mostly wait for memory.
    #[inline]
    pub fn prefetch(&self) {
        match &self.0 {
            Layout::Dense(_) => {}
            Layout::Sparse { clients, costs } => {
                prefetch(clients);
                prefetch(costs);
            }
            Layout::Tiled { blocks, tiles, .. } => {
                prefetch(blocks);
                prefetch(tiles);
            }
        }
    }

    /// The number of costs that it was given, which a pass over it takes about as long as.
    #[inline]
    pub fn size(&self) -> usize {
        match &self.0 {
            Layout::Dense(costs) => costs.len(),
            Layout::Sparse { costs, .. } => costs.len(),
            Layout::Tiled { size, .. } => *size,
        }
    }

    /// Adds a client that the column does not list yet.
    #[inline]
    pub fn push(&mut self, client: usize, cost: f64) {
        if let Layout::Sparse { clients, costs } = &mut self.0 {
            clients.push(client as u32);
            return costs.push(cost);
        }
        self.retain(|_, _| true);
        self.push(client, cost);
    }

    /// Adds the clients from `block * LANES` on, which the column does not list yet. A column that
    /// is made of tiles alone is read with vector instructions.
    #[inline]
    pub fn push_tile(&mut self, block: usize, tile: &Tile) {
        if let Layout::Tiled { blocks, tiles, size } = &mut self.0 {
            *size += LANES;
            blocks.push(block as u32);
            tiles.push(*tile);
        } else if self.size() == 0 {
            self.0 = Layout::Tiled { blocks: vec![block as u32], tiles: vec![*tile], size: LANES };
        } else {
            (block * LANES..).zip(tile.0).for_each(|(client, cost)| self.push(client, cost));
        }
    }

    /// Leaves out the clients that `keep` refuses.
    pub fn retain(&mut self, mut keep: impl FnMut(usize, f64) -> bool) {
        *self = self.entries().filter(|&(client, cost)| keep(client, cost)).collect();
    }

    /// Becomes the tiles of `costs` in which some client is below its limit, in the memory it has.
    pub fn set_tiles_below(&mut self, costs: &[f64], limits: &[f64]) {
        match &mut self.0 {
            Layout::Tiled { blocks, tiles, size } => {
                blocks.clear();
                tiles.clear();
                *size = 0;
            }
            other => *other = Self::default().0,
        }
        push_tiles_below(costs.as_chunks().0, limits.as_chunks().0, self);
    }

    /// Each client that it can serve, and the cost. `for_each` reads them faster than a loop does.
    #[inline]
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        let (dense, clients, costs, blocks, tiles): (&[_], &[_], &[_], &[_], &[_]) = match &self.0 {
            Layout::Dense(costs) => (costs, &[], &[], &[], &[]),
            Layout::Sparse { clients, costs } => (&[], clients, costs, &[], &[]),
            Layout::Tiled { blocks, tiles, .. } => (&[], &[], &[], blocks, tiles),
        };
        let sparse = clients.iter().zip(costs).map(|(&client, &cost)| (client as usize, cost));
        let tiled =
            blocks.iter().zip(tiles).flat_map(|(&at, tile)| (at as usize * LANES..).zip(tile.0));
        let all = dense.iter().copied().enumerate().chain(sparse).chain(tiled);
        all.filter(|&(_, cost)| cost < f64::INFINITY)
    }

    /// Calls `visit` with each client whose cost is below its limit.
    ///
    /// Few are, and unpredictably, so a loop without branches marks them before any is visited.
    #[inline]
    pub fn for_each_below(&self, limits: &[f64], mut visit: impl FnMut(usize, f64)) {
        const CHUNK: usize = 1024;
        let mut marks = [0; CHUNK / 64];
        match &self.0 {
            Layout::Dense(costs) => {
                for (first, costs) in (0..).step_by(CHUNK).zip(costs.chunks(CHUNK)) {
                    mark_below(costs, &limits[first..], &mut marks);
                    for_each_mark(&marks, costs.len(), |at| visit(first + at, costs[at]));
                }
            }
            Layout::Sparse { clients, costs } => {
                for (clients, costs) in clients.chunks(CHUNK).zip(costs.chunks(CHUNK)) {
                    mark_listed_below(clients, costs, limits, &mut marks);
                    for_each_mark(&marks, costs.len(), |at| visit(clients[at] as usize, costs[at]));
                }
            }
            Layout::Tiled { blocks, tiles, .. } => {
                for (blocks, tiles) in blocks.chunks(CHUNK / LANES).zip(tiles.chunks(CHUNK / LANES))
                {
                    mark_tiles_below(blocks, tiles, limits.as_chunks().0, &mut marks);
                    for_each_mark(&marks, LANES * tiles.len(), |at| {
                        let (tile, lane) = (at / LANES, at % LANES);
                        visit(blocks[tile] as usize * LANES + lane, tiles[tile].0[lane]);
                    });
                }
            }
        }
    }

    /// As [`for_each_below`](Self::for_each_below), but where that is quicker it also visits others,
    /// even at an infinite cost.
    #[inline(always)]
    pub fn for_each_near(&self, limits: &[f64], mut visit: impl FnMut(usize, f64)) {
        let Layout::Tiled { blocks, tiles, .. } = &self.0 else {
            return self.for_each_below(limits, visit);
        };
        for (&block, tile) in blocks.iter().zip(tiles) {
            // The last comes first, which spares the others their bounds checks.
            for lane in (0..LANES).rev() {
                visit(block as usize * LANES + lane, tile.0[lane]);
            }
        }
    }

    /// What the clients would save here in all, if each now pays its limit. Every processor gives
    /// the same sum.
    #[inline(always)]
    pub fn savings(&self, limits: &[f64]) -> f64 {
        let mut sums = [0.0; LANES];
        if let Layout::Tiled { blocks, tiles, .. } = &self.0 {
            for (&block, tile) in blocks.iter().zip(tiles) {
                let savings = tile.savings(&limits.as_chunks().0[block as usize]);
                (0..LANES).for_each(|lane| sums[lane] += savings[lane]);
            }
        } else {
            return self.scattered_savings(limits);
        }
        // Without the barrier the compiler narrows the loop above to suit this sum.
        std::hint::black_box(sums).iter().sum()
    }

    fn scattered_savings(&self, limits: &[f64]) -> f64 {
        let mut sum = 0.0;
        self.for_each_below(limits, |client, cost| sum += limits[client] - cost);
        sum
    }

    /// Takes 1 from the count of each client whose cost is below its limit.
    pub fn count_down_below(&self, limits: &[f64], counts: &mut [f64]) {
        let Layout::Tiled { blocks, tiles, .. } = &self.0 else {
            return self.for_each_below(limits, |client, _| counts[client] -= 1.0);
        };
        let (limits, counts) = (limits.as_chunks::<LANES>().0, counts.as_chunks_mut::<LANES>().0);
        for (&block, tile) in blocks.iter().zip(tiles) {
            let (limits, counts) = (&limits[block as usize], &mut counts[block as usize]);
            for lane in 0..LANES {
                counts[lane] -= if tile.0[lane] < limits[lane] { 1.0 } else { 0.0 };
            }
        }
    }
}

/// `value.max(0.0)` without the care for NaN, which costs three more instructions.
#[inline(always)]
pub fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

#[inline(always)]
fn for_each_mark(marks: &[u64], count: usize, mut visit: impl FnMut(usize)) {
    for (word, mut bits) in marks[..count.div_ceil(64)].iter().copied().enumerate() {
        while bits != 0 {
            visit(64 * word + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}

fn mark_listed_below(clients: &[u32], costs: &[f64], limits: &[f64], marks: &mut [u64]) {
    for (word, (clients, costs)) in marks.iter_mut().zip(clients.chunks(64).zip(costs.chunks(64))) {
        let below =
            clients.iter().zip(costs).map(|(&client, &cost)| cost < limits[client as usize]);
        *word = below.rev().fold(0, |bits, below| 2 * bits + u64::from(below));
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn mark_tiles_below(blocks: &[u32], tiles: &[Tile], limits: &[[f64; LANES]], marks: &mut [u64]) {
    const PER_WORD: usize = 64 / LANES;
    for (word, (blocks, tiles)) in
        marks.iter_mut().zip(blocks.chunks(PER_WORD).zip(tiles.chunks(PER_WORD)))
    {
        // Each lane gathers its own bits, so that only one sum goes across the lanes.
        let mut lanes = [0_u64; LANES];
        for (&block, tile) in blocks.iter().zip(tiles) {
            let limits = &limits[block as usize];
            for lane in 0..LANES {
                lanes[lane] =
                    lanes[lane] >> LANES | u64::from(tile.0[lane] < limits[lane]) << (64 - LANES);
            }
        }
        let lanes = std::hint::black_box(lanes);
        *word = (0..LANES).fold(0, |bits, lane| bits | lanes[lane] << lane)
            >> (64 - LANES * tiles.len());
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn mark_below(values: &[f64], limits: &[f64], marks: &mut [u64]) {
    for (word, (values, limits)) in marks.iter_mut().zip(values.chunks(64).zip(limits.chunks(64))) {
        let below = values.iter().zip(limits).map(|(value, limit)| u64::from(value < limit));
        *word = below.enumerate().fold(0, |bits, (at, below)| bits | below << at);
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
#[allow(clippy::needless_lifetimes, reason = "the macro cannot elide it")]
fn push_tiles_below<'a>(costs: &[[f64; LANES]], limits: &[[f64; LANES]], column: &mut Column<'a>) {
    for (block, (costs, limits)) in costs.iter().zip(limits).enumerate() {
        if costs.iter().zip(limits).fold(false, |any, (cost, limit)| any | (cost < limit)) {
            column.push_tile(block, &Tile(*costs));
        }
    }
}
/// Asks the processor to bring `values` into its cache. Beyond the first few kilobytes it does so
/// unasked, once they are read in order.
#[inline(always)]
#[allow(unsafe_code, reason = "it makes the swap search on a large table 15 to 20% faster")]
fn prefetch<T>(values: &[T]) {
    #[cfg(target_arch = "x86_64")]
    for offset in (0..size_of_val(values).min(4096)).step_by(64) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch neither reads nor faults.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(values.as_ptr().cast::<i8>().wrapping_add(offset)) }
    }
    let _ = values;
}
