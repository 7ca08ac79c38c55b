use flp_graph::{Space, Vertex};
use rand::SeedableRng;
use rand::seq::index::sample;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::trees::Tree;
use crate::{Embedding, Error};

const TARGETS_PER_SOURCE: usize = 4096;

/// How far an embedding's estimates are from the true distances, on a sample of pairs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Accuracy {
    pairs: usize,
    distance: f64,
    absolute_error: f64,
    squared_error: f64,
}

impl Embedding {
    /// Compares estimates with distances, from `sources` random vertices (at least one) to up to
    /// 4,096 random vertices each. Takes a tree per source.
    pub fn accuracy(
        &self,
        space: &dyn Space,
        sources: usize,
        seed: u64,
    ) -> Result<Accuracy, Error> {
        self.check_fits(space)?;
        let count = self.vertex_count();
        let choose = |amount: usize, seed: u64| {
            let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
            let chosen = sample(&mut random, count, amount.clamp(1, count));
            chosen.into_iter().map(|index| Vertex::new(index as u32))
        };
        let sources: Vec<_> = choose(sources, seed).zip(1..).collect();
        let parts: Vec<_> = sources
            .into_par_iter()
            .map(|(source, number)| {
                let tree = Tree::new(&mut *space.search(), source, count, Vec::new())?;
                let mut targets = choose(TARGETS_PER_SOURCE, seed.wrapping_add(number));
                targets.try_fold(Accuracy::default(), |sum, target| {
                    let distance = tree.distances[target.index()] / self.scale();
                    let error = self.estimate(source, target)? / self.scale() - distance;
                    Ok(sum.plus(Accuracy::of_pair(distance, error)))
                })
            })
            .collect::<Result<_, Error>>()?;
        Ok(parts.into_iter().fold(Accuracy::default(), Accuracy::plus))
    }
}

impl Accuracy {
    /// The number of pairs in the sample.
    pub fn pairs(&self) -> usize {
        self.pairs
    }

    /// The mean absolute error over the mean distance.
    pub fn mean_error(&self) -> f64 {
        self.relative(self.absolute_error / self.pairs as f64)
    }

    /// The root-mean-square error over the mean distance.
    pub fn rms_error(&self) -> f64 {
        self.relative((self.squared_error / self.pairs as f64).sqrt())
    }

    fn relative(&self, error: f64) -> f64 {
        if error > 0.0 { error * self.pairs as f64 / self.distance } else { 0.0 }
    }

    fn of_pair(distance: f64, error: f64) -> Self {
        Self { pairs: 1, distance, absolute_error: error.abs(), squared_error: error * error }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            pairs: self.pairs + other.pairs,
            distance: self.distance + other.distance,
            absolute_error: self.absolute_error + other.absolute_error,
            squared_error: self.squared_error + other.squared_error,
        }
    }
}
