//! `cargo xtask bench`: runs flp beside other tools, and writes the performance page.

mod bench;
mod cell;
mod convert;
mod data;
mod fetch;
mod machine;
mod page;
mod peer;
mod plot;
mod process;
mod report;
mod sections;
mod statistics;

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Parser;
use clap::builder::PossibleValuesParser;

use crate::bench::Bench;
use crate::data::{Data, workspace};
use crate::fetch::Fetcher;
use crate::report::Report;
use crate::sections::SECTIONS;

/// Runs flp beside other tools, and writes docs/performance.md.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Arguments {
    /// Run these sections only; the page keeps the last results of the others
    #[arg(long, value_name = "SECTIONS", value_delimiter = ',')]
    #[arg(value_parser = PossibleValuesParser::new(SECTIONS.iter().map(|section| section.name)))]
    only: Vec<String>,
    /// Run nothing, and write the page from the last results
    #[arg(long, conflicts_with = "only")]
    page: bool,
    /// Try the sections on few and small inputs, and write the page under target/
    #[arg(long)]
    quick: bool,
    /// The time limit of a peer, and of a search for a proof
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    limit: u32,
    /// Leave the peer scripts out
    #[arg(long)]
    no_peers: bool,
    /// The `flp` binary of commit 0262136, for the section that measures against it
    #[arg(long, value_name = "PROGRAM")]
    baseline: Option<PathBuf>,
    /// Only download the data, all of it
    #[arg(long, conflicts_with_all = ["only", "page", "quick"])]
    fetch: bool,
    /// Where downloaded data is kept [default: target/data]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Download https://HOST/PATH from URL/HOST/PATH
    #[arg(long, value_name = "URL")]
    mirror: Option<String>,
    /// A folder that holds the data already, so that nothing is downloaded
    #[arg(long, env = "FLP_DATA", value_name = "DIR")]
    data: Option<PathBuf>,
    /// A Python that has benchmarks/requirements.txt [default: that of .venv, or python3]
    #[arg(long, env = "FLP_PYTHON", value_name = "PROGRAM")]
    python: Option<PathBuf>,
}

fn main() -> Result<()> {
    if process::is_launcher() {
        return process::launch();
    }
    let arguments = Arguments::parse();
    let cache = arguments.cache.clone().unwrap_or_else(|| workspace().join("target/data"));
    let fetcher = Fetcher::new(cache, arguments.mirror.clone())?;
    if arguments.fetch {
        let missing: Vec<_> = fetcher.files().filter(|file| fetcher.path(file).is_err()).collect();
        ensure!(missing.is_empty(), "these files could not be had: {}", missing.join(", "));
        return Ok(());
    }
    let results = workspace().join("target/bench").join(if arguments.quick { "quick" } else { "" });
    fs::create_dir_all(&results)?;
    let saved = |name: &str| results.join(name).with_extension("json");

    let mut unfinished = Vec::new();
    if !arguments.page {
        let venv = Some(workspace().join(".venv/bin/python")).filter(|python| python.exists());
        let python = arguments.python.clone().or(venv).unwrap_or_else(|| "python3".into());
        let python = (!arguments.no_peers).then_some(python);
        let limit = Duration::from_secs(arguments.limit.into());
        let data = arguments.data.clone().map_or(Data::Fetched(fetcher), Data::Folder);
        let mut bench = Bench::new(arguments.quick, limit, data, python, &results)?;
        bench.baseline.clone_from(&arguments.baseline);
        let setting = machine::describe(&bench);
        let wanted = |name| arguments.only.is_empty() || arguments.only.iter().any(|n| n == name);
        for section in SECTIONS.iter().filter(|section| wanted(section.name)) {
            println!("\n== {} ==", section.name);
            let mut report = Report { setting: setting.clone(), ..Report::default() };
            let start = std::time::Instant::now();
            if let Err(error) = (section.run)(&bench, &mut report) {
                report.gap(format!("The section stopped early: {error:#}"));
                unfinished.push(section.name);
            }
            println!("{} took {:.0} s", section.name, start.elapsed().as_secs_f64());
            report.save(&saved(section.name))?;
        }
    }

    let reports = SECTIONS.iter().map(|section| Ok((section, Report::load(&saved(section.name))?)));
    let folder = if arguments.quick { results.clone() } else { workspace().join("docs") };
    let [page, all] = page::write(&folder, &results, &reports.collect::<Result<Vec<_>>>()?)?;
    println!("\nWrote {} and {}", page.display(), all.display());
    ensure!(unfinished.is_empty(), "these sections stopped early: {}", unfinished.join(", "));
    Ok(())
}
