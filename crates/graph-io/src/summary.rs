//! What an input can tell of how it was read.

use std::path::Path;

use flp_graph::Vertex;

use crate::geometry::shape::wrapped;
use crate::input::Body;
use crate::{Coordinates, Crs, Input, Position, Reading, Warning};

impl Input {
    /// What was read from the input's file, and then from its file of nodes.
    pub fn readings(&self) -> &[Reading] {
        &self.readings
    }

    /// Every file that was read for the input.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.readings.iter().flat_map(Reading::files)
    }

    /// The one of the [`warnings`](Self::warnings) that says that a point set's own weights were
    /// not read. It is beside the point if a list of clients is given.
    pub fn weight_hint(&self) -> Option<&Warning> {
        self.weight_hint.as_ref()
    }

    /// Where distances come from, in words such as `column "length_m"` or `great circles`.
    pub fn cost_origin(&self) -> &str {
        &self.measure.words
    }

    /// The unit of a distance, such as `m`, `s` or `cells`; `None` if the file does not say.
    pub fn unit(&self) -> Option<&str> {
        self.measure.unit.as_deref()
    }

    /// A vertex's `name` or `label`, if its file gives it one beside its id.
    pub fn label(&self, vertex: Vertex) -> Option<&str> {
        let in_file = match &self.body {
            Body::Network { kept, .. } => *kept.get(vertex.index())?,
            _ => vertex,
        };
        self.attributes.labels.get(&in_file).map(|label| &**label)
    }

    /// The coordinate reference system of the positions, if one is named. It is in the words of the
    /// file, unless that distorts lengths so much that the positions were converted.
    pub fn crs(&self) -> Option<&str> {
        self.georeference.positions.crs.as_ref().map(Crs::text)
    }

    /// The metres in one unit of planar positions, if that is known.
    pub fn metres_per_unit(&self) -> Option<f64> {
        match self.coordinates? {
            Coordinates::Planar => self.georeference.metres(),
            Coordinates::MapMetres => Some(1.0),
            Coordinates::LonLat | Coordinates::MapCells => None,
        }
    }

    /// A position of the input or of one of its lists, as GeoJSON wants it: in WGS 84, with its
    /// longitude from -180 to 180. `None` if the system is not known.
    ///
    /// A table of costs has no system. Its lists are in WGS 84 already if they say
    /// [`Coordinates::LonLat`].
    pub fn to_wgs84(&self, position: Position) -> Option<Position> {
        let system = &self.georeference.positions;
        let at = match system.crs.as_ref().filter(|crs| crs.converts()) {
            Some(crs) => crs.to_wgs84(position)?,
            None => Some(position).filter(|at| system.degrees && at.fits_degrees())?,
        };
        Some(Position::new(wrapped(at.x), at.y))
    }
}
