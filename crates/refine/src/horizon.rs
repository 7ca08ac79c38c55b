//! How far from each vertex a site can be and still matter to it.

use flp_graph::{Nearest, Vertex};
use rand::seq::SliceRandom;
use rayon::prelude::*;

use crate::clusters::{Clusters, share};
use crate::context::Context;
use crate::effort::Effort;
use crate::{Error, Random};

/// Per vertex, a distance that takes in at least `rank` of the sites, and one of each of the
/// `misleading` sets. It is infinite where fewer reach the vertex. Under coverage it is the radius.
pub(crate) fn horizon(
    context: &Context<'_>,
    clusters: &Clusters,
    &Effort { horizon_rank: rank, horizon_margin: margin, .. }: &Effort,
    misleading: &[Vec<Vertex>],
    random: &mut Random,
) -> Result<Vec<f64>, Error> {
    if let Some(reach) = context.cover_reach() {
        return Ok(vec![reach; context.vertex_count()]);
    }
    let mut limits = reach_of_groups(context, &clusters.sites, rank, random)?;
    limits.iter_mut().for_each(|limit| *limit *= margin);
    for sites in misleading {
        let distances = context.from_sites.nearest(sites)?.distances;
        limits.iter_mut().zip(distances).for_each(|(limit, far)| *limit = limit.max(far));
    }
    Ok(limits)
}

/// Per vertex, a distance that takes in at least `rank` of the `sites`.
///
/// They are dealt into groups, and it reaches the `rank` nearest groups. That takes one search per
/// group, where the `rank` nearest sites would take one per site.
pub(crate) fn reach_of_groups(
    context: &Context<'_>,
    sites: &[Vertex],
    rank: usize,
    random: &mut Random,
) -> Result<Vec<f64>, Error> {
    let mut sites = sites.to_vec();
    if sites.len() <= rank {
        return Ok(vec![f64::INFINITY; context.vertex_count()]);
    }
    sites.shuffle(random);
    let group_count = sites.len().min(2 * rank);
    let to_group = |group: usize| {
        let members: Vec<_> = sites[group..].iter().step_by(group_count).copied().collect();
        Ok(context.from_sites.nearest_roughly(&members)?.distances)
    };
    let groups: Vec<Vec<f64>> =
        (0..group_count).into_par_iter().map(to_group).collect::<Result<_, Error>>()?;

    let limits =
        (0..context.vertex_count()).into_par_iter().map_init(Vec::new, |sorted, vertex| {
            sorted.clear();
            sorted.extend(groups.iter().map(|distances| distances[vertex].to_bits()));
            sorted.sort_unstable();
            f64::from_bits(sorted[rank - 1])
        });
    Ok(limits.collect())
}

/// Per vertex, how far a site can be and still serve it if `sites` only shift a little: the distance
/// to the nearest of them, plus `shift` times the mean distance around that one.
pub(crate) fn close_horizon(
    context: &Context<'_>,
    sites: &[Vertex],
    shift: f64,
) -> Result<Vec<f64>, Error> {
    let Nearest { distances, owners, .. } = context.from_sites.nearest_roughly(sites)?;
    Ok(beyond_nearest(distances, &owners, sites.len(), shift))
}

/// [`close_horizon`] from each vertex's nearest site and its distance.
pub(crate) fn beyond_nearest(
    mut distances: Vec<f64>,
    owners: &[u32],
    site_count: usize,
    shift: f64,
) -> Vec<f64> {
    let mut totals = vec![(0.0, 0.0); site_count];
    for (&owner, distance) in
        owners.iter().zip(&distances).filter(|(_, distance)| distance.is_finite())
    {
        let (sum, count) = &mut totals[owner as usize];
        (*sum, *count) = (*sum + distance, *count + 1.0);
    }
    let margins: Vec<f64> = totals.iter().map(|&(sum, count)| shift * share(sum, count)).collect();
    for (&owner, distance) in owners.iter().zip(&mut distances) {
        *distance += margins[owner as usize];
    }
    distances
}
