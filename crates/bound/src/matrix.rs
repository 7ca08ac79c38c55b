//! Every cost between the clients and the sites that branch and bound still considers.

use flp_graph::Vertex;
use multiversion::multiversion;
use rayon::prelude::*;

use crate::Error;
use crate::instance::{Client, Instance};
use crate::table::{Column, LANES, Tile, blocks};

/// A column per site. No cost is above its client's cap.
pub(crate) struct Matrix {
    pub(crate) sites: Vec<Vertex>,
    pub(crate) caps: Vec<f64>,
    costs: Vec<f64>,
}

/// Columns of the matrix, and their cost as a solution.
#[derive(Clone)]
pub(crate) struct Solution {
    pub(crate) sites: Vec<usize>,
    pub(crate) cost: f64,
}

impl Matrix {
    /// Takes a tree per site or per client, whichever are fewer. `None` if it was stopped.
    pub(crate) fn new(instance: &Instance<'_>, sites: Vec<Vertex>) -> Result<Option<Self>, Error> {
        let caps = instance.per_client(|client| client.cap);
        let mut costs = vec![0.0; caps.len() * sites.len()];
        let cost = |client: &Client, distance: f64| (client.weight * distance).min(client.cap);
        let whole = if sites.len() <= instance.clients.len() {
            fill_lines(instance, &sites, costs.par_chunks_mut(caps.len()), |_, tree, column| {
                for (entry, client) in column.iter_mut().zip(&instance.clients) {
                    *entry = cost(client, tree[client.vertex.index()]);
                }
            })?
        } else {
            let sources: Vec<_> = instance.clients.iter().map(|client| client.vertex).collect();
            let mut rows = vec![0.0; sources.len() * sites.len()];
            let whole = fill_lines(
                instance,
                &sources,
                rows.par_chunks_mut(sites.len()),
                |client, tree, row| {
                    for (entry, site) in row.iter_mut().zip(&sites) {
                        *entry = cost(&instance.clients[client], tree[site.index()]);
                    }
                },
            )?;
            costs.par_chunks_mut(caps.len()).enumerate().for_each(|(site, column)| {
                column
                    .iter_mut()
                    .zip(rows.chunks(sites.len()))
                    .for_each(|(entry, row)| *entry = row[site]);
            });
            whole
        };
        Ok(whole.then_some(Self { sites, caps, costs }))
    }

    pub(crate) fn column(&self, site: usize) -> &[f64] {
        &self.costs[site * self.caps.len()..][..self.caps.len()]
    }

    pub(crate) fn is_integral(&self) -> bool {
        self.caps.iter().chain(&self.costs).all(|&cost| cost == cost as u32 as f64)
    }

    /// What each client pays with `sites` open.
    pub(crate) fn payments(&self, sites: &[usize]) -> Vec<f64> {
        let mut payments = self.caps.clone();
        for &site in sites {
            for (payment, &cost) in payments.iter_mut().zip(self.column(site)) {
                *payment = if cost < *payment { cost } else { *payment };
            }
        }
        payments
    }

    pub(crate) fn solution(&self, sites: Vec<usize>) -> Solution {
        Solution { cost: self.payments(&sites).iter().sum(), sites }
    }

    /// Makes `table` that of `sites` for these ceilings, reusing its memory.
    pub(crate) fn fill_table(&self, sites: &[usize], ceilings: &[f64], table: &mut Vec<Column>) {
        if table.len() < sites.len() {
            table.resize_with(sites.len(), Column::default);
        }
        for (column, &site) in table.iter_mut().zip(sites) {
            keep_below(blocks(self.column(site)), blocks(ceilings), column);
        }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn keep_below(costs: &[[f64; LANES]], ceilings: &[[f64; LANES]], column: &mut Column) {
    column.clear();
    for (block, (costs, ceilings)) in costs.iter().zip(ceilings).enumerate() {
        if costs.iter().zip(ceilings).fold(false, |any, (cost, ceiling)| any | (cost < ceiling)) {
            column.push(block, &Tile(*costs));
        }
    }
}

/// Fills a line from each source's number and tree. Returns false if it was stopped.
fn fill_lines(
    instance: &Instance<'_>,
    sources: &[Vertex],
    lines: rayon::slice::ChunksMut<'_, f64>,
    fill: impl Fn(usize, &[f64], &mut [f64]) + Sync,
) -> Result<bool, Error> {
    let filled = lines.enumerate().map_init(
        || (instance.space.search(), Vec::new()),
        |(search, tree), (number, line)| {
            if (instance.stop)() {
                return Ok(false);
            }
            search.tree(sources[number], tree)?;
            fill(number, tree, line);
            Ok(true)
        },
    );
    filled.try_reduce(|| true, |a, b| Ok(a && b))
}
