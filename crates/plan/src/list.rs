use std::fmt::Display;

use flp_graph_io::Source;

/// Clients or sites. A path converts into a list, and [`Row`]s collect into one:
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

/// The rows become a table, so that the rules and checks for files hold for them too.
impl<R: Into<Row>> FromIterator<R> for List {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let (mut body, mut used) = (String::new(), [false; TITLES.len()]);
        for Row { id, numbers } in rows.into_iter().map(R::into) {
            body += &csv_field(&id);
            for (number, used) in numbers.iter().zip(&mut used) {
                *used |= number.is_some();
                body += &number.map_or(",".to_owned(), |number| format!(",{number:e}"));
            }
            body.push('\n');
        }
        let titles = TITLES.iter().zip(used).map(|(title, used)| if used { title } else { "" });
        let header = titles.collect::<Vec<_>>().join(",");
        Self(Source::memory("the list", format!("id,{header}\n{body}")))
    }
}

pub(crate) fn csv_field(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}
