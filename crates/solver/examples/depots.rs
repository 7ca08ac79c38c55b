//! Places ten depots in a generated town, by the paper's method and by the default one.

use flp_graph::{Grid, GridRule};
use flp_solver::{Method, Options, Problem, solve};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let map = flp_graph_io::generate::streets(300, 200, 1)?;
    let town = Grid::new(&map, GridRule::Octile).largest_component();
    for method in [Method::FastMap, Method::Refined] {
        let solution = solve(&town, &Problem::new(10), &Options::default().method(method))?;
        println!("{method:?}: {} sites, cost {:.0}", solution.sites().len(), solution.cost());
    }
    Ok(())
}
