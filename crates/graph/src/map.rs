use crate::error::{check_count, check_limit, check_size};
use crate::{Error, MAX_LENGTH};

/// A grid packs the distance to the next row into 24 bits.
const MAX_SIDE: usize = 1 << 22;

/// A rectangle of free and blocked square cells. `x` counts columns and `y` rows, both from 0 at
/// the top left.
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    width: u32,
    height: u32,
    cell_size: f64,
    free: Vec<bool>,
}

impl Map {
    /// A map from its cells, row by row, with `true` for free. A side may have 2²² cells.
    pub fn new(width: u32, height: u32, free: Vec<bool>) -> Result<Self, Error> {
        check_limit("cells along a side", width.max(height) as usize, MAX_SIDE)?;
        let cells = (width as usize).saturating_mul(height as usize);
        check_size("cells", cells)?;
        check_count("cells", cells, free.len())?;
        Ok(Self { width, height, cell_size: 1.0, free })
    }

    /// A map drawn as text, in which `.` is free and anything else is blocked.
    pub fn from_rows(rows: &[impl AsRef<str>]) -> Result<Self, Error> {
        let width = rows.first().map_or(0, |row| row.as_ref().chars().count());
        check_limit("cells along a side", width.max(rows.len()), MAX_SIDE)?;
        let mut free = Vec::new();
        for row in rows {
            check_count("cells in each row", width, row.as_ref().chars().count())?;
            free.extend(row.as_ref().chars().map(|cell| cell == '.'));
        }
        Self::new(width as u32, rows.len() as u32, free)
    }

    /// Sets the length of a cell's side, which is otherwise 1.
    pub fn with_cell_size(self, size: f64) -> Result<Self, Error> {
        if (f64::MIN_POSITIVE..=MAX_LENGTH).contains(&size) {
            Ok(Self { cell_size: size, ..self })
        } else {
            Err(Error::BadCellSize { size })
        }
    }

    /// The number of columns.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// The length of a cell's side.
    pub fn cell_size(&self) -> f64 {
        self.cell_size
    }

    /// Whether a cell is free. Cells off the map are blocked.
    #[inline]
    pub fn is_free(&self, x: u32, y: u32) -> bool {
        x < self.width
            && y < self.height
            && self.free[y as usize * self.width as usize + x as usize]
    }
}
