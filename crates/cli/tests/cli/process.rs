//! Signals, pipes and full disks.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command};
use std::thread::sleep;
use std::time::Duration;

use crate::support::{Desk, Run, sites};

fn interrupt(child: &Child) {
    let script = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
}

/// Waits until the child has taken over Ctrl-C, which only Linux can tell.
fn await_handler(child: &Child) {
    const SIGINT_BIT: u64 = 2;
    while let Ok(status) = std::fs::read_to_string(format!("/proc/{}/status", child.id())) {
        assert!(!status.contains("zombie"), "it ended early");
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        if u64::from_str_radix(caught.trim(), 16).unwrap() & SIGINT_BIT != 0 {
            return;
        }
        sleep(Duration::from_millis(5));
    }
    sleep(Duration::from_secs(2));
}

#[test]
fn ctrl_c_gives_the_best_so_far() {
    let desk = Desk::new();
    let line = "solve open.map -k 30 --time-limit 600 --json --assignment a.csv";
    let child = desk.open_map(80).command(line).spawn().unwrap();
    await_handler(&child);
    interrupt(&child);
    let run = Run::new(line, child.wait_with_output().unwrap());
    let answer = run.json();
    assert_eq!((answer["status"].as_str(), sites(&answer).len()), (Some("time-limit"), 30));
    assert_eq!(desk.rows("a.csv").len(), 6400);
    assert!(!run.stderr.contains(['\r', '\u{1b}']), "progress is for terminals: {run:#?}");
}

#[test]
fn a_second_ctrl_c_ends_at_once() {
    // Nobody reads the output, so the run cannot end by itself.
    let (desk, line) = (Desk::new(), "solve open.map -k 2 --assignment /dev/stdout");
    let mut child = desk.open_map(150).command(line).spawn().unwrap();
    await_handler(&child);
    interrupt(&child);
    sleep(Duration::from_millis(300));
    assert!(child.try_wait().unwrap().is_none());
    while child.try_wait().unwrap().is_none() {
        interrupt(&child);
        sleep(Duration::from_millis(100));
    }
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn a_run_killed_while_writing_leaves_old_files_whole() {
    let desk = Desk::new();
    desk.open_map(300).table("s.csv", "x,y 5,5").write("out", "old");
    // The second output fills a pipe that nobody reads, so the first is never put in place.
    for outputs in ["--assignment out --geojson /dev/stdout", "--geojson out --plot p.png"] {
        let before = desk.staged_sizes().iter().sum::<u64>();
        let line = format!("evaluate open.map --sites s.csv {outputs}");
        let mut child = desk.command(&line).spawn().unwrap();
        while desk.staged_sizes().iter().sum::<u64>() == before {
            assert!(child.try_wait().unwrap().is_none(), "it ended early");
        }
        child.kill().unwrap();
        assert_eq!((child.wait().unwrap().code(), desk.read("out").as_str()), (None, "old"));
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::new();
    for line in ["info rooms.map", "completions bash", "solve maze.map -k 2 --assignment a.csv"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = desk.command(line);
        let status = command.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert!(status.success(), "{line}");
    }
    assert!(!desk.rows("a.csv").is_empty());

    for option in ["--assignment", "--geojson"] {
        let line = format!("solve open.map -k 2 {option} /dev/stdout");
        let mut child = desk.open_map(150).command(&line).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        assert!(child.wait().unwrap().success(), "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_that_changes_nothing() {
    let (desk, line) = (Desk::new(), "solve maze.map -k 2 --assignment a.csv");
    desk.write("a.csv", "old").refuses(&format!("{line} --geojson /dev/full"), &["/dev/full"]);
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    Run::new(line, desk.command(line).stdout(full).output().unwrap())
        .fails(1, &["standard output"]);
    assert_eq!((desk.read("a.csv").as_str(), desk.staged_sizes().len()), ("old", 0));
}
