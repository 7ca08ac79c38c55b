//! Interval geometry, all in integers. Columns count from the root's.

/// A point from which paths go on in straight lines: the start, or a turn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Root {
    pub(crate) x: i32,
    pub(crate) y: i32,
    pub(crate) distance: f64,
    /// The number of the root before this one. A start is its own parent.
    pub(crate) parent: u32,
}

impl Root {
    /// The length of a path that goes on straight by these columns and rows.
    #[inline]
    pub(crate) fn distance_at(&self, columns: i32, rows: i32) -> f64 {
        self.distance + length(f64::from(columns), f64::from(rows))
    }
}

/// Much faster than `hypot`, and the same on every machine.
#[inline]
pub(crate) fn length(x: f64, y: f64) -> f64 {
    (x * x + y * y).sqrt()
}

/// A closed interval of a row, all of it visible from a root.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cone {
    pub(crate) root: u32,
    /// -1 if the cone opens upwards, 1 if downwards.
    pub(crate) heading: i32,
    /// The number of rows from the root to the interval.
    pub(crate) depth: i32,
    /// The left end, and the mirror image of the right end, so that one code serves both.
    pub(crate) ends: [End; 2],
}

/// By index of an end, the factor that turns its columns into true ones.
pub(crate) const MIRROR: [i32; 2] = [1, -1];

impl Cone {
    /// The cone between two rays, each as columns per rows, before it has left its root.
    #[inline]
    pub(crate) fn between(root: u32, heading: i32, left: (i32, i32), right: (i32, i32)) -> Self {
        let end = |columns, rows| End { columns, rows, floor: 0, remainder: 0 };
        Self { root, heading, depth: 0, ends: [end(left.0, left.1), end(-right.0, right.1)] }
    }

    /// The nearest whole columns that enclose the interval.
    #[inline]
    pub(crate) fn outer(&self) -> (i32, i32) {
        (self.ends[0].floor, -self.ends[1].floor)
    }

    /// The first and last whole column in the interval.
    #[inline]
    pub(crate) fn inner(&self) -> (i32, i32) {
        (self.ends[0].ceil(), -self.ends[1].ceil())
    }

    /// The same rays one row further on.
    #[inline]
    pub(crate) fn projected(&self) -> Self {
        let ends = [self.ends[0].projected(), self.ends[1].projected()];
        Self { depth: self.depth + 1, ends, ..*self }
    }

    /// Moves one end inwards to `column`, unless it is further in already.
    #[inline]
    pub(crate) fn narrow(&mut self, side: usize, column: i32) {
        if self.ends[side].floor < column {
            self.ends[side] =
                End { columns: column, rows: self.depth, floor: column, remainder: 0 };
        }
    }
}

/// A ray from the root, which meets the interval's row at column `floor + remainder / rows`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct End {
    pub(crate) columns: i32,
    pub(crate) rows: i32,
    pub(crate) floor: i32,
    remainder: i32,
}

impl End {
    #[inline]
    pub(crate) fn ceil(self) -> i32 {
        self.floor + i32::from(self.remainder != 0)
    }

    #[inline]
    fn projected(self) -> Self {
        let moved = self.remainder + self.columns;
        let (whole, rest) = (moved / self.rows, moved % self.rows);
        let borrow = i32::from(rest < 0);
        Self { floor: self.floor + whole - borrow, remainder: rest + borrow * self.rows, ..self }
    }
}
