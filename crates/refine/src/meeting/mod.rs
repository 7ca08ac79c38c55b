//! One site for a few clients, as in a meeting, from far fewer trees than there are clients.
//!
//! Clients in different directions from the start become landmarks, whose trees make a
//! [`Surrogate`] of the cost. Each tree from a vertex that it favours gives one exact cost, to which
//! it is fitted again. Trees are grown in pairs, to keep two cores busy.

mod landmarks;
mod surrogate;
mod trees;

use flp_graph::Vertex;

use crate::Error;
use crate::clusters::share;
use crate::context::Context;
use surrogate::Surrogate;
use trees::Meeting;

/// Up to this many clients, or client-vertex pairs, a tree from every client is about as quick.
const FEW_CLIENTS: usize = 16;
const FEW_PAIRS: usize = 2_500_000;

/// Beyond this many clients, the general method is better.
const MAX_CLIENTS: usize = 2048;

const LANDMARK_ROUNDS: usize = 3;
const TRIAL_ROUNDS: usize = 3;

/// The best place, or `None` if the general method suits the problem better.
pub(crate) fn meet(context: &Context<'_>, start: Vertex) -> Result<Option<Vertex>, Error> {
    let clients: Vec<_> = context.instance.clients().take(MAX_CLIENTS + 1).collect();
    if !(1..=MAX_CLIENTS).contains(&clients.len()) {
        return Ok(None);
    }
    let weight = |client: &Vertex| context.weights[client.index()];
    let total: f64 = clients.iter().map(weight).sum();
    let shares = clients.iter().map(|client| share(weight(client), total)).collect();
    let mut meeting = Meeting { context, clients, shares, places: Vec::new() };
    let pairs = meeting.clients.len() * context.vertex_count();
    if meeting.clients.len() <= FEW_CLIENTS
        || pairs <= FEW_PAIRS
        || context.options.extra_effort > 0
        || context.space.is_bipartite()
    {
        return Ok(meeting.compare_all()?.or(Some(start)));
    }
    if !context.space.is_symmetric() {
        return Ok(None);
    }

    let mut buffers = [Vec::new(), Vec::new()];
    let first_roots = [start, meeting.clients[0]];
    context.from_sites.trees(&first_roots, &mut buffers)?;
    if meeting.clients.iter().any(|client| buffers[0][client.index()].is_infinite()) {
        return Ok(None);
    }
    meeting.places = meeting.nearest_places(&buffers[0]);
    let (best, first) = rayon::join(
        || meeting.keep(first_roots[0], &buffers[0]),
        || meeting.keep(first_roots[1], &buffers[1]),
    );
    let mut landmarks = vec![first];
    for _ in 0..LANDMARK_ROUNDS {
        if context.stopped() || best.cost == 0.0 {
            return Ok(Some(start));
        }
        let roots = landmarks::two_more(&meeting, &best, &landmarks);
        landmarks.extend(meeting.trees(&roots, &mut buffers)?);
    }

    let mut surrogate = Surrogate::new(&mut meeting, best, landmarks);
    for _ in (0..TRIAL_ROUNDS).take_while(|_| !context.stopped()) {
        let roots = surrogate.propose(&meeting);
        meeting.trees(&roots, &mut buffers)?.into_iter().for_each(|tree| surrogate.observe(tree));
    }
    Ok(Some(surrogate.best_site()))
}
