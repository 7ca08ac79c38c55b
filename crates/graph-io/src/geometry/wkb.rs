//! Well-known binary, in the dialects of ISO and of PostGIS.

use super::shape::Shape;
use crate::error::{Result, error};
use crate::{Position, limits};

/// A geometry, and the EPSG code that PostGIS puts in it.
pub(crate) fn parse(bytes: &[u8]) -> Result<(Shape, Option<u32>)> {
    let mut reader = Reader { rest: bytes, little_endian: true, dimensions: 2, code: None };
    let mut shape = Shape::default();
    reader.geometry(&mut shape, 1)?;
    Ok((shape, reader.code))
}

struct Reader<'a> {
    rest: &'a [u8],
    little_endian: bool,
    dimensions: u32,
    code: Option<u32>,
}

impl Reader<'_> {
    fn geometry(&mut self, shape: &mut Shape, depth: usize) -> Result<()> {
        const HAS_Z_AND_M: u32 = 0xc000_0000;
        const HAS_CODE: u32 = 0x2000_0000;
        limits::check_nesting(depth)?;
        self.little_endian = self.bytes()? == [1];
        let flagged = self.count()?;
        if flagged & HAS_CODE != 0 {
            self.code = Some(self.count()?);
        }
        // ISO adds 1000 for a height, 2000 for a measure and 3000 for both.
        let kind = flagged & !(HAS_Z_AND_M | HAS_CODE);
        self.dimensions = 2 + (flagged & HAS_Z_AND_M).count_ones() + (kind / 1000).count_ones();
        match kind % 1000 {
            1 => shape.points.extend(self.position()?),
            2 => shape.lines.push(self.line()?),
            3 => shape
                .add_polygon((0..self.count()?).map(|_| self.line()).collect::<Result<Vec<_>>>()?),
            4..=7 => (0..self.count()?).try_for_each(|_| self.geometry(shape, depth + 1))?,
            _ => {
                return Err(error!(
                    Unsupported,
                    "the geometry is a curve or surface of type {kind}: convert it to straight lines"
                ));
            }
        }
        Ok(())
    }

    fn line(&mut self) -> Result<Vec<Position>> {
        (0..self.count()?).filter_map(|_| self.position().transpose()).collect()
    }

    /// `None` for an empty point.
    fn position(&mut self) -> Result<Option<Position>> {
        let [x, y] = [self.bytes()?, self.bytes()?].map(f64::from_le_bytes);
        (2..self.dimensions).try_for_each(|_| self.bytes::<8>().map(drop))?;
        if x.is_nan() && y.is_nan() { Ok(None) } else { Position::checked(x, y).map(Some) }
    }

    fn count(&mut self) -> Result<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    /// The next number's bytes, the lowest first.
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let cut_short = || error!(Invalid, "the geometry is cut short or damaged");
        let (&(mut bytes), rest) = self.rest.split_first_chunk().ok_or_else(cut_short)?;
        self.rest = rest;
        if !self.little_endian {
            <[u8]>::reverse(&mut bytes);
        }
        Ok(bytes)
    }
}
