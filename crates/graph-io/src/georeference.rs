//! Where on Earth an input lies, and whether its distances are measured on a plane or the globe.

use crate::context::Context;
use crate::crs::code::looks_geographic;
use crate::error::{Result, error};
use crate::{Coordinates, Crs, Position};

/// A projection serves as a plane while its scale errs by no more than a sphere's does.
const SCALE_TOLERANCE: f64 = 0.005;

/// What a file says of its coordinates.
#[derive(Clone, Debug, Default)]
pub(crate) struct System {
    pub(crate) crs: Option<Crs>,
    /// Whether they are longitudes and latitudes in degrees.
    pub(crate) degrees: bool,
}

impl System {
    /// WGS 84, although no file names it.
    pub(crate) const LON_LAT: Self = Self { crs: None, degrees: true };

    /// The system of `x` and `y`: the one that their file names, or else the user's.
    pub(crate) fn of(named: Option<&Crs>, context: &mut Context<'_>) -> Self {
        if context.options.first_release {
            return Self {
                crs: None,
                degrees: named.is_some_and(|it| looks_geographic(it.text())),
            };
        }
        let crs = named.filter(|it| it.is_known()).or(context.options.crs.as_ref()).or(named);
        if let Some(crs) = crs.filter(|crs| crs.lacks_datum()) {
            context.warn(format_args!(
                "the datum of {crs} needs a grid or a shift that flp lacks, so beside files in \
                 other systems, and in GeoJSON, its positions may be tens or hundreds of metres off"
            ));
        }
        context.reading.crs = crs.map(Crs::to_string);
        let degrees = crs.is_some_and(|crs| crs.is_geographic() && crs.unit() == Some(1.0));
        Self { crs: crs.cloned(), degrees }
    }

    /// The system, if anything is known of it.
    pub(crate) fn crs(&self) -> Option<Crs> {
        self.crs.clone().or_else(|| self.degrees.then(Crs::wgs84))
    }
}

/// The system of an input's file, and that of its positions. They differ only where the file's
/// projection would distort the distances.
#[derive(Clone, Debug, Default)]
pub(crate) struct Georeference {
    pub(crate) file: System,
    pub(crate) positions: System,
}

impl Georeference {
    /// Decides how to measure, and converts the positions to longitude and latitude if need be.
    pub(crate) fn settle(
        mut file: System,
        positions: &mut [Position],
        context: &mut Context<'_>,
    ) -> Result<Self> {
        let known = || positions.iter().filter_map(|at| at.known());
        let Some(crs) = file.crs.clone().filter(|_| !file.degrees) else {
            return Ok(Self { positions: file.clone(), file });
        };
        if !crs.is_known() {
            // No projection puts a whole input within 90 m of its origin.
            file.degrees = known().all(Position::fits_degrees);
            let guess = if file.degrees { "longitude and latitude" } else { "a plane" };
            context.warn(format_args!(
                "the coordinate system {crs} is not known, and was taken for {guess}; `--crs` can \
                 define it"
            ));
            return Ok(Self { positions: file.clone(), file });
        }
        let distortion = distortion(&crs, known());
        if !crs.is_geographic() && distortion <= SCALE_TOLERANCE {
            return Ok(Self { positions: file.clone(), file });
        }
        for at in positions.iter_mut().filter(|at| at.known().is_some()) {
            *at = crs.to_wgs84(*at).ok_or_else(|| off_the_map(*at, &crs))?;
        }
        if !crs.is_geographic() {
            context.warn(format_args!(
                "{crs} distorts lengths here by up to {:.1}%, so the coordinates were converted \
                 to longitude and latitude, and measured on the globe",
                100.0 * distortion
            ));
        }
        Ok(Self { file, positions: System { crs: Some(Crs::wgs84()), degrees: true } })
    }

    pub(crate) fn coordinates(&self) -> Coordinates {
        if self.positions.degrees { Coordinates::LonLat } else { Coordinates::Planar }
    }

    /// The metres in a straight line of length 1.
    pub(crate) fn metres(&self) -> Option<f64> {
        if self.positions.degrees { Some(1.0) } else { self.positions.crs.as_ref()?.unit() }
    }

    /// The unit of a straight line's length.
    pub(crate) fn unit(&self) -> Option<String> {
        let metres = self.metres()?;
        let named = [(1.0, "m"), (1000.0, "km"), (0.3048, "ft"), (1200.0 / 3937.0, "US survey ft")];
        let name = named.iter().find(|(size, _)| (size / metres - 1.0).abs() < 1e-7);
        Some(name.map_or_else(|| format!("units of {metres} m"), |(_, name)| (*name).to_owned()))
    }

    /// A position from the input's file.
    pub(crate) fn adopt(&self, at: Position) -> Position {
        let systems = self.file.crs.as_ref().zip(self.positions.crs.as_ref());
        systems.and_then(|(from, to)| from.convert(at, to)).unwrap_or(at)
    }

    /// A position as the input's file would write it.
    pub(crate) fn as_in_file(&self, at: Position) -> Position {
        let systems = self.positions.crs.as_ref().zip(self.file.crs.as_ref());
        systems.and_then(|(from, to)| from.convert(at, to)).unwrap_or(at)
    }
}

pub(crate) fn off_the_map(at: Position, crs: &Crs) -> crate::Error {
    let advice = "check the coordinate system, and that the two are not swapped";
    error!(Invalid, "x {}, y {} has no place in {crs}: {advice}", at.x, at.y)
}

/// The largest relative error of a projection's scale, at the extremes of some positions.
fn distortion(crs: &Crs, positions: impl Iterator<Item = Position>) -> f64 {
    const STEP: f64 = 100.0;
    let diagonal = std::f64::consts::FRAC_1_SQRT_2;
    let headings = [(1.0, 0.0), (0.0, 1.0), (diagonal, diagonal), (diagonal, -diagonal)];
    let mut extremes: [[Option<Position>; 2]; 4] = Default::default();
    for at in positions {
        for ((dx, dy), [least, most]) in headings.iter().zip(&mut extremes) {
            let beyond = |other: Position| (at.x - other.x) * dx + (at.y - other.y) * dy;
            *least = least.filter(|&it| beyond(it) >= 0.0).or(Some(at));
            *most = most.filter(|&it| beyond(it) <= 0.0).or(Some(at));
        }
    }
    let step = STEP / crs.unit().unwrap_or(1.0);
    let errors = extremes.into_iter().flatten().flatten().flat_map(|at| {
        headings.into_iter().filter_map(move |(dx, dy)| {
            let near = Position::new(at.x + dx * step, at.y + dy * step);
            Some((STEP / ground_metres(crs.to_wgs84(at)?, crs.to_wgs84(near)?) - 1.0).abs())
        })
    });
    errors.fold(0.0, f64::max)
}

/// The chord between two places on the ellipsoid of WGS 84.
fn ground_metres(a: Position, b: Position) -> f64 {
    const RADIUS: f64 = 6_378_137.0;
    const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;
    let [a, b] = [a, b].map(|at| {
        let (lon, lat) = (at.x.to_radians(), at.y.to_radians());
        let normal = RADIUS / (1.0 - ECCENTRICITY_SQUARED * lat.sin().powi(2)).sqrt();
        let across = normal * lat.cos();
        [across * lon.cos(), across * lon.sin(), normal * (1.0 - ECCENTRICITY_SQUARED) * lat.sin()]
    });
    (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2])
}
