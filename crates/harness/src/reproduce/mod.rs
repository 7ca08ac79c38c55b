//! `cargo xtask reproduce`: instances are measured into a journal, and tables are made from it.

mod cells;
mod findings;
mod instances;
mod journal;
mod layout;
mod maps;
mod measure;
mod paper;
mod provenance;
mod report;
mod settings;
mod tables;
#[cfg(test)]
mod tests;

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::builder::RangedU64ValueParser;
use flp_graph_io::StagedFiles;

use instances::Gathered;
use journal::{Entry, Journal, Results};
use layout::{TABLE_COUNT, Table};
use maps::MapSources;
use provenance::Provenance;
use settings::Settings;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Run only this table, 1 to 9; may be repeated
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=TABLE_COUNT as u64))]
    table: Vec<usize>,
    /// One seed, short limits, no ILP, and without the largest instances
    #[arg(long)]
    quick: bool,
    /// Seeds on every instance, small or large
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1000))]
    seeds: Option<u64>,
    /// The time limit of each exact run and each ILP run
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    time_limit: Option<u32>,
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
    /// Run nothing: write the tables and the report again from the saved runs
    #[arg(long, conflicts_with_all = ["table", "quick", "seeds", "time_limit", "fresh"])]
    report_only: bool,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let out =
        arguments.out.clone().unwrap_or_else(|| crate::workspace().join("target/reproduction"));
    if arguments.report_only {
        return write(&Results::read(&out)?, &out);
    }
    let mut sources = arguments.map_sources()?;
    let mut journal =
        Journal::open(&out, Provenance::here()?, arguments.settings(), arguments.fresh)
            .with_context(|| format!("cannot keep runs in {}", out.display()))?;
    let gathered = instances::gather(&mut sources)?;
    for map in &gathered.missing {
        eprintln!("warning: {} is missing: {}", map.name, map.reason);
    }
    let is_wanted = |number: &usize| arguments.table.is_empty() || arguments.table.contains(number);
    fill(&mut journal, &gathered, &(1..=TABLE_COUNT).filter(is_wanted).collect::<Vec<_>>())?;
    write(journal.results(), &out)
}

/// Makes the runs that these tables still lack.
fn fill(journal: &mut Journal, gathered: &Gathered, numbers: &[usize]) -> Result<()> {
    let rows = gathered.instances.iter().map(|instance| instance.row.clone()).collect();
    journal.append(Entry::Instances { rows, missing: gathered.missing.clone() })?;
    let tables: Vec<Table> = Table::all().filter(|table| numbers.contains(&table.number)).collect();
    measure::measure(journal, &gathered.instances, &tables)?;
    numbers.iter().try_for_each(|&number| journal.append(Entry::Finished(number)))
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
        }
        if let Some(limit) = self.time_limit.map(f64::from) {
            (settings.exact_limit, settings.ilp_limit) = (limit, Some(limit));
        }
        settings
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
