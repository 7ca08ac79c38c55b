//! Spreads 12 sites that start in one row over an open map.

use flp_graph::{Grid, GridRule, Map, Space, Vertex};
use flp_model::Spec;
use flp_refine::{Error, Options, improve};

fn main() -> Result<(), Error> {
    let grid = Grid::new(&Map::new(120, 90, vec![true; 120 * 90])?, GridRule::Octile);
    let spec = Spec::new(12);
    let start: Vec<Vertex> = Vertex::all(120).step_by(10).collect();
    let refined = improve(&grid, &spec.check(grid.vertex_count())?, &start, &Options::default())?;

    for (name, sites) in [("start", start), ("refined", refined)] {
        let sources: Vec<_> = sites.into_iter().map(|site| (site, 0.0)).collect();
        let cost: f64 = grid.search().nearest(&sources)?.distances.iter().sum();
        println!("{name}: cost {cost:.0}");
    }
    Ok(())
}
