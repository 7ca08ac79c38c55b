//! The public benchmark inputs and their reference costs.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use flp_graph::{Graph, GridRule};
use flp_graph_io::generate::{Waxman, WaxmanModel};
use flp_graph_io::{Input, ReadOptions, read_with};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::fetch::Fetcher;

pub(crate) const MAZE: &str = "movingai/maze512-32-5.map";
pub(crate) const NEW_YORK: &str = "roads/new-york.csv.gz";
pub(crate) const FLORIDA: &str = "roads/florida-hops.csv.gz";
pub(crate) const SHANGHAI: &str = "movingai/Shanghai_0_256.map";
pub(crate) const LARGE_MAPS: [&str; 3] = [SHANGHAI, "movingai/blastedlands.map", MAZE];

pub(crate) enum Data {
    /// A folder that the user has filled. Nothing is downloaded.
    Folder(PathBuf),
    Fetched(Fetcher),
}

/// An input, a number of sites, and the lowest cost known for them.
#[derive(Deserialize)]
pub(crate) struct Case {
    pub(crate) file: String,
    pub(crate) k: usize,
    #[serde(alias = "optimum", alias = "radius")]
    pub(crate) cost: f64,
    #[serde(default)]
    pub(crate) lower_bound: Option<f64>,
}

impl Data {
    pub(crate) fn path(&self, file: &str) -> Result<PathBuf> {
        let quoted = Path::new(env!("CARGO_MANIFEST_DIR")).join(file);
        match self {
            Self::Folder(folder) if folder.join(file).exists() => Ok(folder.join(file)),
            _ if file.starts_with("reference/") && quoted.exists() => Ok(quoted),
            Self::Folder(_) => bail!("FLP_DATA holds no {file}"),
            Self::Fetched(fetcher) => fetcher.path(file),
        }
    }

    /// Whether `file` is among the data, though it may not have been downloaded yet.
    fn has(&self, file: &str) -> bool {
        match self {
            Self::Folder(folder) => folder.join(file).exists(),
            Self::Fetched(fetcher) => fetcher.files().any(|listed| listed == file),
        }
    }

    /// Maps are read by the paper's rule.
    pub(crate) fn read(&self, file: &str) -> Result<Input> {
        let mut options = ReadOptions::default();
        if file.ends_with(".map") {
            options = options.grid(GridRule::Corners);
        }
        Ok(read_with(self.path(file)?, &options)?)
    }

    /// The paper's eight small maps, at K = 10 and 20.
    pub(crate) fn small_maps(&self) -> Result<Vec<Case>> {
        self.cases("reference/k-median.csv", |case| !case.is_large())
    }

    /// The paper's three large maps and the road networks, at K = 10, 20 and 100.
    pub(crate) fn large(&self) -> Result<Vec<Case>> {
        self.cases("reference/k-median.csv", Case::is_large)
    }

    /// The large case with this file and K.
    pub(crate) fn large_case(&self, file: &str, k: usize) -> Result<Case> {
        let case = self.large()?.into_iter().find(|case| case.file == file && case.k == k);
        case.with_context(|| format!("no reference cost for {file} at K = {k}"))
    }

    /// Optima under distances rounded down, up to K = 100.
    pub(crate) fn tsplib(&self) -> Result<Vec<Case>> {
        self.cases("reference/tsplib-floor.csv", |case| case.k <= 100)
    }

    /// The instances that the folder holds, out of those with a published optimum.
    pub(crate) fn or_library(&self) -> Result<Vec<Case>> {
        let mut cases = Vec::new();
        for line in fs::read_to_string(self.path("orlib/pmedopt.txt")?)?.lines() {
            let [name, optimum] = line.split_whitespace().collect::<Vec<_>>()[..] else { continue };
            let file = format!("orlib/{name}.txt");
            if self.has(&file) {
                let k = self.read(&file)?.stated_k().with_context(|| format!("{file} has no K"))?;
                cases.push(Case { file, k, cost: optimum.parse()?, lower_bound: None });
            }
        }
        Ok(cases)
    }

    fn cases(&self, table: &str, keep: fn(&Case) -> bool) -> Result<Vec<Case>> {
        Ok(self.rows(table)?.into_iter().filter(keep).collect())
    }

    /// The rows of a CSV file.
    pub(crate) fn rows<T: DeserializeOwned>(&self, table: &str) -> Result<Vec<T>> {
        let rows: Result<_, _> = csv::Reader::from_path(self.path(table)?)?.deserialize().collect();
        rows.with_context(|| table.to_owned())
    }
}

impl Case {
    pub(crate) fn name(&self) -> &str {
        name(&self.file)
    }

    pub(crate) fn is_road(&self) -> bool {
        self.file.starts_with("roads/")
    }

    fn is_large(&self) -> bool {
        self.is_road() || LARGE_MAPS.contains(&self.file.as_str())
    }
}

/// A file's name without its folder and extensions.
pub(crate) fn name(file: &str) -> &str {
    file.split(['/', '.']).nth(1).unwrap_or(file)
}

/// The input with its edges stored, as the peers get it.
pub(crate) fn to_graph(input: &Input) -> Result<Graph> {
    match input.grid() {
        Some(grid) => Ok(grid.to_graph()?),
        None => input.graph().cloned().context("a point set has no edges"),
    }
}

/// The vertex counts and Ks of the paper's largest Waxman graphs that have a baseline.
pub(crate) const WAXMAN_CASES: [(usize, usize); 4] = [(800, 10), (800, 20), (1000, 10), (1000, 20)];

pub(crate) fn waxman(vertex_count: usize) -> Result<Graph> {
    let graph = Waxman::new(WaxmanModel::DistanceIndependent).generate(vertex_count, 0)?;
    Ok(graph.largest_component().0)
}

pub(crate) fn workspace() -> &'static Path {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    package.parent().unwrap_or(package)
}
