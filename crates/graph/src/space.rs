use crate::error::{check_count, check_length};
use crate::{Core, CoreRequest, Error, Region, Vertex};

/// Vertices with a distance from each to each, which is infinite where no path leads.
///
/// A space declares what holds for its distances, and an algorithm asks before it relies on that.
pub trait Space: Sync {
    /// The number of vertices.
    fn vertex_count(&self) -> usize;

    /// A new search over this space. It keeps its buffers: make one per thread and reuse it.
    fn search(&self) -> Box<dyn Search + '_>;

    /// A hash of the vertices' order and of how distance is measured.
    ///
    /// Saved embeddings record it, so it must be the same on every machine and in every release.
    fn fingerprint(&self) -> u64;

    /// Whether no detour through a third vertex is ever shorter than the distance. Lower bounds on
    /// large inputs rely on it, so the default is false.
    fn is_metric(&self) -> bool {
        false
    }

    /// Whether the way back is always as long as the way there. A space that says no must supply
    /// [`reverse_search`](Space::reverse_search).
    fn is_symmetric(&self) -> bool {
        true
    }

    /// Whether this is a table between two kinds of vertex. No distance joins two of one kind, so
    /// it has no neighbourhoods and no embedding.
    fn is_bipartite(&self) -> bool {
        false
    }

    /// Whether the distances to a set of sources serve as limits for [`Reach::per_vertex`] without
    /// loss. If not, only an [`envelope`](Space::envelope) does.
    fn prunes_exactly(&self) -> bool {
        true
    }

    /// A new search that measures the distance from each vertex to its source.
    fn reverse_search(&self) -> Box<dyn Search + '_> {
        self.search()
    }

    /// Limits for [`Reach::per_vertex`] under which a search from any source finds each of these
    /// vertices, at its true distance, if that is within its own radius. It may find others too.
    fn envelope(&self, radii: &[(Vertex, f64)]) -> Result<Vec<f64>, Error> {
        envelope(&mut *self.reverse_search(), radii)
    }

    /// A much smaller space that can stand for this one, if there is such a thing. Networks of roads
    /// contract, with exact distances, maps have a lattice, and point sets are thinned. Takes the time of
    /// a few trees.
    fn core(&self, _request: &CoreRequest<'_>) -> Result<Option<Core>, Error> {
        Ok(None)
    }
}

/// Per vertex, the most that is left of any radius on arriving there by the `reverse` search.
/// Unlike the radii, these limits change no faster than distance.
pub(crate) fn envelope(
    reverse: &mut dyn Search,
    radii: &[(Vertex, f64)],
) -> Result<Vec<f64>, Error> {
    /// Keeps rounding from hiding a vertex.
    const WIDER: f64 = 1.0 + 1e-9;
    let largest = radii.iter().map(|&(_, radius)| radius).fold(0.0, f64::max);
    let sources: Vec<_> =
        radii.iter().map(|&(vertex, radius)| (vertex, largest - radius)).collect();
    let mut limits = reverse.nearest(&sources)?.distances;
    limits.iter_mut().for_each(|limit| *limit = largest * WIDER - *limit);
    Ok(limits)
}

/// Finds distances in one [`Space`]. Only [`tree`](Search::tree) has to be implemented.
pub trait Search: Send {
    /// Replaces `distances` with the distance from `source` to each vertex, infinite where no
    /// path leads.
    fn tree(&mut self, source: Vertex, distances: &mut Vec<f64>) -> Result<(), Error>;

    /// Replaces `found` with the vertices that `reach` admits and their distances from `source`,
    /// in an order that depends only on the arguments.
    ///
    /// The spaces of this workspace take time in proportion to what they find.
    fn within(
        &mut self,
        source: Vertex,
        reach: Reach<'_>,
        found: &mut Vec<(Vertex, f64)>,
    ) -> Result<(), Error> {
        let mut distances = Vec::new();
        self.tree(source, &mut distances)?;
        reach.check(distances.len())?;
        found.clear();
        let reached = Vertex::all(distances.len()).zip(distances);
        found.extend(reached.filter(|&(vertex, distance)| reach.admits(vertex, distance)));
        Ok(())
    }

    /// What [`within`](Search::within) finds, as a network of its own; `None` unless this space is one.
    fn region(&mut self, _source: Vertex, _reach: Reach<'_>) -> Result<Option<Region>, Error> {
        Ok(None)
    }

    /// Finds each vertex's nearest source. A source is a vertex and a handicap, a length that is
    /// added to every distance from it.
    fn nearest(&mut self, sources: &[(Vertex, f64)]) -> Result<Nearest, Error> {
        let Some(&(first, handicap)) = sources.first() else {
            return Err(no_sources());
        };
        let mut distances = Vec::new();
        self.tree(first, &mut distances)?;
        check_length(handicap)?;
        distances.iter_mut().for_each(|distance| *distance += handicap);
        let mut owners = vec![0; distances.len()];

        // Each search stops where an earlier source is nearer. Taking the sources in a scattered
        // order keeps the total near n ln K even if they are listed from west to east.
        let mut order: Vec<u32> = (1..sources.len() as u32).collect();
        order.sort_unstable_by_key(|index| index.reverse_bits());
        let mut found = Vec::new();
        for index in order {
            let (source, handicap) = sources[index as usize];
            let reach = Reach::per_vertex(&distances).plus(-check_length(handicap)?);
            self.within(source, reach, &mut found)?;
            for &(vertex, distance) in &found {
                if distance + handicap < distances[vertex.index()] {
                    distances[vertex.index()] = distance + handicap;
                    owners[vertex.index()] = index;
                }
            }
        }
        Ok(Nearest { distances, owners })
    }

    /// As [`nearest`](Search::nearest), for a guess: where that is dear, each vertex gets a source
    /// that reaches it and is nearly its nearest, and a distance that may be too short.
    fn nearest_roughly(&mut self, sources: &[(Vertex, f64)]) -> Result<Nearest, Error> {
        self.nearest(sources)
    }
}

pub(crate) fn no_sources() -> Error {
    Error::WrongCount { what: "or more sources", expected: 1, found: 0 }
}

/// How far [`Search::within`] goes.
#[derive(Clone, Copy, Debug)]
pub struct Reach<'a> {
    radius: f64,
    limits: Option<&'a [f64]>,
}

impl<'a> Reach<'a> {
    /// Admits the vertices at most `radius` away.
    pub fn radius(radius: f64) -> Self {
        Self { radius, limits: None }
    }

    /// Admits each vertex that is at most its own limit away.
    ///
    /// A search does not continue through a vertex that it does not admit. That loses nothing if
    /// the limits of two vertices differ by at most the distance between them, as distances to a
    /// set of sites do. With other limits a search may miss vertices or report the length of a
    /// detour, but it never reports a distance that is too short.
    pub fn per_vertex(limits: &'a [f64]) -> Self {
        Self { radius: 0.0, limits: Some(limits) }
    }

    /// Adds `margin`, which may be negative, to every limit.
    #[must_use]
    pub fn plus(self, margin: f64) -> Self {
        Self { radius: self.radius + margin, ..self }
    }

    /// The limits of the first `count` vertices.
    pub(crate) fn up_to(self, count: usize) -> Self {
        Self { limits: self.limits.map(|limits| &limits[..count]), ..self }
    }

    /// The greatest distance at which `vertex` is admitted.
    #[inline]
    pub fn limit(&self, vertex: Vertex) -> f64 {
        match self.limits {
            Some(limits) => {
                limits.get(vertex.index()).map_or(f64::NAN, |limit| limit + self.radius)
            }
            None => self.radius,
        }
    }

    /// Whether `vertex` is admitted at `distance`. No vertex is admitted at infinity.
    #[inline]
    pub fn admits(&self, vertex: Vertex, distance: f64) -> bool {
        distance <= self.limit(vertex) && distance < f64::INFINITY
    }

    /// Fails unless the limits fit a space of `vertex_count` vertices.
    pub fn check(&self, vertex_count: usize) -> Result<(), Error> {
        self.limits.map_or(Ok(()), |limits| check_count("limits", vertex_count, limits.len()))
    }
}

/// Each vertex's nearest source.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// Per vertex, the distance plus the source's handicap; infinite where no source reaches.
    pub distances: Vec<f64>,
    /// Per vertex, the source's position in the list of sources; 0 where no source reaches.
    pub owners: Vec<u32>,
}
