use crate::{Error, MAX_DIMS};

/// How to embed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Options {
    pub(crate) dims: usize,
    pub(crate) transform: Transform,
    pub(crate) epsilon: f64,
    pub(crate) pivot_hops: u32,
    pub(crate) seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self { dims: 10, transform: Transform::SquareRoot, epsilon: 1e-5, pivot_hops: 10, seed: 0 }
    }
}

impl Options {
    /// κ, the most dimensions: 1 to [`MAX_DIMS`]. The default is 10.
    pub fn dims(self, dims: usize) -> Self {
        Self { dims, ..self }
    }

    /// What a straight line stands for. The default is √d.
    pub fn transform(self, transform: Transform) -> Self {
        Self { transform, ..self }
    }

    /// Stops adding dimensions once the pivots' residual is at most this fraction of the first
    /// pivots'. Residuals are squares of straight lines. The default is 1e-5.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// The most hops in the search for a dimension's pivots. The default is 10.
    pub fn pivot_hops(self, pivot_hops: u32) -> Self {
        Self { pivot_hops, ..self }
    }

    /// Chooses where the searches for pivots start. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if !(1..=MAX_DIMS).contains(&self.dims) {
            Err(Error::BadDims { dims: self.dims })
        } else if !(0.0..1.0).contains(&self.epsilon) {
            Err(Error::BadEpsilon { epsilon: self.epsilon })
        } else if self.pivot_hops == 0 {
            Err(Error::NoHops)
        } else {
            Ok(())
        }
    }
}

/// What the straight line between two embedded vertices stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transform {
    /// √d, so that squared straight lines add up as distances do.
    SquareRoot,
    /// The distance d itself.
    Identity,
}
