//! The three kinds of search, written once for graphs and grids.

use crate::error::check_length;
use crate::flood::{Flood, Source, Visitor};
use crate::halves;
use crate::region::OUTSIDE;
use crate::space::no_sources;
use crate::{Error, Nearest, Reach, Region, Search, Vertex};

pub(crate) struct Dijkstra<'a, F: Flood> {
    space: &'a F,
    vertex_count: usize,
    queue: F::Queue,
    /// All infinite between searches. Allocated by the first one that needs it.
    scratch: Vec<f64>,
    touched: Vec<u32>,
    /// A bit per vertex, all clear between searches.
    marks: Vec<u64>,
    /// All `OUTSIDE` between searches. Allocated by the first region.
    positions: Vec<u32>,
}

/// Up to this many vertices, what a search has touched stays in the cache in any order.
const CACHED_VERTICES: usize = 8192;

impl<'a, F: Flood> Dijkstra<'a, F> {
    pub(crate) fn new(space: &'a F, vertex_count: usize) -> Self {
        let queue = F::Queue::default();
        Self {
            space,
            vertex_count,
            queue,
            scratch: Vec::new(),
            touched: Vec::new(),
            marks: Vec::new(),
            positions: Vec::new(),
        }
    }

    /// Sorts the vertices of a large search, so that whoever reads them goes through memory in order.
    fn order_touched(&mut self) {
        let words = self.vertex_count.div_ceil(64);
        if self.touched.len() < CACHED_VERTICES.max(words / 4) {
            return;
        }
        self.marks.resize(words, 0);
        for vertex in self.touched.drain(..) {
            self.marks[vertex as usize / 64] |= 1 << (vertex % 64);
        }
        for (first, word) in (0_usize..).step_by(64).zip(&mut self.marks) {
            while *word != 0 {
                self.touched.push(first as u32 + word.trailing_zeros());
                *word &= *word - 1;
            }
        }
    }

    fn source(&self, vertex: Vertex, distance: f64, label: u32) -> Result<Source, Error> {
        let vertex = vertex.index_in(self.vertex_count)?;
        Ok(Source { vertex, distance: check_length(distance)?, label })
    }
}

impl<F: Flood> Search for Dijkstra<'_, F> {
    fn tree(&mut self, source: Vertex, distances: &mut Vec<f64>) -> Result<(), Error> {
        let sources = [self.source(source, 0.0, 0)?];
        distances.clear();
        distances.resize(self.vertex_count, f64::INFINITY);
        self.space.flood(&mut self.queue, &sources, distances, &mut Everywhere);
        Ok(())
    }

    fn within(
        &mut self,
        source: Vertex,
        reach: Reach<'_>,
        found: &mut Vec<(Vertex, f64)>,
    ) -> Result<(), Error> {
        let sources = [self.source(source, 0.0, 0)?];
        reach.check(self.vertex_count)?;
        self.scratch.resize(self.vertex_count, f64::INFINITY);
        let mut visitor = Pruned { reach, touched: &mut self.touched };
        self.space.flood(&mut self.queue, &sources, &mut self.scratch, &mut visitor);

        self.order_touched();
        found.clear();
        found.reserve(self.touched.len());
        for vertex in self.touched.drain(..).map(Vertex) {
            let distance = std::mem::replace(&mut self.scratch[vertex.index()], f64::INFINITY);
            if distance <= reach.limit(vertex) {
                found.push((vertex, distance));
            }
        }
        Ok(())
    }

    fn region(&mut self, source: Vertex, reach: Reach<'_>) -> Result<Option<Region>, Error> {
        let Some(arcs) = self.space.arcs() else { return Ok(None) };
        let sources = [self.source(source, 0.0, 0)?];
        reach.check(self.vertex_count)?;
        self.scratch.resize(self.vertex_count, f64::INFINITY);
        self.positions.resize(self.vertex_count, OUTSIDE);
        let mut visitor = InOrder { reach, log: Vec::new() };
        self.space.flood(&mut self.queue, &sources, &mut self.scratch, &mut visitor);

        // Every vertex that was reached is in the log at its final distance, once.
        let mut found = visitor.log;
        found.retain(|&(vertex, distance)| {
            let is_final = self.scratch[vertex.index()] == distance;
            self.scratch[vertex.index()] =
                if is_final { f64::INFINITY } else { self.scratch[vertex.index()] };
            is_final & (distance <= reach.limit(vertex))
        });
        Ok(Some(Region::new(arcs, found, &mut self.positions)))
    }

    fn nearest(&mut self, sources: &[(Vertex, f64)]) -> Result<Nearest, Error> {
        if sources.is_empty() {
            return Err(no_sources());
        }
        let mut sources = (0..)
            .zip(sources)
            .map(|(label, &(vertex, handicap))| self.source(vertex, handicap, label))
            .collect::<Result<Vec<_>, _>>()?;
        sources.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        Ok(halves::nearest(self.space, &mut self.queue, self.vertex_count, &sources))
    }
}

struct Everywhere;

impl Visitor for Everywhere {}

struct Pruned<'a> {
    reach: Reach<'a>,
    touched: &'a mut Vec<u32>,
}

impl Visitor for Pruned<'_> {
    #[inline]
    fn start(&mut self, source: Source) {
        self.touched.push(source.vertex as u32);
    }

    #[inline]
    fn improve(&mut self, _from: usize, to: usize, old: f64) {
        if old == f64::INFINITY {
            self.touched.push(to as u32);
        }
    }

    #[inline]
    fn expand(&mut self, vertex: usize, distance: f64) -> bool {
        distance <= self.reach.limit(Vertex(vertex as u32))
    }
}

struct InOrder<'a> {
    reach: Reach<'a>,
    log: Vec<(Vertex, f64)>,
}

impl Visitor for InOrder<'_> {
    #[inline]
    fn expand(&mut self, vertex: usize, distance: f64) -> bool {
        self.log.push((Vertex(vertex as u32), distance));
        distance <= self.reach.limit(Vertex(vertex as u32))
    }
}
