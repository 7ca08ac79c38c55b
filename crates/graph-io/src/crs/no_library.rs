//! Stands in for the definitions in a build without the `crs` feature, which knows none.

use crate::Position;

pub(super) struct Definition {
    pub(super) geographic: bool,
    pub(super) unit: f64,
    pub(super) lacks_datum: bool,
}

impl Definition {
    pub(super) fn find(_text: &str, _code: Option<u32>) -> Option<Self> {
        None
    }

    pub(super) fn code(&self, _wkt: &str) -> Option<u32> {
        None
    }

    pub(super) fn converts(&self) -> bool {
        false
    }

    pub(super) fn to_wgs84(&self, _at: Position) -> Option<Position> {
        None
    }

    pub(super) fn place(&self, _wgs84: Position) -> Option<Position> {
        None
    }
}
