//! A meeting takes so few trees that growing the winner's again, to score it, would add a tenth.

use std::sync::{Mutex, MutexGuard, PoisonError};

use flp_graph::{Error, Nearest, Reach, Search, Space, Vertex};

use crate::Instance;

/// A symmetric space that remembers the tree whose root would be the cheapest single site.
pub(crate) struct BestTree<'a> {
    space: &'a dyn Space,
    clients: Vec<(Vertex, f64)>,
    best: Mutex<Option<Tree>>,
}

struct Tree {
    root: Vertex,
    cost: f64,
    distances: Vec<f64>,
}

impl<'a> BestTree<'a> {
    pub(crate) fn new(space: &'a dyn Space, instance: &Instance<'_>) -> Self {
        let clients = instance.clients().map(|client| (client, instance.weights()[client.index()]));
        Self { space, clients: clients.collect(), best: Mutex::default() }
    }

    fn best(&self) -> MutexGuard<'_, Option<Tree>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Space for BestTree<'_> {
    fn vertex_count(&self) -> usize {
        self.space.vertex_count()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(Remembering { memory: self, search: self.space.search() })
    }

    fn fingerprint(&self) -> u64 {
        self.space.fingerprint()
    }

    fn is_bipartite(&self) -> bool {
        self.space.is_bipartite()
    }

    fn is_metric(&self) -> bool {
        self.space.is_metric()
    }
}

struct Remembering<'a> {
    memory: &'a BestTree<'a>,
    search: Box<dyn Search + 'a>,
}

impl Search for Remembering<'_> {
    fn tree(&mut self, root: Vertex, distances: &mut Vec<f64>) -> Result<(), Error> {
        if let Some(best) = self.memory.best().as_ref().filter(|best| best.root == root) {
            distances.clone_from(&best.distances);
            return Ok(());
        }
        self.search.tree(root, distances)?;
        let paid = |&(client, weight): &(Vertex, f64)| {
            flp_model::cost_of(weight, distances[client.index()])
        };
        let cost = self.memory.clients.iter().map(paid).sum();
        let mut best = self.memory.best();
        if best.as_ref().is_none_or(|best| cost < best.cost) {
            let mut kept = best.take().map(|old| old.distances).unwrap_or_default();
            kept.clone_from(distances);
            *best = Some(Tree { root, cost, distances: kept });
        }
        Ok(())
    }

    fn within(
        &mut self,
        source: Vertex,
        reach: Reach<'_>,
        found: &mut Vec<(Vertex, f64)>,
    ) -> Result<(), Error> {
        self.search.within(source, reach, found)
    }

    fn nearest(&mut self, sources: &[(Vertex, f64)]) -> Result<Nearest, Error> {
        self.search.nearest(sources)
    }
}
