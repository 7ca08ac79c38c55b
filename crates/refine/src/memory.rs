use std::collections::HashMap;

use flp_graph::Vertex;
use flp_model::Column;

use crate::Error;
use crate::cells::Cells;
use crate::hubs::Hubs;

/// A memory holds at most this many times the columns of the latest table.
const TABLES: usize = 8;

/// By site, each as far as the horizon that it was measured under.
pub(crate) type Columns = HashMap<Vertex, Column<'static>>;

/// The columns that calls of [`improve_with`](crate::improve_with) have measured, which spare the
/// next most of its searches. The calls must differ only in the number of sites, which must not fall.
#[derive(Default)]
pub struct Memory {
    /// 0 if nothing is to be kept.
    pub(crate) most_sites: usize,
    pub(crate) cells: Option<Cells>,
    pub(crate) columns: Columns,
    /// With the number of areas that they were scored for.
    hubs: Option<(Hubs, usize)>,
}

impl Memory {
    /// A memory for calls with up to `most_sites` sites. The default one keeps nothing.
    pub fn up_to(most_sites: usize) -> Self {
        Self { most_sites, ..Self::default() }
    }

    /// The last hubs, or `new` ones once there are twice as many `areas`.
    pub(crate) fn hubs(
        &mut self,
        areas: usize,
        new: impl FnOnce() -> Result<Hubs, Error>,
    ) -> Result<Hubs, Error> {
        if let Some((hubs, _)) = self.hubs.as_ref().filter(|it| areas < 2 * it.1) {
            return Ok(hubs.clone());
        }
        let hubs = new()?;
        self.hubs = (self.most_sites > 0).then(|| (hubs.clone(), areas));
        Ok(hubs)
    }

    /// Adds those of the `latest` columns that it lacks.
    pub(crate) fn keep(&mut self, cells: Cells, latest: Vec<(Vertex, Column<'static>)>) {
        if self.most_sites == 0 {
            return;
        }
        self.cells = Some(cells);
        if self.columns.len() > TABLES * latest.len() {
            let kept = latest.iter().filter_map(|(site, _)| self.columns.remove_entry(site));
            self.columns = kept.collect();
        }
        for (site, column) in latest {
            self.columns.entry(site).or_insert(column);
        }
    }
}
