use std::fmt;

/// A shortest path.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    length: f64,
    points: Vec<Point>,
}

impl Path {
    /// The path through `backwards`, which lists its points from the end to the start.
    pub(crate) fn new(length: f64, backwards: impl Iterator<Item = Point>) -> Self {
        let mut points: Vec<Point> = Vec::new();
        for point in backwards {
            if matches!(points[..], [.., a, b] if in_line(a, b, point)) {
                points.pop();
            }
            points.push(point);
        }
        points.dedup();
        points.reverse();
        Self { length, points }
    }

    /// The sum of the lengths of its straight segments.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// The start, each turn, and the end. A path from a point to itself has one point.
    pub fn points(&self) -> &[Point] {
        &self.points
    }
}

fn in_line(a: Point, b: Point, c: Point) -> bool {
    let step = |from: u32, to: u32| i64::from(to) - i64::from(from);
    step(a.x, b.x) * step(b.y, c.y) == step(a.y, b.y) * step(b.x, c.x)
}

/// The top-left corner of a cell. Searches also take it as a pair `(x, y)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    /// The column, from 0 at the left.
    pub x: u32,
    /// The row, from 0 at the top.
    pub y: u32,
}

impl From<(u32, u32)> for Point {
    fn from((x, y): (u32, u32)) -> Self {
        Self { x, y }
    }
}

impl fmt::Display for Point {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{},{}", self.x, self.y)
    }
}
