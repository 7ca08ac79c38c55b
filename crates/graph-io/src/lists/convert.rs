use crate::error::{Result, error};
use crate::georeference::{System, off_the_map};
use crate::{Coordinates, Crs, Input, Position};

/// Brings a list's coordinates into the input's system.
#[derive(Default)]
pub(super) struct Conversion {
    /// From and to, if they differ.
    systems: Option<[Crs; 2]>,
    /// Whether the result is known to be longitude and latitude.
    pub(super) degrees: bool,
}

impl Conversion {
    /// `is_titled` is whether the list's own columns say longitude and latitude.
    pub(super) fn new(list: &System, is_titled: bool, input: &Input) -> Result<Self> {
        let georeference = &input.georeference;
        // Coordinates that nothing describes are in the system of the input's file.
        let from = list.crs().or_else(|| georeference.file.crs());
        let to = match input.coordinates() {
            Some(Coordinates::MapCells | Coordinates::MapMetres) => {
                return Ok(Self { systems: None, degrees: is_titled });
            }
            None => from.as_ref().filter(|it| it.converts()).map(|_| Crs::wgs84()),
            Some(_) => georeference.positions.crs(),
        };
        let Some((from, to)) = from.zip(to) else {
            // GeoJSON is used for made-up planes as well.
            return Ok(Self {
                systems: None,
                degrees: list.degrees && (is_titled || list.crs.is_some()),
            });
        };
        let degrees = georeference.positions.degrees || input.coordinates().is_none();
        if from.is_same(&to) || list.degrees && degrees && !(from.converts() && to.converts()) {
            return Ok(Self { systems: None, degrees });
        }
        if let Some(unknown) = [&from, &to].into_iter().find(|crs| !crs.converts()) {
            return Err(error!(
                Invalid,
                "the list is in {from} and the input is projected in {to}, and flp cannot convert \
                 {unknown}: reproject the list, or define the system with `--crs`"
            ));
        }
        Ok(Self { systems: Some([from, to]), degrees })
    }

    pub(super) fn apply(&self, at: Position) -> Result<Position> {
        let Some([from, to]) = &self.systems else { return Ok(at) };
        from.convert(at, to).ok_or_else(|| off_the_map(at, from))
    }

    /// A converted position as its list has it.
    pub(super) fn undo(&self, at: Position) -> Position {
        self.systems.as_ref().and_then(|[from, to]| to.convert(at, from)).unwrap_or(at)
    }

    /// Where a row would be if the list had its two coordinates the other way round.
    pub(super) fn swapped(&self, at: Position) -> Option<Position> {
        self.apply(self.undo(at).swapped()).ok()
    }
}
