use flp_graph::Vertex;
use hashbrown::HashMap;

use crate::names::Texts;
use crate::role::Purpose;
use crate::{Coordinates, Position, Reading, Warning};

/// Clients or sites that were read against an [`Input`](crate::Input), row by row as in the file.
#[derive(Clone, Debug, Default)]
pub struct VertexList {
    pub(super) vertex_count: usize,
    pub(super) ids: Texts,
    /// By row; empty where there is none.
    pub(super) names: Texts,
    pub(super) entries: Vec<Entry>,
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

/// A row without its id.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) vertex: Vertex,
    pub(super) has_id: bool,
    pub(super) position: Position,
    /// NaN if there is none.
    pub(super) z: f64,
    pub(super) snap_distance: f64,
    pub(super) amounts: Amounts,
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
        self.entries.iter().enumerate().map(|(index, entry)| Row {
            id: self.ids.get(index),
            has_id: entry.has_id,
            name: Some(self.names.get(index)).filter(|name| !name.is_empty()),
            vertex: entry.vertex,
            position: entry.position.known(),
            z: Some(entry.z).filter(|z| !z.is_nan()),
            snap_distance: entry.snap_distance,
            weight: entry.amounts.weight,
            demand: entry.amounts.demand,
            capacity: entry.amounts.capacity,
            opening_cost: entry.amounts.opening_cost,
        })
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
        self.sums(|amounts| amounts.weight)
    }

    /// For every vertex of the input, the sum of its rows' demands, if the list states demands.
    pub fn demands(&self) -> Option<Vec<f64>> {
        self.has_demands.then(|| self.sums(|amounts| amounts.demand))
    }

    fn sums(&self, amount: impl Fn(Amounts) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.vertex_count];
        for entry in &self.entries {
            sums[entry.vertex.index()] += amount(entry.amounts);
        }
        sums
    }

    /// The vertices that have a row, each once, in the order of their first rows.
    pub fn vertices(&self) -> Vec<Vertex> {
        let mut seen = vec![false; self.vertex_count];
        let vertices = self.entries.iter().map(|entry| entry.vertex);
        vertices.filter(|vertex| !std::mem::replace(&mut seen[vertex.index()], true)).collect()
    }

    /// For each of [`vertices`](Self::vertices), the sum of its rows' capacities; `None` where a
    /// row states none.
    pub fn capacities(&self) -> Vec<Option<f64>> {
        let mut sums = HashMap::new();
        for entry in &self.entries {
            let sum = sums.entry(entry.vertex).or_insert(Some(0.0));
            *sum = sum.zip(entry.amounts.capacity).map(|(sum, capacity)| sum + capacity);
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
