use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

use crate::error::check_count;
use crate::{Error, Nearest, Reach, Region, Search, Space, Vertex};

/// Lends searches to rayon's tasks, so that their buffers of n entries are made once per thread.
pub struct Searches<'a> {
    space: &'a dyn Space,
    reverse: bool,
    idle: Mutex<Vec<Worker<'a>>>,
}

struct Worker<'a> {
    search: Box<dyn Search + 'a>,
    found: Vec<(Vertex, f64)>,
}

impl<'a> Searches<'a> {
    /// Searches that measure from their source.
    pub fn new(space: &'a dyn Space) -> Self {
        Self { space, reverse: false, idle: Mutex::default() }
    }

    /// Searches that measure to their source.
    pub fn reverse(space: &'a dyn Space) -> Self {
        Self { reverse: true, ..Self::new(space) }
    }

    /// Calls `read` on what [`Search::within`] finds.
    pub fn within<T>(
        &self,
        source: Vertex,
        reach: Reach<'_>,
        read: impl FnOnce(&[(Vertex, f64)]) -> T,
    ) -> Result<T, Error> {
        self.borrow(|worker| {
            worker.search.within(source, reach, &mut worker.found)?;
            Ok(read(&worker.found))
        })
    }

    /// [`Search::region`].
    pub fn region(&self, source: Vertex, reach: Reach<'_>) -> Result<Option<Region>, Error> {
        self.borrow(|worker| worker.search.region(source, reach))
    }

    /// [`Search::tree`].
    pub fn tree(&self, source: Vertex, distances: &mut Vec<f64>) -> Result<(), Error> {
        self.borrow(|worker| worker.search.tree(source, distances))
    }

    /// The trees of `sources`, side by side.
    pub fn trees(&self, sources: &[Vertex], trees: &mut [Vec<f64>]) -> Result<(), Error> {
        sources.par_iter().zip(trees).try_for_each(|(&source, tree)| self.tree(source, tree))
    }

    /// [`Search::nearest`], without handicaps.
    pub fn nearest(&self, sources: &[Vertex]) -> Result<Nearest, Error> {
        self.borrow(|worker| worker.search.nearest(&without_handicaps(sources)))
    }

    /// [`Search::nearest_roughly`], without handicaps.
    pub fn nearest_roughly(&self, sources: &[Vertex]) -> Result<Nearest, Error> {
        self.borrow(|worker| worker.search.nearest_roughly(&without_handicaps(sources)))
    }

    fn borrow<T>(&self, work: impl FnOnce(&mut Worker<'a>) -> T) -> T {
        let idle = self.idle().pop();
        let mut worker = idle.unwrap_or_else(|| Worker {
            search: if self.reverse { self.space.reverse_search() } else { self.space.search() },
            found: Vec::new(),
        });
        let result = work(&mut worker);
        self.idle().push(worker);
        result
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Worker<'a>>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn without_handicaps(sources: &[Vertex]) -> Vec<(Vertex, f64)> {
    sources.iter().map(|&source| (source, 0.0)).collect()
}

/// Fills `lines` with the distance from each source to each target, source by source. It searches
/// from the targets if they are far fewer. Returns false if `stop` came first.
pub fn fill_distances(
    space: &dyn Space,
    sources: &[Vertex],
    targets: &[Vertex],
    lines: &mut [f64],
    stop: &(dyn Fn() -> bool + Sync),
) -> Result<bool, Error> {
    /// So many targets fill a cache line.
    const BAND: usize = 8;
    check_count("distances", sources.len() * targets.len(), lines.len())?;
    sources
        .iter()
        .chain(targets)
        .max()
        .map(|last| last.index_in(space.vertex_count()))
        .transpose()?;
    let width = targets.len().max(1);
    if sources.len() <= 2 * targets.len() || space.is_bipartite() {
        let searches = Searches::new(space);
        let lines = lines.par_chunks_mut(width).zip(sources).filter(|_| !stop());
        lines.try_for_each_init(Vec::new, |tree, (line, &source)| {
            searches.tree(source, tree)?;
            line.iter_mut().zip(targets).for_each(|(cell, to)| *cell = tree[to.index()]);
            Ok::<(), Error>(())
        })?;
    } else {
        let (searches, mut trees) = (Searches::reverse(space), vec![Vec::new(); BAND]);
        for (first, band) in (0..).step_by(BAND).zip(targets.chunks(BAND)).take_while(|_| !stop()) {
            searches.trees(band, &mut trees)?;
            for (line, from) in lines.chunks_mut(width).zip(sources) {
                let cells = line[first..][..band.len()].iter_mut().zip(&trees);
                cells.for_each(|(cell, tree)| *cell = tree[from.index()]);
            }
        }
    }
    Ok(!stop())
}
