//! Shortest-path trees on demand: the latest are kept, and the next random start's is computed
//! beside one that is needed now.

use flp_graph::{Search, Space, Vertex};
use rayon::prelude::*;

use crate::Error;

/// Two pivots and the next start must fit. More are kept while they take little memory.
const FEWEST_KEPT: usize = 3;
const MOST_KEPT: usize = 64;
const SPARE_BYTES: usize = 8 << 20;

pub(crate) struct Trees<'a> {
    searches: [Box<dyn Search + 'a>; 2],
    vertex_count: usize,
    /// The most recently used is last.
    kept: Vec<Tree>,
    capacity: usize,
    expected: Option<Vertex>,
}

pub(crate) struct Tree {
    pub(crate) source: Vertex,
    pub(crate) distances: Vec<f64>,
    /// The largest distance.
    pub(crate) extent: f64,
}

impl<'a> Trees<'a> {
    pub(crate) fn new(space: &'a dyn Space) -> Self {
        let vertex_count = space.vertex_count();
        let capacity =
            (SPARE_BYTES / size_of::<f64>() / vertex_count).clamp(FEWEST_KEPT, MOST_KEPT);
        let searches = [space.search(), space.search()];
        Self { searches, vertex_count, kept: Vec::new(), capacity, expected: None }
    }

    /// Announces a source whose tree will be asked for later.
    pub(crate) fn expect(&mut self, source: Option<Vertex>) {
        self.expected = source;
    }

    pub(crate) fn get(&mut self, source: Vertex) -> Result<&Tree, Error> {
        let tree = match self.position(source) {
            Some(position) => self.kept.remove(position),
            None => self.compute(source)?,
        };
        self.kept.push(tree);
        Ok(&self.kept[self.kept.len() - 1])
    }

    /// The trees of two different sources.
    pub(crate) fn pair(&mut self, a: Vertex, b: Vertex) -> Result<[&Tree; 2], Error> {
        self.get(a)?;
        self.get(b)?;
        Ok([2, 1].map(|age| &self.kept[self.kept.len() - age]))
    }

    fn position(&self, source: Vertex) -> Option<usize> {
        self.kept.iter().position(|tree| tree.source == source)
    }

    fn compute(&mut self, source: Vertex) -> Result<Tree, Error> {
        let count = self.vertex_count;
        let ahead =
            self.expected.filter(|&later| later != source && self.position(later).is_none());
        let Some(ahead) = ahead else {
            let buffer = self.buffer(1);
            return Tree::new(&mut *self.searches[0], source, count, buffer);
        };
        let (first, second) = (self.buffer(1), self.buffer(2));
        let [now, later] = &mut self.searches;
        let (needed, ahead) = rayon::join(
            || Tree::new(&mut **now, source, count, first),
            || Tree::new(&mut **later, ahead, count, second),
        );
        let needed = needed?;
        self.kept.insert(0, ahead?);
        Ok(needed)
    }

    /// The oldest tree's memory, if `coming` more trees would not fit otherwise.
    fn buffer(&mut self, coming: usize) -> Vec<f64> {
        let oldest = self.kept.iter().position(|tree| Some(tree.source) != self.expected);
        match oldest {
            Some(oldest) if self.kept.len() + coming > self.capacity => {
                self.kept.remove(oldest).distances
            }
            _ => Vec::new(),
        }
    }
}

impl Tree {
    /// Fails unless the search reaches all `count` vertices.
    pub(crate) fn new(
        search: &mut dyn Search,
        source: Vertex,
        count: usize,
        mut distances: Vec<f64>,
    ) -> Result<Self, Error> {
        search.tree(source, &mut distances)?;
        if distances.len() != count {
            let (expected, found) = (count, distances.len());
            return Err(flp_graph::Error::WrongCount { what: "distances", expected, found }.into());
        }
        // Lengths order by their bits, and whatever is no length comes after them.
        let bits = |distance: &f64| (distance + 0.0).to_bits();
        let largest = distances.par_chunks(1 << 15).filter_map(|part| part.iter().map(bits).max());
        let extent = f64::from_bits(largest.max().unwrap_or(0));
        if (0.0..f64::INFINITY).contains(&extent) {
            return Ok(Self { source, distances, extent });
        }
        Err(match Vertex::all(count).find(|to| distances[to.index()] == f64::INFINITY) {
            Some(to) => Error::Disconnected { from: source, to },
            None => flp_graph::Error::BadLength { length: extent }.into(),
        })
    }
}
