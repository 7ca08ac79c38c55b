//! The inner loops: shortest-path trees and nearest neighbours.

use std::io::Write;

use anyhow::{Context, Result};
use flp_anya::AnyAngle;
use flp_clustering::KMeans;
use flp_graph::{Graph, Space, Vertex};
use flp_lsh::{Index, Lsh, Scan};
use flp_solver::{Options, embed};
use petgraph::algo::dijkstra;
use petgraph::graph::NodeIndex;

use crate::bench::Bench;
use crate::cell::Unit::{Megabytes, Percent, Seconds, Times};
use crate::cell::{Cell, Figure};
use crate::data::{LARGE_MAPS, MAZE, name};
use crate::report::{Report, row};
use crate::statistics::{mean, median_time, random_vertices, timed, try_map};

const SOURCES: usize = 9;

pub(super) fn trees(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(format!(
        "One tree on one thread, as the median of {SOURCES} random sources: on the map as a grid, \
         as a general graph, and by Anya-Dijkstra. The memory is that of an `flp evaluate` process \
         that grows one any-angle tree:"
    ));
    for file in bench.some(LARGE_MAPS.into_iter().rev().chain(["anyangle/random512-20-0.map"])) {
        let input = bench.data.read(file)?;
        let grid = input.grid().context("not a map")?;
        let graph = grid.to_graph()?;
        let petgraph = petgraph_tree(&graph, SOURCES)?;
        let (on_grid, on_graph) = (own_tree(grid)?, own_tree(&graph)?);
        let anya = own_tree(&AnyAngle::new(grid)?)?;

        let (x, y) = grid.position(sources(grid, 1)[0]).context("no such vertex")?;
        let site = bench.scratch_file("site.csv", |file| writeln!(file, "x,y\n{x},{y}"))?;
        let options = ["--metric", "any-angle", "--sites", &site.to_string_lossy()];
        let process = bench.flp("evaluate", &bench.data.path(file)?, &options)?;

        let goal = |applies, ratio: f64, judge: fn(Figure) -> Cell| {
            if applies { judge(Times.of(ratio)) } else { Times.of(ratio).into() }
        };
        row!(report,
            "map" => name(file),
            "petgraph" => Seconds.of(petgraph),
            "grid" => Seconds.of(on_grid),
            "speed-up" => goal(file == MAZE, petgraph / on_grid, |ratio| ratio.at_least(10.0)),
            "graph" => Seconds.of(on_graph),
            "speed-up" => goal(file == MAZE, petgraph / on_graph, |ratio| ratio.at_least(2.5)),
            "Anya" => Seconds.of(anya),
            "over petgraph's" => goal(LARGE_MAPS.contains(&file), anya / petgraph, |ratio| ratio.at_most(3.0)),
            "memory" => Megabytes.of(process.megabytes),
        );
    }
    Ok(())
}

/// The median seconds of petgraph's Dijkstra from `count` sources.
pub(super) fn petgraph_tree(graph: &Graph, count: usize) -> Result<f64> {
    let copy = graph.to_petgraph();
    median_time(sources(graph, count), |source| {
        anyhow::Ok(dijkstra(&copy, NodeIndex::new(source.index()), None, |edge| *edge.weight()))
    })
}

fn own_tree(space: &dyn Space) -> Result<f64> {
    let (mut search, mut distances) = (space.search(), Vec::new());
    median_time(sources(space, SOURCES), |source| search.tree(source, &mut distances))
}

fn sources(space: &dyn Space, count: usize) -> Vec<Vertex> {
    random_vertices(space.vertex_count(), count, 0)
}

pub(super) fn lsh(bench: &Bench, report: &mut Report) -> Result<()> {
    report.table(
        "The nearest embedded vertex to each k-means centre at K = 10, 20 and 100, asked one at a \
         time. An answer is *near* if it is within 2% of the nearest distance:",
    );
    for file in bench.some(LARGE_MAPS) {
        let points = embed(&bench.data.read(file)?, &Options::default())?.shared_coordinates();
        let (lsh, lsh_build) = timed(|| Lsh::new(points.clone(), &flp_lsh::Options::default()))?;
        let (scan, scan_build) = timed(|| Scan::new(points.clone()))?;
        let mut centres = Vec::new();
        for k in [10, 20, 100] {
            let clusters = KMeans::new(k).fit(points.view())?;
            centres.extend(clusters.centres().rows().into_iter().map(|centre| centre.to_vec()));
        }
        let ask = |index: &dyn Index| {
            timed(|| try_map(&centres, |centre| Ok(index.nearest(centre, None)?)))
        };
        let ((hashed, lsh_seconds), (nearest, scan_seconds)) = (ask(&lsh)?, ask(&scan)?);
        let near = hashed.iter().zip(&nearest).filter(|(a, b)| a.distance() <= 1.02 * b.distance());
        let examined = mean(hashed.iter().map(|answer| answer.examined() as f64));
        let count = centres.len() as f64;
        row!(report,
            "map" => name(file),
            "near" => Percent.of(100.0 * near.count() as f64 / count).at_least(95.0),
            "points examined" => Percent.of(100.0 * examined / points.nrows() as f64).at_most(10.0),
            "LSH: build" => Seconds.of(lsh_build),
            "query" => Seconds.of(lsh_seconds / count),
            "scan: build" => Seconds.of(scan_build),
            "query" => Seconds.of(scan_seconds / count),
        );
    }
    Ok(())
}
