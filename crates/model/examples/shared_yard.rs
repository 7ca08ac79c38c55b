//! Two depots in one yard, and two customers at one address, each with a vertex of its own.

use flp_graph::Vertex;
use flp_model::{Client, Rows, Site};

fn main() -> Result<(), flp_model::Error> {
    let [yard, address] = [0, 1].map(Vertex::new);
    let clients = [Client::new(address, 1.0, 2.0); 2];
    let sites = [Site::candidate(yard, Some(2.0)); 2];
    let (rows, spec) = Rows::place(2, clients, sites, f64::INFINITY, 2)?;
    let instance = spec.check(2 + rows.originals().len())?;
    for row in 0..2 {
        let (client, site) = (rows.client(row, address), rows.site(row, yard));
        let (demand, capacity) = (instance.demands()[client.index()], instance.capacity(site));
        println!("customer {row} is vertex {client}, with a demand of {demand}");
        println!("depot {row} is vertex {site}, with a capacity of {capacity}");
    }
    Ok(())
}
