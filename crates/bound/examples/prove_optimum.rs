//! Finds the best three sites on a small map, and proves them best.

use flp_bound::{Error, prove};
use flp_graph::{Grid, GridRule, Map, Space};
use flp_model::Spec;

fn main() -> Result<(), Error> {
    let map = Map::from_rows(&["............", "..@@@..@@...", "....@...@...", "....@......."])?;
    let grid = Grid::new(&map, GridRule::Octile);
    let best = prove(&grid, &Spec::new(3).check(grid.vertex_count())?, &[], &|| false)?;
    for (x, y) in best.sites().iter().filter_map(|&site| grid.position(site)) {
        println!("site at {x},{y}");
    }
    println!("cost {:.3}, and none is below {:.3}", best.cost(), best.lower_bound());
    Ok(())
}
