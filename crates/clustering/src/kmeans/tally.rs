//! One assignment of points to centres, summed up by cluster.

use rayon::prelude::*;

use super::cloud::Cloud;
use super::kernel::{Centres, LANES, Scratch};

/// The state of one restart.
pub(super) struct Run {
    pub(super) centres: Vec<f32>,
    /// From the last flow, if any.
    pub(super) prices: Vec<f64>,
    /// The weighted sum of squared distances in the last assignment.
    pub(super) inertia: f64,
}

impl Run {
    pub(super) fn new(centres: Vec<f32>) -> Self {
        Self { centres, prices: Vec::new(), inertia: f64::INFINITY }
    }
}

/// Each point's nearest centre.
pub(super) fn labels(cloud: &Cloud, centres: &[f32]) -> Vec<u32> {
    let centres = Centres::new(centres, cloud.dims, |_| 0.0);
    let label = |chunk| {
        let (mut labels, mut scratch) = (Vec::new(), Scratch::default());
        cloud.for_each_tile(chunk, |points, tile| {
            let ranking = centres.rank::<1>(tile, &[1.0; LANES], &mut scratch);
            labels.extend_from_slice(&ranking.centres[0][..points.len()]);
        });
        labels
    };
    cloud.chunks(2048).map(label).collect::<Vec<_>>().concat()
}

pub(super) fn tally_nearest(cloud: &Cloud, centres: &[f32]) -> Tally {
    let count = centres.len() / cloud.dims;
    let centres = Centres::new(centres, cloud.dims, |_| 0.0);
    let tally = |chunk| {
        let (mut tally, mut scratch) = (Tally::new(count, cloud.dims), Scratch::default());
        cloud.for_each_tile(chunk, |points, tile| {
            let ranking = centres.rank::<1>(tile, &[1.0; LANES], &mut scratch);
            for (lane, point) in points.enumerate() {
                let (cluster, weight) = (ranking.centres[0][lane] as usize, cloud.weight(point));
                tally.add(
                    cloud,
                    point,
                    cluster,
                    weight,
                    weight * f64::from(ranking.scores[0][lane]),
                );
            }
        });
        tally
    };
    let parts: Vec<_> = cloud.chunks((4 * count).max(4096)).map(tally).collect();
    parts.into_iter().reduce(Tally::merge).unwrap_or_else(|| Tally::new(count, cloud.dims))
}

/// The sums over each cluster's points.
pub(super) struct Tally {
    /// Weighted coordinates, row by row.
    sums: Vec<f64>,
    clusters: Vec<Cluster>,
    pub(super) inertia: f64,
}

#[derive(Clone, Copy, Default)]
struct Cluster {
    weight: f64,
    /// The point that adds most to the inertia, and how much.
    worst_point: usize,
    worst_cost: f64,
}

impl Tally {
    pub(super) fn new(count: usize, dims: usize) -> Self {
        Self {
            sums: vec![0.0; count * dims],
            clusters: vec![Cluster::default(); count],
            inertia: 0.0,
        }
    }

    #[inline]
    pub(super) fn add(
        &mut self,
        cloud: &Cloud,
        point: usize,
        cluster: usize,
        weight: f64,
        cost: f64,
    ) {
        let sums = &mut self.sums[cluster * cloud.dims..][..cloud.dims];
        sums.iter_mut().zip(cloud.row(point)).for_each(|(sum, &x)| *sum += weight * f64::from(x));
        self.clusters[cluster].absorb(Cluster { weight, worst_point: point, worst_cost: cost });
        self.inertia += cost;
    }

    fn merge(mut self, other: Self) -> Self {
        self.sums.iter_mut().zip(other.sums).for_each(|(sum, more)| *sum += more);
        self.clusters.iter_mut().zip(other.clusters).for_each(|(ours, more)| ours.absorb(more));
        self.inertia += other.inertia;
        self
    }

    /// A centre without points moves to one of the worst served.
    pub(super) fn move_centres(&self, cloud: &Cloud, centres: &mut [f32]) {
        let mut worst = Vec::new();
        if self.clusters.iter().any(|cluster| cluster.weight == 0.0) {
            worst.extend(self.clusters.iter().filter(|cluster| cluster.worst_cost > 0.0));
            worst.sort_by(|a: &&Cluster, b| a.worst_cost.total_cmp(&b.worst_cost));
        }
        let rows = centres.chunks_mut(cloud.dims).zip(self.sums.chunks(cloud.dims));
        for ((centre, sums), cluster) in rows.zip(&self.clusters) {
            if cluster.weight > 0.0 {
                centre.iter_mut().zip(sums).for_each(|(x, sum)| *x = (sum / cluster.weight) as f32);
            } else if let Some(donor) = worst.pop() {
                centre.copy_from_slice(cloud.row(donor.worst_point));
            }
        }
    }
}

impl Cluster {
    #[inline]
    fn absorb(&mut self, other: Self) {
        self.weight += other.weight;
        if other.worst_cost > self.worst_cost {
            (self.worst_point, self.worst_cost) = (other.worst_point, other.worst_cost);
        }
    }
}
