use std::ops::Range;

use flp_graph::Map;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::error::{Result, error};
use crate::limits;

/// A floor of rooms of uneven size, with doors in their walls. All free cells are connected, and
/// about nine cells in ten are free.
pub fn rooms(width: u32, height: u32, seed: u64) -> Result<Map> {
    const SMALLEST: u32 = 5;
    let mut canvas = Canvas::new(width, height, seed)?;
    let mut pending = vec![[0..width, 0..height]];
    let mut doors = Vec::new();
    while let Some(area) = pending.pop() {
        let largest = canvas.rng.gen_range(2 * SMALLEST + 1..6 * SMALLEST);
        match canvas.split(&area, largest, SMALLEST, 1) {
            Some(Split { axis, strip, halves }) => {
                let along = &strip[1 - axis];
                for start in along.clone().step_by(24) {
                    let mut door = strip.clone();
                    let at = canvas.rng.gen_range(start..along.end.min(start + 24));
                    door[1 - axis] = at.saturating_sub(1).max(along.start)..along.end.min(at + 2);
                    doors.push(door);
                }
                pending.extend(halves);
            }
            None => canvas.open(&area),
        }
    }
    // A door is wider than any wall that ends at it, or lies at the end of its own wall, where
    // none does.
    doors.iter().for_each(|door| canvas.open(door));
    canvas.into_map()
}

/// A maze without loops, whose corridors are `corridor` cells wide and whose walls are one. All
/// free cells are connected.
pub fn maze(width: u32, height: u32, corridor: u32, seed: u64) -> Result<Map> {
    let mut canvas = Canvas::new(width, height, seed)?;
    if !(1..=width.max(height)).contains(&corridor) {
        return Err(error!(
            Invalid,
            "a corridor of {corridor} cells does not fit: use 1 to the map's side"
        ));
    }
    let pitch = corridor + 1;
    let (columns, rows) = (width.div_ceil(pitch), height.div_ceil(pitch));
    let between = |a: u32, b: u32| a.min(b) * pitch..a.max(b) * pitch + corridor;
    canvas.open(&[0..corridor, 0..corridor]);
    let mut path = vec![(0_u32, 0_u32)];
    while let Some(&(x, y)) = path.last() {
        let mut steps = [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)];
        steps.shuffle(&mut canvas.rng);
        let is_new =
            |&(x, y): &(u32, u32)| x < columns && y < rows && !canvas.is_open(x * pitch, y * pitch);
        if let Some((to_x, to_y)) = steps.into_iter().find(is_new) {
            canvas.open(&[between(x, to_x), between(y, to_y)]);
            path.push((to_x, to_y));
        } else {
            path.pop();
        }
    }
    canvas.into_map()
}

/// A town: blocks of buildings and some squares, between avenues, streets and lanes. All free
/// cells are connected, and a little under half of the cells are free.
pub fn streets(width: u32, height: u32, seed: u64) -> Result<Map> {
    const SMALLEST: u32 = 5;
    let mut canvas = Canvas::new(width, height, seed)?;
    let whole = [0..width, 0..height];
    let mut pending = vec![whole.clone()];
    while let Some(area) = pending.pop() {
        let side = area[0].len().max(area[1].len()) as u32;
        let breadth = (side.ilog2().saturating_sub(2)).clamp(2, 8);
        let largest = canvas.rng.gen_range(2 * SMALLEST + 3..5 * SMALLEST);
        match canvas.split(&area, largest, SMALLEST, breadth) {
            // Each street runs the whole way between two earlier ones, or one and the border.
            Some(Split { strip, halves, .. }) if canvas.touches_street(&strip) || area == whole => {
                canvas.open(&strip);
                pending.extend(halves);
            }
            Some(Split { axis, mut strip, halves }) => {
                // Parallel to the only street around: a lane along the border joins the two.
                canvas.open(&strip);
                strip[axis] = area[axis].clone();
                strip[1 - axis].end = strip[1 - axis].start + 1;
                canvas.open(&strip);
                pending.extend(halves);
            }
            None if area == whole || canvas.rng.gen_bool(0.12) => canvas.open(&area),
            None => {}
        }
    }
    canvas.into_map()
}

/// Columns and rows.
type Area = [Range<u32>; 2];

/// An area cut in two by a strip across `axis`.
struct Split {
    axis: usize,
    strip: Area,
    halves: [Area; 2],
}

/// A map that starts all blocked.
struct Canvas {
    width: u32,
    height: u32,
    free: Vec<bool>,
    rng: Xoshiro256PlusPlus,
}

impl Canvas {
    fn new(width: u32, height: u32, seed: u64) -> Result<Self> {
        let cells = u64::from(width) * u64::from(height);
        if cells == 0 {
            return Err(error!(Invalid, "a map of {width} × {height} cells is empty"));
        }
        limits::check_cells(width.into(), height.into())?;
        let rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        Ok(Self { width, height, free: vec![false; cells as usize], rng })
    }

    fn is_open(&self, x: u32, y: u32) -> bool {
        x < self.width && y < self.height && self.free[(y * self.width + x) as usize]
    }

    /// Whether either end of a strip meets an open cell.
    fn touches_street(&self, [columns, rows]: &Area) -> bool {
        let (x, y) = (columns.start, rows.start);
        let beside =
            [(x.wrapping_sub(1), y), (columns.end, y), (x, y.wrapping_sub(1)), (x, rows.end)];
        beside.into_iter().any(|(x, y)| self.is_open(x, y))
    }

    fn open(&mut self, [columns, rows]: &Area) {
        for y in rows.start..rows.end.min(self.height) {
            let row = &mut self.free[(y * self.width) as usize..][..self.width as usize];
            row[columns.start as usize..columns.end.min(self.width) as usize].fill(true);
        }
    }

    /// Cuts across the longer side, if that is above `largest`, leaving at least `smallest`.
    fn split(&mut self, area: &Area, largest: u32, smallest: u32, breadth: u32) -> Option<Split> {
        let axis = usize::from(area[1].len() > area[0].len());
        let Range { start, end } = area[axis];
        if end - start <= largest {
            return None;
        }
        let margin = smallest.max((end - start) / 4);
        let at = self.rng.gen_range(start + margin..=end - margin - breadth);
        let part = |range| {
            let mut part = area.clone();
            part[axis] = range;
            part
        };
        Some(Split {
            axis,
            strip: part(at..at + breadth),
            halves: [part(start..at), part(at + breadth..end)],
        })
    }

    fn into_map(self) -> Result<Map> {
        Ok(Map::new(self.width, self.height, self.free)?)
    }
}
