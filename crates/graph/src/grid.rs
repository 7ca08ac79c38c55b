//! A map as a graph whose edges are not stored.
//!
//! Vertices are numbered row by row, so the neighbours within a row are the vertices before and
//! after, and one word per vertex locates the other six.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use rayon::prelude::*;

use crate::components::in_largest_component;
use crate::{Error, Graph, Map, Vertex};

const CELLS_PER_TASK: usize = 1 << 14;

/// How a map becomes a graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GridRule {
    /// Free cells with 8 neighbours. A diagonal step needs both cells beside it to be free.
    #[default]
    Octile,
    /// The top-left corners of free cells with 8 neighbours, as in the paper of Li and others.
    /// A diagonal step needs the cell that it crosses to be free, and a corner where two
    /// obstacles touch is left out.
    Corners,
    /// Free cells with 4 neighbours.
    Four,
}

impl GridRule {
    /// Whether this rule makes a vertex of the cell at column `x` and row `y`.
    #[inline]
    pub fn has_vertex(self, map: &Map, x: u32, y: u32) -> bool {
        let (left, up) = (x.wrapping_sub(1), y.wrapping_sub(1));
        let obstacles_touch =
            || !map.is_free(left, y) && !map.is_free(x, up) && map.is_free(left, up);
        map.is_free(x, y) && !(self == Self::Corners && obstacles_touch())
    }
}

/// The graph of a [`Map`] under a [`GridRule`]. It takes 12 bytes per vertex beside the map.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    map: Map,
    rule: GridRule,
    /// Per vertex, `y * width + x`. Ascending.
    pub(crate) cells: Vec<u32>,
    pub(crate) links: Vec<Links>,
}

/// The steps to the neighbours, in the order of their numbers.
const STEPS: [(i32, i32); 8] =
    [(-1, -1), (0, -1), (1, -1), (-1, 0), (1, 0), (-1, 1), (0, 1), (1, 1)];

/// The position of the step to the left. Those before it lead to the row above.
const LEFT: usize = 3;

/// One bit for each of `STEPS` that is diagonal.
pub(crate) const DIAGONAL: u8 = 0b1010_0101;

/// Bits 0 to 7 say which steps are edges. Two 24-bit fields say how many vertices lie between this
/// one and the cells above and below. A straight step between two vertices is always an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Links(u64);

impl Links {
    fn new(edges: u8, back_to_above: usize, on_to_below: usize) -> Self {
        Self(u64::from(edges) | (back_to_above as u64) << 8 | (on_to_below as u64) << 32)
    }

    #[inline]
    pub(crate) fn edges(self) -> u8 {
        self.0 as u8
    }

    #[inline]
    fn has(self, step: usize) -> bool {
        self.0 >> step & 1 == 1
    }

    /// The vertex at the end of each step; meaningless where the step is no edge.
    #[inline]
    pub(crate) fn heads(self, tail: usize) -> [usize; 8] {
        let above = tail - (self.0 >> 8 & 0xff_ffff) as usize;
        let below = tail + (self.0 >> 32) as usize;
        [
            above.wrapping_sub(1),
            above,
            above + usize::from(self.has(1)),
            tail.wrapping_sub(1),
            tail + 1,
            below - 1,
            below,
            below + usize::from(self.has(6)),
        ]
    }
}

impl Grid {
    /// The graph of the whole map, connected or not.
    pub fn new(map: &Map, rule: GridRule) -> Self {
        let row = |y: u32| {
            let vertices = (0..map.width()).filter(move |&x| rule.has_vertex(map, x, y));
            vertices.map(move |x| y * map.width() + x)
        };
        let rows_per_task = CELLS_PER_TASK / (map.width() as usize).max(1) + 1;
        let rows = (0..map.height()).into_par_iter().with_min_len(rows_per_task);
        let cells = rows.flat_map_iter(row).collect();
        Self::on_cells(map, rule, cells)
    }

    fn on_cells(map: &Map, rule: GridRule, cells: Vec<u32>) -> Self {
        let width = map.width();
        let mut links = vec![Links(0); cells.len()];
        links.par_chunks_mut(CELLS_PER_TASK).enumerate().for_each(|(task, links)| {
            let first = task * CELLS_PER_TASK;
            let mut above = cells.partition_point(|&earlier| earlier + width < cells[first]);
            let mut below = first;
            for ((vertex, &cell), links) in (first..).zip(&cells[first..]).zip(links) {
                while cells[above] + width < cell {
                    above += 1;
                }
                while cells.get(below).is_some_and(|&later| later < cell + width) {
                    below += 1;
                }
                let edges = edges_at(map, rule, cell % width, cell / width);
                *links = Links::new(edges, vertex - above, below - vertex);
            }
        });
        Self { map: map.clone(), rule, links, cells }
    }

    /// The connected component with the most vertices (of equals, the one that starts first).
    #[must_use]
    pub fn largest_component(self) -> Self {
        // Runs along a row are connected already, and far fewer than vertices.
        let (mut sizes, mut runs, mut joins) =
            (Vec::new(), Vec::with_capacity(self.links.len()), Vec::new());
        for (tail, links) in self.links.iter().enumerate() {
            if !links.has(LEFT) {
                sizes.push(0);
            }
            let run = sizes.len() - 1;
            sizes[run] += 1;
            runs.push(run as u32);
            for step in (0..LEFT).filter(|&step| links.has(step)) {
                let join = (run as u32, runs[links.heads(tail)[step]]);
                if joins.last() != Some(&join) {
                    joins.push(join);
                }
            }
        }
        let keep = in_largest_component(sizes.into_iter(), joins);
        if keep.iter().all(|&keep| keep) {
            return self;
        }
        let Self { map, rule, mut cells, links } = self;
        drop(links);
        let mut runs = runs.into_iter();
        cells.retain(|_| runs.next().is_some_and(|run| keep[run as usize]));
        Self::on_cells(&map, rule, cells)
    }

    /// The whole map that this grid was made from.
    pub fn map(&self) -> &Map {
        &self.map
    }

    /// The rule that this grid was made with.
    pub fn rule(&self) -> GridRule {
        self.rule
    }

    /// The vertex at column `x` and row `y`, if there is one. Takes O(log n).
    pub fn vertex(&self, x: u32, y: u32) -> Option<Vertex> {
        let cell = self.map.is_free(x, y).then(|| y * self.map.width() + x)?;
        self.cells.binary_search(&cell).ok().map(|index| Vertex(index as u32))
    }

    /// The column and row of `vertex`, if the grid has it.
    #[inline]
    pub fn position(&self, vertex: Vertex) -> Option<(u32, u32)> {
        let cell = self.cells.get(vertex.index())?;
        Some((cell % self.map.width(), cell / self.map.width()))
    }

    /// The number of undirected edges.
    pub fn edge_count(&self) -> usize {
        self.links.iter().map(|links| links.edges().count_ones() as usize).sum::<usize>() / 2
    }

    /// Every edge once, with the smaller vertex first.
    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex, f64)> + '_ {
        self.edges_from(0..self.links.len())
    }

    /// The edges whose smaller vertex is one of `tails`.
    pub(crate) fn edges_from(
        &self,
        tails: Range<usize>,
    ) -> impl Iterator<Item = (Vertex, Vertex, f64)> + '_ {
        let size = self.map.cell_size();
        (tails.start as u32..).map(Vertex).zip(&self.links[tails]).flat_map(
            move |(tail, &links)| {
                let heads = links.heads(tail.index());
                (4..8).filter(move |&step| links.has(step)).map(move |step| {
                    let length = if DIAGONAL >> step & 1 == 1 { size * SQRT_2 } else { size };
                    (tail, Vertex(heads[step] as u32), length)
                })
            },
        )
    }

    /// The same graph with its edges stored.
    pub fn to_graph(&self) -> Result<Graph, Error> {
        Graph::from_edges(self.cells.len(), self.edges())
    }
}

/// One bit for each of `STEPS` that is an edge of the vertex at `x`, `y`.
fn edges_at(map: &Map, rule: GridRule, x: u32, y: u32) -> u8 {
    let mut edges = 0;
    for (step, (dx, dy)) in STEPS.into_iter().enumerate() {
        let (to_x, to_y) = (x.wrapping_add_signed(dx), y.wrapping_add_signed(dy));
        let open = dx * dy == 0
            || match rule {
                GridRule::Octile => map.is_free(to_x, y) && map.is_free(x, to_y),
                GridRule::Corners => map.is_free(x.min(to_x), y.min(to_y)),
                GridRule::Four => false,
            };
        edges |= u8::from(open && rule.has_vertex(map, to_x, to_y)) << step;
    }
    edges
}
