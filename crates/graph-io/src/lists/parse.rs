use super::list::Amounts;
use super::locate::Place;
use super::reader::{ListReader, Named};
use crate::context::Context;
use crate::error::{Result, with_feature};
use crate::formats::movingai;
use crate::formats::points::Axes;
use crate::text::{Table, columns, decode};
use crate::{Coordinates, Input, ListKind, Source, VertexList};

impl Input {
    /// Reads clients or sites from CSV, GeoJSON points or a scenario's starts. A row names a
    /// vertex by its id, or has coordinates and is snapped to the nearest vertex.
    pub fn read_list(&self, source: impl Into<Source>, kind: ListKind) -> Result<VertexList> {
        let (list, warnings) = Context::run(&source.into(), &self.options, |bytes, context| {
            let text = decode(bytes, context)?;
            let mut reader = ListReader::new(self, kind);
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

impl ListReader<'_> {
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
        let (clients, has_places) = (self.has_clients(), self.input.costs().is_none());
        let vertex_column = |table: &Table<'_>| match self.input.costs() {
            Some(_) => {
                let side = columns::CLIENT_AND_SITE.iter().map(|pair| pair[usize::from(!clients)]);
                table.column(&Vec::from_iter(side)).or(table.column(columns::ID))
            }
            None => table.column(columns::VERTEX).or(table.column(&["id"])),
        };
        let mut table = Table::find(text, wanted, |table| {
            vertex_column(table).is_some() || has_places && Axes::of(table).is_some()
        })?;
        let (id, vertex) = (table.column(columns::ID), vertex_column(&table));
        let id = if has_places { id } else { id.or(vertex) };
        let degrees = self.input.coordinates() == Some(Coordinates::LonLat);
        // Under a plain `id` is the user's own number, which could happen to be a vertex's too.
        let by_vertex = has_places && table.column(columns::VERTEX).is_some();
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
}
