use std::borrow::Cow;
use std::cell::OnceCell;

use flp_graph::{Grid, PointSet, Space, Vertex};

use crate::error::Result;
use crate::input::Body;
use crate::position::point_set;
use crate::{Input, Position};

/// However small a town, its customers may live this many metres outside it.
const LEAST_LIMIT_ON_EARTH: f64 = 5000.0;

/// Finds the vertex nearest to a position.
pub(super) struct Snapper<'a> {
    input: &'a Input,
    /// The vertices that are searched, and where they are.
    vertices: Vec<Vertex>,
    points: Cow<'a, PointSet>,
    limit: f64,
    /// The dropped vertices, once they are needed.
    islands: OnceCell<Option<PointSet>>,
}

impl<'a> Snapper<'a> {
    pub(super) fn new(input: &'a Input, in_degrees: bool) -> Result<Self> {
        let searched = |&vertex: &Vertex| match input.grid() {
            Some(grid) => is_on_shore(grid, vertex),
            None => input.position(vertex).is_some(),
        };
        let vertices: Vec<_> = Vertex::all(input.vertex_count()).filter(searched).collect();
        let points = match input.points() {
            Some(points) if points.is_geographic() == in_degrees => Cow::Borrowed(points),
            _ => {
                let positions = vertices.iter().filter_map(|&vertex| input.position(vertex));
                Cow::Owned(point_set(positions, in_degrees)?)
            }
        };
        let limit = match input.options.max_snap {
            Some(limit) => limit,
            None if in_degrees => (span(&points)? / 4.0).max(LEAST_LIMIT_ON_EARTH),
            None => span(&points)? / 2.0,
        };
        Ok(Self { input, vertices, points, limit, islands: OnceCell::new() })
    }

    /// The largest snap distance that is not absurd.
    pub(super) fn limit(&self) -> f64 {
        self.limit
    }

    pub(super) fn in_degrees(&self) -> bool {
        self.points.is_geographic()
    }

    /// The nearest vertex and its distance; `None` for an impossible position.
    pub(super) fn nearest(&self, at: Position, z: Option<f64>) -> Option<(Vertex, f64)> {
        self.in_own_cell(at).or_else(|| {
            let coordinates = [at.x, at.y, z.unwrap_or(0.0)];
            let dims = if z.is_some() { 3 } else { 2 };
            let (found, distance) = self.points.closest(&coordinates[..dims]).ok()??;
            Some((self.vertices[found.index()], distance))
        })
    }

    /// The distance to the nearest vertex that was dropped, unless that cannot be the nearest.
    pub(super) fn to_island(&self, at: Position) -> Option<f64> {
        if self.input.dropped == 0 || self.in_own_cell(at).is_some() {
            return None;
        }
        let islands = self.islands.get_or_init(|| match &self.input.body {
            Body::Network { islands, .. } => {
                point_set(islands.iter().copied(), self.in_degrees()).ok()
            }
            Body::Map { grid, .. } => {
                let map = grid.map();
                let cells = (0..map.height()).flat_map(|y| (0..map.width()).map(move |x| (x, y)));
                let dropped = cells.filter(|&(x, y)| {
                    grid.rule().has_vertex(map, x, y) && grid.vertex(x, y).is_none()
                });
                point_set(dropped.filter_map(|cell| self.input.cell_position(cell)), false).ok()
            }
            _ => None,
        });
        Some(islands.as_ref()?.closest(&[at.x, at.y]).ok()??.1)
    }

    /// On a map, the nearest point of the lattice, if it is a vertex.
    fn in_own_cell(&self, at: Position) -> Option<(Vertex, f64)> {
        let Body::Map { grid, frame } = &self.input.body else { return None };
        let inset = frame.map_or(0.0, |_| self.input.vertex_inset());
        let cells = frame.map_or(at, |frame| frame.to_cells(grid.map(), at));
        let [x, y] = [cells.x, cells.y].map(|along| u32::try_from((along - inset).round() as i64));
        let vertex = grid.vertex(x.ok()?, y.ok()?)?;
        let centre = self.input.position(vertex)?;
        Some((vertex, (centre.x - at.x).hypot(centre.y - at.y)))
    }

    /// A distance with its unit, if that is known.
    pub(super) fn show(&self, distance: f64) -> String {
        let metres = self.in_degrees() || self.input.metres_per_unit() == Some(1.0);
        let (value, unit) = match metres {
            true if distance >= 10_000.0 => (distance / 1000.0, " km"),
            true => (distance, " m"),
            false => (distance, ""),
        };
        let decimals =
            if value > 0.0 { (2.0 - value.log10().floor()).clamp(0.0, 9.0) } else { 0.0 };
        format!("{value:.*}{unit}", decimals as usize)
    }
}

/// Only a vertex beside a blocked cell can be the nearest to a place that is not on the grid.
fn is_on_shore(grid: &Grid, vertex: Vertex) -> bool {
    let around = |at: u32| [at.wrapping_sub(1), at, at + 1];
    grid.position(vertex).is_some_and(|(x, y)| {
        around(y).iter().any(|&y| around(x).iter().any(|&x| !grid.map().is_free(x, y)))
    })
}

/// About the greatest distance between two points: from the farthest from one, to its farthest.
fn span(points: &PointSet) -> Result<f64> {
    let (mut search, mut distances) = (points.search(), Vec::new());
    let mut farthest = (Vertex::new(0), 0.0);
    for _ in 0..2 {
        search.tree(farthest.0, &mut distances)?;
        let all = Vertex::all(distances.len()).zip(distances.iter().copied());
        farthest = all.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or(farthest);
    }
    Ok(farthest.1)
}
