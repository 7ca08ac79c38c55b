use flp_graph::{Grid, GridRule, Reach, Search, Space, Vertex};

use crate::goal::{Everywhere, Goal};
use crate::labels::BLOCK;
use crate::lattice::Lattice;
use crate::sweep::Sweep;
use crate::{Error, Point};

/// Tells the fingerprint from the grid's. Saved embeddings depend on it.
const FINGERPRINT_MASK: u64 = u64::from_be_bytes(*b"anyangle");

/// The vertices of a grid, with the length of the shortest any-angle path as their distance.
///
/// ```
/// use flp_anya::{AnyAngle, Map};
/// use flp_graph::{Grid, GridRule, Space, Vertex};
///
/// let grid = Grid::new(&Map::from_rows(&["...", "..."])?, GridRule::Corners);
/// let mut distances = Vec::new();
/// AnyAngle::new(&grid)?.search().tree(Vertex::new(0), &mut distances)?;
/// assert_eq!(distances[5], 5f64.sqrt());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct AnyAngle {
    lattice: Lattice,
    /// By vertex.
    positions: Vec<Point>,
    /// By index of a point: its vertex, or `BESIDE` plus a vertex of the same cell, or `NONE`.
    vertices: Vec<u32>,
    fingerprint: u64,
}

const BESIDE: u32 = 1 << 31;
const NONE: u32 = u32::MAX;

impl AnyAngle {
    /// The space with the vertices of `grid`, numbered alike. Paths may use its whole map.
    ///
    /// Fails unless the grid was made with [`GridRule::Corners`].
    pub fn new(grid: &Grid) -> Result<Self, Error> {
        if grid.rule() != GridRule::Corners {
            return Err(Error::WrongRule { rule: grid.rule() });
        }
        let lattice = Lattice::new(grid.map());
        let mut positions = Vec::with_capacity(grid.vertex_count());
        let all = Vertex::all(grid.vertex_count());
        positions.extend(all.filter_map(|vertex| grid.position(vertex)).map(Point::from));
        let mut vertices = vec![NONE; lattice.point_count()];
        for (vertex, point) in (0..).zip(&positions) {
            let [own, below] = [0, 1].map(|dy| lattice.index(point.x as i32, point.y as i32 + dy));
            vertices[own] = vertex;
            // Those that are vertices themselves come later, and overwrite this.
            for corner in [own + 1, below, below + 1] {
                if !lattice.around[corner].is_pinch() {
                    vertices[corner] = BESIDE | vertex;
                }
            }
        }
        Ok(Self {
            lattice,
            positions,
            vertices,
            fingerprint: grid.fingerprint() ^ FINGERPRINT_MASK,
        })
    }
}

impl Space for AnyAngle {
    fn vertex_count(&self) -> usize {
        self.positions.len()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(AnyaDijkstra { space: self, sweep: Sweep::new(&self.lattice) })
    }

    fn fingerprint(&self) -> u64 {
        self.fingerprint
    }
}

struct AnyaDijkstra<'a> {
    space: &'a AnyAngle,
    sweep: Sweep,
}

impl AnyaDijkstra<'_> {
    fn run(&mut self, source: Vertex, goal: &impl Goal) -> Result<(), flp_graph::Error> {
        let AnyAngle { lattice, positions, .. } = self.space;
        self.sweep.run(lattice, positions[source.index_in(positions.len())?], goal);
        Ok(())
    }
}

impl Search for AnyaDijkstra<'_> {
    fn tree(&mut self, source: Vertex, distances: &mut Vec<f64>) -> Result<(), flp_graph::Error> {
        self.run(source, &Everywhere)?;
        let AnyAngle { lattice, vertices, positions, .. } = self.space;
        let labels = vertices.iter().zip(&self.sweep.labels.distances);
        let labels = labels.filter(|&(&vertex, _)| vertex < BESIDE);
        distances.clear();
        distances.reserve(positions.len());
        distances.extend(labels.map(|(_, cells)| cells * lattice.cell_size));
        Ok(())
    }

    fn within(
        &mut self,
        source: Vertex,
        reach: Reach<'_>,
        found: &mut Vec<(Vertex, f64)>,
    ) -> Result<(), flp_graph::Error> {
        let AnyAngle { lattice, vertices, positions, .. } = self.space;
        reach.check(positions.len())?;
        self.run(source, &Within { vertices, reach, cells_per_unit: lattice.cell_size.recip() })?;
        found.clear();
        for (start, block) in self.sweep.labels.touched_blocks() {
            // Every point is written and only the admitted ones are kept, which needs no branch.
            let mut kept = found.len();
            found.extend([(source, 0.0); BLOCK]);
            for (&number, cells) in vertices[start..].iter().zip(block) {
                let (vertex, distance) = (Vertex::new(number % BESIDE), cells * lattice.cell_size);
                found[kept] = (vertex, distance);
                let admitted = (distance <= reach.limit(vertex)) & (distance < f64::INFINITY);
                kept += usize::from(admitted & (number < BESIDE));
            }
            found.truncate(kept);
        }
        Ok(())
    }
}

/// The distances to the vertices that a [`Reach`] admits.
struct Within<'a> {
    vertices: &'a [u32],
    reach: Reach<'a>,
    cells_per_unit: f64,
}

impl Goal for Within<'_> {
    const LIMITED: bool = true;

    #[inline]
    fn limit(&self, index: usize) -> f64 {
        let vertex = self.vertices[index];
        if vertex == NONE {
            return f64::INFINITY;
        }
        // Room for rounding, and for the way across a cell to the vertex beside a point.
        let slack = 0.25 + 1.25 * f64::from(vertex / BESIDE);
        self.reach.limit(Vertex::new(vertex % BESIDE)) * self.cells_per_unit + slack
    }
}
