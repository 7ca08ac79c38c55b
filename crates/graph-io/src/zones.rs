//! The component of a network with zones, where paths start and end but which they do not pass.

use flp_graph::{Digraph, Reach, Space, Vertex};

use crate::direction::Edge;
use crate::error::Result;
use crate::limits;

/// The largest strongly connected component of the roads with the zones that can both reach it and
/// be reached, and the vertex of the whole that each of those was.
pub(crate) fn largest_component(
    total: usize,
    mut arcs: Vec<Edge>,
    zones: &[Vertex],
) -> Result<(Digraph, Vec<Vertex>)> {
    let flags = |vertices: &mut dyn Iterator<Item = Vertex>| {
        let mut flags = vec![false; total];
        vertices.for_each(|vertex| flags[vertex.index()] = true);
        flags
    };
    let is_zone = flags(&mut zones.iter().copied());
    let roads = arcs.iter().filter(|arc| !is_zone[arc.0.index()] && !is_zone[arc.1.index()]);
    let is_core =
        flags(&mut Digraph::from_arcs(total, roads.copied())?.largest_component().1.into_iter());

    // A one-way road that only leads to or from a zone is dropped, and an arc takes its place.
    let is_stub = |vertex: Vertex| !is_core[vertex.index()] && !is_zone[vertex.index()];
    let stubs = arcs.iter().filter(|arc| is_stub(arc.0) || is_stub(arc.1));
    let stubs = Digraph::from_arcs(total, stubs.copied())?
        .with_terminals(Vertex::all(total).filter(|&it| !is_stub(it)));
    let (budget, mut visits, mut found) = (limits::pairs_among(arcs.len()), 0, Vec::new());
    for (mut search, outwards) in [(stubs.search(), true), (stubs.reverse_search(), false)] {
        for &zone in zones {
            search.within(zone, Reach::radius(f64::INFINITY), &mut found)?;
            visits += found.len() as u64;
            limits::check("steps along roads that lead only to zones", visits, budget)?;
            let ends = found.iter().filter(|&&(end, _)| !is_stub(end));
            arcs.extend(ends.map(
                |&(end, length)| if outwards { (zone, end, length) } else { (end, zone, length) },
            ));
        }
    }

    let leads_in = flags(&mut arcs.iter().filter(|arc| is_core[arc.1.index()]).map(|arc| arc.0));
    let is_reached = flags(&mut arcs.iter().filter(|arc| is_core[arc.0.index()]).map(|arc| arc.1));
    let is_kept = |at: usize| is_core[at] || is_zone[at] && leads_in[at] && is_reached[at];
    let kept: Vec<_> = Vertex::all(total).filter(|old| is_kept(old.index())).collect();
    let new = |old: &Vertex| kept.binary_search(old).ok().map(|index| Vertex::new(index as u32));
    let inner = arcs.iter().filter_map(|(from, to, length)| Some((new(from)?, new(to)?, *length)));
    let digraph =
        Digraph::from_arcs(kept.len(), inner)?.with_terminals(zones.iter().filter_map(new));
    Ok((digraph, kept))
}
