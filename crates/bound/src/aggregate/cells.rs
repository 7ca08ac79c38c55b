//! Groups of neighbouring clients. Each client's multiplier is its cost in the start, plus its share
//! by weight of what the cell's multiplier is above the sum of those.

use flp_graph::{Searches, Vertex};
use flp_model::{Column, Instance};

use crate::Error;
use crate::residual::{Client, Residual, sample};

const CELLS_PER_OPENING: usize = 120;
const FEWEST_CELLS: usize = 5000;

const NONE: u32 = u32::MAX;

pub(super) struct Cells<'a> {
    whole: &'a Residual<'a>,
    /// The problem whose clients are the cells.
    pub(super) problem: Residual<'a>,
    /// Per cell.
    pub(super) demands: Vec<f64>,
    /// These two are per vertex.
    of_vertex: Vec<u32>,
    weights: &'a [f64],
}

impl<'a> Cells<'a> {
    /// The cells come in the order of the clients.
    pub(super) fn new(whole: &'a Residual<'a>, instance: &'a Instance<'a>) -> Result<Self, Error> {
        let count = FEWEST_CELLS.max(CELLS_PER_OPENING * whole.usual_openings());
        let vertices: Vec<_> = whole.clients.iter().map(|client| client.vertex).collect();
        let seeds = (whole.metric && vertices.len() > 2 * count).then(|| sample(&vertices, count));
        let nearest =
            seeds.map(|seeds| Searches::new(whole.space).nearest_roughly(&seeds)).transpose()?;

        let (mut cells, mut demands) = (Vec::<Client>::new(), Vec::new());
        let (mut of_seed, mut of_vertex) =
            (vec![NONE; count], vec![NONE; whole.space.vertex_count()]);
        for client in &whole.clients {
            let (at, new) = (client.vertex.index(), cells.len() as u32);
            let near = nearest.as_ref().filter(|it| it.distances[at].is_finite());
            let cell = near.map_or(new, |nearest| {
                let cell = &mut of_seed[nearest.owners[at] as usize];
                *cell = new.min(*cell);
                *cell
            });
            if cell == new {
                cells.push(Client { weight: 0.0, rate: 0.0, ..*client });
                demands.push(0.0);
            }
            let sums = &mut cells[cell as usize];
            (sums.weight, sums.rate) =
                (sums.weight + client.weight, sums.rate + client.weight * client.rate);
            demands[cell as usize] += instance.demands()[at];
            of_vertex[at] = cell;
        }
        cells.iter_mut().for_each(|cell| cell.rate /= cell.weight);
        Ok(Self {
            whole,
            problem: whole.with_clients(cells),
            demands,
            of_vertex,
            weights: instance.weights(),
        })
    }

    /// The multipliers of the clients, by vertex, for those of the cells.
    pub(super) fn per_vertex(&self, per_cell: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; self.of_vertex.len()];
        for client in &self.whole.clients {
            let number = self.of_vertex[client.vertex.index()] as usize;
            let cell = &self.problem.clients[number];
            let rate = client.rate - cell.rate + per_cell[number] / cell.weight;
            values[client.vertex.index()] = (client.weight * rate).max(0.0);
        }
        values
    }

    /// The column of a site that has `found` these clients at these costs. A client that it has not
    /// found costs its ceiling. `sums` is all 0, before and after.
    pub(super) fn column(
        &self,
        found: &[(Vertex, f64)],
        of_clients: &[f64],
        of_cells: &[f64],
        sums: &mut [f64],
    ) -> Column<'static> {
        let (mut touched, weights) = (Vec::new(), self.weights);
        for &(vertex, distance) in found {
            let (at, cell) = (vertex.index(), self.of_vertex[vertex.index()] as usize);
            if let Some(sum) = sums.get_mut(cell) {
                touched.extend((*sum == 0.0).then_some(cell));
                *sum += of_clients[at] - weights[at] * distance;
            }
        }
        touched.sort_unstable();
        let savings = touched.into_iter().map(|cell| (cell, std::mem::take(&mut sums[cell])));
        let entries =
            savings.filter(|it| it.1 > 0.0).map(|(cell, saving)| (cell, of_cells[cell] - saving));
        Column::compact(&entries.collect::<Vec<_>>())
    }
}
