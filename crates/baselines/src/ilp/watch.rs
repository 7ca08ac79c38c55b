//! Holds a time limit over code that looks at the clock seldom or never.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::back_end;
use super::line::{Line, Outcome};
use super::model::Model;
use crate::run::Run;
use crate::{Error, Stop};

const POLL: Duration = Duration::from_millis(5);

/// How long a back end that was told to stop may take to hand in its last results.
const GRACE: Duration = Duration::from_millis(250);

/// Runs the back end on a thread of its own. If the run is stopped during one of the back end's
/// steps, this returns without waiting, and the thread ends with that step.
pub(super) fn solve(model: Model, run: &Run<'_>) -> Result<Outcome, Error> {
    let (sender, receiver) = mpsc::channel();
    let stopped = Arc::new(AtomicBool::new(false));
    let (line, seed) = (Line { stopped: Arc::clone(&stopped), sender }, run.options.seed);
    let worker = thread::Builder::new()
        .name("flp-ilp".into())
        .spawn(move || back_end::solve(&model, seed, &line));
    let worker = worker.map_err(|error| Error::BackEnd { reason: error.to_string() })?;

    let mut outcome = Outcome { answer: None, bound: 0.0 };
    let mut stopped_at = None;
    while stopped_at.is_none_or(|then: Instant| then.elapsed() < GRACE) {
        match receiver.recv_timeout(POLL) {
            Ok(news) => {
                outcome = Outcome {
                    answer: news.answer.or(outcome.answer),
                    bound: news.bound.max(outcome.bound),
                }
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                let ended = worker.join().unwrap_or_else(|_| Err("it panicked".into()));
                return ended.map(|()| outcome).map_err(|reason| Error::BackEnd { reason });
            }
        }
        if stopped_at.is_none() && (run.stop)() {
            stopped.store(true, Ordering::Relaxed);
            stopped_at = Some(Instant::now());
        }
    }
    Ok(outcome)
}

/// Calls `work` with a flag that is raised once `stop` says so.
pub(super) fn with_flag<T>(stop: Stop<'_>, work: impl FnOnce(Arc<AtomicBool>) -> T) -> T {
    let flag = &Arc::new(AtomicBool::new(stop()));
    thread::scope(|scope| {
        let (_working, done) = mpsc::channel::<()>();
        scope.spawn(move || {
            while done.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                flag.store(stop(), Ordering::Relaxed);
            }
        });
        work(Arc::clone(flag))
    })
}
