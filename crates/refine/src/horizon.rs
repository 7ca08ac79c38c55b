//! How far from each vertex a site can be and still matter to it.

use flp_graph::{Nearest, Vertex};
use rand::seq::SliceRandom;
use rayon::prelude::*;

use crate::clusters::{Clusters, share};
use crate::context::Context;
use crate::effort::Effort;
use crate::{Error, Random};

/// How far a site may shift within a close horizon, as a share of the mean distance around it.
const SHIFT: f64 = 0.8;

/// Per vertex, a distance that takes in at least `rank` of the sites.
///
/// The sites are dealt into groups, and a vertex's horizon reaches its `rank` nearest groups. That
/// takes one search per group, where the `rank` nearest sites would take one per site.
pub(crate) fn horizon(
    context: &Context<'_>,
    clusters: &Clusters,
    &Effort { horizon_rank: rank, horizon_margin: margin, .. }: &Effort,
    random: &mut Random,
) -> Result<Vec<f64>, Error> {
    let mut sites = clusters.sites.clone();
    if sites.len() <= rank {
        let mut distances = Vec::new();
        context.searches.tree(sites[0], &mut distances)?;
        Error::unless_connected(&distances)?;
        let beyond_all = 2.0 * margin * distances.iter().copied().fold(0.0, f64::max);
        distances.fill(beyond_all);
        return Ok(distances);
    }
    sites.shuffle(random);
    let group_count = sites.len().min(2 * rank);
    let to_group = |group: usize| {
        let members = sites[group..].iter().step_by(group_count).copied();
        Ok(context.searches.nearest(members)?.distances)
    };
    let groups: Vec<Vec<f64>> =
        (0..group_count).into_par_iter().map(to_group).collect::<Result<_, Error>>()?;
    Error::unless_connected(&groups[0])?;

    let limits =
        (0..context.vertex_count()).into_par_iter().map_init(Vec::new, |sorted, vertex| {
            sorted.clear();
            sorted.extend(groups.iter().map(|distances| distances[vertex].to_bits()));
            sorted.sort_unstable();
            margin * f64::from_bits(sorted[rank - 1])
        });
    Ok(limits.collect())
}

/// Per vertex, how far a site can be and still serve it if `sites` only shift a little: the distance
/// to the nearest of them, plus a share of the mean distance around that one.
pub(crate) fn close_horizon(context: &Context<'_>, sites: &[Vertex]) -> Result<Vec<f64>, Error> {
    let Nearest { mut distances, owners, .. } = context.searches.nearest(sites.iter().copied())?;
    let mut totals = vec![(0.0, 0.0); sites.len()];
    for (&owner, distance) in owners.iter().zip(&distances) {
        let (sum, count) = &mut totals[owner as usize];
        (*sum, *count) = (*sum + distance, *count + 1.0);
    }
    let margins: Vec<f64> = totals.iter().map(|&(sum, count)| SHIFT * share(sum, count)).collect();
    for (&owner, distance) in owners.iter().zip(&mut distances) {
        *distance += margins[owner as usize];
    }
    Ok(distances)
}
