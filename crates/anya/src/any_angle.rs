use std::f64::consts::SQRT_2;

use flp_graph::{Grid, GridRule, MAX_LENGTH, Nearest, Reach, Search, Space, Vertex};

use crate::goal::{Contested, Everywhere, Goal, SLACK};
use crate::labels::{BLOCK, Labels};
use crate::lattice::Lattice;
use crate::sweep::Sweep;
use crate::{Error, Point};

/// Tells the fingerprint from the grid's. Saved embeddings depend on it.
const FINGERPRINT_MASK: u64 = u64::from_be_bytes(*b"anyangle");

/// In cells. In one search from many sources, larger handicaps would cost precision and order.
const MAX_SHARED_HANDICAP: f64 = 1e4;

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

    fn is_metric(&self) -> bool {
        true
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

    /// Replaces `values` with one for each vertex, from `labels`, which has one for each point.
    fn gather<T: Copy, U>(&self, labels: &[T], values: &mut Vec<U>, value: impl Fn(T) -> U) {
        let labels = self.space.vertices.iter().zip(labels).filter(|&(&vertex, _)| vertex < BESIDE);
        values.clear();
        values.reserve(self.space.positions.len());
        values.extend(labels.map(|(_, &label)| value(label)));
    }

    fn gather_distances(&self, distances: &mut Vec<f64>) {
        let cell_size = self.space.lattice.cell_size;
        self.gather(&self.sweep.labels.distances, distances, |cells| cells * cell_size);
    }
}

impl Search for AnyaDijkstra<'_> {
    fn tree(&mut self, source: Vertex, distances: &mut Vec<f64>) -> Result<(), flp_graph::Error> {
        self.run(source, &Everywhere)?;
        self.gather_distances(distances);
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

    fn nearest(&mut self, sources: &[(Vertex, f64)]) -> Result<Nearest, flp_graph::Error> {
        let AnyAngle { lattice, positions, .. } = self.space;
        let starts = sources.iter().map(|&(source, handicap)| {
            let cells = handicap / lattice.cell_size;
            let fits = (0.0..=MAX_LENGTH).contains(&handicap) && cells <= MAX_SHARED_HANDICAP;
            Some((*positions.get(source.index()).filter(|_| fits)?, cells + 0.0))
        });
        let Some(starts) = starts.collect::<Option<Vec<_>>>().filter(|all| all.len() > 1) else {
            // This also names what is wrong with bad sources.
            return OneByOne(self).nearest(sources);
        };
        self.sweep.run_from_all(lattice, &starts, &Contested(lattice));

        let Sweep { labels, roots, .. } = &self.sweep;
        let mut source_of: Vec<u32> = Vec::with_capacity(roots.len());
        for root in roots {
            source_of.push(source_of.get(root.parent as usize).copied().unwrap_or(root.parent));
        }
        let mut nearest = Nearest::default();
        self.gather_distances(&mut nearest.distances);
        self.gather(&labels.owners, &mut nearest.owners, |root| root);
        for (owner, distance) in nearest.owners.iter_mut().zip(&nearest.distances) {
            *owner = if distance.is_finite() { source_of[*owner as usize] } else { 0 };
        }
        Ok(nearest)
    }
}

/// The same search with the trait's own `nearest`, which takes one source after another.
struct OneByOne<'a>(&'a mut dyn Search);

impl Search for OneByOne<'_> {
    fn tree(&mut self, source: Vertex, distances: &mut Vec<f64>) -> Result<(), flp_graph::Error> {
        self.0.tree(source, distances)
    }

    fn within(
        &mut self,
        source: Vertex,
        reach: Reach<'_>,
        found: &mut Vec<(Vertex, f64)>,
    ) -> Result<(), flp_graph::Error> {
        self.0.within(source, reach, found)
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
    fn limit(&self, index: usize, _labels: &Labels) -> f64 {
        let vertex = self.vertices[index];
        if vertex == NONE {
            return f64::INFINITY;
        }
        // A vertex beside the point may be a cell's diagonal away.
        let slack = SLACK + SQRT_2 * f64::from(vertex / BESIDE);
        self.reach.limit(Vertex::new(vertex % BESIDE)) * self.cells_per_unit + slack
    }
}
