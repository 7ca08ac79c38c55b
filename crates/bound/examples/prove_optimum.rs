//! Finds the best three sites on a small map, and proves them best.

use flp_bound::{Error, Problem, branch_and_bound};
use flp_graph::{Grid, GridRule, Map};

fn main() -> Result<(), Error> {
    let map = Map::from_rows(&["............", "..@@@..@@...", "....@...@...", "....@......."])?;
    let grid = Grid::new(&map, GridRule::Octile);
    let best = branch_and_bound(&grid, &Problem::new(3).metric(true), &[], &|| false)?;
    for (x, y) in best.sites().iter().filter_map(|&site| grid.position(site)) {
        println!("site at {x},{y}");
    }
    println!("cost {:.3}, and none is below {:.3}", best.cost(), best.lower_bound());
    Ok(())
}
