use crate::arcs::Link;
use crate::error::check_count;
use crate::{Error, PointSet, Vertex};

/// What a [`Core`] is for.
#[derive(Clone, Copy, Debug)]
pub struct CoreRequest<'a> {
    pub(super) size: usize,
    pub(crate) weights: &'a [f64],
    pub(crate) kept: &'a [Vertex],
    pub(super) needs_exact_distances: bool,
}

impl<'a> CoreRequest<'a> {
    /// A core of about `size` vertices, or as few more as can be. It is denser where the `weights`,
    /// one per vertex, are, and has all the vertices that are to be `kept`.
    pub fn new(size: usize, weights: &'a [f64], kept: &'a [Vertex]) -> Self {
        Self { size: size.max(1), weights, kept, needs_exact_distances: false }
    }

    /// Whether to do without a core unless it has the distances of the whole space.
    #[must_use]
    pub fn exact_distances(self, needed: bool) -> Self {
        Self { needs_exact_distances: needed, ..self }
    }

    /// Per vertex, whether it is to be kept.
    pub(super) fn kept_flags(&self, vertex_count: usize) -> Result<Vec<bool>, Error> {
        check_count("weights", vertex_count, self.weights.len())?;
        let mut flags = vec![false; vertex_count];
        for vertex in self.kept {
            flags[vertex.index_in(vertex_count)?] = true;
        }
        Ok(flags)
    }

    /// The same request with other weights and vertices.
    pub(crate) fn with<'b>(self, weights: &'b [f64], kept: &'b [Vertex]) -> CoreRequest<'b> {
        CoreRequest::new(self.size, weights, kept).exact_distances(self.needs_exact_distances)
    }
}

/// Some of the vertices of a space, as a space of their own, from
/// [`Space::core`](crate::Space::core).
///
/// ```
/// use flp_graph::{CoreRequest, Graph, Space, Vertex};
///
/// let road = Graph::from_edges(101, (0..100).map(|at| (Vertex::new(at), Vertex::new(at + 1), 1.0)))?;
/// let (weights, ends) = ([1.0; 101], [0, 100].map(Vertex::new));
/// let core = road.core(&CoreRequest::new(2, &weights, &ends))?.unwrap();
/// let mut distances = Vec::new();
/// core.space().search().tree(core.vertex(ends[0]).unwrap(), &mut distances)?;
/// assert_eq!(distances.last(), Some(&100.0));
/// assert_eq!(core.gather(&weights)?.iter().sum::<f64>().round(), 101.0);
/// # Ok::<(), flp_graph::Error>(())
/// ```
pub struct Core {
    pub(super) shape: Shape,
    pub(super) vertices: Vec<Vertex>,
    /// In the order in which the vertices were removed.
    pub(super) shares: Vec<Share>,
    pub(super) whole_count: usize,
    pub(super) has_exact_distances: bool,
}

/// What gives a core its distances.
pub(super) enum Shape {
    /// Arcs, each way.
    Network(Vec<Link>, Travel),
    Points(PointSet),
}

/// Which kind of space the arcs of a core make.
#[derive(Clone, Copy)]
pub(crate) enum Travel {
    BothWays,
    OneWay,
    RoundTrip,
}

/// The part of a removed vertex that a neighbour, which outlasts it, stands for.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub(super) from: u32,
    pub(super) to: u32,
    pub(super) part: f32,
}

impl Core {
    /// Per vertex of the core, which vertex of the whole space it is. They are in order.
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// The number in the core of a vertex of the whole space, if it has one. Takes O(log n).
    pub fn vertex(&self, whole: Vertex) -> Option<Vertex> {
        self.vertices.binary_search(&whole).ok().map(|index| Vertex(index as u32))
    }

    /// Whether its distances are those of the whole space. If not, they are a little too long.
    pub fn has_exact_distances(&self) -> bool {
        self.has_exact_distances
    }

    /// Moves an amount per vertex of the whole space onto the core's vertices around it. An amount
    /// is lost only at a vertex that has no weight and that no path leads to.
    pub fn gather(&self, amounts: &[f64]) -> Result<Vec<f64>, Error> {
        check_count("amounts", self.whole_count, amounts.len())?;
        let mut amounts = amounts.to_vec();
        for &Share { from, to, part } in &self.shares {
            amounts[to as usize] += f64::from(part) * amounts[from as usize];
        }
        Ok(self.vertices.iter().map(|vertex| amounts[vertex.index()]).collect())
    }

    /// The core of a space with a further vertex at each of `originals`. It has those of them that
    /// are `kept`, and must have their originals.
    pub(crate) fn with_twins(mut self, originals: &[Vertex], kept: &[Vertex]) -> Self {
        let (mut is_kept, mut shares) = (vec![false; originals.len()], Vec::new());
        let twins = kept.iter().filter_map(|vertex| vertex.index().checked_sub(self.whole_count));
        twins.for_each(|twin| is_kept[twin] = true);
        let mut rows: Vec<_> = Vertex::all(self.vertices.len()).collect();
        for ((twin, &original), is_kept) in (self.whole_count as u32..).zip(originals).zip(is_kept)
        {
            match self.vertex(original).filter(|_| is_kept) {
                Some(at) => {
                    rows.push(at);
                    self.vertices.push(Vertex(twin));
                }
                None => shares.push(Share { from: twin, to: original.0, part: 1.0 }),
            }
        }
        match &mut self.shape {
            Shape::Network(links, _) => {
                let twins = Vertex::all(rows.len()).zip(rows).filter(|(new, at)| new != at);
                links.extend(twins.flat_map(|(new, at)| [(at, new, 0.0), (new, at, 0.0)]));
            }
            Shape::Points(points) => *points = points.subset(&rows),
        }
        self.shares.splice(0..0, shares);
        Self { whole_count: self.whole_count + originals.len(), ..self }
    }
}

/// About the value that `count` of the `values` are above, judged by a sample.
pub(super) fn threshold(values: impl ExactSizeIterator<Item = f64>, count: usize) -> f64 {
    const RANK_IN_SAMPLE: usize = 256;
    let step = (count / RANK_IN_SAMPLE) | 1;
    let mut sample: Vec<f64> = values.step_by(step).collect();
    match count / step {
        rank if rank < sample.len() => {
            *sample.select_nth_unstable_by(rank, |a, b| b.total_cmp(a)).1
        }
        _ => 0.0,
    }
}
