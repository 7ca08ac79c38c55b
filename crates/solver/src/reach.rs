//! Sites that reach every client, where not every site does: a set-cover problem.

use std::collections::{BinaryHeap, HashMap};

use flp_graph::{Reach, Searches, Space, Vertex};
use flp_model::{Column, CostMatrix, Instance, Table};
use rand::Rng;
use rand::seq::SliceRandom;

use crate::{Error, Stop};

/// Up to so many places and pairs, branch and bound settles how many sites it takes.
const FEW_PLACES: usize = 64;
const FEW_PAIRS: usize = 100_000;

/// At most K sites that reach every client, the existing ones first, or how many it takes.
pub(crate) fn sites_that_reach_all(
    space: &dyn Space,
    instance: &Instance<'_>,
    random: &mut impl Rng,
    stop: Stop<'_>,
) -> Result<Vec<Vertex>, Error> {
    let (places, table) = reach_table(space, instance, random)?;
    let (existing, sites) = (instance.existing(), instance.site_count());
    let (mut cover, mut least) = (greedy_cover(&table), disjoint_clients(&table));
    while cover.len() > least.max(sites - existing.len()) && !stop() {
        match smaller_cover(&table, &cover, random.r#gen(), stop)? {
            Ok(smaller) => cover = smaller,
            Err(is_proven) => {
                least = if is_proven { cover.len() } else { least };
                break;
            }
        }
    }
    let (least, enough) = (existing.len() + least, existing.len() + cover.len());
    if enough > sites {
        return Err(Error::TooFewSites { sites, least, enough });
    }
    Ok(existing.iter().copied().chain(cover.iter().map(|&column| places[column])).collect())
}

/// The places worth having, and a column for each with the clients that it reaches and no existing
/// site does. Of the clients that the same places reach, one stands for all.
fn reach_table(
    space: &dyn Space,
    instance: &Instance<'_>,
    random: &mut impl Rng,
) -> Result<(Vec<Vertex>, Table<'static>), Error> {
    const UNREACHED: usize = 0;
    let (searches, everywhere) = (Searches::new(space), Reach::radius(f64::INFINITY));
    let mut places = instance.places();
    places.shuffle(random);
    let (mut classes, mut class_count) = (vec![UNREACHED; space.vertex_count()], 1);
    let mut useful = Vec::new();
    for place in places {
        // In a metric, a place reaches no more than one that reaches it.
        if space.is_metric() && classes[place.index()] != UNREACHED {
            continue;
        }
        useful.push(place);
        let mut parts = HashMap::new();
        searches.within(place, everywhere, |found| {
            for (vertex, _) in found {
                let (class, next) = (&mut classes[vertex.index()], class_count + parts.len());
                *class = *parts.entry(*class).or_insert(next);
            }
        })?;
        class_count += parts.len();
    }

    let existing = instance.existing();
    let served = (!existing.is_empty()).then(|| searches.nearest(existing)).transpose()?;
    let is_served = |client: &Vertex| {
        served.as_ref().is_some_and(|it| it.distances[client.index()].is_finite())
    };
    let (mut rows, mut row_at) = (HashMap::new(), vec![None; classes.len()]);
    for client in instance.clients().filter(|client| !is_served(client)) {
        let (class, row) = (classes[client.index()], rows.len());
        if class == UNREACHED {
            return Err(Error::OutOfReach { client });
        }
        row_at[client.index()] = Some(*rows.entry(class).or_insert(row)).filter(|&own| own == row);
    }
    let (mut places, mut columns) = (Vec::new(), Vec::new());
    for place in useful {
        let column: Column<'_> = searches.within(place, everywhere, |found| {
            found.iter().filter_map(|(vertex, _)| Some((row_at[vertex.index()]?, 0.0))).collect()
        })?;
        if column.size() > 0 {
            places.push(place);
            columns.push(column);
        }
    }
    Ok((places, Table::new(columns, vec![1.0; rows.len()])))
}

/// Takes the column that reaches the most new clients, until none is left.
fn greedy_cover(table: &Table<'_>) -> Vec<usize> {
    let (mut unreached, mut cover) = (table.fallbacks.clone(), Vec::new());
    let mut queue: BinaryHeap<_> = table.columns.iter().map(Column::size).zip(0_usize..).collect();
    while let Some((hoped, column)) = queue.pop() {
        match table.columns[column].savings(&unreached) as usize {
            0 => {}
            gain if gain < hoped => queue.push((gain, column)),
            _ => {
                table.columns[column].entries().for_each(|(client, _)| unreached[client] = 0.0);
                cover.push(column);
            }
        }
    }
    cover
}

/// A number of clients of which no column reaches two. Each takes a site of its own.
fn disjoint_clients(table: &Table<'_>) -> usize {
    let (by_client, mut is_used) = (table.by_client(), vec![false; table.columns.len()]);
    let mut clients: Vec<usize> = (0..table.fallbacks.len()).collect();
    clients.sort_by_cached_key(|&client| by_client.of(client).count());
    clients.retain(|&client| {
        let is_apart = by_client.of(client).all(|(column, _)| !is_used[column]);
        by_client.of(client).for_each(|(column, _)| is_used[column] |= is_apart);
        is_apart
    });
    clients.len()
}

/// A cover with one column less, or else whether there is provably none. It is the median problem
/// in which only a client that is not reached costs anything.
fn smaller_cover(
    table: &Table<'_>,
    cover: &[usize],
    seed: u64,
    stop: Stop<'_>,
) -> Result<Result<Vec<usize>, bool>, Error> {
    let (clients, places) = (table.fallbacks.len(), table.columns.len());
    let is_small = places <= FEW_PLACES && clients * places <= FEW_PAIRS;
    let costs_at = |site: usize| match is_small {
        true => table.least_costs([site]).into_iter().enumerate().collect::<Vec<_>>(),
        false => table.columns[site].entries().collect(),
    };
    let pairs = (0..places)
        .flat_map(|site| costs_at(site).into_iter().map(move |(at, cost)| (at, site, cost)));
    let matrix = CostMatrix::from_pairs(clients, places, pairs)?;
    let start: Vec<_> =
        cover[..cover.len() - 1].iter().map(|at| Vertex::new((clients + at) as u32)).collect();
    let spec = matrix.spec(start.len());
    let instance = spec.check(matrix.vertex_count())?;
    let (sites, is_proven) = if is_small {
        let outcome = flp_bound::prove(&matrix, &instance, &start, stop)?;
        (outcome.sites().to_vec(), outcome.lower_bound() > 0.0)
    } else {
        let options = flp_refine::Options::default().seed(seed).stop_if(stop);
        (flp_refine::improve(&matrix, &instance, &start, &options)?, false)
    };
    let columns: Vec<usize> = sites.iter().map(|site| site.index() - clients).collect();
    let is_cover = table.least_costs(columns.iter().copied()).iter().all(|&cost| cost == 0.0);
    Ok(if is_cover { Ok(columns) } else { Err(is_proven) })
}
