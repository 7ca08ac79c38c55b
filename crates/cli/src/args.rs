//! The commands and options. Their doc comments are the text of `--help`.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueHint, value_parser};
use flp_plan::{
    Column, Components, Crs, DecimalMark, Direction, Encoding, Format, GridRule, Layer, MAX_DIMS,
    Method, Metric, Objective, OsmNetwork, UnknownSpace,
};

use crate::help;
use crate::values::{
    COMPONENTS, DIRECTIONS, GRID_RULES, KMEANS, METHODS, METRICS, OBJECTIVES, amount, choice,
    excess, one_of, picture, range, seconds,
};

/// Finds where K facilities should go on a road network, a map or a point set.
#[derive(Parser)]
#[command(name = "flp", version, after_help = help::FLP, max_term_width = 100)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    #[command(flatten)]
    pub(crate) shared: Shared,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Count an input's vertices and edges
    #[command(after_help = help::INFO)]
    Info(Reading),
    /// Choose sites: for the least weighted distance, the best worst case, or coverage
    #[command(after_help = help::SOLVE)]
    Solve(Solve),
    /// Solve for each number of sites in a range, to see how many are worth having
    #[command(after_help = help::SWEEP)]
    Sweep(Sweep),
    /// Solve by every method that applies, and compare their costs and times
    #[command(after_help = help::COMPARE)]
    Compare(Compare),
    /// Choose where agents meet, so that they travel least in all
    #[command(after_help = help::MEET)]
    Meet(Meet),
    /// Assign clients to sites of your own, and give the true cost
    #[command(after_help = help::EVALUATE)]
    Evaluate(Evaluate),
    /// Measure the shortest distance between pairs of vertices
    #[command(after_help = help::DISTANCE)]
    Distance(Distance),
    /// Save an input's FastMap embedding, for --embedding to reuse
    #[command(after_help = help::EMBED)]
    Embed(Embed),
    /// Print a completion script for a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
#[command(next_help_heading = "General", next_display_order = 100)]
pub(crate) struct Shared {
    /// Print one JSON object in place of the summary
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// The seed of every random choice; one seed gives one answer on any number of threads
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// How many threads to use [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// Show no progress, timings or account of what was read; warnings and errors remain
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,
}

#[derive(Args)]
pub(crate) struct Solve {
    /// The number of sites, existing ones included [default: as many as pay for their opening
    /// costs, or what an OR-Library file states]
    #[arg(short, value_name = "K", allow_negative_numbers = true)]
    pub(crate) k: Option<usize>,
    #[command(flatten)]
    pub(crate) question: Question,
    #[command(flatten)]
    pub(crate) places: Places,
    #[command(flatten)]
    pub(crate) solving: Solving,
    #[command(flatten)]
    pub(crate) outputs: Outputs,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Sweep {
    /// The numbers of sites, such as 2..20, with both ends
    #[arg(short, value_name = "FIRST..LAST", value_parser = range)]
    pub(crate) k: RangeInclusive<usize>,
    #[command(flatten)]
    pub(crate) question: Question,
    #[command(flatten)]
    pub(crate) places: Places,
    /// Draw the cost, or the share that is covered, against K into a .png or .svg file
    #[arg(long, value_name = "FILE", value_parser = picture(), value_hint = ValueHint::FilePath)]
    pub(crate) plot: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) solving: Solving,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Compare {
    /// The number of sites, as for solve
    #[arg(short, value_name = "K", allow_negative_numbers = true)]
    pub(crate) k: Option<usize>,
    /// The methods to run, with commas between them [default: all]
    #[arg(long, value_parser = choice(METHODS), value_delimiter = ',')]
    pub(crate) methods: Vec<Method>,
    /// Exit with status 1 if a method is further above the best cost, or has none; may be repeated
    #[arg(long, value_name = "METHOD=PERCENT", value_parser = excess)]
    pub(crate) max_excess: Vec<(Method, f64)>,
    /// The time that pam, ilp and exact each get [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub(crate) time_limit: Option<Duration>,
    #[command(flatten)]
    pub(crate) question: Question,
    #[command(flatten)]
    pub(crate) places: Places,
    #[command(flatten)]
    pub(crate) tuning: Tuning,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Meet {
    /// Where the agents start: a list, or the starts of a .scen file
    #[arg(long, value_name = "FILE")]
    pub(crate) agents: PathBuf,
    /// Where they may meet: a list [default: anywhere]
    #[arg(long, value_name = "FILE")]
    pub(crate) candidates: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) solving: Solving,
    #[command(flatten)]
    pub(crate) outputs: Outputs,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Evaluate {
    /// The sites: a list, perhaps with capacity and opening_cost columns
    #[arg(long, value_name = "FILE")]
    pub(crate) sites: PathBuf,
    #[command(flatten)]
    pub(crate) question: Question,
    /// Take the agents of a meeting as the clients
    #[arg(long, value_name = "FILE", conflicts_with = "weights")]
    pub(crate) agents: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) outputs: Outputs,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Distance {
    /// The pairs: a MovingAI .scen file, or CSV with source and target columns
    #[arg(long, value_name = "FILE")]
    pub(crate) pairs: PathBuf,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Embed {
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: PathBuf,
    #[command(flatten)]
    pub(crate) kappa: Kappa,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Question {
    /// What to minimise
    #[arg(long, value_parser = choice(OBJECTIVES), default_value = "median")]
    pub(crate) objective: Objective,
    /// A client is covered if its site is at most this far away
    #[arg(long, value_name = "R", value_parser = amount, allow_negative_numbers = true)]
    pub(crate) radius: Option<f64>,
    /// What each new site adds to the cost, unless its list has an opening_cost column
    #[arg(long, value_name = "C", value_parser = amount, allow_negative_numbers = true)]
    pub(crate) opening_cost: Option<f64>,
    /// The clients: a list with a weight column, and perhaps demand [default: every vertex]
    #[arg(long, value_name = "FILE")]
    pub(crate) weights: Option<PathBuf>,
    /// The most demand that one site may serve
    #[arg(long, value_name = "T", value_parser = amount, allow_negative_numbers = true)]
    pub(crate) capacity: Option<f64>,
}

#[derive(Args)]
pub(crate) struct Places {
    /// Where a site may open: a list, perhaps with capacity and opening_cost columns [default:
    /// anywhere]
    #[arg(long, value_name = "FILE")]
    pub(crate) candidates: Option<PathBuf>,
    /// Sites that are open already and count toward K: a list, perhaps with a capacity column
    #[arg(long, value_name = "FILE")]
    pub(crate) existing: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Kappa {
    /// The most dimensions that the embedding may have [default: 10]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MAX_DIMS as i64))]
    pub(crate) dims: Option<u16>,
}

#[derive(Args)]
#[command(next_help_heading = "Method")]
pub(crate) struct Solving {
    /// How to choose the sites
    #[arg(long, value_parser = choice(METHODS), default_value = "refined")]
    pub(crate) method: Method,
    /// Keep improving (refined) or searching (exact, ilp) until then, and give the best so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub(crate) time_limit: Option<Duration>,
    #[command(flatten)]
    pub(crate) tuning: Tuning,
}

#[derive(Args)]
#[command(next_help_heading = "Method")]
pub(crate) struct Tuning {
    /// Also prove a lower bound on the cost, and show the gap
    #[arg(long)]
    pub(crate) bound: bool,
    #[command(flatten)]
    pub(crate) kappa: Kappa,
    /// Reuse what `flp embed` saved
    #[arg(long, value_name = "FILE")]
    pub(crate) embedding: Option<PathBuf>,
    /// Snap centres to vertices with LSH, as the paper does, even where an exact scan is faster
    #[arg(long, alias = "force-lsh")]
    pub(crate) lsh: bool,
    /// What clusters the embedding
    #[arg(long = "kmeans", value_name = "KMEANS", default_value = "builtin")]
    #[arg(value_parser = choice(KMEANS), action = clap::ArgAction::Set)]
    pub(crate) linfa: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Output files")]
pub(crate) struct Outputs {
    /// Write CSV with a row per client: id,facility,distance
    #[arg(long, value_name = "FILE")]
    pub(crate) assignment: Option<PathBuf>,
    /// Add to the assignment what each client's site is called
    #[arg(long, requires = "assignment")]
    pub(crate) name_column: bool,
    /// Add to the assignment how far each client was moved to reach its vertex
    #[arg(long, requires = "assignment")]
    pub(crate) snap_column: bool,
    /// Write the sites and clients as points for a GIS
    #[arg(long, value_name = "FILE")]
    pub(crate) geojson: Option<PathBuf>,
    /// Draw the input coloured by site, into a .png or .svg file
    #[arg(long, value_name = "FILE", value_parser = picture(), value_hint = ValueHint::FilePath)]
    pub(crate) plot: Option<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct Reading {
    /// A network, map, point set or table of costs, gzipped or not
    #[arg(help_heading = None::<&str>)]
    pub(crate) input: PathBuf,
    /// How a map becomes a graph [default: octile]
    #[arg(long, value_parser = choice(GRID_RULES), value_name = "RULE")]
    pub(crate) grid: Option<GridRule>,
    /// How distance is measured
    #[arg(long, value_parser = choice(METRICS), default_value = "graph")]
    pub(crate) metric: Metric,
    /// Which way a network's one-way streets are travelled
    #[arg(long, value_parser = choice(DIRECTIONS), default_value = "ignore")]
    pub(crate) direction: Direction,
    /// Which parts to keep of an input that is not connected; distance keeps all
    #[arg(long, value_parser = choice(COMPONENTS), default_value = "largest")]
    pub(crate) components: Components,
    /// Coordinates for a network's vertices: CSV, or a DIMACS .co file
    #[arg(long, value_name = "FILE")]
    pub(crate) nodes: Option<PathBuf>,
    /// The column, attribute or property that holds each edge's cost; on OpenStreetMap, time
    #[arg(long, value_name = "NAME", alias = "cost-column")]
    pub(crate) cost: Option<String>,
    /// The title of a column, attribute or property, such as weight=POP2020; may be repeated
    ///
    /// ROLE is id, source, target, client, site, cost, x, y, lon, lat, geometry, weight, demand,
    /// capacity or opening-cost. FILE is input, nodes, weights, agents, candidates, existing, sites or pairs;
    /// without it, every file that has the title. An empty TITLE turns the role off.
    #[arg(long, value_name = "[FILE.]ROLE=TITLE")]
    pub(crate) column: Vec<Column>,
    /// The layer of a GeoPackage or the sheet of a workbook; may be repeated
    #[arg(long, value_name = "[FILE.]NAME")]
    pub(crate) layer: Vec<Layer>,
    /// The coordinate system of x and y in files that name none, such as EPSG:4326
    #[arg(long)]
    pub(crate) crs: Option<Crs>,
    /// Join the end of a line to any line within this distance; metres for longitude and latitude
    #[arg(long, value_name = "DISTANCE", value_parser = amount, allow_negative_numbers = true)]
    pub(crate) join: Option<f64>,
    /// What the grey of unexplored space on a ROS map is [default: thresholds]
    #[arg(long, value_name = "RULE", value_parser = one_of::<UnknownSpace>(UnknownSpace::NAMES))]
    pub(crate) unknown: Option<UnknownSpace>,
    /// Which ways of an OpenStreetMap extract to keep [default: drive]
    #[arg(long, value_parser = one_of::<OsmNetwork>(OsmNetwork::NAMES))]
    pub(crate) network: Option<OsmNetwork>,
    /// The image of a ROS map, in place of the one that its YAML file names
    #[arg(long, value_name = "FILE")]
    pub(crate) image: Option<PathBuf>,
    /// The input's format [default: by its name and content]
    #[arg(long, value_parser = one_of::<Format>(Format::NAMES))]
    pub(crate) format: Option<Format>,
    /// The code page of text files that are not Unicode, such as windows-1250
    #[arg(long, value_name = "NAME")]
    pub(crate) encoding: Option<Encoding>,
    /// The decimal mark of tables whose own numbers leave it open
    #[arg(long, value_name = "MARK", value_parser = one_of::<DecimalMark>(DecimalMark::NAMES))]
    pub(crate) decimal: Option<DecimalMark>,
    /// How far a listed position may lie from its vertex; metres for longitude and latitude
    #[arg(long, value_name = "DISTANCE", value_parser = amount, allow_negative_numbers = true)]
    pub(crate) max_snap: Option<f64>,
}
