use std::sync::OnceLock;

use ndarray::{Array2, ArrayView2, Axis};

use crate::ball_tree::BallTree;
use crate::cartesian::Cartesian;
use crate::cores::thin;
use crate::error::{check_count, check_size};
use crate::fingerprint::fingerprint;
use crate::{Core, CoreRequest, Error, MAX_LENGTH, Reach, Search, Space, Vertex};

/// Points with the straight-line or great-circle distance between them. Vertex `i` is row `i`.
#[derive(Clone, Debug)]
pub struct PointSet {
    given: Array2<f64>,
    pub(crate) cartesian: Cartesian,
    index: OnceLock<BallTree>,
}

impl PointSet {
    /// Points in any number of dimensions, one per row.
    pub fn euclidean(points: Array2<f64>) -> Result<Self, Error> {
        if points.ncols() == 0 {
            return Err(Error::WrongCount { what: "or more coordinates", expected: 1, found: 0 });
        }
        Self::new(points, false)
    }

    /// Rows of longitude and latitude in degrees. Distances are metres on a sphere of the Earth's
    /// mean radius. Longitudes may run from -180 to 180 or from 0 to 360.
    pub fn geographic(points: Array2<f64>) -> Result<Self, Error> {
        check_count("coordinates", 2, points.ncols())?;
        Self::new(points, true)
    }

    fn new(given: Array2<f64>, geographic: bool) -> Result<Self, Error> {
        check_size("points", given.nrows())?;
        let dims = if geographic { 3 } else { given.ncols() };
        let mut cartesian = Vec::with_capacity(given.nrows() * dims);
        let mut coordinates = Vec::new();
        for (point, row) in given.rows().into_iter().enumerate() {
            coordinates.clear();
            coordinates.extend(row);
            push_cartesian(&mut cartesian, point, &coordinates, geographic)?;
        }
        Ok(Self {
            given,
            cartesian: Cartesian { values: cartesian, dims, geographic },
            index: OnceLock::new(),
        })
    }

    /// The coordinates as they were given.
    pub fn coordinates(&self) -> ArrayView2<'_, f64> {
        self.given.view()
    }

    /// Whether the coordinates are longitudes and latitudes.
    pub fn is_geographic(&self) -> bool {
        self.cartesian.geographic
    }

    /// The distance between two points of the set.
    pub fn distance(&self, a: Vertex, b: Vertex) -> Result<f64, Error> {
        a.max(b).index_in(self.vertex_count())?;
        Ok(self.cartesian.measure(self.cartesian.point(a), self.cartesian.point(b)))
    }

    /// The point nearest to `position` (of equals, the first) and its distance; `None` if the set
    /// is empty. The first call builds an index in O(n log n).
    pub fn closest(&self, position: &[f64]) -> Result<Option<(Vertex, f64)>, Error> {
        check_count("coordinates", self.given.ncols(), position.len())?;
        let mut target = Vec::with_capacity(self.cartesian.dims);
        push_cartesian(&mut target, 0, position, self.cartesian.geographic)?;
        Ok(self.index().closest(&self.cartesian, &target))
    }

    pub(crate) fn subset(&self, vertices: &[Vertex]) -> Self {
        let rows: Vec<_> = vertices.iter().map(|vertex| vertex.index()).collect();
        let values = vertices.iter().flat_map(|&it| self.cartesian.point(it)).copied().collect();
        Self {
            given: self.given.select(Axis(0), &rows),
            cartesian: Cartesian { values, ..self.cartesian },
            index: OnceLock::new(),
        }
    }

    fn index(&self) -> &BallTree {
        self.index.get_or_init(|| BallTree::new(&self.cartesian))
    }
}

fn push_cartesian(
    cartesian: &mut Vec<f64>,
    point: usize,
    coordinates: &[f64],
    geographic: bool,
) -> Result<(), Error> {
    for (axis, &value) in coordinates.iter().enumerate() {
        let limit = if geographic { [360.0, 90.0][axis] } else { MAX_LENGTH };
        if !(-limit..=limit).contains(&value) {
            return Err(Error::BadCoordinate { point, value, limit });
        }
    }
    if geographic {
        let (lon, lat) = (coordinates[0].to_radians(), coordinates[1].to_radians());
        cartesian.extend([lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()]);
    } else {
        cartesian.extend(coordinates);
    }
    Ok(())
}

impl Space for PointSet {
    fn vertex_count(&self) -> usize {
        self.given.nrows()
    }

    fn search(&self) -> Box<dyn Search + '_> {
        Box::new(StraightLines(self))
    }

    fn is_metric(&self) -> bool {
        true
    }

    fn core(&self, request: &CoreRequest<'_>) -> Result<Option<Core>, Error> {
        thin(self, request)
    }

    fn fingerprint(&self) -> u64 {
        let kind = if self.cartesian.geographic { "geographic" } else { "euclidean" };
        let coordinates = self.given.iter().map(|value| value.to_bits());
        fingerprint(kind, std::iter::once(self.given.ncols() as u64).chain(coordinates))
    }
}

struct StraightLines<'a>(&'a PointSet);

impl Search for StraightLines<'_> {
    fn tree(&mut self, source: Vertex, distances: &mut Vec<f64>) -> Result<(), Error> {
        source.index_in(self.0.vertex_count())?;
        let set = &self.0.cartesian;
        let origin = set.point(source);
        distances.clear();
        distances.extend(set.values.chunks_exact(set.dims).map(|to| set.measure(origin, to)));
        Ok(())
    }

    fn within(
        &mut self,
        source: Vertex,
        reach: Reach<'_>,
        found: &mut Vec<(Vertex, f64)>,
    ) -> Result<(), Error> {
        let set = self.0;
        source.index_in(set.vertex_count())?;
        reach.check(set.vertex_count())?;
        found.clear();
        set.index().within(&set.cartesian, set.cartesian.point(source), reach, found);
        Ok(())
    }
}
