//! The map as the search sees it.

use flp_graph::Map;

use crate::bits::{BitRows, Ranks};
use crate::{Error, Point};

/// The corners of a map's free cells, called points. They are numbered row by row, so the points
/// of an interval have consecutive indices.
#[derive(Clone, Debug)]
pub(crate) struct Lattice {
    pub(crate) width: i32,
    pub(crate) height: i32,
    pub(crate) cell_size: f64,
    pub(crate) free: BitRows,
    /// The points at which a path may turn.
    pub(crate) turns: BitRows,
    /// By index.
    pub(crate) around: Vec<Around>,
    indices: Ranks,
}

impl Lattice {
    pub(crate) fn new(map: &Map) -> Self {
        let (width, height) = (map.width() as i32, map.height() as i32);
        let free = BitRows::new(width, height, |x, y| map.is_free(x as u32, y as u32));
        let around = |x, y| Around::at(&free, x, y);
        let points = BitRows::new(width + 1, height + 1, |x, y| around(x, y).0 != 0);
        let turns = BitRows::new(width + 1, height + 1, |x, y| around(x, y).is_turn());
        let all = (0..=height).flat_map(|y| (0..=width).map(move |x| around(x, y)));
        let around = all.filter(|around| around.0 != 0).collect();
        let (cell_size, indices) = (map.cell_size(), Ranks::new(points));
        Self { width, height, cell_size, free, turns, around, indices }
    }

    pub(crate) fn point_count(&self) -> usize {
        self.around.len()
    }

    #[inline]
    pub(crate) fn index(&self, x: i32, y: i32) -> usize {
        self.indices.rank(x, y)
    }

    /// The index of `point`, if a path may start or end there.
    pub(crate) fn endpoint(&self, point: Point) -> Result<usize, Error> {
        let (width, height) = (self.width as u32, self.height as u32);
        if point.x >= width || point.y >= height {
            return Err(Error::OffMap { point, width, height });
        }
        let (x, y) = (point.x as i32, point.y as i32);
        if self.free.get(x, y) { Ok(self.index(x, y)) } else { Err(Error::Blocked { point }) }
    }
}

/// Which of the four cells around a point are free, as bits in reading order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Around(u8);

impl Around {
    #[inline]
    fn at(free: &BitRows, x: i32, y: i32) -> Self {
        let pair = |y| u8::from(free.get(x - 1, y)) | u8::from(free.get(x, y)) << 1;
        Self(pair(y - 1) | pair(y) << 2)
    }

    /// Whether this is the outer corner of one obstacle.
    #[inline]
    pub(crate) fn is_turn(self) -> bool {
        matches!(self.0, 0b0111 | 0b1011 | 0b1101 | 0b1110)
    }

    /// Whether two obstacles touch here. No path passes through such a point.
    #[inline]
    pub(crate) fn is_pinch(self) -> bool {
        matches!(self.0, 0b0110 | 0b1001)
    }

    /// Whether a step along the row, of -1 or 1, runs beside a free cell.
    #[inline]
    pub(crate) fn opens(self, step: i32) -> bool {
        self.0 & if step < 0 { 0b0101 } else { 0b1010 } != 0
    }

    /// At a turn, the signs of x and y towards the obstacle.
    #[inline]
    pub(crate) fn obstacle(self) -> (i32, i32) {
        let cell = self.0.trailing_ones() as i32;
        ((cell & 1) * 2 - 1, (cell & 2) - 1)
    }
}
