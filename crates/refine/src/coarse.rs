//! The cost table between cells and the candidate sites near them.
//!
//! An entry is the exact cost summed over the cell's clients, so the table errs only
//! in sending a cell whole to one site, and in its fallbacks.

use std::collections::HashMap;

use flp_graph::{Reach, Region, Vertex};
use flp_model::{Column, Table, cost_of};
use rayon::prelude::*;

use crate::Error;
use crate::cells::Cells;
use crate::clusters::share;
use crate::context::Context;
use crate::memory::Columns;

/// A client with no open site within its horizon is taken to be this many horizons from one.
const PENALTY: f64 = 1.15;

pub(crate) struct Coarse<'a> {
    pub(crate) table: Table<'static>,
    /// Per column.
    pub(crate) sites: Vec<Vertex>,
    pub(crate) cells: Cells,
    /// Per cell, whether there may be no site for it at all beyond its horizon.
    must_be_served: Vec<bool>,
    horizon: Vec<f64>,
    /// So many columns were added under the first horizon.
    wide: usize,
    /// Columns over the same cells, whose horizon was no nearer.
    earlier: &'a Columns,
    column_at: HashMap<Vertex, usize>,
}

impl<'a> Coarse<'a> {
    /// A table of `sites`. No solution that is worth finding costs more than `ceiling`.
    pub(crate) fn new(
        context: &Context<'_>,
        cells: Cells,
        earlier: &'a Columns,
        horizon: Vec<f64>,
        sites: Vec<Vertex>,
        ceiling: f64,
    ) -> Result<Self, Error> {
        let fallbacks = fallbacks(context, &cells, &horizon, ceiling);
        let mut coarse = Self {
            must_be_served: fallbacks.iter().map(|fallback| fallback.is_infinite()).collect(),
            table: Table::new(Vec::new(), fallbacks),
            sites: Vec::new(),
            cells,
            horizon,
            wide: usize::MAX,
            earlier,
            column_at: HashMap::new(),
        };
        coarse.extend(context, sites)?;
        if coarse.must_be_served.contains(&true) {
            let mut dearest = vec![0.0_f64; coarse.cells.count()];
            let entries = coarse.table.columns.iter().flat_map(Column::entries);
            entries.for_each(|(cell, cost)| dearest[cell] = dearest[cell].max(cost));
            let above_all =
                2.0 * ceiling.min(dearest.iter().chain(&coarse.table.opening_costs).sum());
            let fallbacks = coarse.table.fallbacks.iter_mut().filter(|cost| cost.is_infinite());
            fallbacks.for_each(|cost| *cost = if above_all > 0.0 { above_all } else { 1.0 });
        }
        Ok(coarse)
    }

    /// Makes every fallback so many times dearer.
    pub(crate) fn raise_fallbacks(&mut self, factor: f64) {
        self.table.fallbacks.iter_mut().for_each(|fallback| *fallback *= factor);
    }

    /// Lets the columns that are added from now on reach only as far as `horizon`.
    pub(crate) fn set_horizon(&mut self, horizon: Vec<f64>) {
        self.wide = self.wide.min(self.sites.len());
        self.horizon = horizon;
    }

    pub(crate) fn has(&self, site: Vertex) -> bool {
        self.column_at.contains_key(&site)
    }

    /// The columns of those of `sites` that have one.
    pub(crate) fn columns_at(&self, sites: &[Vertex]) -> Vec<usize> {
        sites.iter().filter_map(|site| self.column_at.get(site).copied()).collect()
    }

    pub(crate) fn sites_at(&self, columns: &[usize]) -> Vec<Vertex> {
        columns.iter().map(|&column| self.sites[column]).collect()
    }

    /// Adds a column, by one search, for each vertex that has none, until the run is stopped.
    pub(crate) fn extend(
        &mut self,
        context: &Context<'_>,
        mut sites: Vec<Vertex>,
    ) -> Result<(), Error> {
        sites.retain(|site| !self.has(*site));
        // Searches from one cluster then follow each other, and find its memory in the cache.
        sites.sort_unstable_by_key(|&site| (self.cells.of_vertex[site.index()], site));
        sites.dedup();
        let columns: Vec<_> = (sites.into_par_iter().filter(|_| !context.stopped()))
            .map_init(
                || vec![Tally::default(); self.cells.count() + 1],
                |tallies, site| Ok((site, self.column(context, site, tallies)?)),
            )
            .collect::<Result<_, Error>>()?;
        self.add(context, columns);
        Ok(())
    }

    /// Adds those of `columns` whose sites have none.
    pub(crate) fn add(&mut self, context: &Context<'_>, columns: Vec<(Vertex, Column<'static>)>) {
        for (site, column) in columns {
            if self.has(site) {
                continue;
            }
            if context.instance.has_opening_costs() {
                self.table.opening_costs.push(context.instance.opening_cost(site));
            }
            self.column_at.insert(site, self.sites.len());
            self.sites.push(site);
            self.table.columns.push(column);
        }
    }

    /// What a search from `site` reaches, if the space is a network.
    pub(crate) fn region(
        &self,
        context: &Context<'_>,
        site: Vertex,
    ) -> Result<Option<Region>, Error> {
        Ok(context.from_sites.region(site, Reach::per_vertex(&self.horizon))?)
    }

    /// The columns of the `places` near the centre of `region`, for the median.
    pub(crate) fn columns_in(
        &self,
        context: &Context<'_>,
        region: &Region,
        places: &[usize],
    ) -> Vec<(Vertex, Column<'static>)> {
        let (mut slots, mut tallies) = (vec![u32::MAX; self.cells.count() + 1], Vec::new());
        let scale = share(1.0, self.cells.weights.iter().copied().fold(0.0, f64::max));
        let client = |&(vertex, _): &(Vertex, f64)| {
            let (cell, weight) =
                (self.cells.of_vertex[vertex.index()] as usize, context.weights[vertex.index()]);
            if slots[cell] == u32::MAX {
                slots[cell] = tallies.len() as u32;
                tallies.push((cell, slots[cell] as usize, Tally::default()));
            }
            let tally = &mut tallies[slots[cell] as usize].2;
            (tally.size, tally.weight) = (tally.size + 1, tally.weight + weight);
            (slots[cell], (weight * scale) as f32)
        };
        let clients: Vec<_> = region.found().iter().map(client).collect();
        tallies.sort_unstable_by_key(|it| it.0);

        let (mut distances, mut columns) = (Vec::new(), Vec::new());
        for places in places.chunks(Region::SOURCES) {
            let unit = region.distances(places, &mut distances) / scale;
            let mut sums = vec![[0.0_f32; Region::SOURCES]; tallies.len()];
            for (&(slot, weight), distances) in clients.iter().zip(&distances) {
                let sum = &mut sums[slot as usize];
                *sum = std::array::from_fn(|lane| sum[lane] + weight * distances[lane]);
            }
            for (lane, &place) in places.iter().enumerate() {
                let entries = tallies.iter().filter_map(|&(cell, slot, tally)| {
                    self.entry(cell, Tally { cost: unit * f64::from(sums[slot][lane]), ..tally })
                });
                columns
                    .push((region.found()[place].0, Column::compact(&entries.collect::<Vec<_>>())));
            }
        }
        columns
    }

    /// For a later table, the cells and the columns that reach as far as the first horizon.
    pub(crate) fn into_parts(self) -> (Cells, Vec<(Vertex, Column<'static>)>) {
        (self.cells, self.sites.into_iter().zip(self.table.columns).take(self.wide).collect())
    }

    fn column(
        &self,
        context: &Context<'_>,
        site: Vertex,
        tallies: &mut [Tally],
    ) -> Result<Column<'static>, Error> {
        if let Some(earlier) = self.earlier.get(&site) {
            let near = earlier.entries().filter(|&(cell, cost)| cost < self.table.fallbacks[cell]);
            return Ok(Column::compact(&near.collect::<Vec<_>>()));
        }
        let mut touched = Vec::new();
        context.from_sites.within(site, Reach::per_vertex(&self.horizon), |found| {
            for &(client, distance) in found {
                let cell = self.cells.of_vertex[client.index()] as usize;
                let (tally, weight) = (&mut tallies[cell], context.weights[client.index()]);
                if tally.size == 0 {
                    touched.push(cell);
                }
                tally.size += 1;
                tally.weight += weight;
                tally.cost += weight * distance;
            }
        })?;
        touched.sort_unstable();
        let entries = touched.into_iter().filter_map(|cell| {
            let tally = std::mem::take(&mut tallies[cell]);
            self.entry(
                cell,
                if context.cover_reach().is_some() { Tally { cost: 0.0, ..tally } } else { tally },
            )
        });
        Ok(Column::compact(&entries.collect::<Vec<_>>()))
    }

    /// The entry of a cell, of which a site has reached what `tally` says.
    #[inline]
    fn entry(&self, cell: usize, tally: Tally) -> Option<(usize, f64)> {
        let fallback = *self.table.fallbacks.get(cell)?;
        // The part of the cell that lies beyond the horizon pays its part of the fallback.
        let beyond = match tally.size == self.cells.sizes[cell] {
            true => 0.0,
            false if self.must_be_served[cell] => return None,
            false => (1.0 - share(tally.weight, self.cells.weights[cell])).max(0.0) * fallback,
        };
        Some((cell, fallback.min(tally.cost + beyond)))
    }
}

/// Per cell, what it pays without an open site within its horizon.
fn fallbacks(context: &Context<'_>, cells: &Cells, horizon: &[f64], ceiling: f64) -> Vec<f64> {
    if context.cover_reach().is_some() {
        return cells.weights.clone();
    }
    let mut fallbacks = vec![0.0; cells.count() + 1];
    for ((&cell, &weight), &limit) in cells.of_vertex.iter().zip(context.weights).zip(horizon) {
        fallbacks[cell as usize] += PENALTY * cost_of(weight, limit);
    }
    fallbacks.pop();
    // Where a table lacks pairs, any client's horizon may be the last that it has.
    if context.space.is_bipartite() && (ceiling.is_infinite() || fallbacks.contains(&f64::INFINITY))
    {
        fallbacks.fill(f64::INFINITY);
    }
    fallbacks
}

#[derive(Clone, Copy, Default)]
struct Tally {
    size: u32,
    weight: f64,
    cost: f64,
}
