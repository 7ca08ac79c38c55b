//! Clusters unevenly spread points with and without a capacity, and prints the clusters' sizes.

use flp_clustering::{Error, KMeans};
use ndarray::Array2;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256Plus;

fn main() -> Result<(), Error> {
    let mut rng = Xoshiro256Plus::seed_from_u64(1);
    let points = Array2::from_shape_fn((6000, 2), |_| rng.gen_range(0.0_f32..1.0).powi(3));
    for capacity in [f64::INFINITY, 1500.0, 1000.0] {
        let clusters = KMeans::new(6).capacity(capacity).labels(true).fit(points.view())?;
        let mut sizes = [0; 6];
        clusters.labels().unwrap_or_default().iter().for_each(|&label| sizes[label as usize] += 1);
        println!("capacity {capacity}: sizes {sizes:?}");
    }
    Ok(())
}
