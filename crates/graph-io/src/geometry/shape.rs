use crate::Position;

/// What a feature's geometry holds, without its heights.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shape {
    pub(crate) points: Vec<Position>,
    pub(crate) lines: Vec<Vec<Position>>,
    pub(crate) rings: Vec<Ring>,
}

/// One boundary of a polygon, which may run either way round.
#[derive(Clone, Debug)]
pub(crate) struct Ring {
    pub(crate) corners: Vec<Position>,
    pub(crate) is_hole: bool,
}

impl Shape {
    /// Adds a polygon's outline and then its holes.
    pub(crate) fn add_polygon(&mut self, rings: impl IntoIterator<Item = Vec<Position>>) {
        let rings = rings.into_iter().enumerate();
        self.rings.extend(rings.map(|(index, corners)| Ring { corners, is_hole: index > 0 }));
    }

    pub(crate) fn positions(&self) -> impl Iterator<Item = Position> {
        let corners = self.rings.iter().flat_map(|ring| &ring.corners);
        self.points.iter().chain(self.lines.iter().flatten()).chain(corners).copied()
    }

    /// The centre of the polygons' area. In degrees, they may lie across the antimeridian.
    pub(crate) fn centroid(&self, degrees: bool) -> Option<Position> {
        let corners = || self.rings.iter().flat_map(|ring| &ring.corners);
        // Working from a corner keeps the products small.
        let origin = *corners().next()?;
        let offset = |at: &Position| {
            let east = at.x - origin.x;
            (if degrees { wrapped(east) } else { east }, at.y - origin.y)
        };
        let mut total = [0.0; 3];
        for Ring { corners, is_hole } in &self.rings {
            let mut sums = [0.0; 3];
            for (a, b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let ((ax, ay), (bx, by)) = (offset(a), offset(b));
                let cross = ax * by - bx * ay;
                sums = [
                    sums[0] + (ax + bx) * cross,
                    sums[1] + (ay + by) * cross,
                    sums[2] + 3.0 * cross,
                ];
            }
            let sign = if *is_hole { -sums[2].signum() } else { sums[2].signum() };
            total = [0, 1, 2].map(|index| total[index] + sign * sums[index]);
        }
        let (east, north) = (total[0] / total[2], total[1] / total[2]);
        let reach = corners().map(offset).fold(0.0, |most, (x, y)| x.hypot(y).max(most));
        // A polygon with no area to speak of has no centre but its corners.
        if east.hypot(north).is_nan() || east.hypot(north) > reach {
            return Some(origin);
        }
        let x = origin.x + east;
        Some(Position::new(if degrees { wrapped(x) } else { x }, origin.y + north))
    }
}

/// The same longitude, from -180 to 180.
pub(crate) fn wrapped(longitude: f64) -> f64 {
    if longitude.abs() <= 180.0 { longitude } else { (longitude + 180.0).rem_euclid(360.0) - 180.0 }
}
