//! One site's costs, and the passes over them on which the search and the bound spend their time.

use std::borrow::Cow;

use multiversion::multiversion;

/// The clients in a [`Tile`].
pub const LANES: usize = 8;

/// What it costs to serve each client from one site. A client that is left out, or whose cost is
/// infinite, cannot be served there.
///
/// Clients are numbered from 0. A slice with a value per client must have one for each that the
/// column lists, and for a [tiled](Self::push_tile) column a whole number of tiles.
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

    /// The cost of every client, if the column is [dense](Self::dense).
    #[inline]
    pub fn as_dense(&self) -> Option<&[f64]> {
        if let Layout::Dense(costs) = &self.0 { Some(costs) } else { None }
    }

    /// The number of costs that it stores, which is what a pass over it reads.
    #[inline]
    pub fn size(&self) -> usize {
        match &self.0 {
            Layout::Dense(costs) => costs.len(),
            Layout::Sparse { costs, .. } => costs.len(),
            Layout::Tiled { tiles, .. } => LANES * tiles.len(),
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
        if let Layout::Tiled { blocks, tiles } = &mut self.0 {
            blocks.push(block as u32);
            tiles.push(*tile);
        } else if self.size() == 0 {
            self.0 = Layout::Tiled { blocks: vec![block as u32], tiles: vec![*tile] };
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
            Layout::Tiled { blocks, tiles } => (blocks.clear(), tiles.clear()).0,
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
            Layout::Tiled { blocks, tiles } => (&[], &[], &[], blocks, tiles),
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
        const WORDS: usize = 16;
        let mut marks = [0; WORDS];
        match &self.0 {
            Layout::Dense(costs) => {
                for (first, costs) in (0..).step_by(64 * WORDS).zip(costs.chunks(64 * WORDS)) {
                    mark_below(costs, &limits[first..], &mut marks);
                    for (word, &bits) in marks[..costs.len().div_ceil(64)].iter().enumerate() {
                        let at = ones(bits).map(|bit| 64 * word + bit);
                        at.for_each(|at| visit(first + at, costs[at]));
                    }
                }
            }
            Layout::Sparse { clients, costs } => {
                for (clients, costs) in clients.chunks(64).zip(costs.chunks(64)) {
                    let below = clients.iter().zip(costs).rev();
                    let below = below.map(|(&client, &cost)| cost < limits[client as usize]);
                    let bits = below.fold(0, |bits, below| 2 * bits + u64::from(below));
                    ones(bits).for_each(|at| visit(clients[at] as usize, costs[at]));
                }
            }
            Layout::Tiled { .. } => {
                (self.entries().filter(|&(client, cost)| cost < limits[client]))
                    .for_each(|(client, cost)| visit(client, cost))
            }
        }
    }

    /// What the clients would save here in all, if each now pays its limit. Every processor gives
    /// the same sum.
    #[inline(always)]
    pub fn savings(&self, limits: &[f64]) -> f64 {
        let mut sums = [0.0; LANES];
        if let Layout::Tiled { blocks, tiles } = &self.0 {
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
        let Layout::Tiled { blocks, tiles } = &self.0 else {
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
fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

#[inline(always)]
fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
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
