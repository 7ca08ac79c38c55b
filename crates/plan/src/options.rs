use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use flp_solver::Stage;

/// How to solve. One seed gives one answer on any number of threads, unless the run is cut short.
/// Threads come from the current rayon pool.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) dims: Option<usize>,
    pub(crate) solver: flp_solver::Options,
}

/// A way to choose sites.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The FastMap answer, improved with true distances.
    #[default]
    Refined,
    /// The paper's pipeline and nothing more: embed, cluster, snap.
    FastMap,
    /// A proven optimum, for small inputs and for meetings.
    Exact,
    /// The FasterPAM baseline, on all pairs of distances.
    Pam,
    /// The integer-programming baseline, on all pairs of distances.
    Ilp,
}

impl Method {
    /// Every method, the quickest first.
    pub const ALL: &[Self] = &[Self::FastMap, Self::Refined, Self::Pam, Self::Ilp, Self::Exact];

    /// `refined`, `fastmap`, `exact`, `pam` or `ilp`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Refined => "refined",
            Self::FastMap => "fastmap",
            Self::Exact => "exact",
            Self::Pam => "pam",
            Self::Ilp => "ilp",
        }
    }
}

impl Options {
    /// The method.
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self.solver.method = match method {
            Method::FastMap => flp_solver::Method::FastMap,
            _ => flp_solver::Method::Refined,
        };
        self
    }

    /// The seed of every random choice; otherwise 0.
    pub fn seed(mut self, seed: u64) -> Self {
        self.solver.seed = seed;
        self
    }

    /// κ, the most dimensions that the embedding may have; otherwise 10.
    pub fn dims(mut self, dims: impl Into<Option<usize>>) -> Self {
        self.dims = dims.into();
        self.solver.dims = self.dims.unwrap_or(flp_solver::Options::default().dims);
        self
    }

    /// [`Method::Refined`] keeps improving for this long. Any method stops soon after it, with its
    /// best so far.
    pub fn time_limit(mut self, limit: impl Into<Option<Duration>>) -> Self {
        self.solver.time_limit = limit.into();
        self
    }

    /// Whether to prove a lower bound too.
    pub fn bound(mut self, bound: bool) -> Self {
        self.solver.bound = bound;
        self
    }

    /// Whether to snap centres to vertices with LSH even where an exact scan is faster.
    pub fn lsh(mut self, lsh: bool) -> Self {
        self.solver.force_lsh = lsh;
        self
    }

    /// Whether linfa does the FastMap method's clustering, in place of our faster kernel. It gets
    /// copies of the clients by weight, and where its clusters break a capacity, constrained
    /// iterations go on from its centres.
    pub fn linfa(mut self, linfa: bool) -> Self {
        self.solver.linfa = linfa;
        self
    }

    /// Setting this flag, from any thread, ends the run as the time limit does.
    pub fn cancel(mut self, flag: Arc<AtomicBool>) -> Self {
        self.solver.cancel = Some(flag);
        self
    }

    /// Calls `progress` as a long bound rises, with the [gap](crate::Plan::gap) that is proven so far.
    pub fn gap_progress(mut self, progress: impl Fn(f64) + Send + Sync + 'static) -> Self {
        self.solver.gap_progress = Some(Arc::new(progress));
        self
    }

    /// Calls `progress` as each stage begins.
    pub fn progress(mut self, progress: impl Fn(Stage) + Send + Sync + 'static) -> Self {
        self.solver.progress = Some(Arc::new(progress));
        self
    }
}
