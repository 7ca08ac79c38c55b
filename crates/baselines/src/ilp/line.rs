use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};

use super::model::Answer;

/// What a back end has found so far.
pub(super) struct Outcome {
    pub(super) answer: Option<Answer>,
    /// No solution costs less. It is infinite if there is none.
    pub(super) bound: f64,
}

/// A back end's line to the run that waits for it.
pub(super) struct Line {
    pub(super) stopped: Arc<AtomicBool>,
    pub(super) sender: mpsc::Sender<Outcome>,
}

impl Line {
    pub(super) fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Relaxed)
    }

    pub(super) fn tell(&self, bound: f64, answer: Option<Answer>) {
        // A run that has stopped listening needs no news.
        let _ = self.sender.send(Outcome { answer, bound });
    }
}
