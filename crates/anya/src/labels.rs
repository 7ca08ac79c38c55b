//! The best path found so far to each point.

use crate::cone::Root;

/// Points are reset in blocks of this many, so that a small search costs little on a large map.
pub(crate) const BLOCK: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Labels {
    /// By index, in cells.
    pub(crate) distances: Vec<f64>,
    /// By index, the number of the path's last root. Meaningless where the distance is infinite.
    pub(crate) owners: Vec<u32>,
    is_touched: Vec<bool>,
    touched: Vec<u32>,
}

impl Labels {
    pub(crate) fn new(point_count: usize) -> Self {
        let blocks = point_count.div_ceil(BLOCK);
        Self {
            distances: vec![f64::INFINITY; blocks * BLOCK],
            owners: vec![0; blocks * BLOCK],
            is_touched: vec![false; blocks],
            touched: Vec::new(),
        }
    }

    pub(crate) fn clear(&mut self) {
        for block in self.touched.drain(..).map(|block| block as usize) {
            self.is_touched[block] = false;
            self.distances[block * BLOCK..][..BLOCK].fill(f64::INFINITY);
        }
    }

    /// The first index and the distances of each block in which a point may have been reached.
    pub(crate) fn touched_blocks(&mut self) -> impl Iterator<Item = (usize, &[f64])> {
        // Blocks beyond what the cache holds are far quicker to read in order.
        if self.touched.len() > self.is_touched.len().div_ceil(64).max(2048) {
            self.touched.clear();
            let blocks = (0..).zip(&self.is_touched).filter(|&(_, &is_touched)| is_touched);
            self.touched.extend(blocks.map(|(block, _)| block));
        }
        let starts = self.touched.iter().map(|&block| block as usize * BLOCK);
        starts.map(|start| (start, &self.distances[start..][..BLOCK]))
    }

    /// Offers one point a path.
    #[inline]
    pub(crate) fn offer(&mut self, index: usize, distance: f64, owner: u32) {
        if distance < self.distances[index] {
            self.touch(index / BLOCK);
            (self.distances[index], self.owners[index]) = (distance, owner);
        }
    }

    /// Offers the points from index `start` on, which are the `columns` (first and last) at
    /// `depth` rows from `root`, the straight path from it.
    #[inline(always)]
    pub(crate) fn offer_row(
        &mut self,
        start: usize,
        columns: (i32, i32),
        depth: i32,
        root: &Root,
        owner: u32,
    ) {
        let end = start + (columns.1 - columns.0) as usize + 1;
        (start / BLOCK..end.div_ceil(BLOCK)).for_each(|block| self.touch(block));
        let labels = self.distances[start..end].iter_mut().zip(&mut self.owners[start..end]);
        for (step, (best, best_owner)) in labels.enumerate() {
            // No branch, so that the loop is vectorised.
            let distance = root.distance_at(columns.0 + step as i32, depth);
            let better = u32::from(distance < *best).wrapping_neg();
            *best_owner ^= (*best_owner ^ owner) & better;
            *best = if *best < distance { *best } else { distance };
        }
    }

    #[inline]
    fn touch(&mut self, block: usize) {
        if !self.is_touched[block] {
            self.is_touched[block] = true;
            self.touched.push(block as u32);
        }
    }
}
