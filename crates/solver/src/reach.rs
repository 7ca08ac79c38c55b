//! Sites that reach every client, where not every site does: a set-cover problem.

use std::collections::HashMap;

use flp_graph::{Reach, Searches, Space, Vertex};
use flp_model::Instance;
use rand::Rng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::set_cover::{SetCover, Verdict};
use crate::{Error, Stop};

/// The search for a cover with one site less may read so many pairs, or each pair so many times.
const PATIENCE: usize = 200_000_000;
const MOST_READINGS: usize = 2000;

/// At most K sites that reach every client, the existing ones first, or how many it takes.
pub(crate) fn sites_that_reach_all(
    space: &dyn Space,
    instance: &Instance<'_>,
    random: &mut Random,
    stop: Stop<'_>,
) -> Result<Vec<Vertex>, Error> {
    let (places, mut problem) = reach_table(space, instance, random)?;
    let (existing, sites) = (instance.existing(), instance.site_count());
    let (mut cover, mut least) = (problem.greedy(), problem.disjoint_clients());
    while cover.len() > least.max(sites - existing.len()) && !stop() {
        let (count, mut patience) =
            (cover.len() - 1, PATIENCE.min(MOST_READINGS * problem.pairs()));
        let verdict = match problem.search(&cover, count, &mut patience, random, stop) {
            Some(smaller) => Verdict::Found(smaller),
            None => problem.decide(count, false, stop)?,
        };
        match verdict {
            Verdict::Found(smaller) => cover = smaller,
            Verdict::Impossible => least = cover.len(),
            Verdict::Unknown => break,
        }
    }
    let (least, enough) = (existing.len() + least, existing.len() + cover.len());
    if enough > sites {
        return Err(Error::TooFewSites { sites, least, enough });
    }
    Ok(existing.iter().copied().chain(cover.iter().map(|&at| places[at as usize])).collect())
}

/// The places worth having, and which of them reach the clients that no existing site
/// does. Of the clients that the same places reach, one stands for all.
fn reach_table(
    space: &dyn Space,
    instance: &Instance<'_>,
    random: &mut impl Rng,
) -> Result<(Vec<Vertex>, SetCover), Error> {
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
    let mut lists = vec![Vec::new(); rows.len()];
    for (number, &place) in (0..).zip(&useful) {
        searches.within(place, everywhere, |found| {
            let rows = found.iter().filter_map(|(vertex, _)| row_at[vertex.index()]);
            rows.for_each(|row| lists[row].push(number));
        })?;
    }
    let mut problem = SetCover::new(useful.len());
    lists.into_iter().for_each(|places| problem.add_client(places));
    Ok((useful, problem))
}
