use flp_graph::{Grid, Vertex};

use crate::context::Context;
use crate::error::{Result, counted, error};
use crate::formats::{edges, movingai};
use crate::input::{parse_cell, vertex_at};
use crate::role::Purpose;
use crate::table::Sheet;
use crate::{ErrorKind, Input, Source, Warning, layers};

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
    /// `None` on an island that was dropped, on water, and at a corner where two obstacles touch,
    /// which is no vertex although an any-angle path may end there.
    pub vertex: Option<Vertex>,
    /// On a map, the column and row of a free cell.
    pub cell: Option<[u32; 2]>,
    /// The column and row of a cell of water, in place of those two.
    pub water: Option<[u32; 2]>,
}

/// What one end of a query names: a vertex, and on a map a cell.
type End = (Result<Vertex>, Option<(i64, i64)>);

impl Input {
    /// Reads distance queries: a MovingAI scenario, or a table with vertex names under `source` and
    /// `target`. An unknown name, a blocked cell and a cell off the map are errors.
    pub fn read_pairs(&self, source: impl Into<Source>) -> Result<Pairs> {
        let source = source.into();
        let mut context = Context::new(&source, Purpose::Pairs, &self.options);
        let (mut pairs, mut afloat) = (Vec::new(), 0);
        let mut add = |ends: [End; 2], length| {
            afloat += usize::from(ends.iter().any(|(_, cell)| self.is_water(*cell)));
            let [start, goal] = ends.map(|(vertex, cell)| match self.is_water(cell) {
                true => Ok(Endpoint { vertex: None, cell: None, water: cell.map(unsigned) }),
                false => endpoint(vertex, cell),
            });
            pairs.push(Pair { start: start?, goal: goal?, length });
            Ok(())
        };
        context.read(|bytes, context| match layers::open(bytes, context)? {
            Sheet::Text(text) if movingai::is_scenario(&text, context) => {
                let grid = scenario_grid(self)?;
                movingai::for_each_query(&text, grid.map(), context, |query| {
                    let ends = [query.start, query.goal]
                        .map(|(x, y)| (vertex_at(grid, x, y), Some((x, y))));
                    add(ends, Some(query.length))
                })
            }
            sheet => {
                let (table, [start, goal]) = edges::find_table(&sheet, context)?;
                let cell = |name: &str| self.grid().and(parse_cell(name));
                table.for_each(|record| {
                    let (start, goal) = (record.filled(start)?, record.filled(goal)?);
                    add([(self.client(start), cell(start)), (self.site(goal), cell(goal))], None)
                })
            }
        })?;
        if afloat > 0 {
            let queries = counted(afloat, "query has", "queries have");
            context.warn(format_args!(
                "{queries} an end on water, which is not travelled, and so no path"
            ));
        }
        Ok(Pairs { pairs, warnings: context.warnings })
    }

    fn is_water(&self, cell: Option<(i64, i64)>) -> bool {
        let Some(((x, y), grid)) = cell.zip(self.grid()) else { return false };
        let (width, height) = (i64::from(grid.map().width()), i64::from(grid.map().height()));
        (0..width).contains(&x)
            && (0..height).contains(&y)
            && self.water.get((y * width + x) as usize) == Some(&true)
    }
}

fn endpoint(vertex: Result<Vertex>, cell: Option<(i64, i64)>) -> Result<Endpoint> {
    match vertex {
        Err(error) if error.kind() != ErrorKind::DroppedVertex => Err(error),
        _ => Ok(Endpoint { vertex: vertex.ok(), cell: cell.map(unsigned), water: None }),
    }
}

fn unsigned((x, y): (i64, i64)) -> [u32; 2] {
    [x as u32, y as u32]
}

pub(super) fn scenario_grid(input: &Input) -> Result<&Grid> {
    input.grid().ok_or_else(|| {
        error!(Invalid, "a scenario names cells, and the input is not a map: use a CSV file of ids")
    })
}
