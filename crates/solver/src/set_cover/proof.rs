//! Lower bounds and proofs, by the one ascent: a set cover is the fewest sites in a table.

use flp_graph::{Space, Vertex};
use flp_model::{CostMatrix, Objective, Spec};

use super::SetCover;
use crate::{Error, Stop};

/// Up to so many places and pairs, branch and bound is quick however hard the problem is.
const FEW_PLACES: usize = 64;
const FEW_PAIRS: usize = 100_000;

/// Whether some number of sites can cover every client.
pub(crate) enum Verdict<T> {
    Found(Vec<T>),
    Impossible,
    Unknown,
}

/// The undominated places as the sites of a table.
struct AsTable {
    matrix: CostMatrix,
    spec: Spec,
    places: Vec<u32>,
    start: Vec<Vertex>,
}

impl SetCover {
    /// Settles whether `count` places are enough. Unless it is to `persist`, it tries only where that
    /// is quick.
    pub(crate) fn decide(
        &self,
        count: usize,
        persist: bool,
        stop: Stop<'_>,
    ) -> Result<Verdict<u32>, Error> {
        if self.disjoint_clients() > count {
            return Ok(Verdict::Impossible);
        }
        let table = self.as_table()?;
        if !persist && !table.is_small() {
            return Ok(Verdict::Unknown);
        }
        let AsTable { matrix, spec, places, start } = &table;
        let instance = spec.check(matrix.vertex_count())?;
        let outcome = flp_bound::decide(matrix, &instance, start, count as f64, stop)?;
        let place = |site: &Vertex| places[site.index() - matrix.client_count()];
        Ok(if outcome.sites().len() <= count {
            Verdict::Found(outcome.sites().iter().map(place).collect())
        } else if outcome.lower_bound() > count as f64 {
            Verdict::Impossible
        } else {
            Verdict::Unknown
        })
    }

    /// A number of places that every cover has. It need not go higher than `enough`.
    pub(crate) fn lower_bound(&self, enough: usize, stop: Stop<'_>) -> Result<usize, Error> {
        let disjoint = self.disjoint_clients();
        if disjoint >= enough || self.places_of.is_empty() {
            return Ok(disjoint);
        }
        let table = self.as_table()?;
        let AsTable { matrix, spec, start, .. } = &table;
        let instance = spec.check(matrix.vertex_count())?;
        let bound = match table.is_small() {
            true => flp_bound::prove(matrix, &instance, start, stop)?.lower_bound(),
            false => flp_bound::bound(matrix, &instance, start, stop)?.map_or(0.0, |it| it.value()),
        };
        Ok(disjoint.max(bound as usize))
    }

    /// The start is the greedy cover.
    fn as_table(&self) -> Result<AsTable, Error> {
        let lists = self.undominated();
        let mut places = lists.concat();
        places.sort_unstable();
        places.dedup();
        let mut reduced = Self::new(places.len());
        for list in &lists {
            let sites = list.iter().map(|place| places.partition_point(|at| at < place) as u32);
            reduced.add_client(sites.collect());
        }
        let pairs = reduced.clients_of.iter().enumerate().flat_map(|(site, clients)| {
            clients.iter().map(move |&client| (client as usize, site, 0.0))
        });
        let matrix = CostMatrix::from_pairs(lists.len(), places.len(), pairs)?;
        let mut spec = matrix.spec(None);
        spec.objective = Objective::Fewest { radius: 0.0 };
        let start = reduced.greedy().into_iter().map(|at| Vertex::new(lists.len() as u32 + at));
        Ok(AsTable { start: start.collect(), matrix, spec, places })
    }
}

impl AsTable {
    fn is_small(&self) -> bool {
        self.places.len() <= FEW_PLACES && self.matrix.pair_count() <= FEW_PAIRS
    }
}
