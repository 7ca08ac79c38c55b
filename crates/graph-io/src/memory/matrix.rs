use std::fmt::Display;

use flp_model::{CostMatrix, MAX_PAIRS};
use ndarray::ArrayView2;

use super::labels::Labels;
use crate::context::Context;
use crate::error::{Result, counted, error};
use crate::formats::costs;
use crate::input::Measure;
use crate::{Input, ReadOptions, limits, read};

/// The cost of serving each client from each site, in memory. A pair whose cost is infinite cannot
/// be used. Nor can one whose cost is NaN, which gives a warning.
#[derive(Clone, Debug)]
#[must_use]
pub struct Matrix<'a> {
    entries: Entries<'a>,
    /// The number of clients and of sites.
    shape: (usize, usize),
    clients: Labels,
    sites: Labels,
}

#[derive(Clone, Debug)]
enum Entries<'a> {
    Dense(ArrayView2<'a, f64>),
    Sparse(Vec<(usize, usize, f64)>),
}

impl<'a> Matrix<'a> {
    /// Takes a row per client and a column per site.
    pub fn new(costs: impl Into<ArrayView2<'a, f64>>) -> Self {
        let (costs, (clients, sites)) = (costs.into(), Default::default());
        Self { shape: costs.dim(), entries: Entries::Dense(costs), clients, sites }
    }

    /// Takes the client and the site, counted from 0, and the cost of each pair that can be used.
    pub fn sparse(
        client_count: usize,
        site_count: usize,
        pairs: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Self {
        let (entries, (clients, sites)) = (pairs.into_iter().collect(), Default::default());
        Self {
            shape: (client_count, site_count),
            entries: Entries::Sparse(entries),
            clients,
            sites,
        }
    }

    /// What each client is called; otherwise its number.
    pub fn clients(self, labels: impl IntoIterator<Item = impl Display>) -> Self {
        Self { clients: Labels::new(labels), ..self }
    }

    /// What each site is called; otherwise its number.
    pub fn sites(self, labels: impl IntoIterator<Item = impl Display>) -> Self {
        Self { sites: Labels::new(labels), ..self }
    }

    /// Checks the costs as [`read_with`](crate::read_with) checks a file, and copies them.
    pub fn into_input(self, options: &ReadOptions) -> Result<Input> {
        read::from_memory("the matrix", options, |context| Ok(self.check(context)?.into()))
    }

    fn check(self, context: &mut Context<'_>) -> Result<Input> {
        let (rows, columns) = self.shape;
        limits::check("clients and sites", rows.saturating_add(columns) as u64, MAX_PAIRS as u64)?;
        let sides =
            [self.clients.into_names(rows, "clients")?, self.sites.into_names(columns, "sites")?];
        let mut gaps = 0;
        let mut usable = |cost: f64| {
            gaps += usize::from(cost.is_nan());
            if cost.is_nan() { f64::INFINITY } else { cost }
        };
        let costs = match self.entries {
            Entries::Sparse(pairs) => {
                let pairs =
                    pairs.into_iter().map(|(client, site, cost)| (client, site, usable(cost)));
                CostMatrix::from_pairs(rows, columns, pairs.filter(|pair| pair.2 != f64::INFINITY))
            }
            Entries::Dense(costs) => {
                limits::check("cells of costs", costs.len() as u64, MAX_PAIRS as u64)?;
                // Most matrices are in order and have no NaN, and so need no copy of their own.
                match costs.as_slice().map(|costs| CostMatrix::from_rows(rows, columns, costs)) {
                    Some(Ok(costs)) => Ok(costs),
                    _ => {
                        let costs: Vec<_> = costs.iter().copied().map(usable).collect();
                        CostMatrix::from_rows(rows, columns, &costs)
                    }
                }
            }
        };
        if gaps > 0 {
            let pairs = counted(gaps, "pair has", "pairs have");
            context.warn(format_args!("{pairs} the cost NaN, and cannot be used"));
        }
        match costs::into_input(costs, sides, Measure::default())? {
            input if input.edge_count() > 0 => Ok(input),
            _ => Err(error!(Invalid, "no pair of a client and a site has a cost")),
        }
    }
}
