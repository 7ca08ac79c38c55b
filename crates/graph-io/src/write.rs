use std::io::{self, BufWriter, Write};

use flp_graph::{Graph, Map, Space, Vertex};

/// Writes a map in MovingAI's format.
pub fn write_map(map: &Map, out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    writeln!(out, "type octile\nheight {}\nwidth {}\nmap", map.height(), map.width())?;
    for y in 0..map.height() {
        let cells = (0..map.width()).map(|x| if map.is_free(x, y) { b'.' } else { b'@' });
        out.write_all(&cells.chain([b'\n']).collect::<Vec<_>>())?;
    }
    out.flush()
}

/// Writes a graph as CSV with the columns `source`, `target` and `length`. A vertex's id is its
/// number, and one that has no edge is written as a loop, so that it is not lost.
pub fn write_edges(graph: &Graph, out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    writeln!(out, "source,target,length")?;
    for (a, b, length) in graph.edges() {
        writeln!(out, "{a},{b},{length}")?;
    }
    let vertices = Vertex::all(graph.vertex_count());
    for vertex in vertices.filter(|&vertex| graph.neighbours(vertex).next().is_none()) {
        writeln!(out, "{vertex},{vertex},0")?;
    }
    out.flush()
}
