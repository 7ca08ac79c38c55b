//! Prints the distance from one cell of a small map to every other.

use flp_graph::{Error, Grid, GridRule, Map, Space, Vertex};

fn main() -> Result<(), Error> {
    let map = Map::from_rows(&["......", ".@@@@.", "....@."])?;
    let grid = Grid::new(&map, GridRule::Octile);
    let mut distances = Vec::new();
    grid.search().tree(Vertex::new(0), &mut distances)?;

    for y in 0..map.height() {
        for x in 0..map.width() {
            match grid.vertex(x, y) {
                Some(vertex) => print!("{:5.1}", distances[vertex.index()]),
                None => print!("    @"),
            }
        }
        println!();
    }
    Ok(())
}
