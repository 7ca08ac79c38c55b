//! The solver's errors, in terms of the rows of a problem.

use flp_baselines::Error::Solver;
use flp_graph::{Space, Vertex};
use flp_solver::Error::{Bound, NotCovered, OutOfRadius, Overloaded, RepeatedSite, TwoCapacities};

use crate::error::{Error, ErrorKind};
use crate::placement::{Placed, Placement};
use crate::wording::reword;

pub(crate) fn explain(mut error: flp_baselines::Error, placement: &Placement) -> Error {
    if let Solver(OutOfRadius { distance, .. } | NotCovered { distance, .. }) = &mut error {
        *distance *= placement.problem.costs.legs();
    }
    let is_site =
        matches!(error, Solver(TwoCapacities { .. } | RepeatedSite { .. } | Overloaded { .. }));
    let message = reword(&error, |vertex| describe(vertex, is_site, placement));
    let problem = &placement.problem;
    let kind = match error {
        Solver(Bound(flp_bound::Error::AboveCost { .. })) => ErrorKind::Internal,
        _ => ErrorKind::Unsolved,
    };
    Error::in_file(kind, problem.costs.path(), message).after(problem.warnings())
}

fn describe(vertex: Vertex, is_site: bool, placement: &Placement) -> String {
    let costs = &placement.problem.costs;
    let is_there = |placed: &Placed<'_>| placed.vertex == vertex;
    let (client, site) = (placement.clients().find(is_there), placement.sites().find(is_there));
    let placed = if is_site { site.or(client) } else { client.or(site) };
    let at = placed.map_or(vertex, |placed| placed.input_vertex());
    let noun = match costs.input().is_bipartite() {
        true if costs.client_vertices().contains(&(at.index() as u32)) => "the client",
        true => "the site",
        false => "vertex",
    };
    match (placed.and_then(|placed| Some((placed.row?.id, placed.is_added))), costs.name(at)) {
        (Some((id, true)), _) => format!("the row \"{id}\""),
        (Some((id, _)), name) if id != name => format!("{noun} \"{name}\" (the row \"{id}\")"),
        (_, name) => format!("{noun} \"{name}\""),
    }
}
