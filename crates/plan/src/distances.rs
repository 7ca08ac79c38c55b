use std::borrow::Cow;

use flp_anya::Anya;
use flp_graph::{Map, Space};
use flp_graph_io::memory::Frame;
use flp_graph_io::{Endpoint, Input, Pair, Source};
use rayon::prelude::*;

use crate::costs::Costs;
use crate::error::{Result, Warning};
use crate::reading::Direction;

/// The shortest distances between pairs of vertices.
#[derive(Clone, Debug)]
pub struct Distances {
    costs: Costs,
    pairs: Vec<Pair>,
    distances: Vec<Option<f64>>,
    warnings: Vec<Warning>,
}

impl Costs {
    /// Measures each pair of a MovingAI scenario, or of a table with `source` and `target`. A vertex
    /// that was dropped has no paths, so keep all [`Components`](crate::Components) to measure on
    /// islands too. In a table, the source is a client and the target a site.
    pub fn distances(&self, pairs: impl Into<Source>) -> Result<Distances> {
        let read = self.input().read_pairs(pairs)?;
        let mut distances = match self.any_angle_grid() {
            Some(grid) => at_any_angle(grid.map(), &read.pairs).map_err(|it| self.error(it))?,
            None => {
                // Whoever travels, a pair goes from its source to its target.
                let is_round = self.direction() == Direction::RoundTrip;
                let space = if is_round { self.space()? } else { self.input() };
                in_space(self.input(), space, &read.pairs).map_err(|it| self.error(it))?
            }
        };
        distances.iter_mut().flatten().for_each(|distance| *distance *= self.legs());
        let mut warnings = self.warnings().to_vec();
        warnings.extend(read.warnings.iter().map(Warning::new));
        Ok(Distances { costs: self.clone(), pairs: read.pairs, distances, warnings })
    }

    /// The distance between the vertices of these names; `None` if there is no path.
    pub fn distance(&self, source: &str, target: &str) -> Result<Option<f64>> {
        let pair = Frame::new("the pair").texts("source", [Some(source)]);
        Ok(self.distances(pair.texts("target", [Some(target)]))?.distances.pop().flatten())
    }
}

impl Distances {
    /// The distance of each pair; `None` if there is no path.
    pub fn values(&self) -> &[Option<f64>] {
        &self.distances
    }

    /// The names of each pair's source and target.
    pub fn pairs(&self) -> impl ExactSizeIterator<Item = [Cow<'_, str>; 2]> {
        let name = |end: Endpoint| match end.cell.or(end.water) {
            Some([x, y]) => format!("{x},{y}").into(),
            None => end.vertex.map(|vertex| self.costs.name(vertex)).unwrap_or_default(),
        };
        self.pairs.iter().map(move |pair| [pair.start, pair.goal].map(name))
    }

    /// What was dropped or guessed, starting with the warnings of the costs.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

fn at_any_angle(map: &Map, pairs: &[Pair]) -> Result<Vec<Option<f64>>, flp_anya::Error> {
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
fn in_space(
    input: &Input,
    space: &dyn Space,
    pairs: &[Pair],
) -> Result<Vec<Option<f64>>, flp_graph::Error> {
    let ends = pairs.iter().map(|pair| pair.start.vertex.zip(pair.goal.vertex));
    if let Some(points) = input.points() {
        return ends.map(|ends| ends.map(|(a, b)| points.distance(a, b)).transpose()).collect();
    }
    let mut queries: Vec<_> = ends.zip(0..).filter_map(|(ends, row)| Some((ends?, row))).collect();
    queries.sort_unstable();
    let found = queries
        .par_chunk_by(|((a, _), _), ((b, _), _)| a == b)
        .map_init(
            || (space.search(), Vec::new()),
            |(search, tree), queries| {
                let ((start, _), _) = queries[0];
                search.tree(start, tree)?;
                Ok(queries.iter().map(|&((_, goal), row)| (row, tree[goal.index()])).collect())
            },
        )
        .collect::<Result<Vec<Vec<(usize, f64)>>, flp_graph::Error>>()?;
    let mut distances = vec![None; pairs.len()];
    for (row, distance) in found.into_iter().flatten() {
        distances[row] = distance.is_finite().then_some(distance);
    }
    Ok(distances)
}
