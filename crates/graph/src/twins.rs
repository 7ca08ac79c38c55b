use crate::error::check_count;
use crate::fingerprint::fingerprint;
use crate::{Core, CoreRequest, Error, Nearest, Reach, Search, Space, Vertex};

const NONE: u32 = u32::MAX;

/// A space with further vertices, each in the very place of one of its own. They are numbered after
/// those. Without any, searches and the fingerprint are the space's.
pub struct Twins<'a> {
    space: &'a dyn Space,
    /// Per twin.
    originals: &'a [Vertex],
    /// Per vertex, twins included, the next twin in its place. Empty if there are none.
    next: Vec<u32>,
}

impl<'a> Twins<'a> {
    /// Adds a twin of each of `originals`, which may repeat.
    pub fn new(space: &'a dyn Space, originals: &'a [Vertex]) -> Result<Self, Error> {
        let count = space.vertex_count();
        let mut next = vec![NONE; if originals.is_empty() { 0 } else { count + originals.len() }];
        for (twin, original) in (count..count + originals.len()).zip(originals).rev() {
            next[twin] = std::mem::replace(&mut next[original.index_in(count)?], twin as u32);
        }
        Ok(Self { space, originals, next })
    }

    fn original(&self, vertex: Vertex) -> Result<Vertex, Error> {
        let twin = vertex.index_in(self.vertex_count())?.checked_sub(self.space.vertex_count());
        Ok(twin.map_or(vertex, |twin| self.originals[twin]))
    }

    fn at_originals(&self, pairs: &[(Vertex, f64)]) -> Result<Vec<(Vertex, f64)>, Error> {
        pairs.iter().map(|&(vertex, length)| Ok((self.original(vertex)?, length))).collect()
    }

    /// Gives each twin the value of its original.
    fn copy<T: Copy>(&self, values: &mut Vec<T>) {
        self.originals.iter().for_each(|original| values.push(values[original.index()]));
    }

    fn copied(&self, mut nearest: Nearest) -> Nearest {
        self.copy(&mut nearest.distances);
        self.copy(&mut nearest.owners);
        nearest
    }

    fn widen<'s>(&'s self, search: Box<dyn Search + 's>) -> Box<dyn Search + 's> {
        if self.originals.is_empty() { search } else { Box::new(Copying { twins: self, search }) }
    }
}

impl Space for Twins<'_> {
    fn vertex_count(&self) -> usize {
        self.space.vertex_count() + self.originals.len()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        self.widen(self.space.search())
    }

    fn reverse_search(&self) -> Box<dyn Search + '_> {
        self.widen(self.space.reverse_search())
    }

    fn envelope(&self, radii: &[(Vertex, f64)]) -> Result<Vec<f64>, Error> {
        let mut limits = self.space.envelope(&self.at_originals(radii)?)?;
        self.copy(&mut limits);
        Ok(limits)
    }

    fn is_symmetric(&self) -> bool {
        self.space.is_symmetric()
    }

    fn prunes_exactly(&self) -> bool {
        self.space.prunes_exactly()
    }

    fn is_metric(&self) -> bool {
        self.space.is_metric()
    }

    fn is_bipartite(&self) -> bool {
        self.space.is_bipartite()
    }

    fn core(&self, request: &CoreRequest<'_>) -> Result<Option<Core>, Error> {
        if self.originals.is_empty() {
            return self.space.core(request);
        }
        check_count("weights", self.vertex_count(), request.weights.len())?;
        let (own, of_twins) = request.weights.split_at(self.space.vertex_count());
        let mut weights = own.to_vec();
        self.originals.iter().zip(of_twins).for_each(|(at, more)| weights[at.index()] += more);
        let kept = request.kept.iter().map(|&vertex| self.original(vertex));
        let core =
            self.space.core(&request.with(&weights, &kept.collect::<Result<Vec<_>, _>>()?))?;
        Ok(core.map(|core| core.with_twins(self.originals, request.kept)))
    }

    fn fingerprint(&self) -> u64 {
        let (own, twins) = (self.space.fingerprint(), self.originals.iter().map(|at| at.0.into()));
        if self.originals.is_empty() { own } else { fingerprint("twins", twins.chain([own])) }
    }
}

struct Copying<'a> {
    twins: &'a Twins<'a>,
    search: Box<dyn Search + 'a>,
}

impl Search for Copying<'_> {
    fn tree(&mut self, source: Vertex, distances: &mut Vec<f64>) -> Result<(), Error> {
        self.search.tree(self.twins.original(source)?, distances)?;
        self.twins.copy(distances);
        Ok(())
    }

    fn within(
        &mut self,
        source: Vertex,
        reach: Reach<'_>,
        found: &mut Vec<(Vertex, f64)>,
    ) -> Result<(), Error> {
        let Twins { space, next, .. } = self.twins;
        reach.check(next.len())?;
        self.search.within(
            self.twins.original(source)?,
            reach.up_to(space.vertex_count()),
            found,
        )?;
        for at in 0..found.len() {
            let (Vertex(mut twin), distance) = found[at];
            while next[twin as usize] != NONE {
                twin = next[twin as usize];
                found.extend(
                    reach.admits(Vertex(twin), distance).then_some((Vertex(twin), distance)),
                );
            }
        }
        Ok(())
    }

    fn nearest(&mut self, sources: &[(Vertex, f64)]) -> Result<Nearest, Error> {
        Ok(self.twins.copied(self.search.nearest(&self.twins.at_originals(sources)?)?))
    }

    fn nearest_roughly(&mut self, sources: &[(Vertex, f64)]) -> Result<Nearest, Error> {
        Ok(self.twins.copied(self.search.nearest_roughly(&self.twins.at_originals(sources)?)?))
    }
}
