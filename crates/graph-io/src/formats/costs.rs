//! The cost of serving each client from each site: a row per pair, or a matrix.

use flp_model::{CostMatrix, MAX_PAIRS};

use crate::context::Context;
use crate::error::{Result, counted, error, quoted};
use crate::input::Body;
use crate::names::Names;
use crate::text::{Record, Table, columns};
use crate::{Input, limits};

/// Whether the titles name clients, sites and costs.
pub(super) fn is_table(table: &Table<'_>, context: &Context<'_>) -> bool {
    table.pair(columns::CLIENT_AND_SITE).is_some()
        && (context.options.cost.is_some() || table.column(columns::COST).is_some())
}

pub(super) fn parse_table(text: &str, context: &mut Context<'_>) -> Result<Input> {
    let ends =
        |table: &Table<'_>| table.pair(columns::CLIENT_AND_SITE).or(table.pair(columns::ENDS));
    let mut table =
        Table::find(text, "the columns client, site and cost", |it| ends(it).is_some())?;
    let [client, site] = ends(&table).unwrap_or_default();
    let cost = match &context.options.cost {
        Some(title) => table.chosen(title)?,
        None => table.required(columns::COST)?,
    };
    let rows = table.most_rows();
    limits::check("rows of costs", rows as u64, MAX_PAIRS as u64)?;
    table.prepare(&[client, site], &[cost], context.options.decimal)?;

    let (mut clients, mut sites) = (Names::for_bytes(text.len()), Names::for_bytes(text.len()));
    let (mut pairs, mut gaps) = (Vec::with_capacity(rows), Gaps::default());
    table.for_each(|record| {
        let pair = (clients.intern(record.filled(client)?)?, sites.intern(record.filled(site)?)?);
        pairs.extend(gaps.cost(record, cost)?.map(|cost| (pair.0, pair.1, cost)));
        Ok(())
    })?;
    gaps.report(context);
    let pairs = pairs.into_iter().map(|(client, site, cost)| (client.index(), site.index(), cost));
    let costs = CostMatrix::from_pairs(clients.len(), sites.len(), pairs);
    into_input(costs, clients, sites)
}

/// Whether the first column names the same places as the header, or is called `client`.
pub(super) fn is_matrix(text: &str) -> bool {
    let Ok(table) = find_matrix(text) else { return false };
    let [corner, titles @ ..] = table.titles() else { return false };
    let titles: hashbrown::HashSet<_> = titles.iter().map(String::as_str).collect();
    let (mut rows, mut shared) = (0, 0);
    let is_square = || {
        let scan = table.for_each(|record| {
            (rows, shared) = (rows + 1, shared + usize::from(titles.contains(record.text(0))));
            // One row without a column, before every column has its row, is enough to tell.
            if shared == rows && rows < titles.len().min(20) {
                Ok(())
            } else {
                Err(error!(Invalid, ""))
            }
        });
        scan.is_err() && shared == rows && rows > 1
    };
    let of_clients =
        columns::CLIENT_AND_SITE.iter().any(|pair| table.column(&pair[..1]) == Some(0));
    corner.parse::<f64>().is_err() && (of_clients && titles.len() > 1 || { is_square }())
}

fn find_matrix(text: &str) -> Result<Table<'_>> {
    let has_sites = |table: &Table<'_>| table.titles().get(1).is_some_and(|it| !it.is_empty());
    Table::find(text, "the ids of the sites, after a column of clients", has_sites)
}

pub(super) fn parse_matrix(text: &str, context: &mut Context<'_>) -> Result<Input> {
    let mut table = find_matrix(text)?;
    let width = table.titles().iter().rposition(|title| !title.is_empty()).unwrap_or(0);
    let cells = table.most_rows().saturating_mul(width);
    limits::check("cells of costs", cells as u64, MAX_PAIRS as u64)?;
    let (mut clients, mut sites) = (Names::for_bytes(text.len()), Names::default());
    for title in &table.titles()[1..=width] {
        sites.add_new(title, "sites").map_err(|error| error.on_line(table.line()))?;
    }
    table.settle_decimal_mark(&Vec::from_iter(1..=width), context.options.decimal)?;

    // A cell takes a byte at least, unless the rows stop short.
    let (mut costs, mut gaps) = (Vec::with_capacity(cells.min(text.len())), Gaps::default());
    table.for_each(|record| {
        clients.add_new(record.filled(0)?, "clients")?;
        if record.width() <= width {
            let error = error!(Invalid, "the row has {} of {width} costs", record.width() - 1);
            return Err(error.with_note("leave a cell blank for a pair that cannot be used"));
        }
        for column in 1..=width {
            costs.push(gaps.cost(record, column)?.unwrap_or(f64::INFINITY));
        }
        Ok(())
    })?;
    gaps.report(context);
    into_input(CostMatrix::from_rows(clients.len(), sites.len(), &costs), clients, sites)
}

/// The pairs that cannot be used because a word stands for their cost.
#[derive(Default)]
struct Gaps {
    count: usize,
    first: String,
}

impl Gaps {
    #[inline]
    fn cost(&mut self, record: &Record<'_>, column: usize) -> Result<Option<f64>> {
        let text = record.text(column);
        if text.is_empty() {
            return Ok(None);
        }
        record.amount(column, "cost").map(Some).or_else(|error| {
            let words = ["inf", "infinity", "na", "n/a", "#n/a", "nan", "null", "none", "-"];
            if !words.iter().any(|word| text.eq_ignore_ascii_case(word)) {
                return Err(error);
            }
            if self.count == 0 {
                self.first = quoted(text);
            }
            self.count += 1;
            Ok(None)
        })
    }

    fn report(&self, context: &mut Context<'_>) {
        if self.count > 0 {
            let pairs = counted(self.count, "pair has", "pairs have");
            context.warn(format_args!("{pairs} a cost such as {}, and cannot be used", self.first));
        }
    }
}

fn into_input(
    costs: Result<CostMatrix, flp_model::Error>,
    clients: Names,
    sites: Names,
) -> Result<Input> {
    if clients.len() == 0 {
        return Err(error!(Invalid, "the table is empty: it has no rows"));
    }
    let costs = costs.map_err(|error| match error {
        flp_model::Error::RepeatedPair { client, site } => {
            let name = |names: &Names, at| quoted(names.iter().nth(at).unwrap_or_default());
            error!(
                Ambiguous,
                "the client {} and the site {} have two costs: keep one",
                name(&clients, client),
                name(&sites, site)
            )
        }
        error => error!(Invalid, "{error}"),
    })?;
    Ok(Input::new(Body::Costs { costs, clients, sites }))
}
