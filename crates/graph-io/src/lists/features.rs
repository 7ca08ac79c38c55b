use super::list::Amounts;
use super::locate::Place;
use super::reader::{ListReader, Named};
use crate::error::{Result, error, quoted};
use crate::formats::crs;
use crate::formats::features::Features;
use crate::text::columns;
use crate::{Coordinates, ListKind};

impl ListReader<'_> {
    /// Reads GeoJSON points, whose properties stand for the columns.
    pub(super) fn features(&mut self, text: &str) -> Result<()> {
        let features = Features::find(text)?;
        let degrees = features.crs.as_deref().is_some_and(crs::is_geographic);
        if let Some(own) = features.crs.as_deref().filter(|_| !degrees) {
            self.check_projection(own)?;
        }
        features.for_each(|feature| {
            let &[position] = &feature.shapes()?.points[..] else {
                return Err(error!(
                    Invalid,
                    "a feature is not one point: replace it with its centroid"
                ));
            };
            let clients = self.has_clients();
            let amount = |wanted, aliases, what| {
                if wanted { feature.amount(aliases, what) } else { Ok(None) }
            };
            let weight = amount(clients, columns::WEIGHT, "weight")?;
            let demand = amount(clients, columns::DEMAND, "demand")?;
            let capacity = amount(!clients, columns::CAPACITY, "capacity")?;
            if self.kind == ListKind::Weights && weight.or(demand).is_none() {
                return Err(error!(Invalid, "a point has no property \"weight\": give it one"));
            }
            self.list.has_demands |= demand.is_some();
            let id = feature.id();
            let named = Named { id: id.as_deref(), vertex: id.as_deref() };
            self.add(
                named,
                Some(Place { position, z: None, degrees }),
                Amounts::new(weight, demand, capacity),
            )
        })
    }

    fn check_projection(&self, own: &str) -> Result<()> {
        let codes = self.input.crs().and_then(crs::epsg_code).zip(crs::epsg_code(own));
        if self.input.coordinates() != Some(Coordinates::LonLat)
            && codes.is_none_or(|(a, b)| a == b)
        {
            return Ok(());
        }
        let wanted = quoted(self.input.crs().unwrap_or("EPSG:4326"));
        Err(error!(
            Invalid,
            "the points are in {} and the input is in {wanted}: reproject them",
            quoted(own)
        ))
    }
}
