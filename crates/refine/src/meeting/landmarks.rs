//! Directions as seen from one vertex, worked out from distances alone.

use flp_graph::Vertex;

use super::trees::{Meeting, Tree};
use crate::clusters::share;

/// The landmark that lies most nearly in a client's direction.
struct Bearing {
    landmark: usize,
    cosine: f64,
}

fn bearings(meeting: &Meeting<'_, '_>, centre: &Tree, landmarks: &[Tree]) -> Vec<Bearing> {
    let mut bearings: Vec<_> =
        meeting.clients.iter().map(|_| Bearing { landmark: 0, cosine: -1.0 }).collect();
    for (landmark, tree) in landmarks.iter().enumerate() {
        let b = meeting.to_landmark(centre, tree);
        for ((bearing, a), opposite) in
            bearings.iter_mut().zip(&centre.to_clients).zip(&tree.to_clients)
        {
            let cosine = share(a * a + b * b - opposite * opposite, 2.0 * a * b);
            if cosine > bearing.cosine {
                *bearing = Bearing { landmark, cosine };
            }
        }
    }
    bearings
}

/// Per landmark, the part of the weight that lies in its direction from `centre`.
pub(super) fn pulls(meeting: &Meeting<'_, '_>, centre: &Tree, landmarks: &[Tree]) -> Vec<f64> {
    let mut pulls = vec![0.0; landmarks.len()];
    for (bearing, share) in bearings(meeting, centre, landmarks).iter().zip(&meeting.shares) {
        pulls[bearing.landmark] += share;
    }
    pulls
}

/// Two far, heavy clients in directions that no landmark covers, and that differ from each other.
pub(super) fn two_more(
    meeting: &Meeting<'_, '_>,
    centre: &Tree,
    landmarks: &[Tree],
) -> [Vertex; 2] {
    let bearings = bearings(meeting, centre, landmarks);
    let need = |client: usize| {
        (1.0 - bearings[client].cosine) * meeting.shares[client] * centre.to_clients[client]
    };
    let most = |score: &dyn Fn(usize) -> f64| {
        let scored = (0..bearings.len()).map(|client| (score(client), client));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, client)| client)
    };
    let first = most(&need);
    let detour = |tree: &Tree, client: usize| tree.to_clients[client] - centre.to_clients[client];
    let apart = |client| {
        landmarks
            .iter()
            .map(|tree| (detour(tree, client) - detour(tree, first)).abs())
            .fold(0.0, f64::max)
    };
    [first, most(&|client| need(client) * apart(client))].map(|client| meeting.clients[client])
}
