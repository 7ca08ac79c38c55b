//! What it costs to serve each cell from each candidate site near it.
//!
//! An entry is the exact weighted distance summed over the cell's clients, so the table errs only
//! in sending a cell whole to one site. Costs are scaled to a few units per site.

use std::collections::HashMap;

use flp_graph::{Reach, Vertex};
use rayon::prelude::*;

use crate::Error;
use crate::cells::Cells;
use crate::clusters::share;
use crate::context::Context;

pub(crate) struct Table {
    pub(crate) columns: Vec<Column>,
    /// Per cell, the penalty for having no open site within its horizon.
    pub(crate) unserved: Vec<f32>,
    pub(crate) cells: Cells,
    horizon: Vec<f64>,
    unit: f64,
    column_at: HashMap<Vertex, u32>,
}

/// One candidate site.
pub(crate) struct Column {
    pub(crate) vertex: Vertex,
    /// Whether it is an existing site, which stays open.
    pub(crate) fixed: bool,
    pub(crate) entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) cell: u32,
    pub(crate) cost: f32,
}

/// A client with no open site within its horizon is taken to be this many horizons from one.
const PENALTY: f64 = 1.15;

impl Table {
    pub(crate) fn new(
        context: &Context<'_>,
        cells: Cells,
        horizon: Vec<f64>,
        site_count: usize,
    ) -> Self {
        let mut unserved = vec![0.0; cells.count() + 1];
        for ((&cell, weight), limit) in
            cells.of_vertex.iter().zip(context.model.weights).zip(&horizon)
        {
            unserved[cell as usize] += weight * limit;
        }
        unserved.pop();
        let unit = (unserved.iter().sum::<f64>() / site_count as f64 / 10.0).max(f64::MIN_POSITIVE);
        let unserved = unserved.iter().map(|cost| (PENALTY * cost / unit) as f32).collect();
        Self { columns: Vec::new(), unserved, cells, horizon, unit, column_at: HashMap::new() }
    }

    /// Lets the columns that are added from now on reach only as far as `horizon`.
    pub(crate) fn set_horizon(&mut self, horizon: Vec<f64>) {
        self.horizon = horizon;
    }

    pub(crate) fn has(&self, vertex: Vertex) -> bool {
        self.column_at.contains_key(&vertex)
    }

    /// The columns of those of `sites` that have one.
    pub(crate) fn columns_at(&self, sites: &[Vertex]) -> Vec<u32> {
        sites.iter().filter_map(|site| self.column_at.get(site).copied()).collect()
    }

    pub(crate) fn sites(&self, columns: &[u32]) -> Vec<Vertex> {
        columns.iter().map(|&column| self.columns[column as usize].vertex).collect()
    }

    /// Adds a column, by one search, for each vertex that has none, until the run is stopped.
    pub(crate) fn extend(
        &mut self,
        context: &Context<'_>,
        mut vertices: Vec<Vertex>,
    ) -> Result<(), Error> {
        vertices.retain(|&vertex| !self.has(vertex));
        // Searches from one cluster then follow each other, and find its memory in the cache.
        vertices.sort_unstable_by_key(|&vertex| (self.cells.of_vertex[vertex.index()], vertex));
        vertices.dedup();
        let columns: Vec<Column> = vertices
            .into_par_iter()
            .filter(|_| !context.stopped())
            .map_init(
                || vec![Tally::default(); self.cells.count() + 1],
                |tallies, vertex| self.column(context, vertex, tallies),
            )
            .collect::<Result<_, _>>()?;
        for column in columns {
            self.column_at.insert(column.vertex, self.columns.len() as u32);
            self.columns.push(column);
        }
        Ok(())
    }

    fn column(
        &self,
        context: &Context<'_>,
        vertex: Vertex,
        tallies: &mut [Tally],
    ) -> Result<Column, Error> {
        let mut touched = Vec::new();
        context.searches.within(vertex, Reach::per_vertex(&self.horizon), |found| {
            for &(client, distance) in found {
                let (cell, weight) =
                    (self.cells.of_vertex[client.index()], context.model.weights[client.index()]);
                let tally = &mut tallies[cell as usize];
                if !tally.touched {
                    tally.touched = true;
                    touched.push(cell);
                }
                tally.weight += weight;
                tally.cost += weight * distance;
            }
        })?;
        touched.sort_unstable();
        let entries = touched.into_iter().filter_map(|cell| {
            let tally = std::mem::take(&mut tallies[cell as usize]);
            let unserved = *self.unserved.get(cell as usize)?;
            // The part of the cell that lies beyond the horizon pays its part of the penalty.
            let beyond = 1.0 - share(tally.weight, self.cells.weights[cell as usize]);
            let penalty = if beyond > 1e-9 { beyond * f64::from(unserved) } else { 0.0 };
            Some(Entry { cell, cost: unserved.min((tally.cost / self.unit + penalty) as f32) })
        });
        let mut entries: Vec<Entry> = entries.collect();
        entries.shrink_to_fit();
        Ok(Column { vertex, fixed: !context.may_open[vertex.index()], entries })
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    touched: bool,
    weight: f64,
    cost: f64,
}
