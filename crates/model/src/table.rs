use crate::Column;

/// The costs that matter: a column per site, and a fallback per client.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Table<'a> {
    /// Per site.
    pub columns: Vec<Column<'a>>,
    /// Per client, the most that it pays: its cost if no open column lists it for less.
    pub fallbacks: Vec<f64>,
    /// Per column, what it costs to have it open. Empty if that is nothing.
    pub opening_costs: Vec<f64>,
}

/// A [`Table`] read the other way: each client's candidate list.
#[derive(Clone, Debug)]
pub struct ByClient {
    starts: Vec<usize>,
    columns: Vec<u32>,
    costs: Vec<f64>,
}

impl<'a> Table<'a> {
    /// A table for as many clients as there are `fallbacks`.
    pub fn new(columns: Vec<Column<'a>>, fallbacks: Vec<f64>) -> Self {
        Self { columns, fallbacks, opening_costs: Vec::new() }
    }

    /// A table over `costs`, which holds one whole column after another.
    pub fn dense(costs: &'a [f64], fallbacks: Vec<f64>) -> Self {
        Self::new(costs.chunks(fallbacks.len().max(1)).map(Column::dense).collect(), fallbacks)
    }

    /// The number of costs that the columns store.
    pub fn size(&self) -> usize {
        self.columns.iter().map(Column::size).sum()
    }

    /// What it costs to have `column` open; nothing if there is no such column.
    #[inline]
    pub fn opening_cost(&self, column: usize) -> f64 {
        self.opening_costs.get(column).copied().unwrap_or(0.0)
    }

    /// The sum of the opening costs of these columns.
    pub fn cost_to_open(&self, open: &[usize]) -> f64 {
        open.iter().fold(0.0, |sum, &column| sum + self.opening_cost(column))
    }

    /// What it costs in all to have these columns open, and to serve the clients from them.
    pub fn cost(&self, open: &[usize]) -> f64 {
        self.least_costs(open.iter().copied()).iter().sum::<f64>() + self.cost_to_open(open)
    }

    /// What each client pays with these columns open.
    pub fn least_costs(&self, open: impl IntoIterator<Item = usize>) -> Vec<f64> {
        let mut least = self.fallbacks.clone();
        let lower = |least: &mut f64, cost: f64| *least = if cost < *least { cost } else { *least };
        for column in open.into_iter().map(|column| &self.columns[column]) {
            match column.as_dense() {
                Some(costs) => least.iter_mut().zip(costs).for_each(|(at, &cost)| lower(at, cost)),
                None => column.entries().for_each(|(client, cost)| lower(&mut least[client], cost)),
            }
        }
        least
    }

    /// Each client's columns and costs.
    pub fn by_client(&self) -> ByClient {
        let mut starts = vec![0; self.fallbacks.len() + 2];
        self.columns.iter().flat_map(Column::entries).for_each(|(at, _)| starts[at + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let total = starts[starts.len() - 1];
        let (mut columns, mut costs) = (vec![0; total], vec![0.0; total]);
        for (number, column) in (0..).zip(&self.columns) {
            column.entries().for_each(|(client, cost)| {
                let next = &mut starts[client + 1];
                (columns[*next], costs[*next]) = (number, cost);
                *next += 1;
            });
        }
        ByClient { starts, columns, costs }
    }
}

impl ByClient {
    /// The columns that list `client`, in order, each with its cost there.
    #[inline]
    pub fn of(&self, client: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let span = self.starts[client]..self.starts[client + 1];
        let columns = self.columns[span.clone()].iter().map(|&column| column as usize);
        columns.zip(self.costs[span].iter().copied())
    }
}
