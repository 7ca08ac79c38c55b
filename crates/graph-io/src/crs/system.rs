use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, LazyLock};

use super::code::{epsg_code, looks_geographic};
use super::library::Definition;
use crate::error::{Result, error, quoted};
use crate::{Error, Position};

/// A coordinate reference system. It parses from a code such as `EPSG:27700`, an OGC URN,
/// well-known text or a PROJ string. Whatever the register's order of axes, `x` is the easting or
/// longitude.
#[derive(Clone)]
pub struct Crs(Arc<Details>);

struct Details {
    text: String,
    code: Option<u32>,
    definition: Option<Definition>,
}

const WGS84: u32 = 4326;

impl Crs {
    /// The system that a file names, known or not.
    pub(crate) fn named(text: &str) -> Self {
        let (text, code) = (text.trim(), epsg_code(text));
        let definition = Definition::find(text, code);
        let code = code.or_else(|| definition.as_ref()?.code(text));
        Self(Arc::new(Details { text: text.to_owned(), code, definition }))
    }

    pub(crate) fn wgs84() -> Self {
        static SHARED: LazyLock<Crs> = LazyLock::new(|| Crs::named("EPSG:4326"));
        SHARED.clone()
    }

    /// In the words of its file.
    pub(crate) fn text(&self) -> &str {
        &self.0.text
    }

    fn is_wgs84(&self) -> bool {
        self.0.code == Some(WGS84)
    }

    /// Whether it is known to be either geographic or projected.
    pub(crate) fn is_known(&self) -> bool {
        self.0.definition.is_some() || self.is_wgs84()
    }

    pub(crate) fn is_geographic(&self) -> bool {
        self.0.definition.as_ref().map_or_else(|| looks_geographic(self.text()), |it| it.geographic)
    }

    /// One unit of the coordinates, in degrees if they are geographic and otherwise in metres.
    pub(crate) fn unit(&self) -> Option<f64> {
        self.0.definition.as_ref().map(|it| it.unit).or(self.is_wgs84().then_some(1.0))
    }

    pub(crate) fn converts(&self) -> bool {
        self.is_wgs84() || self.0.definition.as_ref().is_some_and(Definition::converts)
    }

    pub(crate) fn lacks_datum(&self) -> bool {
        self.0.definition.as_ref().is_some_and(|it| it.lacks_datum)
    }

    pub(crate) fn is_same(&self, other: &Self) -> bool {
        self.0.code.is_some() && self.0.code == other.0.code || self.text() == other.text()
    }

    pub(crate) fn to_wgs84(&self, at: Position) -> Option<Position> {
        match self.is_wgs84() {
            true => at.fits_degrees().then_some(at),
            false => self.0.definition.as_ref()?.to_wgs84(at),
        }
    }

    /// The same place in another system.
    pub(crate) fn convert(&self, at: Position, to: &Self) -> Option<Position> {
        if self.is_same(to) {
            return Some(at);
        }
        let wgs84 = self.to_wgs84(at)?;
        let moved = if to.is_wgs84() { wgs84 } else { to.0.definition.as_ref()?.place(wgs84)? };
        // Two spellings of one system must not part a row from its vertex.
        let rounding = if to.is_geographic() { 1e-7 } else { 1e-2 };
        Some(if (moved.x - at.x).hypot(moved.y - at.y) < rounding { at } else { moved })
    }
}

impl FromStr for Crs {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Some(Self::named(text)).filter(Self::is_known).ok_or_else(|| {
            let cure = match cfg!(feature = "crs") {
                true => "give a code such as EPSG:4326, well-known text or a PROJ string",
                false => "enable the `crs` feature of flp-graph-io",
            };
            error!(Unsupported, "{} is not a known map coordinate system: {cure}", quoted(text))
        })
    }
}

/// The EPSG code, or else the name.
impl fmt::Display for Crs {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.code {
            Some(code) => write!(formatter, "EPSG:{code}"),
            None => {
                write!(formatter, "{:.80}", self.text().split('"').nth(1).unwrap_or(self.text()))
            }
        }
    }
}

impl fmt::Debug for Crs {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Crs").field(&self.text()).finish()
    }
}
