use ndarray::{Array2, ArrayView2};

use crate::error::{check_count, check_length};
use crate::fingerprint::fingerprint;
use crate::{Error, Search, Space, Vertex};

/// Distances given in full. They need not obey the triangle inequality, so this space suits
/// rounded distances and travel times from elsewhere.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix(Array2<f64>);

impl Matrix {
    /// Takes a square, symmetric matrix with zeros on its diagonal.
    pub fn new(distances: Array2<f64>) -> Result<Self, Error> {
        check_count("columns", distances.nrows(), distances.ncols())?;
        for ((from, to), &distance) in distances.indexed_iter() {
            check_length(distance)?;
            if distance != if from == to { 0.0 } else { distances[(to, from)] } {
                return Err(Error::NotSymmetric {
                    from: Vertex(from as u32),
                    to: Vertex(to as u32),
                });
            }
        }
        Ok(Self(distances))
    }

    /// The distances, with a row and a column per vertex.
    pub fn view(&self) -> ArrayView2<'_, f64> {
        self.0.view()
    }
}

impl Space for Matrix {
    fn vertex_count(&self) -> usize {
        self.0.nrows()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(Rows(self))
    }

    fn fingerprint(&self) -> u64 {
        fingerprint("matrix", self.0.iter().map(|distance| distance.to_bits()))
    }
}

struct Rows<'a>(&'a Matrix);

impl Search for Rows<'_> {
    fn tree(&mut self, source: Vertex, distances: &mut Vec<f64>) -> Result<(), Error> {
        let row = self.0.0.row(source.index_in(self.0.vertex_count())?);
        distances.clear();
        distances.extend(row);
        Ok(())
    }
}
