//! Long work, done off the interpreter's thread so that this can attend to Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use flp_plan::{Options, Stage};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::failure::Fault;

const POLL: Duration = Duration::from_millis(50);

/// What the command line's main thread has.
const STACK_BYTES: usize = 8 << 20;

/// The threads for a call, and whom to tell of its stages.
#[derive(Default)]
pub(crate) struct Worker<'py> {
    /// 0 for one per core.
    pub(crate) threads: usize,
    pub(crate) progress: Option<Bound<'py, PyAny>>,
}

enum News<T> {
    Stage(Stage),
    Done(Result<T, Fault>),
}

/// Stops the work when nobody waits for it any more.
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Worker<'_> {
    /// Each call has threads of its own: a shared pool would have none in a forked process.
    pub(crate) fn pool(&self) -> Result<ThreadPool, Fault> {
        let pool = ThreadPoolBuilder::new().num_threads(self.threads).stack_size(STACK_BYTES);
        pool.build().map_err(|error| Fault::internal(format_args!("cannot start threads: {error}")))
    }

    /// Waits for `work` without the GIL. If a signal handler or the callback raises, this returns at
    /// once, and the work ends by itself when it next looks at its options.
    pub(crate) fn solve<T: Send + 'static>(
        &self,
        py: Python<'_>,
        options: Options,
        work: impl FnOnce(&Options) -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        let (sender, mut receiver) = mpsc::channel();
        let (cancel, stages) = (CancelOnDrop(Arc::default()), sender.clone());
        let options = options.cancel(Arc::clone(&cancel.0));
        let options = options.progress(move |stage| drop(stages.send(News::Stage(stage))));
        let pool = self.pool()?;
        pool.spawn(move || {
            let done = catch_unwind(AssertUnwindSafe(|| work(&options)));
            let _ = sender.send(News::Done(done.unwrap_or_else(|_| Err(panicked()))));
        });
        loop {
            let receiver = &mut receiver;
            let news = py.detach(move || receiver.recv_timeout(POLL));
            py.check_signals()?;
            match (news, &self.progress) {
                (Ok(News::Done(done)), _) => return Ok(done?),
                (Ok(News::Stage(stage)), Some(progress)) => {
                    progress.call1((stage.to_string(),))?;
                }
                (Err(RecvTimeoutError::Disconnected), _) => return Err(panicked().into()),
                _ => {}
            }
        }
    }

    /// [`solve`](Self::solve) for work that has no stages, and runs to its end even if abandoned.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T, Fault> + Send + 'static,
    ) -> PyResult<T> {
        self.solve(py, Options::default(), |_| work())
    }
}

fn panicked() -> Fault {
    Fault::internal("internal error: flp panicked; please report this input")
}
