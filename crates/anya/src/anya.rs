use std::iter::successors;

use flp_graph::Map;

use crate::goal::{Everywhere, Target};
use crate::lattice::Lattice;
use crate::sweep::Sweep;
use crate::{Error, Path, Point};

/// Finds shortest any-angle paths on one map. It keeps its buffers, about 14 bytes per free cell:
/// make one per thread and reuse it.
#[derive(Clone, Debug)]
pub struct Anya {
    lattice: Lattice,
    sweep: Sweep,
}

impl Anya {
    /// A searcher with its own packed copy of `map`. Takes time in proportion to the map's area.
    pub fn new(map: &Map) -> Self {
        let lattice = Lattice::new(map);
        Self { sweep: Sweep::new(&lattice), lattice }
    }

    /// A shortest path from `start` to `end`, or `None` if there is no path.
    ///
    /// Fails if either is off the map or on a blocked cell.
    pub fn path(
        &mut self,
        start: impl Into<Point>,
        end: impl Into<Point>,
    ) -> Result<Option<Path>, Error> {
        let (start, end) = (start.into(), end.into());
        self.lattice.endpoint(start)?;
        let index = self.lattice.endpoint(end)?;
        self.sweep.run(&self.lattice, start, &Target { x: end.x as i32, y: end.y as i32, index });
        Tree { anya: self }.path(end)
    }

    /// The shortest paths from `root` to every point, by one Anya-Dijkstra search.
    ///
    /// Fails if `root` is off the map or on a blocked cell.
    pub fn tree(&mut self, root: impl Into<Point>) -> Result<Tree<'_>, Error> {
        let root = root.into();
        self.lattice.endpoint(root)?;
        self.sweep.run(&self.lattice, root, &Everywhere);
        Ok(Tree { anya: self })
    }
}

/// The shortest paths from one root. Its queries fail for a point that is off the map or on a
/// blocked cell, and give `None` for one that no path leads to.
#[derive(Clone, Copy, Debug)]
pub struct Tree<'a> {
    anya: &'a Anya,
}

impl Tree<'_> {
    /// The length of a shortest path from the root to `end`. Takes constant time.
    pub fn distance(&self, end: impl Into<Point>) -> Result<Option<f64>, Error> {
        let Anya { lattice, sweep } = self.anya;
        let cells = sweep.labels.distances[lattice.endpoint(end.into())?];
        Ok(cells.is_finite().then_some(cells * lattice.cell_size))
    }

    /// A shortest path from the root to `end`.
    pub fn path(&self, end: impl Into<Point>) -> Result<Option<Path>, Error> {
        let (Anya { lattice, sweep }, end) = (self.anya, end.into());
        let Some(length) = self.distance(end)? else {
            return Ok(None);
        };
        let last = sweep.labels.owners[lattice.endpoint(end)?];
        let root = |number: u32| sweep.roots[number as usize];
        let turns = successors(Some(last), |&number| (number != 0).then(|| root(number).parent));
        let turns = turns.map(root).map(|root| Point { x: root.x as u32, y: root.y as u32 });
        Ok(Some(Path::new(length, [end].into_iter().chain(turns))))
    }
}
