//! The cost of serving each client from each site: a row per pair, or a matrix.

use flp_model::{CostMatrix, MAX_PAIRS};
use hashbrown::HashSet;

use crate::attributes::{AttributeColumns, Attributes};
use crate::context::Context;
use crate::error::{Result, counted, error, quoted};
use crate::input::{Body, Measure};
use crate::names::Names;
use crate::table::{Header, Record, Sheet, Table, titles};
use crate::{Input, Role, limits, slips};

const SIDES: [Role; 2] = [Role::Client, Role::Site];

/// The columns of the client and of the site.
pub(super) fn sides(header: &Header) -> Option<[usize; 2]> {
    let as_ends = || {
        header.pair(SIDES, titles::ENDS).or(header.pair([Role::Source, Role::Target], titles::ENDS))
    };
    header.pair(SIDES, titles::CLIENT_AND_SITE).or_else(as_ends)
}

pub(super) fn parse_table(sheet: Sheet, context: &mut Context<'_>) -> Result<Input> {
    let (mut table, [client, site]) =
        Table::find(&sheet, ("the columns client, site and cost", &SIDES), context, sides)?;
    let cost = table.column(Role::Cost, titles::COST);
    let cost = cost.ok_or_else(|| table.at_header(table.lacks("cost", &[Role::Cost])))?;
    let rows = table.most_rows();
    limits::check("rows of costs", rows as u64, MAX_PAIRS as u64)?;
    let amounts = AttributeColumns::of(&table);
    let read = [(Role::Client, Some(client)), (Role::Site, Some(site)), (Role::Cost, Some(cost))];
    table.prepare(&[&read[..], &amounts.columns()].concat(), &[], context)?;

    let [mut clients, mut sites] = [(); 2].map(|()| Names::for_bytes(table.bytes()));
    let (mut pairs, mut gaps, mut attributes) =
        (Vec::new(), Gaps::default(), Attributes::default());
    table.for_each(|record| {
        let pair = (clients.intern(record.filled(client)?)?, sites.intern(record.filled(site)?)?);
        pairs.extend(gaps.cost(record, cost)?.map(|cost| (pair.0, pair.1, cost)));
        if amounts.amounts != [None; 2] {
            let own = amounts.amounts(record)?;
            match attributes.amounts.get(pair.0.index()) {
                None => attributes.add(pair.0, "", own),
                Some(first) if first.1 == own => {}
                Some(_) => {
                    let client = quoted(record.text(client));
                    return Err(error!(
                        Ambiguous,
                        "the client {client} has two weights or demands: keep one"
                    ));
                }
            }
        }
        Ok(())
    })?;
    gaps.report(context);
    [&clients, &sites].into_iter().for_each(|names| slips::warn_of_twins(names, context));
    let measure = Measure::of_column(&table, Some(cost));
    drop(table);
    drop(sheet);
    let pairs = pairs.into_iter().map(|(client, site, cost)| (client.index(), site.index(), cost));
    let costs = CostMatrix::from_pairs(clients.len(), sites.len(), pairs);
    Ok(Input { attributes, ..into_input(costs, [clients, sites], measure)? })
}

/// Whether the first column is called `client`, or starts with the same places as the header.
pub(super) fn is_matrix(sheet: &Sheet, context: &Context<'_>) -> bool {
    const SAMPLE: usize = 20;
    let Ok((table, corner)) = find_matrix(sheet, context) else { return false };
    let sites: HashSet<_> =
        table.titles[corner + 1..].iter().map(String::as_str).filter(|it| !it.is_empty()).collect();
    let (wanted, mut shared) = (sites.len().min(SAMPLE), 0);
    let scanned = table.scan(|record| {
        let is_site = sites.contains(record.text(corner));
        shared += usize::from(is_site);
        Ok(is_site && shared < wanted)
    });
    let of_clients = titles::CLIENT_AND_SITE
        .iter()
        .any(|pair| table.column(Role::Client, &pair[..1]) == Some(corner));
    let is_header = table.titles[corner].parse::<f64>().is_err() && sites.len() > 1;
    is_header && (of_clients || scanned.is_ok() && shared == wanted)
}

/// The table, and the column of its clients, whose title may be blank.
fn find_matrix<'a>(sheet: &'a Sheet, context: &Context<'_>) -> Result<(Table<'a>, usize)> {
    let first_title = |header: &Header| {
        let mut filled = (0..header.titles.len()).filter(|&at| !header.titles[at].is_empty());
        filled.next().filter(|&first| first == 1 || filled.next().is_some())
    };
    let wanted = "the ids of the sites, after a column of clients";
    let (table, mut corner) = Table::find(sheet, (wanted, &[]), context, first_title)?;
    table.scan(|record| {
        corner -= usize::from(record.stated(corner.checked_sub(1)).is_some());
        Ok(false)
    })?;
    Ok((table, corner))
}

pub(super) fn parse_matrix(sheet: Sheet, context: &mut Context<'_>) -> Result<Input> {
    let (mut table, corner) = find_matrix(&sheet, context)?;
    let last = table.titles.iter().rposition(|title| !title.is_empty()).unwrap_or(0);
    let amounts = AttributeColumns::of(&table);
    let mut columns: Vec<_> =
        (corner + 1..=last).filter(|&at| !amounts.amounts.contains(&Some(at))).collect();
    let cells = table.most_rows().saturating_mul(columns.len());
    limits::check("cells of costs", cells as u64, MAX_PAIRS as u64)?;
    let client = (Role::Client, table.chosen(Role::Client).filter(|&at| at == corner));
    table.prepare(&[&[client][..], &amounts.columns()].concat(), &columns, context)?;
    if let [others @ .., total] = &columns[..]
        && titles::is_total(&table.titles[*total])
    {
        let title = quoted(&table.titles[*total]);
        if adds_up(&table, others, *total) {
            context
                .warn(format_args!("skipped the last column, {title}, which adds up the others"));
            columns.pop();
        } else {
            context.warn(format_args!(
                "the last column, {title}, is not the sum of the others, and was read as a site"
            ));
        }
    }
    let (mut clients, mut sites) = (Names::for_bytes(table.bytes()), Names::default());
    for &column in &columns {
        sites.add_new(&table.titles[column], "sites").map_err(|error| table.at_header(error))?;
    }

    // A cell of text takes a byte at least.
    let mut costs = Vec::with_capacity(cells.min(table.bytes()));
    let (mut gaps, mut attributes) = (Gaps::default(), Attributes::default());
    table.for_each(|record| {
        let client = clients.add_new(record.filled(corner)?, "clients")?;
        if record.width() <= last {
            let error = error!(
                Invalid,
                "the row has {} of {} costs",
                record.width() - corner - 1,
                last - corner
            );
            return Err(error.with_note("leave a cell blank for a pair that cannot be used"));
        }
        for &column in &columns {
            costs.push(gaps.cost(record, column)?.unwrap_or(f64::INFINITY));
        }
        attributes.add(client, "", amounts.amounts(record)?);
        Ok(())
    })?;
    gaps.report(context);
    drop(table);
    drop(sheet);
    let costs = CostMatrix::from_rows(clients.len(), sites.len(), &costs);
    Ok(Input { attributes, ..into_input(costs, [clients, sites], Measure::default())? })
}

/// Whether, in the first row, one column is the sum of the others.
fn adds_up(table: &Table<'_>, others: &[usize], total: usize) -> bool {
    let mut is_sum = false;
    let scanned = table.scan(|record| {
        let sum: f64 = others.iter().filter_map(|&column| record.number(column, "cost").ok()).sum();
        is_sum = others.len() > 1 && (record.number(total, "cost")? - sum).abs() <= 1e-3 * sum;
        Ok(false)
    });
    scanned.is_ok() && is_sum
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

pub(crate) fn into_input(
    costs: Result<CostMatrix, flp_model::Error>,
    [clients, sites]: [Names; 2],
    measure: Measure,
) -> Result<Input> {
    if clients.len() == 0 || sites.len() == 0 {
        return Err(error!(Invalid, "the table is empty: it has no costs"));
    }
    let name = |names: &Names, at| quoted(names.iter().nth(at).unwrap_or_default());
    let costs = costs.map_err(|error| match error {
        flp_model::Error::BadCost { client, site, cost } => error!(
            Invalid,
            "the client {} has the cost {cost:?} at the site {}: use a number from 0 to {:e}",
            name(&clients, client),
            name(&sites, site),
            flp_graph::MAX_LENGTH
        ),
        flp_model::Error::RepeatedPair { client, site } => {
            error!(
                Ambiguous,
                "the client {} and the site {} have two costs: keep one",
                name(&clients, client),
                name(&sites, site)
            )
        }
        error => error!(Invalid, "{error}"),
    })?;
    Ok(Input::new(Body::Costs { costs, clients, sites }, measure))
}
