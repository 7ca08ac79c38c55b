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
        self.length(squared_chord(a, b))
    }

    /// The distance between two points with this [`squared_chord`].
    #[inline]
    pub(crate) fn length(&self, squared_chord: f64) -> f64 {
        let chord = squared_chord.sqrt();
        if self.geographic { 2.0 * EARTH_RADIUS * (chord / 2.0).min(1.0).asin() } else { chord }
    }
}

/// It orders pairs as their distances do, and is far cheaper on the sphere.
#[inline]
pub(crate) fn squared_chord(a: &[f64], b: &[f64]) -> f64 {
    let square = |difference: f64| difference * difference;
    match (a, b) {
        (&[ax, ay], &[bx, by]) => square(ax - bx) + square(ay - by),
        (&[ax, ay, az], &[bx, by, bz]) => square(ax - bx) + square(ay - by) + square(az - bz),
        _ => a.iter().zip(b).map(|(a, b)| square(a - b)).sum(),
    }
}
