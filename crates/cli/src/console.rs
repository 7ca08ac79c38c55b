//! Standard output holds the result. Progress, timings and warnings go to standard error.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use flp_plan::{Stage, Warning};
use flp_report::printable;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// The exit status by which shells know a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// Wrappers such as `timeout` deliver one interrupt twice, to the process and to its group.
const ECHO: Duration = Duration::from_millis(50);

pub(crate) struct Console {
    quiet: bool,
    /// Draws only on a terminal.
    spinner: ProgressBar,
    timings: RefCell<Vec<String>>,
    warned: Cell<usize>,
}

impl Console {
    pub(crate) fn new(quiet: bool) -> Self {
        let mut spinner = if quiet { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
        if let Ok(style) = ProgressStyle::with_template("{spinner} {elapsed} {msg}{prefix}") {
            spinner = spinner.with_style(style).with_finish(ProgressFinish::AndClear);
        }
        Self { quiet, spinner, timings: RefCell::default(), warned: Cell::new(0) }
    }

    /// Shows `name` as the progress while `work` runs, and notes how long it took.
    pub(crate) fn phase<T>(&self, name: &'static str, work: impl FnOnce() -> T) -> T {
        if !self.spinner.is_hidden() {
            self.spinner.set_message(name);
            self.spinner.enable_steady_tick(Duration::from_millis(100));
        }
        let start = Instant::now();
        let result = work();
        self.timings.borrow_mut().push(format!("{name} {:.2} s", start.elapsed().as_secs_f64()));
        result
    }

    /// A callback that shows the solver's stages.
    pub(crate) fn stages(&self) -> impl Fn(Stage) + Send + Sync + use<> {
        let spinner = self.spinner.clone();
        move |stage| spinner.set_message(stage.to_string())
    }

    /// A callback that shows how far a bound has come.
    pub(crate) fn gaps(&self) -> impl Fn(f64) + Send + Sync + use<> {
        let spinner = self.spinner.clone();
        move |gap| spinner.set_message(format!("bounding, gap {:.2}% so far", 100.0 * gap))
    }

    /// From now on, Ctrl-C sets the returned flag, and a second one ends the process.
    pub(crate) fn catch_interrupt(&self) -> Result<Arc<AtomicBool>> {
        let cancel = Arc::new(AtomicBool::new(false));
        let (flag, spinner, mut first) = (cancel.clone(), self.spinner.clone(), None);
        ctrlc::set_handler(move || {
            flag.store(true, Ordering::Relaxed);
            spinner.set_prefix(", then stopping with the best so far (Ctrl-C again quits)");
            if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
                spinner.finish_and_clear();
                std::process::exit(INTERRUPTED);
            }
        })
        .context("cannot listen for Ctrl-C")?;
        Ok(cancel)
    }

    pub(crate) fn warn(&self, message: impl Display) {
        self.spinner.suspend(|| tell(format_args!("warning: {message}")));
    }

    /// Each step's warnings start with those of the step before, which have been shown.
    pub(crate) fn warn_new(&self, warnings: &[Warning]) {
        warnings.iter().skip(self.warned.replace(warnings.len())).for_each(|it| self.warn(it));
    }

    /// Ends the progress, reports the timings and prints the result.
    pub(crate) fn print(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.spinner.finish_and_clear();
        let timings = self.timings.borrow();
        if !(self.quiet || timings.is_empty()) {
            tell(format_args!("time: {}", timings.join(", ")));
        }
        let mut out = BufWriter::new(io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            // The reader has all that it wants.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            written => written.context("cannot write to standard output"),
        }
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        self.spinner.finish_and_clear();
    }
}

/// Writes a line to standard error. If that is closed, there is nobody left to tell.
pub(crate) fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{}", printable(&message.to_string()));
}
