//! What times and limits are counted in.

use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use cpu_time::ProcessTime;
use serde::{Deserialize, Serialize};

const POLL: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Clock {
    Wall,
    /// The time that this process has had a processor, which other programs change far less.
    /// Under `ulimit -t`, Linux counts it in steps of milliseconds.
    Processor,
}

impl Clock {
    /// What `work` returns, and its seconds.
    pub(super) fn time<T, E: Into<anyhow::Error>>(
        self,
        work: impl FnOnce() -> Result<T, E>,
    ) -> Result<(T, f64)> {
        let seconds = self.start();
        let value = black_box(work()).map_err(Into::into)?;
        Ok((value, seconds()))
    }

    /// Runs `work` with a flag that is set once `limit` seconds have passed.
    pub(super) fn limit<T>(self, limit: f64, work: impl FnOnce(Arc<AtomicBool>) -> T) -> T {
        let (cancel, seconds) = (&Arc::new(AtomicBool::new(false)), self.start());
        thread::scope(|scope| {
            let (_working, finished) = mpsc::channel::<()>();
            scope.spawn(move || {
                while finished.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                    cancel.store(seconds() >= limit, Ordering::Relaxed);
                }
            });
            work(Arc::clone(cancel))
        })
    }

    /// Gives the seconds since this call.
    pub(super) fn start(self) -> impl Fn() -> f64 + Send + Sync + use<> {
        let (wall, processor) = (Instant::now(), ProcessTime::now());
        move || match self {
            Self::Wall => wall.elapsed().as_secs_f64(),
            Self::Processor => processor.elapsed().as_secs_f64(),
        }
    }
}

/// Returns once this process is at rest. A stopped ILP solver goes on to the end of its step, which
/// would count against the next run. Other work in the process, as in tests, is not waited for long.
pub(super) fn wait_for_rest(limit: f64) {
    let began = Instant::now();
    while began.elapsed().as_secs_f64() < 10.0 * limit {
        let start = ProcessTime::now();
        thread::sleep(4 * POLL);
        if start.elapsed() < POLL / 10 {
            return;
        }
    }
}

#[test]
fn either_clock_ends_work_at_its_limit() {
    for clock in [Clock::Wall, Clock::Processor] {
        let spin = |cancel: Arc<AtomicBool>| {
            while !cancel.load(Ordering::Relaxed) {
                std::hint::spin_loop();
            }
            anyhow::Ok(())
        };
        let ((), seconds) = clock.time(|| clock.limit(0.01, spin)).unwrap();
        assert!(seconds >= 0.01);
    }
}
