use crate::vertex::Vertex;

/// The IUGG's mean radius of the Earth, in metres.
const EARTH_RADIUS: f64 = 6_371_008.8;

/// Points as they are measured: row-major Cartesian coordinates, and on the sphere unit vectors.
#[derive(Clone, Debug)]
pub(crate) struct Cartesian {
    pub(crate) values: Vec<f64>,
    pub(crate) dims: usize,
    pub(crate) geographic: bool,
}

impl Cartesian {
    #[inline]
    pub(crate) fn point(&self, vertex: Vertex) -> &[f64] {
        &self.values[vertex.index() * self.dims..][..self.dims]
    }

    #[inline]
    pub(crate) fn measure(&self, a: &[f64], b: &[f64]) -> f64 {
        let chord = match (a, b) {
            (&[ax, ay], &[bx, by]) => (ax - bx) * (ax - bx) + (ay - by) * (ay - by),
            _ => a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum(),
        }
        .sqrt();
        if self.geographic { 2.0 * EARTH_RADIUS * (chord / 2.0).min(1.0).asin() } else { chord }
    }
}
