//! A cheap estimate of a meeting's cost near the best site so far.
//!
//! The change in cost is a weighted sum of features: how much farther each landmark gets, and a
//! bowl around the best site. The weights start as the landmarks' pulls, and every exact cost
//! corrects them as in a Kalman filter.

use flp_graph::Vertex;
use rayon::prelude::*;

use super::landmarks::pulls;
use super::trees::{Meeting, Tree, dot};
use crate::clusters::share;

pub(super) struct Surrogate {
    best: Tree,
    /// Trees from the other places that were tried.
    tried: Vec<Tree>,
    landmarks: Vec<Tree>,
}

/// The weight of the bowl, and how far it and each pull are expected to be off.
const BOWL: f64 = 0.2;
const BOWL_DOUBT: f64 = 0.1;
const PULL_DOUBT: f64 = 0.05;

/// The places that get a lower bound: this many of the best, and as many of the others.
const FINALISTS: usize = 150;

/// The lower bound's share in a finalist's score.
const OPTIMISM: f64 = 0.4;

/// What a unit of distance from all that was tried is worth to the second proposal.
const CURIOSITY: f64 = 0.06;

impl Surrogate {
    /// Also narrows the meeting's places to those that the landmarks favour.
    pub(super) fn new(meeting: &mut Meeting<'_, '_>, best: Tree, landmarks: Vec<Tree>) -> Self {
        let mut surrogate = Self { best, tried: Vec::new(), landmarks };
        let estimates = surrogate.estimates(meeting, &surrogate.fit(meeting));
        let limit = nth_lowest(&estimates, (estimates.len() / 4).max(1000));
        let best_root = surrogate.best.root;
        let stays =
            |&place: &usize| estimates[place] <= limit || meeting.places[place] == best_root;
        let kept: Vec<usize> = (0..estimates.len()).filter(stays).collect();
        meeting.places = kept.iter().map(|&place| meeting.places[place]).collect();
        surrogate.landmarks.par_iter_mut().chain([&mut surrogate.best]).for_each(|tree| {
            tree.to_places = kept.iter().map(|&place| tree.to_places[place]).collect();
        });
        surrogate
    }

    pub(super) fn best_site(&self) -> Vertex {
        self.best.root
    }

    pub(super) fn observe(&mut self, mut tree: Tree) {
        if tree.cost < self.best.cost {
            std::mem::swap(&mut tree, &mut self.best);
        }
        self.tried.push(tree);
    }

    /// The place with the best estimate, and a good one that is far from all that were tried.
    pub(super) fn propose(&self, meeting: &Meeting<'_, '_>) -> Vec<Vertex> {
        let estimates = self.estimates(meeting, &self.fit(meeting));
        let gap = |place: usize| {
            self.tried
                .iter()
                .map(|tree| tree.to_places[place])
                .fold(self.best.to_places[place], f64::min)
        };
        // The lower bound is too dear to work out everywhere: take the best places, and a thin
        // sample of the others.
        let limit = nth_lowest(&estimates, FINALISTS);
        let stride = (estimates.len() / FINALISTS).max(1);
        let finalists = (0..estimates.len()).filter(|&place| {
            (estimates[place] <= limit || place % stride == 0) && gap(place) > 0.0
        });
        let scored: Vec<(usize, f64)> =
            (finalists.collect::<Vec<_>>().into_par_iter().with_min_len(64))
                .map(|place| {
                    let bound = self.lower_bound(meeting, place) - self.best.cost;
                    (place, (1.0 - OPTIMISM) * estimates[place].max(bound) + OPTIMISM * bound)
                })
                .collect();

        let lowest = |scores: &mut dyn Iterator<Item = (usize, f64)>| {
            scores.min_by(|a, b| a.1.total_cmp(&b.1))
        };
        let Some((first, _)) = lowest(&mut scored.iter().copied()) else {
            return Vec::new();
        };
        let from_first = |place: usize| {
            self.landmarks
                .iter()
                .map(|tree| (tree.to_places[place] - tree.to_places[first]).abs())
                .fold(0.0, f64::max)
        };
        let others = scored.iter().filter(|&&(place, _)| place != first);
        let second =
            lowest(&mut others.map(|&(place, score)| {
                (place, score - CURIOSITY * gap(place).min(from_first(place)))
            }));
        let roots = [first].into_iter().chain(second.map(|(place, _)| place));
        roots.map(|place| meeting.places[place]).collect()
    }

    /// The cost of a place is at least this, by the triangle inequality on every tree.
    fn lower_bound(&self, meeting: &Meeting<'_, '_>, place: usize) -> f64 {
        let mut bounds = vec![0.0; meeting.clients.len()];
        for tree in self.tried.iter().chain([&self.best]).chain(&self.landmarks) {
            let to_place = tree.to_places[place];
            for (bound, to_client) in bounds.iter_mut().zip(&tree.to_clients) {
                let apart = (to_client - to_place).abs();
                *bound = if apart > *bound { apart } else { *bound };
            }
        }
        dot(&bounds, &meeting.shares)
    }

    fn bowl(&self, step: f64) -> f64 {
        step * step / (self.best.cost + step)
    }

    /// Per place, the estimated change in cost from moving there.
    fn estimates(&self, meeting: &Meeting<'_, '_>, weights: &[f64]) -> Vec<f64> {
        let bowl = weights[self.landmarks.len()];
        let mut estimates: Vec<f64> =
            self.best.to_places.iter().map(|&step| bowl * self.bowl(step)).collect();
        for (landmark, weight) in self.landmarks.iter().zip(weights) {
            let now = meeting.to_landmark(&self.best, landmark);
            estimates
                .iter_mut()
                .zip(&landmark.to_places)
                .for_each(|(estimate, then)| *estimate += weight * (then - now));
        }
        estimates
    }

    /// The weight of each landmark, and then that of the bowl.
    fn fit(&self, meeting: &Meeting<'_, '_>) -> Vec<f64> {
        let count = self.landmarks.len();
        let mut weights = pulls(meeting, &self.best, &self.landmarks);
        weights.push(BOWL);
        // The pulls may trade weight, but their sum stays 1.
        let prior = |i: usize, j: usize| match (i < count, j < count) {
            (true, true) => PULL_DOUBT.powi(2) * (f64::from(u8::from(i == j)) - 1.0 / count as f64),
            (false, false) => BOWL_DOUBT.powi(2),
            _ => 0.0,
        };
        let mut covariance: Vec<Vec<f64>> =
            (0..=count).map(|i| (0..=count).map(|j| prior(i, j)).collect()).collect();

        let to_tried = |tree: &Tree| {
            meeting.places.binary_search(&tree.root).map_or(0.0, |place| self.best.to_places[place])
        };
        let tried = self.tried.iter().map(|tree| (tree, to_tried(tree)));
        let landmarks =
            self.landmarks.iter().map(|tree| (tree, meeting.to_landmark(&self.best, tree)));
        for (tree, step) in tried.chain(landmarks) {
            let farther = |landmark| {
                meeting.to_landmark(tree, landmark) - meeting.to_landmark(&self.best, landmark)
            };
            let features: Vec<f64> =
                self.landmarks.iter().map(farther).chain([self.bowl(step)]).collect();
            // The farther from the best site, the less the features can explain.
            let noise = step * (0.01 + 0.15 * share(step, self.best.cost));
            let gain: Vec<f64> = covariance.iter().map(|row| dot(row, &features)).collect();
            let variance = dot(&gain, &features) + noise * noise;
            let surprise = tree.cost - self.best.cost - dot(&weights, &features);
            for ((weight, row), own) in weights.iter_mut().zip(&mut covariance).zip(&gain) {
                *weight += share(own * surprise, variance);
                row.iter_mut()
                    .zip(&gain)
                    .for_each(|(entry, other)| *entry -= share(own * other, variance));
            }
        }
        weights
    }
}

/// The value with `rank` others below it, or infinity if there are not so many.
fn nth_lowest(values: &[f64], rank: usize) -> f64 {
    if rank < values.len() {
        *values.to_vec().select_nth_unstable_by(rank, f64::total_cmp).1
    } else {
        f64::INFINITY
    }
}
