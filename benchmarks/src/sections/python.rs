//! The Python package, beside the command line and beside the packages that its users know.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ndarray::Array2;
use serde::Deserialize;

use super::SEEDS;
use crate::bench::Bench;
use crate::cell::Unit::{Count, Percent, Seconds, Times};
use crate::data::NEW_YORK;
use crate::peer::{UNTIMED_ALLOWANCE, beside_ours, edge_list, script};
use crate::process;
use crate::report::{Report, row};
use crate::statistics::{excess, median, try_map};

/// Costs that differ by this many percent differ only in the order of their sums.
const ROUNDING: f64 = 1e-9;

#[derive(Deserialize)]
struct Answer {
    seconds: f64,
    sites: Vec<usize>,
    proven: bool,
}

/// A row per client and a column per site, and the file in which the scripts get them.
struct Table {
    costs: Array2<f64>,
    weights: Vec<f64>,
    file: PathBuf,
}

pub(super) fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let parts: [fn(&Bench, &mut Report) -> Result<()>; 3] = [network, proofs, matrix];
    for part in parts {
        if let Err(error) = part(bench, report) {
            report.gap(format!("A comparison gave no result: {error:#}"));
        }
    }
    Ok(())
}

fn network(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(format!(
        "`flp.solve` on new-york as a SciPy matrix, beside a whole `flp solve` process on its file. \
         The two take turns, and the figures are medians of {SEEDS} seeds:"
    ));
    let (path, edges) =
        (bench.data.path(NEW_YORK)?, edge_list(bench, &bench.data.read(NEW_YORK)?)?);
    for k in bench.some([10, 100]) {
        let times = try_map(bench.some(0..SEEDS), |seed| {
            let ours = ask("flp_sparse.py", &edges, k, seed, &[], bench)?;
            let options = ["-k", &k.to_string(), "--seed", &seed.to_string()];
            Ok([ours.seconds, bench.flp("solve", &path, &options)?.seconds])
        })?;
        let [ours, program] = [0, 1].map(|side| median(times.iter().map(|it| it[side])));
        row!(report,
            "K" => k,
            "time" => Seconds.of(ours),
            "command line's time" => Seconds.of(program),
            "ratio" => Times.of(ours / program).at_most(1.1),
        );
    }
    Ok(())
}

fn proofs(bench: &Bench, report: &mut Report) -> Result<()> {
    report.publish(
        "`method=\"exact\"` on a weighted `flp.CostMatrix`, beside spopt's `PMedian` on HiGHS, which \
         is timed for building and solving its model. One seed:",
    );
    type Source = fn(&Bench) -> Result<Table>;
    let cases: [(_, Source, _, _); 2] =
        [("San Francisco", san_francisco, 4, None), ("SJC4a", sjc, 30, Some(20.0))];
    for (name, table, k, goal) in bench.some(cases) {
        let table = table(bench)?;
        let weights = bench.scratch_file("weights.f64", |file| write(&table.weights, file))?;
        let options = ["--weights", weights.to_str().context("the path is not UTF-8")?];
        let exact = [&options[..], &["--method", "exact"]].concat();
        let ours = ask("flp_matrix.py", &table.file, k, 0, &exact, bench)?;
        let theirs = attempt("spopt_median.py", &table.file, k, 0, &options, bench)?;
        let (their_cost, their_time) = match &theirs {
            Some(theirs) => (table.cost(theirs), theirs.seconds),
            None => (f64::NAN, bench.limit.as_secs_f64()),
        };
        let speed_up = Times.of(their_time / ours.seconds).or_more(theirs.is_none());
        row!(report,
            "input" => format!("{name}, {} × {}", table.costs.nrows(), table.costs.ncols()),
            "K" => k,
            "cost above spopt's" => Percent.of(excess(table.cost(&ours), their_cost)).at_most(ROUNDING),
            "proofs" => Count.of(ours.proven.into()).at_least(1.0),
            "time" => Seconds.of(ours.seconds),
            "spopt's time" => Seconds.of(their_time).or_more(theirs.is_none()),
            "speed-up" => goal.map_or(speed_up.into(), |goal| speed_up.at_least(goal)),
        );
    }
    Ok(())
}

fn matrix(bench: &Bench, report: &mut Report) -> Result<()> {
    let count = if bench.quick { 500 } else { 5000 };
    report.publish(format!(
        "`flp.solve` on the matrix of {count} towns, evenly taken from usa13509, beside FasterPAM from \
         `kmedoids`. Our time includes checking and copying the matrix. Medians of {SEEDS} seeds:"
    ));
    let towns = bench.data.read("tsplib/usa13509.tsp")?;
    let towns = towns.points().context("usa13509 is no point set")?.coordinates();
    let town = |index| towns.row(index * towns.nrows() / count);
    let points: Vec<_> = (0..count).map(|index| [town(index)[0], town(index)[1]]).collect();
    let table = Table::new(lines(&points), vec![1.0; count], bench)?;
    for k in bench.some([10, 100]) {
        let runs = try_map(bench.some(0..SEEDS), |seed| {
            let scripts = ["flp_matrix.py", "faster_pam.py"];
            try_map(scripts, |name| ask(name, &table.file, k, seed, &[], bench))
        })?;
        let [cost, their_cost] =
            [0, 1].map(|side| median(runs.iter().map(|it| table.cost(&it[side]))));
        let [time, their_time] = [0, 1].map(|side| median(runs.iter().map(|it| it[side].seconds)));
        if their_time < time || excess(cost, their_cost) > ROUNDING {
            let figures = beside_ours(Times.of(their_time / time), their_cost, cost);
            report.peer_wins.push(format!("kmedoids on {count} towns at K = {k}: {figures}."));
        }
        row!(report,
            "K" => k,
            "cost above the peer's" => Percent.of(excess(cost, their_cost)).at_most(ROUNDING),
            "time" => Seconds.of(time),
            "peer's time" => Seconds.of(their_time),
            "speed-up" => Times.of(their_time / time).at_least(1.0),
        );
    }
    Ok(())
}

fn ask(
    name: &str,
    file: &Path,
    k: usize,
    seed: u64,
    more: &[&str],
    bench: &Bench,
) -> Result<Answer> {
    let answer = attempt(name, file, k, seed, more, bench)?;
    answer.with_context(|| format!("{name} took more than {:?}", bench.limit))
}

/// `None` if the script runs out of time.
fn attempt(
    name: &str,
    file: &Path,
    k: usize,
    seed: u64,
    more: &[&str],
    bench: &Bench,
) -> Result<Option<Answer>> {
    let mut command = script(name, file, k, seed, bench)?;
    let ended = process::measure(command.args(more), bench.limit + UNTIMED_ALLOWANCE)?;
    let Some(ended) = ended else { return Ok(None) };
    let answer: Answer = serde_json::from_str(&ended.output)?;
    ensure!(answer.sites.len() == k, "{name} gave {} sites for K = {k}", answer.sites.len());
    Ok(Some(answer))
}

fn san_francisco(bench: &Bench) -> Result<Table> {
    let pairs: Vec<(f64, String, String, f64)> = bench.data.rows("san-francisco/distances.csv")?;
    let costs: BTreeMap<_, _> = pairs.iter().map(|it| ((&it.2, &it.1), it.0)).collect();
    let weights: BTreeMap<_, _> = pairs.iter().map(|it| (&it.2, it.3)).collect();
    let shape = (weights.len(), costs.len() / weights.len().max(1));
    let costs = Array2::from_shape_vec(shape, costs.into_values().collect())?;
    Table::new(costs, weights.into_values().collect(), bench)
}

fn sjc(bench: &Bench) -> Result<Table> {
    #[derive(Deserialize)]
    struct Block {
        x: f64,
        y: f64,
        demand: f64,
    }
    let blocks: Vec<Block> = bench.data.rows("capacitated/SJC4a.csv")?;
    let points: Vec<_> = blocks.iter().map(|block| [block.x, block.y]).collect();
    Table::new(lines(&points), blocks.iter().map(|block| block.demand).collect(), bench)
}

fn lines(points: &[[f64; 2]]) -> Array2<f64> {
    let line = |[x, y]: [f64; 2], [to_x, to_y]: [f64; 2]| (x - to_x).hypot(y - to_y);
    Array2::from_shape_fn([points.len(); 2], |(from, to)| line(points[from], points[to]))
}

fn write<'a>(
    numbers: impl IntoIterator<Item = &'a f64>,
    file: &mut impl Write,
) -> std::io::Result<()> {
    numbers.into_iter().try_for_each(|number| file.write_all(&number.to_le_bytes()))
}

impl Table {
    fn new(costs: Array2<f64>, weights: Vec<f64>, bench: &Bench) -> Result<Self> {
        let file = bench.scratch_file("matrix.f64", |file| write(&costs, file))?;
        Ok(Self { costs, weights, file })
    }

    fn cost(&self, answer: &Answer) -> f64 {
        let nearest = |client| {
            answer.sites.iter().map(|&site| self.costs[[client, site]]).fold(f64::MAX, f64::min)
        };
        self.weights.iter().enumerate().map(|(client, weight)| weight * nearest(client)).sum()
    }
}
