use flp_graph::{Space, Vertex};
use ndarray::{ArcArray2, ArrayView2};

use crate::{Error, Options, Transform};

/// A point for each vertex of a space. Clones share the coordinates.
#[derive(Clone, Debug, PartialEq)]
pub struct Embedding {
    coordinates: ArcArray2<f32>,
    scale: f64,
    options: Options,
    pub(crate) fingerprint: u64,
}

impl Embedding {
    pub(crate) fn new(
        rows: Vec<f32>,
        vertex_count: usize,
        scale: f64,
        options: Options,
        fingerprint: u64,
    ) -> Result<Self, Error> {
        let dims = rows.len() / vertex_count;
        let coordinates = ArcArray2::from_shape_vec((vertex_count, dims), rows)
            .map_err(|_| Error::BadDims { dims })?;
        Ok(Self { coordinates, scale, options, fingerprint })
    }

    /// A row per vertex, in standard layout. The first two pivots lie 1 apart.
    pub fn coordinates(&self) -> ArrayView2<'_, f32> {
        self.coordinates.view()
    }

    /// The coordinates, without a borrow and without a copy.
    pub fn shared_coordinates(&self) -> ArcArray2<f32> {
        self.coordinates.clone()
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.coordinates.nrows()
    }

    /// The number of dimensions: at least 1, and at most what was asked for.
    pub fn dims(&self) -> usize {
        self.coordinates.ncols()
    }

    /// The distance that a straight line of length 1 stands for.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// What straight lines stand for.
    pub fn transform(&self) -> Transform {
        self.options.transform
    }

    /// The options that it was made with.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The distance between two vertices as the embedding has it, in the space's own unit.
    pub fn estimate(&self, a: Vertex, b: Vertex) -> Result<f64, Error> {
        a.max(b).index_in(self.vertex_count())?;
        let [a, b] = [a, b].map(|vertex| self.coordinates.row(vertex.index()));
        let squared: f64 = a.iter().zip(b).map(|(&a, &b)| f64::from(a - b).powi(2)).sum();
        Ok(match self.transform() {
            Transform::SquareRoot => self.scale * squared,
            Transform::Identity => self.scale * squared.sqrt(),
        })
    }

    /// An embedding of `space` in which each vertex has the point of its counterpart among `rows`.
    /// It suits a space that differs little from the embedded one.
    pub fn carried_to(&self, space: &dyn Space, rows: &[Vertex]) -> Result<Self, Error> {
        if rows.len() != space.vertex_count() {
            return Err(Error::OtherSize { embedded: rows.len(), found: space.vertex_count() });
        }
        rows.iter().max().ok_or(Error::Empty)?.index_in(self.vertex_count())?;
        let points = rows.iter().flat_map(|row| self.coordinates.row(row.index())).copied();
        Self::new(
            points.collect(),
            rows.len(),
            self.scale,
            self.options.clone(),
            space.fingerprint(),
        )
    }

    /// Fails unless the embedding was made for `space`. Takes one pass over the space.
    pub fn check_fits(&self, space: &dyn Space) -> Result<(), Error> {
        if self.vertex_count() != space.vertex_count() {
            let (embedded, found) = (self.vertex_count(), space.vertex_count());
            return Err(Error::OtherSize { embedded, found });
        }
        match space.fingerprint() {
            found if found == self.fingerprint => Ok(()),
            found => Err(Error::OtherSpace { embedded: self.fingerprint, found }),
        }
    }
}
