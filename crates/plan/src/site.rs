use std::collections::{HashMap, HashSet};

use flp_graph::Vertex;
use flp_graph_io::Position;
use flp_solver::Solution;

use crate::placement::{Placed, Placement};

/// An open site, and what it serves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// What no other site of the plan is called: the name of its vertex, or its own id if it is at
    /// no vertex or shares one. Where even those are equal, later sites end in `#2`, `#3` and so on.
    pub id: String,
    /// Its own id in its list, unless that is the name of its vertex.
    pub name: Option<String>,
    /// What people call it, if a file says: a name beside its id, or else an id of its own.
    pub label: Option<String>,
    /// Its vertex in the input; `None` if it lies between the points of a point set.
    pub vertex: Option<Vertex>,
    /// Its row, from 0, in the list of existing sites if it is one, and otherwise in that of the
    /// candidates or of the sites that were evaluated. `None` without such a list.
    pub row: Option<usize>,
    /// Where it is, in the plan's coordinates.
    pub position: Option<Position>,
    /// Whether it was open already.
    pub existing: bool,
    /// The demand that it serves.
    pub load: f64,
    /// The most demand that it may serve.
    pub capacity: Option<f64>,
    /// What opening it adds to the cost.
    pub opening_cost: Option<f64>,
    /// How many clients it serves.
    pub clients: usize,
    /// The weighted mean distance to them; `None` if it serves no weight.
    pub mean_distance: Option<f64>,
    /// The largest distance to them.
    pub max_distance: Option<f64>,
}

/// The solution's sites in its order, as yet without their clients.
pub(crate) fn name_sites(placement: &Placement, solution: &Solution) -> Vec<Site> {
    let unlisted = |&vertex| Placed { row: None, vertex, is_added: false, existing: false };
    let mut open: Vec<_> = solution.sites().iter().map(unlisted).collect();
    for site in placement.sites() {
        if let Ok(slot) = solution.sites().binary_search(&site.vertex) {
            open[slot] = site;
        }
    }
    let problem = &placement.problem;
    let site = |(placed, &load): (&Placed<'_>, _)| {
        let vertex = (!placed.is_added).then(|| placed.input_vertex());
        let vertex_name = vertex.map(|vertex| problem.costs.name(vertex));
        let own_id = placed.row.map(|row| row.id);
        let position = vertex.and_then(|vertex| problem.costs.input().position(vertex));
        let name = own_id.filter(|&id| Some(id) != vertex_name.as_deref());
        let listed = placed.row.and_then(|row| row.name.or(name.filter(|_| row.has_id)));
        let label = listed.or_else(|| problem.costs.input().label(vertex?));
        Site {
            id: vertex_name.as_deref().or(own_id).unwrap_or_default().to_owned(),
            name: name.map(str::to_owned),
            label: label.map(str::to_owned),
            vertex,
            row: placed.row.map(|row| row.index),
            position: position.or(placed.row.and_then(|row| row.position)),
            existing: placed.existing,
            load,
            capacity: placed.capacity().or(problem.capacity).filter(|limit| limit.is_finite()),
            opening_cost: placement.opening_cost(placed),
            clients: 0,
            mean_distance: None,
            max_distance: None,
        }
    };
    let mut sites: Vec<_> = open.iter().zip(solution.loads()).map(site).collect();
    tell_apart(&mut sites);
    sites
}

fn tell_apart(sites: &mut [Site]) {
    let mut tenants = HashMap::new();
    sites.iter().for_each(|site| *tenants.entry(site.vertex).or_insert(0) += 1);
    for site in sites.iter_mut().filter(|site| tenants[&site.vertex] > 1) {
        site.id = site.name.as_ref().unwrap_or(&site.id).clone();
    }
    // Whoever has a vertex's name by right keeps it.
    let mut order: Vec<_> = sites.iter_mut().collect();
    order.sort_by_key(|site| site.name.as_ref() == Some(&site.id));
    let (mut taken, mut repeats) = (HashSet::new(), HashMap::new());
    for site in order {
        let wanted = site.id.clone();
        while !taken.insert(site.id.clone()) {
            let count = repeats.entry(wanted.clone()).or_insert(1);
            *count += 1;
            site.id = format!("{wanted}#{count}");
        }
    }
}
