//! Gives each client and site of a problem a vertex to be solved at.
//!
//! The input's vertices come first. Then come the rows that lie between the points of a point set,
//! sites before clients, and last the twins of vertices that several rows share. Nothing is stored
//! per row: the numbers follow from the order of the lists.

use std::collections::{HashMap, HashSet};

use flp_graph::{PointSet, Space, Vertex};
use flp_graph_io::{Row, VertexList};
use flp_model::{Rows, Spec};
use ndarray::ArrayView1;

use crate::error::Warning;
use crate::objective::Objective;
use crate::problem::Problem;

#[derive(Clone)]
pub(crate) struct Placement {
    pub(crate) problem: Problem,
    /// The rows of the candidates that are existing sites too, in order.
    merged: Vec<usize>,
    /// Per existing site, the capacity of its row among the candidates.
    capacities: Vec<Option<f64>>,
    /// The number of the first client that lies between the points.
    first_client: usize,
    rows: Rows,
}

/// A row of a list, or a vertex that stands in for one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placed<'a> {
    pub(crate) row: Option<Row<'a>>,
    pub(crate) vertex: Vertex,
    /// Whether it is a further point, and no vertex of the input.
    pub(crate) is_added: bool,
    pub(crate) existing: bool,
}

impl Placement {
    pub(crate) fn new(
        problem: Problem,
        site_count: Option<usize>,
    ) -> Result<(Self, Spec), flp_model::Error> {
        let (merged, capacities, rows) = Default::default();
        let mut placement = Self { problem, merged, capacities, first_client: 0, rows };
        placement.merge_existing();
        let own = placement.problem.costs.input().vertex_count();
        placement.first_client = own + placement.sites().filter(|site| site.is_added).count();
        let (rows, spec) = placement.twin_rows(site_count)?;
        Ok((Self { rows, ..placement }, spec))
    }

    /// An existing site that is listed as a candidate too is one site.
    fn merge_existing(&mut self) {
        let Problem { costs, candidates, existing, warnings, .. } = &mut self.problem;
        let mut unmatched: HashMap<_, Vec<_>> = HashMap::new();
        for (index, row) in rows_of(existing.as_deref()).enumerate() {
            unmatched.entry(row.vertex).or_default().push((index, row));
            self.capacities.push(None);
        }
        let is_same = |a: &Row<'_>, b: &Row<'_>| {
            let own_id = |row: &Row<'_>| row.has_id && row.id != costs.name(row.vertex);
            let together = (a.position, a.z) == (b.position, b.z);
            match (costs.is_between_points(a) || costs.is_between_points(b), own_id(a) && own_id(b))
            {
                (true, named) => together && (!named || a.id == b.id),
                (false, true) => a.id == b.id,
                (false, false) => together || a.position.is_none() || b.position.is_none(),
            }
        };
        let mut first = None;
        for (index, candidate) in rows_of(candidates.as_deref()).enumerate() {
            if let Some(sites) = unmatched.get_mut(&candidate.vertex)
                && let Some(at) = sites.iter().position(|(_, site)| is_same(site, &candidate))
            {
                self.capacities[sites.remove(at).0] = candidate.capacity;
                self.merged.push(index);
                first.get_or_insert(candidate.id);
            }
        }
        warnings.extend(first.map(|first| {
            Warning::new(format_args!(
                "a candidate that is an existing site too counts as one site: {} in all, the first \
                 \"{first}\"",
                self.merged.len()
            ))
        }));
    }

    fn twin_rows(&self, site_count: Option<usize>) -> Result<(Rows, Spec), flp_model::Error> {
        let Problem { costs, candidates, capacity, .. } = &self.problem;
        let listed = self.sites().map(|site| match site.existing {
            true => flp_model::Site::existing(site.vertex, site.capacity()),
            false => flp_model::Site::candidate(site.vertex, site.capacity())
                .opening_cost(self.opening_cost(&site).map(|cost| cost / costs.legs())),
        });
        let open: HashSet<_> = self.sites().filter(|it| it.existing).map(|it| it.vertex).collect();
        let anywhere = if candidates.is_some() { 0..0 } else { costs.site_vertices() };
        let anywhere = anywhere.map(Vertex::new).filter(|vertex| !open.contains(vertex));
        let sites = listed.chain(anywhere.map(|vertex| flp_model::Site::candidate(vertex, None)));
        let clients = self.clients().map(|Placed { row, vertex, .. }| {
            let (weight, demand) = row.map_or((1.0, 1.0), |row| (row.weight, row.demand));
            flp_model::Client::new(vertex, weight, demand)
        });
        let listed_clients = rows_of(self.problem.client_list());
        let count =
            self.first_client + listed_clients.filter(|row| costs.is_between_points(row)).count();
        let capacity = capacity.unwrap_or(f64::INFINITY);
        let (rows, mut spec) = Rows::place(count, clients, sites, capacity, site_count)?;
        let per_leg = |value: Option<f64>| value.unwrap_or(0.0) / costs.legs();
        spec.objective = self.problem.objective.with_radius(per_leg(self.problem.radius));
        spec.opening_cost = per_leg(self.problem.opening_cost);
        Ok((rows, spec))
    }

    /// What it costs to open `site`, if that counts.
    pub(crate) fn opening_cost(&self, site: &Placed<'_>) -> Option<f64> {
        let own = site.row.and_then(|row| row.opening_cost).or(self.problem.opening_cost);
        own.filter(|_| !site.existing && self.problem.objective == Objective::Median)
    }

    /// The sites that the lists name: the existing ones, and then the other candidates.
    pub(crate) fn sites(&self) -> impl Iterator<Item = Placed<'_>> {
        let Problem { costs, candidates, existing, .. } = &self.problem;
        let existing =
            rows_of(existing.as_deref()).zip(&self.capacities).map(|(mut row, other)| {
                row.capacity = row.capacity.or(*other);
                row
            });
        let candidates = rows_of(candidates.as_deref()).enumerate();
        let candidates = candidates.filter(|(index, _)| self.merged.binary_search(index).is_err());
        let rows = existing.chain(candidates.map(|(_, row)| row));
        self.number(rows, costs.input().vertex_count()).enumerate().map(|(index, site)| Placed {
            vertex: self.rows.site(index, site.vertex),
            existing: index < self.capacities.len(),
            ..site
        })
    }

    /// The rows of the list of clients, or without one, the vertices that are clients.
    pub(crate) fn clients(&self) -> impl Iterator<Item = Placed<'_>> {
        let list = self.problem.client_list();
        let listed = self.number(rows_of(list), self.first_client).enumerate();
        let unlisted = if list.is_some() { 0..0 } else { self.problem.costs.client_vertices() };
        let unlisted = (unlisted.map(Vertex::new)).map(|vertex| Placed {
            row: None,
            vertex,
            is_added: false,
            existing: false,
        });
        listed
            .map(|(index, it)| Placed { vertex: self.rows.client(index, it.vertex), ..it })
            .chain(unlisted)
    }

    fn number<'a>(
        &'a self,
        rows: impl Iterator<Item = Row<'a>>,
        mut next: usize,
    ) -> impl Iterator<Item = Placed<'a>> {
        rows.map(move |row| {
            let is_added = self.problem.costs.is_between_points(&row);
            let vertex = if is_added { Vertex::new(next as u32) } else { row.vertex };
            next += usize::from(is_added);
            Placed { row: Some(row), vertex, is_added, existing: false }
        })
    }

    fn added_rows(&self) -> impl Iterator<Item = Row<'_>> {
        let clients = self.clients().take_while(|client| client.row.is_some());
        self.sites().chain(clients).filter(|it| it.is_added).filter_map(|it| it.row)
    }

    /// The input's points and the rows between them; `None` if there are no such rows.
    pub(crate) fn points(&self) -> Result<Option<PointSet>, flp_graph::Error> {
        let points = self.problem.costs.input().points();
        let Some(points) = points.filter(|_| self.added_rows().next().is_some()) else {
            return Ok(None);
        };
        let mut all = points.coordinates().to_owned();
        for row in self.added_rows() {
            let (x, y) = row.position.map_or((f64::NAN, f64::NAN), |at| (at.x, at.y));
            let place = [x, y, row.z.unwrap_or(f64::NAN)];
            let (expected, found) = (all.ncols(), all.ncols().min(place.len()));
            all.push_row(ArrayView1::from(&place[..found])).map_err(|_| {
                flp_graph::Error::WrongCount { what: "coordinates", expected, found }
            })?;
        }
        if points.is_geographic() { PointSet::geographic(all) } else { PointSet::euclidean(all) }
            .map(Some)
    }

    /// Per twin, the vertex that it is a twin of.
    pub(crate) fn originals(&self) -> &[Vertex] {
        self.rows.originals()
    }

    /// For each vertex after the input's own, the nearest of those. An added point has no twin.
    pub(crate) fn nearest(&self) -> Vec<Vertex> {
        self.added_rows().map(|row| row.vertex).chain(self.originals().iter().copied()).collect()
    }
}

impl Placed<'_> {
    /// The vertex of the input at which it is, or to which it is nearest.
    pub(crate) fn input_vertex(&self) -> Vertex {
        self.row.map_or(self.vertex, |row| row.vertex)
    }

    pub(crate) fn capacity(&self) -> Option<f64> {
        self.row?.capacity
    }
}

fn rows_of(list: Option<&VertexList>) -> impl Iterator<Item = Row<'_>> {
    list.into_iter().flat_map(VertexList::rows)
}
