//! A plainer reading of the paper's pipeline, which tests why our costs are lower than its own.

use anyhow::Result;
use flp_graph::{Matrix, Vertex};
use flp_lsh::{Index, Scan};
use flp_solver::Embedding;
use linfa::DatasetBase;
use linfa::traits::{Fit, Predict};
use linfa_clustering::KMeans;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256Plus;

/// Where the vertices go after one run of k-means, without restarts or capacities.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Probe {
    NearestSite,
    OwnCluster,
}

impl Probe {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::NearestSite => "FM with one k-means run",
            Self::OwnCluster => "FM scored by its clusters",
        }
    }

    /// The K-median cost.
    pub(super) fn cost(
        self,
        embedding: &Embedding,
        distances: &Matrix,
        site_count: usize,
        seed: u64,
    ) -> Result<f64> {
        let points = embedding.coordinates();
        let model = KMeans::params_with_rng(site_count, Xoshiro256Plus::seed_from_u64(seed))
            .n_runs(1)
            .fit(&DatasetBase::from(points))?;
        let scan = Scan::new(embedding.shared_coordinates())?;
        let sites = scan.nearest_distinct(model.centroids().view(), None)?;
        let distances = distances.view();
        let cost = |(vertex, &cluster): (Vertex, &usize)| {
            let from = |site: &flp_lsh::Neighbour| distances[[site.row(), vertex.index()]];
            match self {
                Self::NearestSite => sites.iter().map(from).fold(f64::INFINITY, f64::min),
                Self::OwnCluster => from(&sites[cluster]),
            }
        };
        let clusters: ndarray::Array1<usize> = model.predict(&points);
        Ok(Vertex::all(points.nrows()).zip(&clusters).map(cost).sum())
    }
}
