//! Finds the shortest way from one room to another.

use flp_anya::{Anya, Map};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let map = Map::from_rows(&[
        "....#.......",
        "....#..##...",
        "....#..##...",
        ".......##...",
        "....#.......",
    ])?;
    match Anya::new(&map).path((0, 0), (11, 1))? {
        Some(path) => {
            println!("length {:.3}", path.length());
            path.points().iter().for_each(|point| println!("{point}"));
        }
        None => println!("no path"),
    }
    Ok(())
}
