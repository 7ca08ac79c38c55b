//! A large-neighbourhood search for sites that hold few clients of unequal demand.
//!
//! A flow that may split clients says little about such sites, so this search keeps whole clients. Each
//! round deals the clusters into neighbourhoods, and solves those afresh side by side.

mod neighbourhood;
mod pairs;

use flp_graph::{Space, Vertex};
use flp_model::{Instance, Objective};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use crate::context::Context;
use crate::{Error, Options, Random};
use neighbourhood::Neighbourhood;
use pairs::{Cluster, Grouping, Pairs};

/// With more clients than this per site, a flow that splits a few is a good guide.
const MOST_CLIENTS_PER_SITE: usize = 20;
const MOST_CLIENTS: usize = 100_000;

/// A neighbourhood is two patches of so many clusters, so that a site can also move far.
const PATCH: usize = 12;

const MOST_ROUNDS: usize = 100;

/// With few sites, one wrong layout costs much. They are all one neighbourhood, in several chains that
/// start hotter, and every other round the best chain replaces the worst.
const FEW_SITES: usize = 48;
const CHAINS: usize = 12;
const EXTRA_HEAT: f64 = 1.8;

/// The tries at ruining and recreating: so many per pair of clients, but no more than so many.
const TRIES_PER_PAIR: f64 = 40.0;
const MOST_TRIES: f64 = 8e6;

/// The first and last temperatures, as shares of the mean cost per client.
const HOT: f64 = 0.6;
const COLD: f64 = 0.03;

/// Whether [`regroup`] is for this problem, with about `site_count` sites: the median under
/// capacities, with unequal demands and few clients per site.
pub fn suits_regrouping(instance: &Instance<'_>, site_count: usize) -> bool {
    if !instance.is_capacitated() || instance.objective() != Objective::Median {
        return false;
    }
    let demands = || instance.clients().map(|client| instance.demands()[client.index()]);
    let first = demands().next();
    demands().nth(MOST_CLIENTS.min(MOST_CLIENTS_PER_SITE * site_count)).is_none()
        && demands().any(|demand| Some(demand) != first)
}

/// Improves a solution of the median under capacities, in which each client goes to the site at its
/// position in `owners`, `distances` away. Both are per vertex.
///
/// It gives each site with its clients; `None` if it finds nothing cheaper, or if the problem does not [suit](suits_regrouping) it.
pub fn regroup(
    space: &dyn Space,
    instance: &Instance<'_>,
    sites: &[Vertex],
    owners: &[u32],
    distances: &[f64],
    options: &Options<'_>,
) -> Result<Option<Grouping>, Error> {
    let context = Context::new(space, instance, options)?;
    context.arrange(sites)?;
    context.check_assignment(sites, owners, distances)?;
    if !suits_regrouping(instance, sites.len()) || context.stopped() {
        return Ok(None);
    }
    let random = &mut Random::seed_from_u64(options.seed);
    let Some(pairs) = Pairs::new(&context, sites, distances, random)? else { return Ok(None) };
    let Some(start) = pairs.clusters(sites, owners) else { return Ok(None) };

    let client_count = pairs.clients.len() as f64;
    let effort = f64::from(1 << options.extra_effort.min(4));
    let (chain_count, heat) =
        if sites.len() <= FEW_SITES { (CHAINS, EXTRA_HEAT) } else { (1, 1.0) };
    let rounds = pairs.clients.len().clamp(2, MOST_ROUNDS);
    let tries = effort * (TRIES_PER_PAIR * client_count).min(MOST_TRIES / client_count);
    let tries = tries / (rounds * chain_count) as f64;
    let (mut best, mut chains) = ((cost(&start), None), vec![start; chain_count]);
    for round in (0..rounds).take_while(|_| !context.stopped()) {
        let cooled = (COLD / HOT).powf(round as f64 / (rounds - 1) as f64);
        let temperature = heat * HOT * cooled * best.0 / client_count;
        let seeds: Vec<u64> = chains.iter().map(|_| random.r#gen()).collect();
        let step = |(clusters, seed)| solve_round(&pairs, clusters, tries, temperature, seed);
        chains = chains.into_par_iter().zip(seeds).map(step).collect();
        chains.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
        if cost(&chains[0]) < best.0 {
            best = (cost(&chains[0]), Some(pairs.grouping(&chains[0])));
        }
        if round % 2 == 0 {
            chains[chain_count - 1] = chains[0].clone();
        }
    }
    Ok(best.1)
}

fn cost(clusters: &[Cluster]) -> f64 {
    clusters.iter().map(|cluster| cluster.cost).sum()
}

/// Solves each neighbourhood with so many `tries` per client.
fn solve_round(
    pairs: &Pairs<'_>,
    clusters: Vec<Cluster>,
    tries: f64,
    temperature: f64,
    seed: u64,
) -> Vec<Cluster> {
    let random = &mut Random::seed_from_u64(seed);
    let groups = deal(pairs, clusters, random);
    let places = pairs.share_out(&groups);
    let seeds: Vec<u64> = groups.iter().map(|_| random.r#gen()).collect();
    let solve = |((group, places), seed)| {
        Neighbourhood::new(pairs, group, places, seed).solve(tries, temperature)
    };
    groups.into_par_iter().zip(places).zip(seeds).flat_map_iter(solve).collect()
}

/// Splits `clusters` into neighbourhoods.
fn deal(pairs: &Pairs<'_>, clusters: Vec<Cluster>, random: &mut Random) -> Vec<Vec<Cluster>> {
    if clusters.len() <= FEW_SITES {
        return vec![clusters];
    }
    let mut cluster_of = vec![0; pairs.clients.len()];
    for (number, cluster) in clusters.iter().enumerate() {
        cluster.clients.iter().for_each(|&client| cluster_of[client as usize] = number);
    }
    let mut seeds: Vec<usize> = (0..clusters.len()).collect();
    seeds.shuffle(random);
    let size = clusters.len().div_ceil(clusters.len().div_ceil(2 * PATCH).max(1));
    let mut waiting: Vec<_> = clusters.into_iter().map(Some).collect();
    let mut dealt: Vec<Cluster> = Vec::new();
    for seed in seeds {
        let mut next = dealt.len();
        // No patch reaches into the next neighbourhood.
        let end = (next + PATCH).min((next / size + 1) * size);
        dealt.extend(waiting[seed].take());
        while next < dealt.len() && dealt.len() < end {
            let near = pairs.near(dealt[next].place).map(|it| cluster_of[it.0]);
            let room = end - dealt.len();
            dealt.extend(near.filter_map(|other| waiting[other].take()).take(room));
            next += 1;
        }
    }
    let mut dealt = dealt.into_iter();
    let group = || Some(dealt.by_ref().take(size).collect::<Vec<_>>()).filter(|it| !it.is_empty());
    std::iter::from_fn(group).collect()
}
