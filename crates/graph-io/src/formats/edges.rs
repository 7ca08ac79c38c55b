//! Lists of edges, with a row for each.

use flp_graph::{Space, Vertex};

use crate::context::Context;
use crate::direction::Direction;
use crate::error::{Result, quoted};
use crate::input::Measure;
use crate::network::Network;
use crate::position::point_set;
use crate::table::titles::{self, normalise};
use crate::table::{DirectionColumn, Header, Placement, Record, Sheet, Table};
use crate::text::number;
use crate::{Error, Position, Role, slips};

pub(super) fn parse(sheet: &Sheet, context: &mut Context<'_>) -> Result<Network> {
    let (mut table, ends) = find_table(sheet, context)?;
    let costs = Costs::of(&table, context);
    let geometry = Placement::of(&table, false)
        .filter(|it| it.is_geometry() && !context.options.first_release);
    let read =
        [(Role::Source, Some(ends[0])), (Role::Target, Some(ends[1])), (Role::Cost, costs.length)];
    let others = [costs.reverse, costs.signs.map(|it| it[0]), costs.signs.map(|it| it[1])];
    let read = [&read[..], &geometry.map(Placement::columns).unwrap_or_default()].concat();
    table.prepare(&read, &Vec::from_iter(others.into_iter().flatten()), context)?;

    let mut network = Network::for_bytes(table.bytes());
    network.measure = Measure::of_column(&table, costs.length);
    let mut paths = geometry.map(|placement| Paths::new(placement, &table, &mut network, context));
    let is_measured = costs.length.is_none() && paths.as_ref().is_some_and(|it| it.is_meant);
    let mut directions = DirectionColumn::of(&table, Direction::Unstated);
    let scanned = table.for_each(|record| {
        let from = network.names.intern(record.filled(ends[0])?)?;
        let to = network.names.intern(record.filled(ends[1])?)?;
        let is_blank = is_measured || costs.signs.is_none() && costs.length.is_some_and(|it| record.text(it).is_empty());
        if let Some(paths) = &mut paths {
            paths.read(record, [from, to], is_blank, &mut network)?;
        }
        let direction = directions.read(record);
        if !is_blank {
            return costs.add(record, [from, to], direction, &mut network);
        }
        if network.blanks.refusal.is_none() {
            let title = quoted(costs.length.map_or("geometry", |it| &table.titles[it]));
            let message = format_args!(
                "there is no value under {title}: fill it in, or give both ends coordinates with `--nodes`"
            );
            network.blanks.refusal = Some(record.locate(Error::new(crate::ErrorKind::Invalid, message)));
        }
        network.blanks.edges.push((network.edge_count(), None));
        network.add_edge(from, to, 0.0, direction);
        Ok(())
    });
    scanned?;
    if let Some(paths) = paths {
        paths.measure(&mut network, is_measured, context)?;
    }
    if !is_measured {
        warn_of_lengths(&table, ends, costs.length, &network, context);
    }
    slips::warn_of_twins(&network.names, context);
    Ok(network)
}

/// The table, and the columns of each row's two ends.
pub(crate) fn find_table<'a>(
    sheet: &'a Sheet,
    context: &Context<'_>,
) -> Result<(Table<'a>, [usize; 2])> {
    const ROLES: [Role; 2] = [Role::Source, Role::Target];
    let wanted = "the columns source and target, from and to, or u and v";
    Table::find(sheet, (wanted, &ROLES), context, |header| header.pair(ROLES, titles::ENDS))
}

/// The columns that give an edge's length each way.
struct Costs {
    length: Option<usize>,
    /// The length of the way back.
    reverse: Option<usize>,
    /// pgRouting's costs there and back, of which a negative one means that there is no such arc.
    signs: Option<[usize; 2]>,
}

impl Costs {
    fn of(header: &Header, context: &Context<'_>) -> Self {
        let named = |name: &str| header.titles.iter().position(|title| normalise(title) == name);
        let named = |name: &str| named(name).filter(|_| !context.options.first_release);
        let reverse_of =
            |column: usize| named(&format!("reverse{}", normalise(&header.titles[column])));
        // The `length` of osm2pgrouting is in degrees.
        let is_postgis =
            ["reversecost", "gid", "thegeom"].into_iter().any(|name| named(name).is_some());
        let metres = named("lengthm").filter(|_| is_postgis && header.choice(Role::Cost).is_none());
        let length = metres.or(header.column(Role::Cost, titles::LENGTH));
        let reverse = length.and_then(reverse_of);
        let signs = length.zip(reverse).or(named("cost").zip(named("reversecost")));
        Self { length, reverse, signs: signs.map(<[usize; 2]>::from) }
    }

    #[inline]
    fn add(
        &self,
        record: &Record<'_>,
        [from, to]: [Vertex; 2],
        direction: Direction,
        network: &mut Network,
    ) -> Result<()> {
        let length = || self.length.map_or(Ok(1.0), |column| record.amount(column, "length"));
        let Some([there, back]) = self.signs else {
            network.add_edge(from, to, length()?, direction);
            return Ok(());
        };
        for (column, way) in [(there, Direction::Forward), (back, Direction::Backward)] {
            let cost = record.number(column, "cost")?;
            if cost.is_nan() || cost >= 0.0 {
                let length =
                    if self.reverse.is_some() { number::amount(cost, "cost")? } else { length()? };
                network.add_edge(from, to, length, way);
            }
        }
        Ok(())
    }
}

/// The geometry of the rows, which places their ends and measures those that have no length.
struct Paths {
    placement: Placement,
    /// Whether the file or the user declared it, so that a fault in it is an error.
    is_meant: bool,
    /// GMNS's `dir_flag`, which is -1 where a line is drawn from its target.
    drawn: Option<usize>,
    /// Whether a file of nodes will replace the positions.
    has_nodes: bool,
    /// For each blank length that has one, its place among the blanks and its line.
    lines: Vec<(usize, Vec<Position>)>,
}

impl Paths {
    fn new(
        placement: Placement,
        table: &Table<'_>,
        network: &mut Network,
        context: &mut Context<'_>,
    ) -> Self {
        network.system = placement.system(table, true, context);
        Self {
            placement,
            is_meant: placement == Placement::Shapes || table.chosen(Role::Geometry).is_some(),
            drawn: table.known(&["dirflag"]),
            has_nodes: context.options.nodes.is_some(),
            lines: Vec::new(),
        }
    }

    fn read(
        &mut self,
        record: &Record<'_>,
        mut ends: [Vertex; 2],
        is_blank: bool,
        network: &mut Network,
    ) -> Result<()> {
        if !is_blank && (self.has_nodes || ends.iter().all(|&end| network.position(end).is_some()))
        {
            return Ok(());
        }
        let line = match self.placement.shape(record) {
            Ok(shape) => shape.lines.concat(),
            Err(error) => return if self.is_meant { Err(error) } else { Ok(()) },
        };
        if self.drawn.is_some_and(|column| record.text(column) == "-1") {
            ends.reverse();
        }
        for (end, &at) in ends.into_iter().zip(line.first().into_iter().chain(line.last())) {
            if network.position(end).is_none() {
                network.place(end, at)?;
            }
        }
        if is_blank && !line.is_empty() {
            self.lines.push((network.blanks.edges.len(), line));
        }
        Ok(())
    }

    fn measure(
        self,
        network: &mut Network,
        is_measured: bool,
        context: &mut Context<'_>,
    ) -> Result<()> {
        let georeference = network.settle(context)?;
        for (blank, line) in self.lines {
            let line = line.into_iter().map(|at| georeference.adopt(at));
            let points = point_set(line, georeference.positions.degrees)?;
            let corners = Vertex::all(points.vertex_count());
            let steps = corners.clone().zip(corners.skip(1)).map(|(a, b)| points.distance(a, b));
            network.blanks.edges[blank].1 = Some(steps.sum::<Result<f64, _>>()?);
        }
        if is_measured {
            network.measure = Measure::of_coordinates("along the lines", &georeference);
        }
        Ok(())
    }
}

fn warn_of_lengths(
    header: &Header,
    ends: [usize; 2],
    length: Option<usize>,
    network: &Network,
    context: &mut Context<'_>,
) {
    let mut titles = header.titles.iter().enumerate();
    let other = titles.find(|(at, title)| !ends.contains(at) && !title.is_empty());
    if let (None, None, Some((_, title))) = (length, header.choice(Role::Cost), other) {
        context.warn(format_args!(
            "there is no length column, so every edge counts 1; to use another column, such as \
             {}, name it with the `cost` option",
            quoted(title)
        ));
    }
    network.warn_of_unit_lengths(header, length, context);
    let is_trips = normalise(&header.titles[ends[0]]).starts_with("origin");
    if length.is_some() && context.options.format.is_none() && resembles_costs(network, is_trips) {
        context.warn(
            "the rows were read as roads, so a path may lead through other places; if each row \
             is the whole cost from a client to a site, use `--format table`",
        );
    }
}

/// Whether no place is both a source and a target although paths could lead round through them,
/// or origins and destinations are joined far more densely than by roads.
fn resembles_costs(network: &Network, is_trips: bool) -> bool {
    let (vertices, edges) = (network.names.len(), network.edge_count());
    let mut is_source = vec![false; vertices];
    network.edges.iter().for_each(|edge| is_source[edge.0.index()] = true);
    let has_two_sides = network.edges.iter().all(|edge| !is_source[edge.1.index()]);
    edges >= vertices
        && (has_two_sides || is_trips && edges >= vertices * (vertices - 1).min(20) / 2)
}
