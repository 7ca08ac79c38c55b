//! Says what a network, map or point file holds. With no file, it describes a generated maze.

use flp_graph::{Space, Vertex};
use flp_graph_io::{Source, generate, read, write_map};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let source = match std::env::args_os().nth(1) {
        Some(path) => Source::from(path),
        None => {
            let mut text = Vec::new();
            write_map(&generate::maze(63, 63, 3, 1)?, &mut text)?;
            Source::memory("maze.map", text)
        }
    };
    let input = read(source).map_err(|error| error.to_string())?;
    input.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
    println!("{} vertices, {} edges", input.vertex_count(), input.edge_count());
    for vertex in Vertex::all(input.vertex_count()).take(3) {
        println!("{} is at {:?}", input.name(vertex).unwrap_or_default(), input.position(vertex));
    }
    Ok(())
}
