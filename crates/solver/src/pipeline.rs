//! The paper's query: cluster the embedded clients, and snap the centres to vertices.

use flp_clustering::KMeans;
use flp_graph::Vertex;
use flp_lsh::{Index, Lsh, Scan, lsh_is_faster};
use ndarray::{ArcArray2, Array1, Array2, ArrayView1, ArrayView2, Axis};

use crate::{Error, Instance, Options, Stage, Stop};

/// `points` has a row per vertex. `lsh` gives their index, if that is worth having.
pub(crate) fn choose<'i>(
    points: ArcArray2<f32>,
    lsh: impl FnOnce() -> Result<&'i Lsh, Error>,
    instance: &Instance<'_>,
    options: &Options,
    stop: Stop<'_>,
) -> Result<Vec<Vertex>, Error> {
    options.report(Stage::Clustering);
    let mut sites = instance.existing().to_vec();
    if sites.len() == instance.site_count() {
        return Ok(sites);
    }
    let centres = centres(points.view(), instance, options, stop)?;
    let centres = without_nearest_to(centres, points.view(), &sites);

    let restricted = instance.candidates().is_some() || !sites.is_empty();
    let allowed: Option<Vec<bool>> =
        restricted.then(|| Vertex::all(points.nrows()).map(|v| instance.may_open(v)).collect());
    let snap = |index: &dyn Index| index.nearest_distinct(centres.view(), allowed.as_deref());
    let snapped =
        if options.force_lsh || lsh_is_faster(points.nrows(), points.ncols(), centres.nrows()) {
            snap(lsh()?)
        } else {
            snap(&Scan::new(points)?)
        };
    sites.extend(snapped?.iter().map(|neighbour| Vertex::new(neighbour.row() as u32)));
    make_room(instance, &mut sites);
    Ok(sites)
}

/// One centre per site.
fn centres(
    points: ArrayView2<'_, f32>,
    instance: &Instance<'_>,
    options: &Options,
    stop: Stop<'_>,
) -> Result<Array2<f32>, Error> {
    if instance.site_count() == 1 {
        let clients = instance.clients().map(|client| (client, instance.weights()[client.index()]));
        return Ok(Array1::from(centroid(points, clients)).insert_axis(Axis(0)));
    }
    let mut kmeans =
        KMeans::new(instance.site_count()).seed(options.seed).linfa(options.linfa).stop(stop);
    if instance.is_weighted() {
        kmeans = kmeans.weights(instance.weights());
    }
    // Which site gets which centre is not known yet, so only a common capacity can count here.
    if instance.is_capacitated()
        && !instance.has_site_capacities()
        && !instance.objective().lets_clients_go()
    {
        kmeans = kmeans.demands(instance.demands()).capacity(instance.capacity(Vertex::new(0)));
    }
    match kmeans.fit(points) {
        Ok(clusters) => Ok(clusters.centres().to_owned()),
        // The total has been checked, so this is a capacity that is no whole number of clients.
        Err(flp_clustering::Error::TooLittleCapacity { .. }) => Err(Error::NoPacking),
        Err(error) => Err(error.into()),
    }
}

pub(crate) fn centroid(
    points: ArrayView2<'_, f32>,
    members: impl Iterator<Item = (Vertex, f64)>,
) -> Vec<f32> {
    let (mut sums, mut total) = (vec![0.0; points.ncols()], 0.0);
    for (member, weight) in members {
        let point = points.row(member.index());
        sums.iter_mut().zip(point).for_each(|(sum, &value)| *sum += weight * f64::from(value));
        total += weight;
    }
    sums.iter().map(|sum| (sum / total) as f32).collect()
}

/// Drops the centre nearest to each of the `existing` sites, which takes its place.
fn without_nearest_to(
    centres: Array2<f32>,
    points: ArrayView2<'_, f32>,
    existing: &[Vertex],
) -> Array2<f32> {
    let squared = |a: ArrayView1<'_, f32>, b: ArrayView1<'_, f32>| {
        a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum::<f32>()
    };
    let mut kept: Vec<usize> = (0..centres.nrows()).collect();
    for site in existing {
        let distances =
            kept.iter().map(|&centre| squared(centres.row(centre), points.row(site.index())));
        if let Some((at, _)) = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)) {
            kept.swap_remove(at);
        }
    }
    centres.select(Axis(0), &kept)
}

/// Trades the smallest new sites for the roomiest places until the demand fits.
pub(crate) fn make_room(instance: &Instance<'_>, sites: &mut [Vertex]) {
    if !instance.has_site_capacities() || instance.check_room(sites).is_ok() {
        return;
    }
    let roomiest = instance.roomiest_sites(sites);
    let mut leaving: Vec<usize> =
        (0..sites.len()).filter(|&slot| !roomiest.contains(&sites[slot])).collect();
    leaving.sort_by_key(|&slot| instance.capacity(sites[slot]).to_bits());
    let arriving: Vec<Vertex> =
        roomiest.into_iter().filter(|place| !sites.contains(place)).collect();
    for (slot, place) in leaving.into_iter().zip(arriving) {
        sites[slot] = place;
        if instance.check_room(sites).is_ok() {
            return;
        }
    }
}
