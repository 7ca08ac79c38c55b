//! `--plot`.

use std::collections::HashSet;
use std::fs;
use std::io::Cursor;

use crate::support::{Desk, sites};

/// The rows of pixels of `p.png`.
fn pixels(desk: &Desk) -> Vec<Vec<[u8; 3]>> {
    let bytes = Cursor::new(fs::read(desk.path("p.png")).unwrap());
    let mut reader = png::Decoder::new(bytes).read_info().unwrap();
    let mut buffer = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut buffer).unwrap();
    buffer.chunks(frame.line_size).map(|row| row.as_chunks().0.to_vec()).collect()
}

fn is_colourful(pixel: &[u8; 3]) -> bool {
    pixel.iter().max().unwrap() - pixel.iter().min().unwrap() > 40
}

#[test]
fn every_kind_of_input_is_drawn_and_labelled() {
    let desk = Desk::new();
    desk.table("one.csv", "lon,lat 3,4").table("line.csv", "x,y 0,0 0,1e-9 0,2e-9");
    desk.table("pacific.csv", "lon,lat 179,0 -179,1 178,2").map("thin.map", &[".".repeat(5000)]);
    for problem in [
        "rooms.map -k 5",
        "warehouse.yaml -k 3",
        "town.csv --nodes town-nodes.csv --weights town-customers.csv -k 4",
        "points.csv -k 6",
        "one.csv -k 1",
        "line.csv -k 2",
        "pacific.csv -k 2",
        "thin.map -k 2",
    ] {
        desk.run(&format!("solve {problem} --plot p.png")).text();
        assert!(pixels(&desk).iter().flatten().any(is_colourful), "{problem}");
        let (answer, svg) =
            (desk.json(&format!("solve {problem} --plot p.SVG")), desk.read("p.SVG"));
        let document = roxmltree::Document::parse(&svg).unwrap();
        let texts: Vec<_> = document.descendants().filter_map(|node| node.text()).collect();
        assert!(sites(&answer).iter().all(|site| texts.contains(site)), "{problem}");
    }
}

#[test]
fn neighbours_differ_in_colour() {
    // 8 x 8 areas of 5 x 5 cells, each around its site.
    let sites: String =
        (0..64).map(|at| format!(" {},{}", at % 8 * 5 + 2, at / 8 * 5 + 2)).collect();
    let desk = Desk::new();
    desk.open_map(40).table("s.csv", &format!("x,y{sites}"));
    desk.run("evaluate open.map --sites s.csv --plot p.png").text();
    let mut rows = pixels(&desk);
    rows.retain(|row| row.iter().any(is_colourful));
    let (left, side) = (rows[0].iter().position(is_colourful).unwrap(), rows.len() / 8);
    let colour = |x: usize, y: usize| rows[y * side + side / 4][left + x * side + side / 4];
    for (x, y) in (0..8).flat_map(|x| (1..8).map(move |y| (x, y))) {
        assert!(colour(x, y) != colour(x, y - 1) && colour(y, x) != colour(y - 1, x));
    }
    assert!((0..64).map(|at| colour(at % 8, at / 8)).collect::<HashSet<_>>().len() >= 8);
}

#[test]
fn a_large_svg_stays_small() {
    let points: String = (0..90_000).map(|at| format!(" {},{}", at % 300, at / 300)).collect();
    let desk = Desk::new();
    desk.table("many.csv", &format!("x,y{points}")).table("s.csv", "id 100 80000");
    desk.run("evaluate many.csv --sites s.csv --plot p.svg").text();
    let svg = desk.read("p.svg");
    assert!(svg.len() < 1 << 20 && svg.contains(">80000</text>"));
}
