//! Distances held in full, and the limit on their size.

use flp_graph::{Matrix, Space, Vertex};
use flp_solver::Instance;
use ndarray::Array2;
use rayon::prelude::*;

use crate::{Error, MAX_BYTES, Stop};

/// All distances in a connected space by one search per vertex, in 8n² bytes and on all threads.
///
/// The searches are the space's own: Dijkstra's on graphs and grids, and Anya-Dijkstra under
/// any-angle distance.
pub fn all_pairs_dijkstra(space: &dyn Space) -> Result<Matrix, Error> {
    let all: Vec<Vertex> = Vertex::all(space.vertex_count()).collect();
    mirrored(search_rows(space, &all, &all, &|| false)?, all.len())
}

/// The rows and columns of a problem's table.
pub(crate) struct Axes {
    /// A row each: the existing sites, and then the vertices where a site may open.
    pub(crate) places: Vec<Vertex>,
    /// A column each, in order.
    pub(crate) clients: Vec<Vertex>,
}

impl Axes {
    /// Fails if the table would be too large.
    pub(crate) fn of(instance: &Instance<'_>) -> Result<Self, Error> {
        let axes = Self::unchecked(instance);
        check_size(axes.places.len(), axes.clients.len())?;
        Ok(axes)
    }

    pub(crate) fn unchecked(instance: &Instance<'_>) -> Self {
        let existing = instance.existing();
        let mut places = existing.to_vec();
        match instance.candidates() {
            Some(candidates) => places.extend(candidates),
            None => places.extend(
                Vertex::all(instance.weights().len())
                    .filter(|v| existing.binary_search(v).is_err()),
            ),
        }
        Self { places, clients: instance.clients().collect() }
    }

    /// The distance from each place to each client, row by row; `None` if `stop` came first.
    pub(crate) fn measure(
        &self,
        space: &dyn Space,
        stop: Stop<'_>,
    ) -> Result<Option<Vec<f64>>, Error> {
        let Self { places, clients } = self;
        // Searching from the clients holds the table twice for a moment.
        let from_clients =
            2 * clients.len() < places.len() && check_size(2 * places.len(), clients.len()).is_ok();
        let table = if from_clients {
            let columns = search_rows(space, clients, places, stop)?;
            let mut table = allocate(places.len(), clients.len())?;
            table.par_chunks_mut(clients.len()).enumerate().for_each(|(place, row)| {
                let column = columns[place..].iter().step_by(places.len());
                row.iter_mut().zip(column).for_each(|(cell, &distance)| *cell = distance);
            });
            table
        } else {
            search_rows(space, places, clients, stop)?
        };
        Ok((!stop()).then_some(table))
    }
}

/// A row per source and a column per target. Rows are left at 0 once `stop` says so.
fn search_rows(
    space: &dyn Space,
    sources: &[Vertex],
    targets: &[Vertex],
    stop: Stop<'_>,
) -> Result<Vec<f64>, Error> {
    let mut table = allocate(sources.len(), targets.len())?;
    let rows = table.par_chunks_mut(targets.len().max(1)).zip(sources);
    let filled = rows.map_init(
        || (space.search(), Vec::new()),
        |(search, tree), (row, &from)| {
            if stop() {
                return Ok(());
            }
            search.tree(from, tree)?;
            for (cell, &to) in row.iter_mut().zip(targets) {
                *cell = tree[to.index()];
                if *cell == f64::INFINITY {
                    return Err(Error::Disconnected { from, to });
                }
            }
            Ok(())
        },
    );
    filled.find_first(Result::is_err).unwrap_or(Ok(()))?;
    Ok(table)
}

/// The matrix whose upper triangle is that of `table`. A path's length depends, in its last bit,
/// on the end from which it is summed, so searches alone do not give a symmetric one.
pub(crate) fn mirrored(mut table: Vec<f64>, side: usize) -> Result<Matrix, Error> {
    const BAND: usize = 32;
    if let Some(to) = table[..side].iter().position(|distance| distance.is_infinite()) {
        return Err(Error::Disconnected { from: Vertex::new(0), to: Vertex::new(to as u32) });
    }
    for top in (0..side).step_by(BAND) {
        for column in top..side {
            for row in top..column.min(top + BAND) {
                table[column * side + row] = table[row * side + column];
            }
        }
    }
    let table = Array2::from_shape_vec((side, side), table).expect("the table is square");
    Ok(Matrix::new(table)?)
}

/// A table of zeros.
pub(crate) fn allocate(rows: usize, columns: usize) -> Result<Vec<f64>, Error> {
    let bytes = check_size(rows, columns)?;
    let mut table = Vec::new();
    table.try_reserve_exact(rows * columns).map_err(|_| Error::OutOfMemory { bytes })?;
    table.resize(rows * columns, 0.0);
    Ok(table)
}

fn check_size(rows: usize, columns: usize) -> Result<u64, Error> {
    let bytes =
        (rows as u64).saturating_mul(columns as u64).saturating_mul(size_of::<f64>() as u64);
    if bytes <= MAX_BYTES { Ok(bytes) } else { Err(Error::TableTooLarge { rows, columns, bytes }) }
}
