use std::hash::Hasher;
use std::sync::OnceLock;

use flp_graph::{MAX_LENGTH, Reach, Search, Space, Vertex};
use rayon::prelude::*;
use twox_hash::XxHash64;

use crate::{ByClient, Column, Error, Spec, Table};

/// The most pairs that a [`CostMatrix`] may store, and the most clients and sites together.
pub const MAX_PAIRS: usize = 250_000_000;

/// Costs that were worked out elsewhere. They may be rectangular and sparse, and need obey no
/// triangle inequality: a client is served only by a site at which it has a cost.
///
/// As a [`Space`], its vertices are the clients and then the sites.
#[derive(Clone, Debug)]
pub struct CostMatrix {
    table: Table<'static>,
    pair_count: usize,
    /// Made by the first search from a client of a sparse table.
    by_client: OnceLock<ByClient>,
}

impl CostMatrix {
    /// Takes the client, the site and the cost of each pair that can be used, in 12 bytes each.
    pub fn from_pairs(
        client_count: usize,
        site_count: usize,
        pairs: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, Error> {
        check_size("clients and sites", client_count.saturating_add(site_count))?;
        let mut columns = vec![Column::default(); site_count];
        for (number, (client, site, cost)) in (1..).zip(pairs) {
            check_size("pairs", number)?;
            let vertex = |at: usize| Vertex::new(at.try_into().unwrap_or(u32::MAX));
            let column = &mut columns[vertex(site).index_in(site_count)?];
            column.push(vertex(client).index_in(client_count)?, check_cost(client, site, cost)?);
        }
        let mut last_sites = vec![usize::MAX; client_count];
        for (site, column) in columns.iter().enumerate() {
            for (client, _) in column.entries() {
                if std::mem::replace(&mut last_sites[client], site) == site {
                    return Err(Error::RepeatedPair { client, site });
                }
            }
        }
        Ok(Self::new(client_count, columns))
    }

    /// Takes a row per client with a cost per site, in 8 bytes each. An infinite cost marks a pair
    /// that cannot be used.
    pub fn from_rows(client_count: usize, site_count: usize, costs: &[f64]) -> Result<Self, Error> {
        /// So many columns are filled together, so that each row is read in runs.
        const BAND: usize = 16;
        let expected = client_count.saturating_mul(site_count);
        check_size("clients and sites", client_count.saturating_add(site_count))?;
        check_size("pairs", expected)?;
        if costs.len() != expected {
            return Err(Error::WrongCount { what: "cost", expected, found: costs.len() });
        }
        let mut columns = vec![Vec::new(); site_count];
        let fill = |(band, columns): (usize, &mut [Vec<f64>])| {
            columns.iter_mut().for_each(|column| column.reserve_exact(client_count));
            for (client, row) in costs.chunks(site_count).enumerate() {
                for (site, column) in (band * BAND..).zip(&mut *columns) {
                    column.push(check_cost(client, site, row[site])?);
                }
            }
            Ok::<(), Error>(())
        };
        let bands = columns.par_chunks_mut(BAND).enumerate();
        bands.map(fill).find_first(Result::is_err).transpose()?;
        Ok(Self::new(client_count, columns.into_iter().map(Column::dense).collect()))
    }

    fn new(client_count: usize, columns: Vec<Column<'static>>) -> Self {
        let pairs = columns.par_iter().map(|column| column.entries().count());
        let (pair_count, fallbacks) = (pairs.sum(), vec![f64::INFINITY; client_count]);
        Self { table: Table::new(columns, fallbacks), pair_count, by_client: OnceLock::new() }
    }

    /// The number of clients.
    pub fn client_count(&self) -> usize {
        self.table.fallbacks.len()
    }

    /// The number of sites.
    pub fn site_count(&self) -> usize {
        self.table.columns.len()
    }

    /// The number of pairs that can be used.
    pub fn pair_count(&self) -> usize {
        self.pair_count
    }

    /// The vertices of the clients.
    pub fn clients(&self) -> impl ExactSizeIterator<Item = Vertex> + Clone + use<> {
        Vertex::all(self.client_count())
    }

    /// The vertices of the sites.
    pub fn sites(&self) -> impl ExactSizeIterator<Item = Vertex> + Clone + use<> {
        Vertex::all(self.vertex_count()).skip(self.client_count())
    }

    /// The problem of opening `site_count` of the sites for all the clients, each of weight 1.
    pub fn spec(&self, site_count: impl Into<Option<usize>>) -> Spec {
        let mut weights = vec![1.0; self.client_count()];
        weights.resize(self.vertex_count(), 0.0);
        let (weights, candidates) = (Some(weights), Some(self.sites().collect()));
        Spec { weights, candidates, ..Spec::new(site_count) }
    }

    /// Calls `visit` with the vertex `source`, and with each that has a cost with it.
    #[inline]
    fn for_each_from(&self, source: usize, mut visit: impl FnMut(usize, f64)) {
        let (columns, first_site) = (&self.table.columns, self.client_count());
        visit(source, 0.0);
        if let Some(site) = source.checked_sub(first_site) {
            columns[site].entries().for_each(|(client, cost)| visit(client, cost));
        } else if columns.first().is_some_and(|column| column.as_dense().is_some()) {
            let costs = columns.iter().filter_map(Column::as_dense).map(|costs| costs[source]);
            (first_site..).zip(costs).for_each(|(site, cost)| visit(site, cost));
        } else {
            let row = self.by_client.get_or_init(|| self.table.by_client()).of(source);
            row.for_each(|(site, cost)| visit(first_site + site, cost));
        }
    }
}

impl Space for CostMatrix {
    fn vertex_count(&self) -> usize {
        self.client_count() + self.site_count()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(Lookup(self))
    }

    fn is_bipartite(&self) -> bool {
        true
    }

    fn envelope(&self, radii: &[(Vertex, f64)]) -> Result<Vec<f64>, flp_graph::Error> {
        let mut limits = vec![f64::NEG_INFINITY; self.vertex_count()];
        for &(vertex, radius) in radii {
            let limit = &mut limits[vertex.index_in(self.vertex_count())?];
            *limit = limit.max(radius);
        }
        Ok(limits)
    }

    fn fingerprint(&self) -> u64 {
        let mut hasher = XxHash64::with_seed(self.client_count() as u64);
        for site in self.sites() {
            self.for_each_from(site.index(), |vertex, cost| {
                hasher.write(&(vertex as u64).to_le_bytes());
                hasher.write(&cost.to_le_bytes());
            });
        }
        hasher.finish()
    }
}

struct Lookup<'a>(&'a CostMatrix);

impl Search for Lookup<'_> {
    fn tree(&mut self, source: Vertex, distances: &mut Vec<f64>) -> Result<(), flp_graph::Error> {
        let source = source.index_in(self.0.vertex_count())?;
        distances.clear();
        distances.resize(self.0.vertex_count(), f64::INFINITY);
        self.0.for_each_from(source, |vertex, cost| distances[vertex] = cost);
        Ok(())
    }

    fn within(
        &mut self,
        source: Vertex,
        reach: Reach<'_>,
        found: &mut Vec<(Vertex, f64)>,
    ) -> Result<(), flp_graph::Error> {
        let source = source.index_in(self.0.vertex_count())?;
        reach.check(self.0.vertex_count())?;
        found.clear();
        self.0.for_each_from(source, |vertex, cost| {
            let vertex = Vertex::new(vertex as u32);
            if reach.admits(vertex, cost) {
                found.push((vertex, cost));
            }
        });
        Ok(())
    }
}

#[inline]
fn check_cost(client: usize, site: usize, cost: f64) -> Result<f64, Error> {
    match (0.0..=MAX_LENGTH).contains(&cost) || cost == f64::INFINITY {
        true => Ok(cost + 0.0),
        false => Err(Error::BadCost { client, site, cost }),
    }
}

fn check_size(what: &'static str, count: usize) -> Result<(), flp_graph::Error> {
    match count <= MAX_PAIRS {
        true => Ok(()),
        false => Err(flp_graph::Error::TooLarge { what, count, limit: MAX_PAIRS }),
    }
}
