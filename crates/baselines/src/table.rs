//! Distances held in full, and the limit on their size.

use flp_graph::{Matrix, Space, Vertex, fill_distances};
use flp_model::{Instance, Objective};
use ndarray::Array2;
use rayon::prelude::*;

use crate::error::MAX_BYTES;
use crate::{Error, Stop};

/// All distances in a connected, symmetric space by one search per vertex, in 8n² bytes and on all threads.
///
/// The searches are the space's own: Dijkstra's on graphs and grids, and Anya-Dijkstra under
/// any-angle distance.
pub fn all_pairs_dijkstra(space: &dyn Space) -> Result<Matrix, Error> {
    let all: Vec<Vertex> = Vertex::all(space.vertex_count()).collect();
    if !space.is_symmetric() {
        return Err(Error::Directed);
    }
    let mut table = allocate(all.len(), all.len())?;
    fill_distances(space, &all, &all, &mut table, &|| false)?;
    mirrored(table, all.len())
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
        let places = [instance.existing(), &instance.places()].concat();
        Self { places, clients: instance.clients().collect() }
    }

    /// The distance from each place to each client, row by row; `None` if `stop` came first.
    pub(crate) fn measure(
        &self,
        space: &dyn Space,
        stop: Stop<'_>,
    ) -> Result<Option<Vec<f64>>, Error> {
        let mut table = allocate(self.places.len(), self.clients.len())?;
        Ok(fill_distances(space, &self.places, &self.clients, &mut table, stop)?.then_some(table))
    }
}

/// Turns rows of distances into costs.
pub(crate) fn weigh(table: &mut [f64], weights: &[f64], objective: Objective) {
    table.par_chunks_mut(weights.len()).for_each(|row| {
        row.iter_mut()
            .zip(weights)
            .for_each(|(cell, &weight)| *cell = objective.paid(weight, *cell));
    });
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
