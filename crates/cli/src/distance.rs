//! `flp distance`.

use std::io::{self, Write};

use anyhow::Result;
use flp_anya::Anya;
use flp_graph::{Map, Space};
use flp_graph_io::{Endpoint, Input, Pair};
use rayon::prelude::*;

use crate::args::{Distance, Metric, Shared};
use crate::console::Console;
use crate::output::json;
use crate::text::printable;

pub(crate) fn run(args: &Distance, shared: &Shared, console: &Console) -> Result<()> {
    let input = args.reading.read(true, console)?;
    let read = input.read_pairs(&args.pairs)?;
    console.warn_all(&read.warnings);
    let pairs = &read.pairs;
    let distances = console.phase("measuring", || match input.grid() {
        Some(grid) if args.reading.metric == Metric::AnyAngle => at_any_angle(grid.map(), pairs),
        _ => in_space(&input, pairs),
    })?;
    console.print(|out| match shared.json {
        true => json::write(out, &serde_json::json!({ "distances": distances })),
        false => write_lines(out, &input, pairs, &distances),
    })
}

fn at_any_angle(map: &Map, pairs: &[Pair]) -> Result<Vec<Option<f64>>> {
    let anya = Anya::new(map);
    let length = |anya: &mut Anya, pair: &Pair| match (pair.start.cell, pair.goal.cell) {
        (Some([x, y]), Some([to_x, to_y])) => {
            Ok(anya.path((x, y), (to_x, to_y))?.map(|path| path.length()))
        }
        _ => Ok(None),
    };
    pairs.par_iter().map_with(anya, length).collect()
}

/// Pairs with one start share a search.
fn in_space(input: &Input, pairs: &[Pair]) -> Result<Vec<Option<f64>>> {
    let ends = pairs.iter().map(|pair| pair.start.vertex.zip(pair.goal.vertex));
    if let Some(points) = input.points() {
        return ends
            .map(|ends| Ok(ends.map(|(a, b)| points.distance(a, b)).transpose()?))
            .collect();
    }
    let mut queries: Vec<_> = ends.zip(0..).filter_map(|(ends, row)| Some((ends?, row))).collect();
    queries.sort_unstable();
    let found = queries
        .par_chunk_by(|((a, _), _), ((b, _), _)| a == b)
        .map_init(
            || (input.search(), Vec::new()),
            |(search, tree), queries| {
                let ((start, _), _) = queries[0];
                search.tree(start, tree)?;
                Ok(queries.iter().map(|&((_, goal), row)| (row, tree[goal.index()])).collect())
            },
        )
        .collect::<Result<Vec<Vec<(usize, f64)>>>>()?;
    let mut distances = vec![None; pairs.len()];
    for (row, distance) in found.into_iter().flatten() {
        distances[row] = distance.is_finite().then_some(distance);
    }
    Ok(distances)
}

fn write_lines(
    out: &mut dyn Write,
    input: &Input,
    pairs: &[Pair],
    distances: &[Option<f64>],
) -> io::Result<()> {
    let name = |end: Endpoint| match end.cell {
        Some([x, y]) => format!("{x},{y}"),
        None => printable(&end.vertex.and_then(|vertex| input.name(vertex)).unwrap_or_default()),
    };
    pairs.iter().zip(distances).try_for_each(|(pair, distance)| {
        let distance = distance.map_or("no path".to_owned(), |distance| distance.to_string());
        writeln!(out, "{}\t{}\t{distance}", name(pair.start), name(pair.goal))
    })
}
