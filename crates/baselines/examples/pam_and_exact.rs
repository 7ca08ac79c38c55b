//! Sets PAM beside the proven optimum on a small lattice, and then proves one with capacities.

use std::time::Duration;

use flp_baselines::{Error, pam, prove};
use flp_graph::{Graph, Vertex};
use flp_solver::{Options, Problem, Solution, exact};

const SIDE: u32 = 8;

fn main() -> Result<(), Error> {
    let at = |x, y| Vertex::new(y * SIDE + x);
    let streets = (0..SIDE).flat_map(|a| {
        (1..SIDE).flat_map(move |b| [(at(a, b - 1), at(a, b), 1.0), (at(b - 1, a), at(b, a), 1.5)])
    });
    let town = Graph::from_edges((SIDE * SIDE) as usize, streets)?;
    let options = Options::default().time_limit(Duration::from_secs(10));

    show("PAM", &pam(&town, &Problem::new(5), &options)?);
    show("exact", &exact(&town, &Problem::new(5), &options, prove)?);
    show("exact, 13 per site", &exact(&town, &Problem::new(5).capacity(13.0), &options, prove)?);
    Ok(())
}

fn show(name: &str, solution: &Solution) {
    let (cost, status) = (solution.cost(), solution.status().name());
    println!("{name}: cost {cost} ({status}), loads {:?}", solution.loads());
}
