//! Time and memory as the input grows to ten million vertices.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use flp_graph::{Grid, GridRule, Space, Vertex};
use flp_graph_io::{generate, write_map};

use super::capacity;
use super::kernels::petgraph_tree;
use crate::bench::{Bench, Run};
use crate::cell::Unit::{Megabytes, Seconds, Times};
use crate::data::{FLORIDA, name, to_graph};
use crate::report::{Report, row};
use crate::statistics::random_weights;

const K: usize = 100;

pub(super) fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let large = Rooms::generate(bench, sides(bench)[1])?;
    let plain = bench.solve(&large.map, K, &[], 1)?;
    let threads = |count| bench.solve(&large.map, K, &["--threads", count], 1);
    let two_cores = std::thread::available_parallelism().is_ok_and(|cores| cores.get() == 2);
    let (one, two) = (threads("1")?, if two_cores { plain } else { threads("2")? });
    ensure!(one.cost == two.cost, "one thread and two give different answers");

    report.table("Threads, on a generated map of rooms:");
    row!(report,
        "one" => Seconds.of(one.seconds),
        "two" => Seconds.of(two.seconds),
        "speed-up" => Times.of(one.seconds / two.seconds).at_least(1.5),
    );

    report.publish(format!(
        "`flp solve` at K = {K} beside one tree of petgraph's Dijkstra, and at K = 1000, with one seed. The rooms are a generated map:"
    ));
    let tree = petgraph_tree(&large.grid.to_graph()?, 1)?;
    add_large(bench, report, "rooms", &large.map, &plain, tree, (1250.0, 5.0))?;
    let road = if bench.quick { "roads/california.csv" } else { FLORIDA };
    let path = bench.data.path(road)?;
    let tree = petgraph_tree(&to_graph(&bench.data.read(road)?)?, 3)?;
    add_large(
        bench,
        report,
        name(road),
        &path,
        &bench.solve(&path, K, &[], 1)?,
        tree,
        (600.0, 40.0),
    )
}

pub(super) fn growth(bench: &Bench, report: &mut Report) -> Result<()> {
    let sides = sides(bench);
    let (small, large) = (Rooms::generate(bench, sides[0])?, Rooms::generate(bench, sides[1])?);
    let (few, many) = (small.grid.vertex_count(), large.grid.vertex_count());

    report.table(format!(
        "`flp solve -k {K}` on generated maps of rooms with {few} and {many} vertices, with one \
         seed. Growth is scaled to exactly ten times the vertices; the capacity is ⌈2n/K⌉:"
    ));
    let mut compare = |problem: &str, options: fn(&Rooms) -> Vec<&str>| -> Result<()> {
        let solve = |rooms: &Rooms| bench.solve(&rooms.map, K, &options(rooms), 1);
        let (before, after) = (solve(&small)?, solve(&large)?);
        let growth = |ratio: f64| Times.of(ratio * 10.0 * few as f64 / many as f64);
        row!(report,
            "problem" => problem,
            "small: time" => Seconds.of(before.seconds),
            "memory" => Megabytes.of(before.megabytes),
            "large: cost" => format!("{:.5e}", after.cost),
            "time" => Seconds.of(after.seconds),
            "memory" => Megabytes.of(after.megabytes),
            "growth of time" => growth(after.seconds / before.seconds).at_most(15.0),
            "growth of memory" => growth(after.megabytes / before.megabytes).at_most(11.0),
        );
        Ok(())
    };
    compare("unweighted", |_| Vec::new())?;
    compare("weighted", |rooms| vec!["--weights", &rooms.weights])?;
    compare("capacitated", |rooms| vec!["--capacity", &rooms.capacity])?;
    compare("any-angle", |_| vec!["--metric", "any-angle"])
}

fn sides(bench: &Bench) -> [u32; 2] {
    if bench.quick { [80, 253] } else { [1090, 3447] }
}

fn add_large(
    bench: &Bench,
    report: &mut Report,
    name: &str,
    path: &Path,
    run: &Run,
    tree_seconds: f64,
    (memory_goal, trees_goal): (f64, f64),
) -> Result<()> {
    let many_sites = bench.solve(path, 1000, &[], 1)?;
    row!(report,
        "input" => name,
        "vertices" => run.vertices,
        "cost" => format!("{:.5e}", run.cost),
        "time" => Seconds.of(run.seconds),
        "memory" => Megabytes.of(run.megabytes).at_most(memory_goal),
        "one tree" => Seconds.of(tree_seconds),
        "time over a tree's" => Times.of(run.seconds / tree_seconds).at_most(trees_goal),
        "K = 1000: cost" => format!("{:.5e}", many_sites.cost),
        "memory" => Megabytes.of(many_sites.megabytes),
        "time over K = 100" => Times.of(many_sites.seconds / run.seconds).at_most(3.0),
    );
    Ok(())
}

/// A generated map, and the option values that pose each problem on it.
struct Rooms {
    grid: Grid,
    map: PathBuf,
    weights: String,
    capacity: String,
}

impl Rooms {
    fn generate(bench: &Bench, side: u32) -> Result<Self> {
        let grid =
            Grid::new(&generate::rooms(side, side, 0)?, GridRule::Corners).largest_component();
        let count = grid.vertex_count();
        let map =
            bench.scratch_file(&format!("rooms{side}.map"), |file| write_map(grid.map(), file))?;
        let weights = bench.scratch_file(&format!("weights{side}.csv"), |file| {
            writeln!(file, "x,y,weight")?;
            let positions = Vertex::all(count).filter_map(|vertex| grid.position(vertex));
            let mut rows = positions.zip(random_weights(count));
            rows.try_for_each(|((x, y), weight)| writeln!(file, "{x},{y},{weight:.4}"))
        })?;
        let (weights, capacity) =
            (weights.display().to_string(), capacity(2, count, K).to_string());
        Ok(Self { grid, map, weights, capacity })
    }
}
