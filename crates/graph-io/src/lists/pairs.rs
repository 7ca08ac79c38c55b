use flp_graph::{Grid, Vertex};

use crate::context::Context;
use crate::error::{Result, error};
use crate::formats::{edges, movingai};
use crate::input::{parse_cell, vertex_at};
use crate::text::decode;
use crate::{ErrorKind, Input, Source, Warning};

/// Distance queries.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pairs {
    /// In file order.
    pub pairs: Vec<Pair>,
    /// What the user should be told.
    pub warnings: Vec<Warning>,
}

/// One distance query.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// Where the path starts.
    pub start: Endpoint,
    /// Where it ends.
    pub goal: Endpoint,
    /// The length that a scenario states.
    pub length: Option<f64>,
}

/// One end of a [`Pair`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Endpoint {
    /// `None` on an island that was dropped, and at a corner where two obstacles touch, which is
    /// no vertex although an any-angle path may end there.
    pub vertex: Option<Vertex>,
    /// On a map, the column and row of a free cell.
    pub cell: Option<[u32; 2]>,
}

impl Input {
    /// Reads distance queries: a MovingAI scenario, or CSV with vertex names under `source` and
    /// `target`. An unknown name, a blocked cell and a cell off the map are errors.
    pub fn read_pairs(&self, source: impl Into<Source>) -> Result<Pairs> {
        let (pairs, warnings) = Context::run(&source.into(), &self.options, |bytes, context| {
            let text = decode(bytes, context)?;
            let mut pairs = Vec::new();
            if movingai::is_scenario(&text, context) {
                let grid = scenario_grid(self)?;
                let at = |(x, y)| endpoint(vertex_at(grid, x, y), Some((x, y)));
                movingai::for_each_query(&text, grid.map(), context, |query| {
                    let (start, goal) = (at(query.start)?, at(query.goal)?);
                    pairs.push(Pair { start, goal, length: Some(query.length) });
                    Ok(())
                })?;
            } else {
                let (table, [start, goal]) = edges::find_table(&text)?;
                let cell = |name: &str| self.grid().and(parse_cell(name));
                table.for_each(|record| {
                    let (start, goal) = (record.filled(start)?, record.filled(goal)?);
                    let start = endpoint(self.client(start), cell(start))?;
                    let goal = endpoint(self.site(goal), cell(goal))?;
                    pairs.push(Pair { start, goal, length: None });
                    Ok(())
                })?;
            }
            Ok(pairs)
        })?;
        Ok(Pairs { pairs, warnings })
    }
}

fn endpoint(vertex: Result<Vertex>, cell: Option<(i64, i64)>) -> Result<Endpoint> {
    match vertex {
        Err(error) if error.kind() != ErrorKind::DroppedVertex => Err(error),
        _ => Ok(Endpoint { vertex: vertex.ok(), cell: cell.map(|(x, y)| [x as u32, y as u32]) }),
    }
}

pub(super) fn scenario_grid(input: &Input) -> Result<&Grid> {
    input.grid().ok_or_else(|| {
        error!(Invalid, "a scenario names cells, and the input is not a map: use a CSV file of ids")
    })
}
