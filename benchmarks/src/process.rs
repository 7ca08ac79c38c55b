//! The time and peak memory of a whole process.
//!
//! Linux starts a child's peak memory at its parent's, and this program holds large graphs. So a
//! fresh copy of it, the launcher, starts the child and does the measuring.

use std::env;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use wait_timeout::ChildExt;

const LAUNCH: &str = "--launch";

#[derive(Deserialize, Serialize)]
pub(crate) struct Ended {
    pub(crate) seconds: f64,
    pub(crate) megabytes: f64,
    pub(crate) output: String,
}

/// Runs the program and arguments of `command`. `None` if it ran out of time.
pub(crate) fn measure(command: &Command, limit: Duration) -> Result<Option<Ended>> {
    let launched = Command::new(env::current_exe()?)
        .args([LAUNCH, &limit.as_secs().to_string()])
        .arg(command.get_program())
        .args(command.get_args())
        // These would hold NumPy to kernels for older processors.
        .env_remove("OPENBLAS_CORETYPE")
        .env_remove("OPENBLAS_L2_SIZE")
        .output()?;
    let errors = String::from_utf8_lossy(&launched.stderr);
    ensure!(launched.status.success(), "{}", errors.lines().last().unwrap_or("no message"));
    Ok(serde_json::from_slice(&launched.stdout)?)
}

pub(crate) fn is_launcher() -> bool {
    env::args_os().nth(1).is_some_and(|argument| argument == LAUNCH)
}

/// The launcher's `main`. It prints what [`measure`] returns, and fails if the child does.
pub(crate) fn launch() -> Result<()> {
    let mut arguments = env::args_os().skip(2);
    let limit = arguments.next().context("no limit")?.to_string_lossy().parse()?;
    let mut command = Command::new(arguments.next().context("no program")?);
    match run(command.args(arguments), Duration::from_secs(limit)) {
        Ok(ended) => println!("{}", serde_json::to_string(&ended)?),
        Err(error) => {
            eprintln!("{error:#}");
            std::process::exit(1);
        }
    }
    Ok(())
}

fn run(command: &mut Command, limit: Duration) -> Result<Option<Ended>> {
    // Unlike a pipe, a file cannot fill up while we wait.
    let (output, errors) = (tempfile::NamedTempFile::new()?, tempfile::NamedTempFile::new()?);
    command.stdout(output.reopen()?).stderr(errors.reopen()?);
    let start = Instant::now();
    let mut child = command.spawn().context("cannot start the program")?;
    let Some(status) = child.wait_timeout(limit)? else {
        child.kill()?;
        child.wait()?;
        return Ok(None);
    };
    let seconds = start.elapsed().as_secs_f64();
    if own_alarm_ended(status) {
        return Ok(None);
    }
    let errors = std::fs::read_to_string(errors)?;
    ensure!(status.success(), "{} ({status})", errors.lines().last().unwrap_or("no message"));
    let output = std::fs::read_to_string(output)?;
    Ok(Some(Ended { seconds, megabytes: peak_of_children()? / 1e6, output }))
}

#[cfg(unix)]
fn own_alarm_ended(status: ExitStatus) -> bool {
    std::os::unix::process::ExitStatusExt::signal(&status) == Some(nix::libc::SIGALRM)
}

#[cfg(unix)]
fn peak_of_children() -> Result<f64> {
    use nix::sys::resource::{UsageWho, getrusage};
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok(getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss() as f64 * unit)
}

#[cfg(not(unix))]
fn own_alarm_ended(_: ExitStatus) -> bool {
    false
}

#[cfg(not(unix))]
fn peak_of_children() -> Result<f64> {
    anyhow::bail!("peak memory is measured on Unix only")
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn shell(script: &str, milliseconds: u64) -> Result<Option<Ended>> {
        run(Command::new("sh").args(["-c", script]), Duration::from_millis(milliseconds))
    }

    #[test]
    fn a_process_ends_fails_or_runs_out_of_time() {
        let ended = shell("echo done", 60_000).unwrap().unwrap();
        assert_eq!(ended.output, "done\n");
        assert!(ended.megabytes > 0.1);

        let error = shell("echo why >&2; exit 3", 60_000).err().unwrap();
        assert_eq!(error.to_string(), "why (exit status: 3)");

        assert!(shell("exec sleep 60", 10).unwrap().is_none());
        assert!(shell("kill -ALRM $$", 60_000).unwrap().is_none());
    }
}
