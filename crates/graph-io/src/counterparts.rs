use flp_graph::{Space, Vertex};

use crate::Input;
use crate::error::Result;

impl Input {
    /// For each vertex, the one that stands for it in another reading of the same file: the vertex
    /// of the same name, or else that of the nearest vertex that has one.
    ///
    /// This carries an embedding over from the graph that
    /// [`first_release`](crate::ReadOptions::first_release) builds.
    pub fn counterparts(&self, earlier: &Input) -> Vec<Vertex> {
        let namesake = |vertex| earlier.vertex(&self.name(vertex)?).ok();
        let found: Vec<_> = Vertex::all(self.vertex_count()).map(namesake).collect();
        let named = Vertex::all(found.len()).filter(|vertex| found[vertex.index()].is_some());
        let sources: Vec<_> = named.map(|vertex| (vertex, 0.0)).collect();
        let nearest = || -> Result<_> { Ok(self.search().nearest(&sources)?.owners) };
        let owners =
            if sources.len() < found.len() { nearest().unwrap_or_default() } else { Vec::new() };
        let borrowed = |index: usize| found[sources.get(*owners.get(index)? as usize)?.0.index()];
        let counterpart = |index: usize| found[index].or_else(|| borrowed(index));
        (0..found.len()).map(|index| counterpart(index).unwrap_or(Vertex::new(0))).collect()
    }
}
