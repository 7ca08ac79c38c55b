//! Holds each solver against a slow, obvious one.

mod flow;
#[cfg(feature = "kmeans")]
mod kmeans;
mod reference;
mod whole;
