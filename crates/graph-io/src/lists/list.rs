use flp_graph::Vertex;
use hashbrown::HashMap;

use crate::names::Texts;
use crate::role::Purpose;
use crate::{Coordinates, Position, Reading, Warning};

/// Clients or sites that were read against an [`Input`](crate::Input), row by row as in the file.
#[derive(Clone, Debug, Default)]
pub struct VertexList {
    pub(super) vertex_count: usize,
    pub(super) rows: Rows,
    pub(super) dropped_ids: Texts,
    pub(super) has_demands: bool,
    pub(super) coordinates: Option<Coordinates>,
    pub(super) warnings: Vec<Warning>,
    pub(super) reading: Reading,
}

/// What a list is for, which decides its columns and what becomes of a row on an island.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ListKind {
    /// Clients with a `weight` and perhaps a `demand`. Rows on an island are dropped.
    Weights,
    /// Clients whose `weight` is optional, or the starts of a scenario. An island is an error.
    Agents,
    /// Sites that are open or to be evaluated, perhaps with a `capacity`. An island is an error.
    Sites,
    /// Where a site may open, perhaps with a `capacity`. Rows on an island are dropped.
    Candidates,
    /// As `Sites`, for those that are open already.
    Existing,
}

impl ListKind {
    pub(super) fn purpose(self) -> Purpose {
        match self {
            Self::Weights => Purpose::Weights,
            Self::Agents => Purpose::Agents,
            Self::Sites => Purpose::Sites,
            Self::Candidates => Purpose::Candidates,
            Self::Existing => Purpose::Existing,
        }
    }
}

/// One row of a [`VertexList`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row<'a> {
    /// Its place in the list as that was given, from 0. Rows that were dropped count.
    pub index: usize,
    /// The row's own id. Without one, a map's cell is `column,row`, and other rows count from 0.
    pub id: &'a str,
    /// Whether the file gave the id.
    pub has_id: bool,
    /// Its `name` or `label`, if it has one beside its id.
    pub name: Option<&'a str>,
    /// The vertex that it names or was snapped to.
    pub vertex: Vertex,
    /// The row's own place in the input's system, if it was placed by it or the input is a table
    /// of costs.
    pub position: Option<Position>,
    /// Its third coordinate, if the input has three.
    pub z: Option<f64>,
    /// From `position` to the vertex: metres for longitude and latitude, else their own unit.
    pub snap_distance: f64,
    /// 1 unless the list states it.
    pub weight: f64,
    /// The weight, unless the list states it.
    pub demand: f64,
    /// A site's own capacity.
    pub capacity: Option<f64>,
    /// What it costs to open the site.
    pub opening_cost: Option<f64>,
}

/// Rows by column, so that a long list pays only for what its file states.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    ids: Texts,
    has_id: Vec<bool>,
    vertices: Vec<Vertex>,
    weights: Vec<f64>,
    /// It stops at the last row that has one.
    names: Texts,
    position: [Numbers; 3],
    snap_distances: Numbers,
    /// Those that differ from the weight.
    demands: Numbers,
    capacities: Numbers,
    opening_costs: Numbers,
    /// For each row that was dropped, how many were kept before it.
    gaps: Vec<usize>,
}

impl Rows {
    pub(super) fn len(&self) -> usize {
        self.vertices.len()
    }

    #[inline]
    pub(super) fn push(&mut self, row: Row<'_>) {
        let index = self.len();
        self.gaps.resize(row.index - index, index);
        self.ids.push(row.id);
        self.has_id.push(row.has_id);
        self.vertices.push(row.vertex);
        self.weights.push(row.weight);
        if let Some(name) = row.name {
            (self.names.len()..index).for_each(|_| self.names.push(""));
            self.names.push(name);
        }
        let [x, y, z] = &mut self.position;
        x.set(index, row.position.map(|at| at.x));
        y.set(index, row.position.map(|at| at.y));
        z.set(index, row.z);
        self.snap_distances.set(index, Some(row.snap_distance).filter(|&it| it != 0.0));
        self.demands.set(index, Some(row.demand).filter(|&it| it != row.weight));
        self.capacities.set(index, row.capacity);
        self.opening_costs.set(index, row.opening_cost);
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Row<'_> {
        let ([x, y, z], weight) = (&self.position, self.weights[index]);
        let name = (index < self.names.len()).then(|| self.names.get(index));
        Row {
            index: index + self.gaps.partition_point(|&kept| kept <= index),
            id: self.ids.get(index),
            has_id: self.has_id[index],
            name: name.filter(|name| !name.is_empty()),
            vertex: self.vertices[index],
            position: x.get(index).zip(y.get(index)).map(|(x, y)| Position { x, y }),
            z: z.get(index),
            snap_distance: self.snap_distances.get(index).unwrap_or(0.0),
            weight,
            demand: self.demands.get(index).unwrap_or(weight),
            capacity: self.capacities.get(index),
            opening_cost: self.opening_costs.get(index),
        }
    }
}

/// A number for some of the rows. It stops at the last of them, and holds NaN for the others.
#[derive(Clone, Debug, Default)]
struct Numbers(Vec<f64>);

impl Numbers {
    /// Rows have to come in order.
    #[inline]
    fn set(&mut self, row: usize, value: Option<f64>) {
        if let Some(value) = value {
            self.0.resize(row, f64::NAN);
            self.0.push(value);
        }
    }

    #[inline]
    fn get(&self, row: usize) -> Option<f64> {
        self.0.get(row).copied().filter(|value| !value.is_nan())
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Amounts {
    pub(super) weight: f64,
    pub(super) demand: f64,
    pub(super) capacity: Option<f64>,
    pub(super) opening_cost: Option<f64>,
}

impl Amounts {
    /// Each of weight and demand stands in for the other.
    pub(super) fn of_client(weight: Option<f64>, demand: Option<f64>) -> Self {
        let weight = weight.or(demand).unwrap_or(1.0);
        Self { weight, demand: demand.unwrap_or(weight), capacity: None, opening_cost: None }
    }
}

impl VertexList {
    /// The rows in file order, without those that were dropped.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        (0..self.rows.len()).map(|index| self.rows.get(index))
    }

    /// What the rows' positions mean; `None` if no row has one.
    pub fn coordinates(&self) -> Option<Coordinates> {
        self.coordinates
    }

    /// The ids of the rows that were dropped with an island.
    pub fn dropped_ids(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.dropped_ids.len()).map(|index| self.dropped_ids.get(index))
    }

    /// For every vertex of the input, the sum of its rows' weights.
    pub fn weights(&self) -> Vec<f64> {
        self.sums(|row| self.rows.weights[row])
    }

    /// For every vertex of the input, the sum of its rows' demands, if the list states demands.
    pub fn demands(&self) -> Option<Vec<f64>> {
        self.has_demands.then(|| self.sums(|row| self.rows.get(row).demand))
    }

    fn sums(&self, amount: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.vertex_count];
        for (row, vertex) in self.rows.vertices.iter().enumerate() {
            sums[vertex.index()] += amount(row);
        }
        sums
    }

    /// The vertices that have a row, each once, in the order of their first rows.
    pub fn vertices(&self) -> Vec<Vertex> {
        let mut seen = vec![false; self.vertex_count];
        let vertices = self.rows.vertices.iter().copied();
        vertices.filter(|vertex| !std::mem::replace(&mut seen[vertex.index()], true)).collect()
    }

    /// For each of [`vertices`](Self::vertices), the sum of its rows' capacities; `None` where a
    /// row states none.
    pub fn capacities(&self) -> Vec<Option<f64>> {
        let mut sums = HashMap::new();
        for row in self.rows() {
            let sum = sums.entry(row.vertex).or_insert(Some(0.0));
            *sum = sum.zip(row.capacity).map(|(sum, capacity)| sum + capacity);
        }
        self.vertices().iter().map(|vertex| sums[vertex]).collect()
    }

    /// The file and the columns that were read.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// What the user should be told: dropped rows and their demand, the largest snap distance.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
