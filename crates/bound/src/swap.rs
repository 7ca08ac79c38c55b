//! Swap search on the matrix, which turns the relaxed problem's choices into good solutions.

use crate::matrix::{Matrix, Solution};
use crate::{Stop, TOLERANCE};

/// Swaps a site for one of `others` as long as that lowers the cost.
pub(crate) fn improve(
    matrix: &Matrix,
    mut sites: Vec<usize>,
    others: &[usize],
    stop: Stop<'_>,
) -> Solution {
    let mut service = Service::new(matrix, &sites);
    let mut changes = Vec::new();
    let mut untried = others.len();
    for &other in others.iter().cycle() {
        if untried == 0 || stop() {
            break;
        }
        untried -= 1;
        changes.clone_from(&service.losses);
        let mut saving = 0.0;
        for (&cost, client) in matrix.column(other).iter().zip(&service.clients) {
            if cost < client.second {
                saving += (client.first - cost).max(0.0);
                changes[client.owner] -= client.second - cost.max(client.first);
            }
        }
        let cheapest = changes.iter().enumerate().min_by(|a, b| a.1.total_cmp(b.1));
        if let Some((leaving, _)) = cheapest.filter(|&(_, loss)| saving > *loss) {
            // The sums above lose digits to the caps, so the exact cost has the last word.
            let mut swapped = sites.clone();
            swapped[leaving] = other;
            let after = Service::new(matrix, &swapped);
            if after.cost < service.cost * (1.0 - TOLERANCE) && !sites.contains(&other) {
                (sites, service, untried) = (swapped, after, others.len());
            }
        }
    }
    Solution { sites, cost: service.cost }
}

struct Service {
    clients: Vec<Served>,
    /// Per site, what closing it would add.
    losses: Vec<f64>,
    cost: f64,
}

/// A client's two lowest costs, and the position of the site that gives the first.
struct Served {
    first: f64,
    second: f64,
    owner: usize,
}

impl Service {
    fn new(matrix: &Matrix, sites: &[usize]) -> Self {
        let unserved = |&cap| Served { first: cap, second: cap, owner: 0 };
        let mut clients: Vec<_> = matrix.caps.iter().map(unserved).collect();
        for (owner, &site) in sites.iter().enumerate() {
            for (client, &cost) in clients.iter_mut().zip(matrix.column(site)) {
                if cost < client.first {
                    *client = Served { first: cost, second: client.first, owner };
                } else if cost < client.second {
                    client.second = cost;
                }
            }
        }
        let mut losses = vec![0.0; sites.len()];
        clients.iter().for_each(|client| losses[client.owner] += client.second - client.first);
        Self { cost: clients.iter().map(|client| client.first).sum(), clients, losses }
    }
}
