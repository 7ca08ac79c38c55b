use super::list::Amounts;
use super::locate::Place;
use super::reader::{ListReader, Named};
use crate::context::Context;
use crate::error::{Result, error, listed};
use crate::formats::movingai;
use crate::reading::check_choices;
use crate::table::{Header, Placement, Record, Sheet, Table, titles};
use crate::{Coordinates, Error, ErrorKind, Input, ListKind, Role, Source, VertexList, layers};

impl Input {
    /// Reads clients or sites from a table, a GIS layer or a scenario's starts. A row names a
    /// vertex by its id, or has coordinates and is snapped to the nearest vertex.
    pub fn read_list(&self, source: impl Into<Source>, kind: ListKind) -> Result<VertexList> {
        let source = source.into();
        let mut context = Context::new(&source, kind.purpose(), &self.options);
        let list = context.read(|bytes, context| {
            let mut reader = ListReader::new(self, kind);
            match layers::open_rows(bytes, context)? {
                Sheet::Text(text) if movingai::is_scenario(&text, context) => {
                    reader.scenario(&text, context)?
                }
                sheet => reader.table(&sheet, context)?,
            }
            reader.finish(context)
        })?;
        Ok(VertexList { warnings: context.warnings, reading: context.reading, ..list })
    }

    /// The input's own points, nodes or clients as a list, if a [`Column`](crate::Column) named
    /// their weight or demand.
    pub fn own_clients(&self) -> Result<Option<VertexList>> {
        let is_weighted = |reading: &&crate::Reading| {
            reading.column(Role::Weight).or(reading.column(Role::Demand)).is_some()
        };
        let Some(reading) = self.readings.iter().rfind(is_weighted) else { return Ok(None) };
        let source = Source::from(reading.file());
        let mut context = Context::new(&source, reading.purpose, &self.options);
        let mut reader = ListReader::new(self, ListKind::Weights);
        reader.list.has_demands = reading.column(Role::Demand).is_some();
        let read = self.attributes.amounts.iter().try_for_each(|&(vertex, [weight, demand])| {
            let (id, name) =
                (self.name_in_file(vertex), self.attributes.labels.get(&vertex).map(|it| &**it));
            reader.add(Named { id, vertex: id, name }, None, Amounts::of_client(weight, demand))
        });
        let list = read
            .and_then(|()| reader.finish(&mut context))
            .map_err(|error| error.in_file(reading.file()))?;
        Ok(Some(VertexList { warnings: context.warnings, reading: reading.clone(), ..list }))
    }

    /// Fails if a [`Column`](crate::Column) or [`Layer`](crate::Layer) was used neither by the
    /// input nor by any of these lists, which should be all that were read.
    pub fn check_choices<'a>(
        &'a self,
        lists: impl IntoIterator<Item = &'a VertexList>,
    ) -> Result<()> {
        let readings: Vec<_> =
            self.readings.iter().chain(lists.into_iter().map(VertexList::reading)).collect();
        check_choices(&self.options.columns, &self.options.layers, &readings)
    }
}

/// The columns of a list.
struct Columns {
    id: Option<usize>,
    /// What names the row's vertex, and the role in which it does.
    vertex: (Role, Option<usize>),
    placement: Option<Placement>,
    z: Option<usize>,
    name: Option<usize>,
    /// Weight and demand for clients; capacity and opening cost for sites.
    amounts: [(Role, Option<usize>); 2],
}

impl ListReader<'_> {
    fn scenario(&mut self, text: &str, context: &mut Context<'_>) -> Result<()> {
        let map = super::pairs::scenario_grid(self.input)?.map();
        movingai::for_each_query(text, map, context, |query| {
            let name = format!("{},{}", query.start.0, query.start.1);
            self.add(
                Named { id: Some(&name), vertex: Some(&name), name: None },
                None,
                Amounts::of_client(None, None),
            )
        })
    }

    /// `None` unless the header says where the rows are.
    fn columns(&self, header: &Header) -> Option<Columns> {
        let (input, id) = (self.input, header.column(Role::Id, titles::ID));
        let placement =
            Placement::of(header, input.coordinates().is_some_and(|it| it != Coordinates::LonLat));
        let (vertex, placement) = if input.costs().is_some() {
            let side = usize::from(!self.has_clients());
            let role = [Role::Client, Role::Site][side];
            let usual =
                || header.known(&Vec::from_iter(titles::CLIENT_AND_SITE.iter().map(|it| it[side])));
            let own = header
                .chosen(role)
                .or_else(|| usual().filter(|_| header.chosen(Role::Id).is_none()));
            (own.map_or((Role::Id, id), |own| (role, Some(own))), placement)
        } else {
            let vertex = header.known(titles::VERTEX);
            let is_placed = input.coordinates().is_some();
            let counts = |placement: &Placement| match placement {
                _ if placement.is_chosen(header) => true,
                _ if !is_placed && header.chosen(Role::Id).is_some() => false,
                Placement::Shapes => true,
                Placement::Text(_) => vertex.is_none() && is_placed,
                // Under a plain `id` is the user's own number, which could be a vertex's too.
                _ => vertex.is_none(),
            };
            let plain = if header.has_shapes { id } else { header.column(Role::Id, &["id"]) };
            ((Role::Id, vertex.filter(|_| !header.has_shapes).or(plain)), placement.filter(counts))
        };
        let amounts = match self.has_clients() {
            true => [(Role::Weight, titles::WEIGHT), (Role::Demand, titles::DEMAND)],
            false => {
                [(Role::Capacity, titles::CAPACITY), (Role::OpeningCost, titles::OPENING_COST)]
            }
        };
        let is_found = vertex.1.is_some()
            || header.has_shapes
            || header.is_keyed
            || placement.is_some() && input.costs().is_none();
        is_found.then(|| Columns {
            id: id.or(vertex.1),
            vertex,
            placement,
            z: header.known(&["z"]).filter(|_| self.locator.needs_z()),
            name: header.known(titles::LABEL),
            amounts: amounts.map(|(role, usual)| (role, header.column(role, usual))),
        })
    }

    fn table(&mut self, sheet: &Sheet, context: &mut Context<'_>) -> Result<()> {
        let wanted = match self.input.costs() {
            Some(_) => ("the column id", &[Role::Id][..]),
            None => {
                ("the column id, or x and y, or lon and lat", &[Role::Id, Role::X, Role::Y][..])
            }
        };
        let (mut table, columns) = Table::find(sheet, wanted, context, |it| self.columns(it))?;
        let Columns {
            id,
            vertex: (_, vertex),
            placement,
            z,
            amounts: [(_, first), (_, second)],
            ..
        } = columns;
        let places = placement.map(Placement::columns).unwrap_or_default();
        let read = [&[(Role::Id, id), columns.vertex][..], &columns.amounts, &places].concat();
        table.prepare(&read, z.as_slice(), context)?;
        let mut degrees = false;
        if let Some(placement) = placement {
            let system = placement.system(&table, false, context);
            degrees = system.degrees;
            self.locator.expect(&system, matches!(placement, Placement::LonLat(_)))?;
        }
        self.list.has_demands = self.has_clients() && second.is_some();
        self.check_amounts(&table, &columns, context)?;

        let (by_name, mut centroids) = (self.input.costs().is_some(), 0);
        table.for_each(|record| {
            let amounts = self.amounts(record, &table, columns.amounts)?;
            let text = |column: Option<usize>| record.stated(column).map(|at| record.text(at));
            let own_id = record.feature_id.filter(|_| table.takes_own_ids(id));
            let mut named = Named {
                id: text(id).or(own_id),
                vertex: text(vertex).or(own_id),
                name: text(columns.name),
            };
            if named.vertex.is_none() && (by_name || placement.is_none()) {
                named.vertex =
                    Some(record.filled(vertex.ok_or_else(|| table.lacks("id", &[Role::Id]))?)?);
            }
            let place = placement.filter(|it| !(by_name && it.is_blank(record))).map(|placement| {
                let z = z.map(|column| record.coordinate(column)).transpose()?;
                Ok::<_, Error>(Place {
                    position: placement.point(record, degrees, &mut centroids)?,
                    z,
                })
            });
            self.add(named, place.transpose()?, amounts)
                .map_err(|error| self.hint(error, record, &table, named))
        })?;
        Placement::report_centroids(centroids, context);
        if !self.has_clients()
            && first.is_some()
            && table.choice(Role::Capacity).is_none()
            && table.known(&["amenity"]).is_some()
        {
            context.warn(
                "its `capacity` limits each site, but in OpenStreetMap that tag counts such things \
                 as parking bays or seats; `--column capacity=` leaves it out",
            );
        }
        Ok(())
    }

    /// A list of weights without any counts each row once, unless it has numbers that could be them.
    fn check_amounts(
        &self,
        table: &Table<'_>,
        columns: &Columns,
        context: &mut Context<'_>,
    ) -> Result<()> {
        let has_any =
            columns.amounts.iter().any(|it| it.1.is_some()) || table.choice(Role::Weight).is_some();
        if self.kind != ListKind::Weights || has_any {
            return Ok(());
        }
        let places = columns.placement.map(Placement::columns).unwrap_or_default();
        let taken: Vec<_> = places
            .into_iter()
            .map(|it| it.1)
            .chain([columns.id, columns.vertex.1, columns.z])
            .collect();
        let free =
            |at: &usize| !taken.contains(&Some(*at)) && !titles::is_serial(&table.titles[*at]);
        table.scan(|record| match (0..table.titles.len()).filter(free).find(|&at| record.has_number(at)) {
            Some(column) => Err(error!(
                Invalid,
                "there is no column \"weight\" among {}: name one, as in {}, or count each row once \
                 with `--column weight=`",
                listed(&table.titles),
                table.option(Role::Weight, column)
            )),
            None => Ok(false),
        })?;
        context.warn(
            "there is no weight column, so each row counts 1; `--column weight=TITLE` names one",
        );
        Ok(())
    }

    fn amounts(
        &self,
        record: &Record<'_>,
        header: &Header,
        columns: [(Role, Option<usize>); 2],
    ) -> Result<Amounts> {
        // A site need state nothing. A feature may leave one of weight and demand to the other.
        let has_one =
            self.kind == ListKind::Agents || columns.iter().any(|it| record.stated(it.1).is_some());
        let [first, second] = columns.map(|(role, column)| {
            let is_optional = !self.has_clients()
                || header.has_shapes && has_one && header.chosen(role).is_none();
            let column = if is_optional { record.stated(column) } else { column };
            column.map(|at| record.amount(at, Role::NAMES[role as usize])).transpose()
        });
        Ok(match self.has_clients() {
            true => Amounts::of_client(first?, second?),
            false => Amounts {
                capacity: first?,
                opening_cost: second?,
                ..Amounts::of_client(None, None)
            },
        })
    }

    /// Adds to an unknown id the option that would make it known, if there is one.
    fn hint(&self, error: Error, record: &Record<'_>, header: &Header, named: Named<'_>) -> Error {
        if error.kind() != ErrorKind::UnknownVertex {
            return error;
        }
        if self.input.attributes.labels.values().any(|label| Some(&**label) == named.vertex) {
            return error.with_note(
                "the input has it as a name, which `--column input.id=name` makes the id",
            );
        }
        let is_amount = |at| {
            [titles::WEIGHT, titles::DEMAND, titles::CAPACITY]
                .iter()
                .any(|it| header.known(it) == Some(at))
        };
        match (0..header.titles.len())
            .find(|&at| !is_amount(at) && self.by_name(record.text(at)).is_ok())
        {
            Some(column) => {
                error.with_note(&format!("{} would find it", header.option(Role::Id, column)))
            }
            None => error,
        }
    }
}
