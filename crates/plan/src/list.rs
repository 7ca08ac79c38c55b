use std::fmt::Display;

use flp_graph_io::Source;
use flp_graph_io::memory::Frame;

/// Clients or sites. A path or a [`Frame`] converts into a list, and [`Row`]s collect into one:
///
/// ```
/// use flp_plan::{List, Row};
///
/// let file = List::from("customers.csv");
/// let by_vertex = List::from_iter([("mill", 3.0), ("inn", 1.5)]);
/// let by_place = List::from_iter([Row::new("Lot 4").lon_lat(5.21, 47.6).capacity(450.0)]);
/// ```
#[derive(Clone, Debug)]
pub struct List(pub(crate) Source);

/// A client or site in memory. It converts from an id, and from an id with a weight.
#[derive(Clone, Debug)]
#[must_use]
pub struct Row {
    id: String,
    /// In the order of `TITLES`.
    numbers: [Option<f64>; TITLES.len()],
}

const TITLES: [&str; 9] =
    ["x", "y", "z", "lon", "lat", "weight", "demand", "capacity", "opening_cost"];

impl Row {
    /// A row at the vertex of this name, unless it is given a place.
    pub fn new(id: impl Display) -> Self {
        Self { id: id.to_string(), numbers: [None; TITLES.len()] }
    }

    /// Places the row in the input's own coordinates.
    pub fn at(self, x: f64, y: f64) -> Self {
        self.with("x", x).with("y", y)
    }

    /// The third coordinate, among points that have one.
    pub fn z(self, z: f64) -> Self {
        self.with("z", z)
    }

    /// Places the row by longitude and latitude.
    pub fn lon_lat(self, longitude: f64, latitude: f64) -> Self {
        self.with("lon", longitude).with("lat", latitude)
    }

    /// How many times a client's distance counts.
    pub fn weight(self, weight: f64) -> Self {
        self.with("weight", weight)
    }

    /// How much of a site's capacity a client takes; otherwise its weight.
    pub fn demand(self, demand: f64) -> Self {
        self.with("demand", demand)
    }

    /// The most demand that a site may serve.
    pub fn capacity(self, capacity: f64) -> Self {
        self.with("capacity", capacity)
    }

    /// What it costs to open a candidate.
    pub fn opening_cost(self, cost: f64) -> Self {
        self.with("opening_cost", cost)
    }

    fn with(mut self, title: &str, number: f64) -> Self {
        let cells = self.numbers.iter_mut().zip(TITLES);
        cells.filter(|&(_, other)| other == title).for_each(|(cell, _)| *cell = Some(number));
        self
    }
}

impl From<&str> for Row {
    fn from(id: &str) -> Self {
        Self::new(id)
    }
}

impl<I: Display> From<(I, f64)> for Row {
    fn from((id, weight): (I, f64)) -> Self {
        Self::new(id).weight(weight)
    }
}

impl<S: Into<Source>> From<S> for List {
    fn from(source: S) -> Self {
        Self(source.into())
    }
}

impl<R: Into<Row>> FromIterator<R> for List {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        // A column stops at its last number, so that a long list pays only for what it states.
        let (mut columns, mut count) = (TITLES.map(|_| Vec::new()), 0);
        let ids = rows.into_iter().map(R::into).map(|Row { id, numbers }| {
            for (column, number) in columns.iter_mut().zip(numbers).filter(|it| it.1.is_some()) {
                column.resize(count, None);
                column.push(number);
            }
            count += 1;
            id
        });
        let mut frame = Frame::new("the list").ids(ids);
        for (title, mut column) in TITLES.iter().zip(columns).filter(|it| !it.1.is_empty()) {
            column.resize(count, None);
            frame = frame.numbers(title, column);
        }
        frame.into()
    }
}
