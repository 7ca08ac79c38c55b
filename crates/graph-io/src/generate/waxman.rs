use flp_graph::{Graph, Vertex};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::error::{Result, error};
use crate::limits;

const SIDE: f64 = 100.0;

/// A random communication network after Waxman (1988): points in a 100 × 100 square, joined by
/// straight edges. The graph need not be connected.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Waxman {
    model: WaxmanModel,
    alpha: f64,
    beta: f64,
}

/// The chance that two points of a [`Waxman`] graph are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WaxmanModel {
    /// β·exp(−d / αL) at distance d, where L is the square's diagonal.
    DistanceDependent,
    /// αβ at any distance. The edge counts in the paper of Li and others fit this model.
    DistanceIndependent,
}

impl Waxman {
    /// A model with α = 0.3 and β = 0.1.
    pub fn new(model: WaxmanModel) -> Self {
        Self { model, alpha: 0.3, beta: 0.1 }
    }

    /// Sets α, above 0 and at most 1.
    pub fn alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// Sets β, above 0 and at most 1.
    pub fn beta(self, beta: f64) -> Self {
        Self { beta, ..self }
    }

    /// Draws a graph.
    pub fn generate(&self, vertex_count: usize, seed: u64) -> Result<Graph> {
        for (name, value) in [("alpha", self.alpha), ("beta", self.beta)] {
            if !(f64::MIN_POSITIVE..=1.0).contains(&value) {
                return Err(error!(
                    Invalid,
                    "{name} is {value}: use a number above 0 and at most 1"
                ));
            }
        }
        let (chance, decay) = match self.model {
            WaxmanModel::DistanceDependent => (self.beta, Some(self.alpha * SIDE.hypot(SIDE))),
            WaxmanModel::DistanceIndependent => (self.alpha * self.beta, None),
        };
        limits::check("vertices", vertex_count as u64, limits::VERTICES)?;
        let expected = chance * (vertex_count as f64).powi(2) / 2.0;
        limits::check("edges", expected as u64, limits::VERTICES)?;

        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut coordinate = || rng.gen_range(0.0..SIDE);
        let points: Vec<_> = (0..vertex_count).map(|_| [coordinate(), coordinate()]).collect();
        let mut edges = Vec::new();
        for (a, [ax, ay]) in points.iter().enumerate() {
            let mut b = a;
            loop {
                // The gap to the next pair that passes `chance` is geometric.
                let gap = rng.gen_range(f64::MIN_POSITIVE..1.0).ln() / (-chance).ln_1p();
                b = (b + 1).saturating_add(gap as usize);
                let Some([bx, by]) = points.get(b) else { break };
                let length = ((ax - bx).powi(2) + (ay - by).powi(2)).sqrt();
                if decay.is_none_or(|decay| rng.gen_bool((-length / decay).exp())) {
                    edges.push((Vertex::new(a as u32), Vertex::new(b as u32), length));
                }
            }
        }
        Ok(Graph::from_edges(vertex_count, edges)?)
    }
}
