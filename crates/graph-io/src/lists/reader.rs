use std::borrow::Cow;

use flp_graph::{Space, Vertex};

use super::list::Amounts;
use super::locate::{Located, Locator, Place};
use crate::context::Context;
use crate::error::{Result, counted, error, quoted};
use crate::{Coordinates, ErrorKind, Input, ListKind, Position, Row, VertexList};

const KEEP_ALL: &str = "`--components all` keeps the islands";

/// Gathers a list's rows, whatever format they come from.
pub(super) struct ListReader<'a> {
    pub(super) input: &'a Input,
    pub(super) kind: ListKind,
    pub(super) list: VertexList,
    pub(super) locator: Locator<'a>,
    /// The weight and the demand of the dropped rows.
    lost: [f64; 2],
    /// The rows that lie nearer to a dropped vertex than to their own.
    off_island: Vec<usize>,
}

/// What a row calls itself and its vertex. One column often gives both.
#[derive(Clone, Copy)]
pub(super) struct Named<'a> {
    pub(super) id: Option<&'a str>,
    pub(super) vertex: Option<&'a str>,
    pub(super) name: Option<&'a str>,
}

impl<'a> ListReader<'a> {
    pub(super) fn new(input: &'a Input, kind: ListKind) -> Self {
        let list = VertexList { vertex_count: input.vertex_count(), ..VertexList::default() };
        Self {
            input,
            kind,
            locator: Locator::new(input),
            list,
            lost: [0.0; 2],
            off_island: Vec::new(),
        }
    }

    pub(super) fn has_clients(&self) -> bool {
        matches!(self.kind, ListKind::Weights | ListKind::Agents)
    }

    pub(super) fn by_name(&self, name: &str) -> Result<Vertex> {
        if self.has_clients() { self.input.client(name) } else { self.input.site(name) }
    }

    pub(super) fn add(
        &mut self,
        named: Named<'_>,
        place: Option<Place>,
        amounts: Amounts,
    ) -> Result<()> {
        let id = named.id.map_or_else(|| self.default_id(place).into(), Cow::from);
        let convert = |place: Place| {
            Ok::<_, crate::Error>(Place {
                position: self.locator.convert(place.position)?,
                ..place
            })
        };
        let place = place.map(convert).transpose()?;
        let found = match place.filter(|_| self.input.costs().is_none()) {
            Some(place) => self.locator.locate(named.vertex, place),
            None => self.by_name(named.vertex.unwrap_or_default()).map(Located::at),
        };
        let may_drop = matches!(self.kind, ListKind::Weights | ListKind::Candidates);
        match found {
            Ok(Located { vertex, distance: snap_distance, off_island }) => {
                if place.is_some() {
                    let own = if self.locator.gives_degrees() {
                        Coordinates::LonLat
                    } else {
                        Coordinates::Planar
                    };
                    self.list.coordinates = self.input.coordinates().or(Some(own));
                }
                self.off_island.extend(off_island.then_some(self.list.rows.len()));
                self.list.rows.push(Row {
                    index: self.next_index(),
                    id: &id,
                    has_id: named.id.is_some(),
                    name: named.name,
                    vertex,
                    position: place.map(|place| place.position),
                    z: place.and_then(|place| place.z),
                    snap_distance,
                    weight: amounts.weight,
                    demand: amounts.demand,
                    capacity: amounts.capacity,
                    opening_cost: amounts.opening_cost,
                });
            }
            Err(error) if may_drop && error.kind() == ErrorKind::DroppedVertex => {
                self.list.dropped_ids.push(&id);
                self.lost = [self.lost[0] + amounts.weight, self.lost[1] + amounts.demand];
            }
            Err(error) if named.id.is_some() && (place.is_some() || named.id != named.vertex) => {
                let message = format_args!("for the row {}, {error}", quoted(&id));
                return Err(crate::Error::new(error.kind(), message));
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn next_index(&self) -> usize {
        self.list.rows.len() + self.list.dropped_ids.len()
    }

    fn default_id(&self, place: Option<Place>) -> String {
        match place.filter(|_| self.input.coordinates() == Some(Coordinates::MapCells)) {
            // Whole numbers are far quicker to write.
            Some(Place { position: Position { x, y }, .. }) => match [x as u32, y as u32] {
                [column, row] if [x, y] == [column, row].map(f64::from) => {
                    format!("{column},{row}")
                }
                _ => format!("{x},{y}"),
            },
            None => self.next_index().to_string(),
        }
    }

    fn with_amounts(&self, sums: [f64; 2]) -> String {
        let [weight, demand] = sums.map(|sum| (sum * 1e6).round() / 1e6);
        match self.has_clients() {
            true => format!(", with a weight of {weight} and a demand of {demand} in all"),
            false => String::new(),
        }
    }

    pub(super) fn finish(mut self, context: &mut Context<'_>) -> Result<VertexList> {
        let component = self.input.component();
        let first_dropped = self.list.dropped_ids().next().map(quoted);
        if self.list.rows.len() == 0 {
            return Err(match first_dropped {
                Some(_) => error!(DroppedVertex, "every row lies outside {component}: {KEEP_ALL}"),
                None => error!(Invalid, "the list is empty: it has no rows"),
            });
        }
        if let Some(first) = first_dropped {
            let rows = counted(self.list.dropped_ids.len(), "row", "rows");
            let with = self.with_amounts(self.lost);
            context.warn(format_args!(
                "dropped {rows} outside {component}{with}; the first is {first}; {KEEP_ALL}"
            ));
        }
        if let Some(&first) = self.off_island.first() {
            let rows = self.off_island.iter().map(|&row| self.list.rows.get(row));
            let sums = rows.fold([0.0; 2], |sum, it| [sum[0] + it.weight, sum[1] + it.demand]);
            context.warn(format_args!(
                "{} nearest to an island outside {component}{}; such rows were moved to that \
                 component, and the way there is not counted; the first is {}; {KEEP_ALL}",
                counted(self.off_island.len(), "row lies", "rows lie"),
                self.with_amounts(sums),
                quoted(self.list.rows.get(first).id)
            ));
        }
        if self.has_clients() && self.list.rows().all(|row| row.weight == 0.0) {
            return Err(error!(Invalid, "all weights are 0: give at least one client a weight"));
        }
        self.locator.report(&self.list, self.has_clients(), context);
        Ok(self.list)
    }
}
