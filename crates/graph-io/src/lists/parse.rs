use std::borrow::Cow;

use flp_graph::Space;

use super::list::{Amounts, Entry};
use super::locate::{Locator, Place};
use crate::error::{Result, counted, error, quoted};
use crate::formats::points::Axes;
use crate::formats::{movingai, with_feature};
use crate::read::Context;
use crate::text::{Table, columns, decode};
use crate::{Coordinates, ErrorKind, Input, ListKind, Position, Source, VertexList};

impl Input {
    /// Reads clients or sites from CSV, GeoJSON points or a scenario's starts. A row names a
    /// vertex by its id, or has coordinates and is snapped to the nearest vertex.
    pub fn read_list(&self, source: impl Into<Source>, kind: ListKind) -> Result<VertexList> {
        let (list, warnings) = Context::run(&source.into(), &self.options, |bytes, context| {
            let text = decode(bytes, context)?;
            let list = VertexList { vertex_count: self.vertex_count(), ..VertexList::default() };
            let locator = Locator::new(self);
            let mut reader = ListReader { input: self, kind, locator, list, lost: [0.0; 2] };
            if movingai::is_scenario(&text, context) {
                reader.scenario(&text, context)?;
            } else if text.trim_start().starts_with('{') {
                with_feature!("geojson", reader.features(&text))?;
            } else {
                reader.table(&text)?;
            }
            reader.finish(context)
        })?;
        Ok(VertexList { warnings, ..list })
    }
}

pub(super) struct ListReader<'a> {
    pub(super) input: &'a Input,
    pub(super) kind: ListKind,
    pub(super) list: VertexList,
    locator: Locator<'a>,
    /// The weight and the demand of the dropped rows.
    lost: [f64; 2],
}

/// What a row calls itself and its vertex. One column often gives both.
#[derive(Clone, Copy)]
pub(super) struct Named<'a> {
    pub(super) id: Option<&'a str>,
    pub(super) vertex: Option<&'a str>,
}

impl ListReader<'_> {
    pub(super) fn has_clients(&self) -> bool {
        matches!(self.kind, ListKind::Weights | ListKind::Agents)
    }

    fn scenario(&mut self, text: &str, context: &mut Context<'_>) -> Result<()> {
        let map = super::pairs::scenario_grid(self.input)?.map();
        movingai::for_each_query(text, map, context, |query| {
            let name = format!("{},{}", query.start.0, query.start.1);
            self.add(
                Named { id: Some(&name), vertex: Some(&name) },
                None,
                Amounts::new(None, None, None),
            )
        })
    }

    fn table(&mut self, text: &str) -> Result<()> {
        let wanted = "the column id, or x and y, or lon and lat";
        let vertex_column =
            |table: &Table<'_>| table.column(columns::VERTEX).or(table.column(&["id"]));
        let mut table = Table::find(text, wanted, |table| {
            vertex_column(table).is_some() || Axes::of(table).is_some()
        })?;
        let (id, vertex) = (table.column(columns::ID), vertex_column(&table));
        let degrees = self.input.coordinates() == Some(Coordinates::LonLat);
        // Under a plain `id` is the user's own number, which could happen to be a vertex's too.
        let by_vertex = table.column(columns::VERTEX).is_some();
        let axes = Axes::named(&table, degrees).or(Axes::of(&table)).filter(|_| !by_vertex);
        let z = table.column(&["z"]).filter(|_| self.locator.needs_z());

        let client_column = |aliases| table.column(aliases).filter(|_| self.has_clients());
        let (weight, demand) = (client_column(columns::WEIGHT), client_column(columns::DEMAND));
        if self.kind == ListKind::Weights && demand.is_none() {
            table.required(columns::WEIGHT)?;
        }
        let capacity = table.column(columns::CAPACITY).filter(|_| !self.has_clients());
        let numbers = [weight, demand, capacity, z].into_iter().flatten();
        let numbers: Vec<_> =
            numbers.chain(axes.into_iter().flat_map(|axes| axes.columns)).collect();
        table.prepare(
            &[id.as_slice(), vertex.as_slice()].concat(),
            &numbers,
            self.input.options.decimal,
        )?;
        self.list.has_demands = demand.is_some();

        table.for_each(|record| {
            let stated = |column: Option<usize>| column.filter(|&at| !record.text(at).is_empty());
            let amount =
                |column: Option<usize>, what| column.map(|at| record.amount(at, what)).transpose();
            let (weight, demand) = (amount(weight, "weight")?, amount(demand, "demand")?);
            let amounts = Amounts::new(weight, demand, amount(stated(capacity), "capacity")?);
            let vertex = if axes.is_some() { stated(vertex) } else { vertex };
            let vertex = vertex.map(|at| record.filled(at)).transpose()?;
            let named = Named { id: stated(id).map(|at| record.text(at)), vertex };
            let Some(axes) = axes else { return self.add(named, None, amounts) };
            let z = z.map(|column| record.coordinate(column)).transpose()?;
            self.add(
                named,
                Some(Place { position: axes.read(record)?, z, degrees: axes.degrees }),
                amounts,
            )
        })
    }

    pub(super) fn add(
        &mut self,
        named: Named<'_>,
        place: Option<Place>,
        amounts: Amounts,
    ) -> Result<()> {
        let id = named.id.map_or_else(|| self.default_id(place).into(), Cow::from);
        let found = match place {
            Some(place) => self.locator.locate(named.vertex, place),
            None => self.input.vertex(named.vertex.unwrap_or_default()).map(|vertex| (vertex, 0.0)),
        };
        let may_drop = matches!(self.kind, ListKind::Weights | ListKind::Candidates);
        match found {
            Ok((vertex, snap_distance)) => {
                let position = place.map_or(Position::UNKNOWN, |place| place.position);
                self.list.ids.push(&id);
                self.list.entries.push(Entry { vertex, position, snap_distance, amounts });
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

    fn default_id(&self, place: Option<Place>) -> String {
        match place.filter(|_| self.input.coordinates() == Some(Coordinates::MapCells)) {
            Some(Place { position, .. }) => format!("{},{}", position.x, position.y),
            None => (self.list.ids.len() + self.list.dropped_ids.len()).to_string(),
        }
    }

    fn finish(mut self, context: &mut Context<'_>) -> Result<VertexList> {
        let first_dropped = self.list.dropped_ids().next().map(quoted);
        if self.list.entries.is_empty() {
            return Err(match first_dropped {
                Some(_) => error!(DroppedVertex, "every row lies outside the largest component"),
                None => error!(Invalid, "the list is empty: it has no rows"),
            });
        }
        if let Some(first) = first_dropped {
            let rows = counted(self.list.dropped_ids.len(), "row", "rows");
            let [weight, demand] = self.lost.map(|sum| (sum * 1e6).round() / 1e6);
            let with = match self.has_clients() {
                true => format!(", with a weight of {weight} and a demand of {demand} in all"),
                false => String::new(),
            };
            context.warn(format_args!(
                "dropped {rows} outside the largest component{with}; the first is {first}"
            ));
        }
        if self.has_clients() && self.list.rows().all(|row| row.weight == 0.0) {
            return Err(error!(Invalid, "all weights are 0: give at least one client a weight"));
        }
        self.locator.report(&self.list, context);
        Ok(self.list)
    }
}
