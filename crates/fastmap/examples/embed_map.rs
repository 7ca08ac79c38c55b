//! Embeds a small map in more and more dimensions, and prints the error.

use flp_fastmap::flp_graph::{Grid, GridRule, Map};
use flp_fastmap::{Error, Options, embed};

fn main() -> Result<(), Error> {
    let map =
        Map::from_rows(&["..........", ".@@@@.@@@.", "....@...@.", ".@@.@@@.@.", "..@......."])?;
    let grid = Grid::new(&map, GridRule::Octile);
    for dims in [1, 2, 4, 8] {
        let embedding = embed(&grid, &Options::default().dims(dims))?;
        let error = embedding.accuracy(&grid, 16, 0)?.mean_error();
        println!("κ = {}: estimates are off by {:.1}%", embedding.dims(), 100.0 * error);
    }
    Ok(())
}
