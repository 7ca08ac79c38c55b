use std::sync::{Mutex, MutexGuard, PoisonError};

use flp_graph::{Nearest, Reach, Search, Space, Vertex};

use crate::Error;

/// Lends searches to rayon's tasks, so that their buffers of n entries are made once per thread.
pub(crate) struct Searches<'a> {
    space: &'a dyn Space,
    idle: Mutex<Vec<Worker<'a>>>,
}

struct Worker<'a> {
    search: Box<dyn Search + 'a>,
    found: Vec<(Vertex, f64)>,
}

impl<'a> Searches<'a> {
    pub(crate) fn new(space: &'a dyn Space) -> Self {
        Self { space, idle: Mutex::default() }
    }

    /// Calls `read` on the vertices within `reach` of `source`.
    pub(crate) fn within<T>(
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

    pub(crate) fn tree(&self, source: Vertex, distances: &mut Vec<f64>) -> Result<(), Error> {
        self.borrow(|worker| Ok(worker.search.tree(source, distances)?))
    }

    pub(crate) fn nearest(
        &self,
        sources: impl IntoIterator<Item = Vertex>,
    ) -> Result<Nearest, Error> {
        let sources: Vec<_> = sources.into_iter().map(|source| (source, 0.0)).collect();
        self.borrow(|worker| Ok(worker.search.nearest(&sources)?))
    }

    fn borrow<T>(&self, work: impl FnOnce(&mut Worker<'a>) -> T) -> T {
        let idle = self.idle().pop();
        let mut worker =
            idle.unwrap_or_else(|| Worker { search: self.space.search(), found: Vec::new() });
        let result = work(&mut worker);
        self.idle().push(worker);
        result
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Worker<'a>>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
