use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// How [`solve`](crate::solve) works. One seed gives one answer on any number of threads, unless
/// the run is cut short. Threads come from the current rayon pool.
///
/// ```
/// use flp_solver::{Method, Options};
///
/// let mut options = Options::default().method(Method::FastMap).seed(7);
/// options.dims = 20;
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Method,
    /// κ, the most dimensions that the embedding may have.
    pub dims: usize,
    /// The seed of every random choice.
    pub seed: u64,
    /// [`Method::Refined`] keeps improving for this long. Any method stops soon after it, with its
    /// best so far.
    pub time_limit: Option<Duration>,
    /// Whether to prove a lower bound too, where the input is small enough for one.
    pub bound: bool,
    /// Whether to snap centres to vertices with LSH even where an exact scan is faster.
    pub force_lsh: bool,
    /// Whether linfa clusters the embedding, in place of our faster kernel. See
    /// [`KMeans::linfa`](flp_clustering::KMeans::linfa) for weights and capacities.
    pub linfa: bool,
    /// Setting this flag, from any thread, ends the run as the time limit does.
    pub cancel: Option<Arc<AtomicBool>>,
    /// Called as each stage begins.
    pub progress: Option<Arc<dyn Fn(Stage) + Send + Sync>>,
    /// Called as a long bound rises, with the [gap](crate::Solution::gap) that is proven so far.
    pub gap_progress: Option<Arc<dyn Fn(f64) + Send + Sync>>,
}

/// A way to choose sites.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The paper's pipeline and nothing more: embed, cluster, snap.
    FastMap,
    /// Improves the FastMap answer with true distances. A large network or map is first shrunk to its
    /// core, and that is what is embedded.
    #[default]
    Refined,
    /// Proves the refined answer optimal or finds a better one, by branch and bound. Where
    /// capacities bind, it gives the refined answer and the bound without them; [`exact`](crate::exact)
    /// goes on from there.
    Exact,
}

/// A part of a run, for showing progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Stage {
    Embedding,
    Clustering,
    Assigning,
    Refining,
    Bounding,
    Proving,
}

impl fmt::Display for Stage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            dims: 10,
            seed: 0,
            time_limit: None,
            bound: false,
            force_lsh: false,
            linfa: false,
            cancel: None,
            progress: None,
            gap_progress: None,
        }
    }
}

impl Options {
    /// These options with another method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// These options with another seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// These options with a time limit.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Starts the clock, and returns a test of whether the time is up or the run is cancelled.
    pub fn stopwatch(&self) -> impl Fn() -> bool + Send + Sync + use<> {
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let cancel = self.cancel.clone();
        move || {
            cancel.as_ref().is_some_and(|cancel| cancel.load(Ordering::Relaxed))
                || deadline.is_some_and(|deadline| Instant::now() >= deadline)
        }
    }

    pub(crate) fn report(&self, stage: Stage) {
        if let Some(progress) = &self.progress {
            progress(stage);
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Options"))
            .field("method", &self.method)
            .field("dims", &self.dims)
            .field("seed", &self.seed)
            .field("time_limit", &self.time_limit)
            .field("bound", &self.bound)
            .field("force_lsh", &self.force_lsh)
            .field("linfa", &self.linfa)
            .finish_non_exhaustive()
    }
}
