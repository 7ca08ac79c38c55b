use flp_graph::{Space, Vertex};

use super::convert::Conversion;
use super::snap::Snapper;
use crate::context::Context;
use crate::error::{Result, error, quoted};
use crate::georeference::System;
use crate::input::{Body, vertex_at};
use crate::{Coordinates, Input, Position, Row, VertexList};

/// Finds the vertices that a list's coordinates mean.
pub(super) struct Locator<'a> {
    input: &'a Input,
    /// Built for the first row that needs it.
    snapper: Option<Snapper<'a>>,
    conversion: Conversion,
    /// Whether rows keep their own positions.
    stay: bool,
}

/// A row's vertex.
pub(super) struct Located {
    pub(super) vertex: Vertex,
    pub(super) distance: f64,
    /// Whether a dropped vertex is nearer.
    pub(super) off_island: bool,
}

impl Located {
    pub(super) fn at(vertex: Vertex) -> Self {
        Self { vertex, distance: 0.0, off_island: false }
    }
}

/// A row's coordinates.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) position: Position,
    pub(super) z: Option<f64>,
}

impl<'a> Locator<'a> {
    pub(super) fn new(input: &'a Input) -> Self {
        Self {
            input,
            snapper: None,
            conversion: Conversion::default(),
            stay: input.options.keep_positions && input.points().is_some(),
        }
    }

    /// Declares the system of the rows that follow.
    pub(super) fn expect(&mut self, system: &System, is_titled: bool) -> Result<()> {
        Conversion::new(system, is_titled, self.input)
            .map(|conversion| self.conversion = conversion)
    }

    /// A row's position in the input's system.
    pub(super) fn convert(&self, at: Position) -> Result<Position> {
        let at = self.conversion.apply(at)?;
        // With a table of costs, no vertex is there to show that a position is off the Earth.
        if self.gives_degrees() && self.input.costs().is_some() {
            at.check_degrees()
        } else {
            Ok(at)
        }
    }

    pub(super) fn gives_degrees(&self) -> bool {
        self.conversion.degrees
    }

    pub(super) fn needs_z(&self) -> bool {
        self.input.points().is_some_and(|points| points.coordinates().ncols() == 3)
    }

    pub(super) fn locate(&mut self, id: Option<&str>, place: Place) -> Result<Located> {
        let (input, at) = (self.input, place.position);
        if input.coordinates().is_none() {
            return Err(error!(
                Invalid,
                "the network has no coordinates to snap to: give it a file of nodes, or list its \
                 vertices in a column called node_id"
            ));
        }
        if let Body::Map { grid, frame } = &input.body {
            if self.conversion.degrees {
                return Err(error!(Invalid, "a map has no longitude or latitude: use x and y"));
            }
            if frame.is_none() && at.x.fract() == 0.0 && at.y.fract() == 0.0 {
                return vertex_at(grid, at.x as i64, at.y as i64).map(Located::at);
            }
        } else if let Some(vertex) = id.and_then(|id| input.vertex(id).ok())
            && input.position(vertex) == Some(at)
            && place.z.is_none()
        {
            // Of several vertices in one place, the row means the one that it names.
            return Ok(Located::at(vertex));
        }
        if self.needs_z() && place.z.is_none() {
            return Err(error!(Invalid, "the points have three coordinates: add the column z"));
        }
        let snapper = match &mut self.snapper {
            Some(snapper) => snapper,
            unbuilt => unbuilt
                .insert(Snapper::new(input, in_degrees(input, place, self.conversion.degrees)?)?),
        };
        let any_distance = self.stay && input.options.max_snap.is_none();
        match snapper.nearest(at, place.z) {
            Some((vertex, distance)) if distance <= snapper.limit() || any_distance => {
                let off_island =
                    distance > 0.0 && snapper.to_island(at).is_some_and(|it| it < distance);
                Ok(Located { vertex, distance, off_island })
            }
            found => {
                Err(refusal(snapper, &self.conversion, place, found.map(|(_, distance)| distance)))
            }
        }
    }

    /// Reports the largest snap distance, and a list that would fit far better swapped.
    pub(super) fn report(
        &mut self,
        list: &VertexList,
        of_clients: bool,
        context: &mut Context<'_>,
    ) {
        const SAMPLE: usize = 64;
        /// Coordinates this far from the origin are hardly made up.
        const PROJECTED: f64 = 10_000.0;
        /// So many times the limit for snapping is another part of the world.
        const FAR_OFF: f64 = 100.0;
        let Some(snapper) = &self.snapper else { return };
        let farthest = list.rows().max_by(|a, b| a.snap_distance.total_cmp(&b.snap_distance));
        let Some(farthest) = farthest.filter(|row| row.snap_distance > 0.0) else { return };
        let (id, distance) = (quoted(farthest.id), snapper.show(farthest.snap_distance));
        let is_degrees_among_metres = |row: Row<'_>| {
            let vertex = self.input.position(row.vertex).filter(|_| !snapper.in_degrees());
            row.position.is_some_and(Position::fits_degrees)
                && vertex.is_some_and(|at| at.x.hypot(at.y) > PROJECTED)
        };
        if list.rows().all(is_degrees_among_metres) {
            context.warn(
                "the rows look like longitudes and latitudes, but were read as the input's \
                 projected coordinates; `--crs` names the system of whichever file has none",
            );
        }
        let fits_swapped = |row: &Row<'_>| {
            let swapped =
                row.position.and_then(|at| snapper.nearest(self.conversion.swapped(at)?, row.z));
            swapped.is_some_and(|(_, it)| it <= snapper.limit() && 10.0 * it < row.snap_distance)
        };
        if !self.stay {
            context.warn(format_args!(
                "rows were moved to their nearest vertices; the largest snap distance is \
                 {distance}, for {id}{}",
                if of_clients { "; `--snap-column` adds each row's to `--assignment`" } else { "" }
            ));
        } else if farthest.snap_distance > snapper.limit() && fits_swapped(&farthest) {
            return context.warn(format_args!(
                "the row {id} is {distance} from the nearest point, and would fit if its two \
                 coordinates were swapped"
            ));
        } else if snapper.limit() > 0.0
            && list.rows().all(|row| row.snap_distance > FAR_OFF * snapper.limit())
        {
            context.warn(format_args!(
                "every row lies far from the points, {id} by {distance}: check the coordinate \
                 systems, which `--crs` names"
            ));
        }
        let sample = || list.rows().step_by(list.rows().len().div_ceil(SAMPLE));
        let swapped = sample()
            .map(|row| Some(snapper.nearest(self.conversion.swapped(row.position?)?, None)?.1));
        let as_given: f64 = sample().map(|row| row.snap_distance).sum();
        let swapped: Option<f64> = swapped.sum();
        if sample().len() >= 5 && swapped.is_some_and(|sum| 10.0 * sum < as_given) {
            context.warn("the two coordinates may be swapped: the rows would then lie far nearer");
        }
    }
}

/// Whether to measure on the globe. Many files call their longitude and latitude x and y.
fn in_degrees(input: &Input, place: Place, degrees: bool) -> Result<bool> {
    let could_be_degrees = || {
        let vertices = Vertex::all(input.vertex_count());
        let mut positions = vertices.filter_map(|vertex| input.position(vertex));
        input.crs().is_none() && place.z.is_none() && positions.all(Position::fits_degrees)
    };
    match (input.coordinates(), degrees) {
        (Some(Coordinates::LonLat), _) => Ok(true),
        (Some(Coordinates::Planar), true) if could_be_degrees() => Ok(true),
        (_, true) => Err(error!(
            Invalid,
            "the list has longitude and latitude, but the input's coordinates are projected: \
             name their system with `--crs`"
        )),
        _ => Ok(false),
    }
}

fn refusal(
    snapper: &Snapper<'_>,
    conversion: &Conversion,
    place: Place,
    distance: Option<f64>,
) -> crate::Error {
    let given = conversion.undo(place.position);
    let fits = |at| snapper.nearest(at, place.z).is_some_and(|(_, it)| it <= snapper.limit());
    if given != place.position && fits(given) {
        return error!(
            Invalid,
            "the coordinates fit the input as they are, but not in the system that is named for \
             them: correct the name, or reproject the list"
        );
    }
    let is_degrees =
        if given == place.position { snapper.in_degrees() } else { given.fits_degrees() };
    let [first, second] = if is_degrees { ["longitude", "latitude"] } else { ["x", "y"] };
    let [x, y] = [given.x, given.y].map(|value| (value * 1e7).round() / 1e7);
    let fault = match distance {
        Some(distance) => format!(
            "is {} from the nearest vertex, and the largest snap distance allowed is {}",
            snapper.show(distance),
            snapper.show(snapper.limit())
        ),
        None => "is not on Earth".to_owned(),
    };
    let advice = match conversion
        .swapped(place.position)
        .and_then(|at| snapper.nearest(at, place.z))
    {
        Some((_, swapped)) if swapped <= snapper.limit() => format!(
            "swap {first} and {second}, which gives a snap distance of {}",
            snapper.show(swapped)
        ),
        _ if snapper.to_island(place.position).is_some_and(|it| it <= snapper.limit()) => {
            "it lies by an island that was dropped, which `--components all` keeps".to_owned()
        }
        _ => "check its coordinate system, which `--crs` names, then remove the row or raise the \
              `max-snap` option"
            .to_owned(),
    };
    error!(TooFar, "{first} {x}, {second} {y} {fault}: {advice}")
}
