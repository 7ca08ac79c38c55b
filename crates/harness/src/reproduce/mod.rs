//! `cargo xtask reproduce`: instances are measured into a journal, and tables are made from it.

mod agreement;
mod cells;
mod clock;
mod findings;
mod instances;
mod journal;
mod layout;
mod maps;
mod measure;
mod paper;
mod probe;
mod provenance;
mod reasons;
mod report;
mod settings;
mod tables;
#[cfg(test)]
mod tests;

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use clap::builder::RangedU64ValueParser;
use flp_graph_io::StagedFiles;

use clock::Clock;
use instances::Gathered;
use journal::{Entry, Journal, Results, Saved};
use layout::{TABLE_COUNT, Table};
use maps::MapSources;
use measure::Part;
use provenance::Provenance;
use settings::Settings;

const HIGHS_NOTE: &str = "this build's ILP solver is pure Rust, and it and the proofs get only seconds. \
    `cargo xtask reproduce --highs` uses HiGHS, and gives both the minutes that the hardest cells need; it \
    needs CMake, a C++ compiler and libclang.";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Run only this table, 1 to 9; may be repeated
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=TABLE_COUNT as u64))]
    table: Vec<usize>,
    /// Make only these runs; may be repeated
    #[arg(long)]
    part: Vec<Part>,
    /// One seed, short limits, no ILP, and without the largest instances
    #[arg(long)]
    quick: bool,
    /// Seeds on every instance, small or large
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1000))]
    seeds: Option<u64>,
    /// The time limit of each exact run and each ILP run
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    time_limit: Option<u32>,
    /// Build with HiGHS for the ILP, and give the proofs more time; needs CMake, C++ and libclang
    #[arg(long)]
    highs: bool,
    /// Use one thread, and count times and limits in processor time: for a busy machine
    #[arg(long)]
    cpu_time: bool,
    /// Look for the maps here first, then in $FLP_DATA, then in the cache
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Where the tables go [default: target/reproduction]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Where downloaded maps are kept [default: target/maps]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Download maps from this copy of the hog2 repository
    #[arg(long, value_name = "URL", default_value = maps::HOG2)]
    mirror: String,
    /// Download nothing
    #[arg(long, conflicts_with = "mirror")]
    offline: bool,
    /// Start again instead of resuming
    #[arg(long)]
    fresh: bool,
    /// Resume though the program or the limits have changed; the report names each commit
    #[arg(long, conflicts_with = "fresh")]
    keep: bool,
    /// Run nothing: write the tables and the report again from the saved runs
    #[arg(long, conflicts_with_all = ["table", "part", "quick", "seeds", "time_limit", "fresh"])]
    report_only: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let out =
        arguments.out.clone().unwrap_or_else(|| crate::workspace().join("target/reproduction"));
    if arguments.report_only {
        return write(&Results::read(&out)?, &out);
    }
    ensure!(cfg!(feature = "highs") || !arguments.highs, "--highs needs the feature `highs`");
    let mut sources = arguments.map_sources()?;
    if arguments.cpu_time {
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?;
    }
    let mut journal =
        Journal::open(&out, Provenance::here()?, arguments.settings(), arguments.saved())
            .with_context(|| format!("cannot keep runs in {}", out.display()))?;
    let gathered = instances::gather(&mut sources)?;
    for map in &gathered.missing {
        eprintln!("warning: {} is missing: {}", map.name, map.reason);
    }
    let is_wanted = |number: &usize| arguments.table.is_empty() || arguments.table.contains(number);
    let numbers: Vec<usize> = (1..=TABLE_COUNT).filter(is_wanted).collect();
    let parts = if arguments.part.is_empty() { Part::value_variants() } else { &arguments.part };
    fill(&mut journal, &gathered, &numbers, parts)?;
    if !cfg!(feature = "highs") {
        eprintln!("note: {HIGHS_NOTE}");
    }
    write(journal.results(), &out)
}

/// Makes the runs that these tables still lack.
fn fill(
    journal: &mut Journal,
    gathered: &Gathered,
    numbers: &[usize],
    parts: &[Part],
) -> Result<()> {
    let rows = gathered.instances.iter().map(|instance| instance.row.clone()).collect();
    journal.append(Entry::Instances { rows, missing: gathered.missing.clone() })?;
    let tables: Vec<Table> = Table::all().filter(|table| numbers.contains(&table.number)).collect();
    for &part in parts {
        if !tables.is_empty() {
            measure::measure(journal, &gathered.instances, &tables, part)?;
        }
        numbers.iter().try_for_each(|&number| journal.append(Entry::Finished(number)))?;
    }
    Ok(())
}

fn write(results: &Results, out: &Path) -> Result<()> {
    ensure!(!results.finished.is_empty(), "no table is finished yet: run without --report-only");
    let mut files = StagedFiles::new();
    let mut stage =
        |name: String, bytes: &[u8]| files.stage(out.join(name), |file| file.write_all(bytes));
    for &number in &results.finished {
        let table = tables::render(results, number)?;
        stage(format!("table{number}.md"), table.markdown.as_bytes())?;
        stage(format!("table{number}.csv"), &table.csv)?;
    }
    stage("report.md".into(), report::render(results).as_bytes())?;
    files.commit()?;
    if let Some(missing) = tables::missing_maps(results) {
        eprintln!("warning: {missing} Give --data a folder that holds the maps.");
    }
    println!("{}", out.join("report.md").display());
    Ok(())
}

impl Arguments {
    fn settings(&self) -> Settings {
        let mut settings = if self.quick { Settings::QUICK } else { Settings::FULL };
        if let Some(seeds) = self.seeds {
            (settings.small_seeds, settings.large_seeds) = (seeds, seeds);
            (settings.meeting_seeds, settings.refined_seeds) = (seeds, seeds);
        }
        if self.cpu_time {
            settings.clock = Clock::Processor;
        }
        if let Some(limit) = self.time_limit.map(f64::from) {
            (settings.exact_limit, settings.ilp_limit) = (limit, Some(limit));
        }
        settings
    }

    fn saved(&self) -> Saved {
        match (self.fresh, self.keep) {
            (true, _) => Saved::Discard,
            (_, true) => Saved::Keep,
            _ => Saved::Resume,
        }
    }

    fn map_sources(&self) -> Result<MapSources> {
        if let Some(data) = &self.data {
            ensure!(data.is_dir(), "--data {} is not a folder", data.display());
        }
        let from_environment =
            env::var_os("FLP_DATA").filter(|data| !data.is_empty()).map(PathBuf::from);
        Ok(MapSources {
            folders: self.data.iter().cloned().chain(from_environment).collect(),
            cache: self.cache.clone().unwrap_or_else(|| crate::workspace().join("target/maps")),
            mirror: if self.offline {
                Err("--offline forbids a download".into())
            } else {
                Ok(self.mirror.clone())
            },
        })
    }
}
