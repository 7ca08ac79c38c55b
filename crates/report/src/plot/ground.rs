//! The map, network or points under the sites, and the clients on it.

use flp_graph::{Graph, Grid, Space, Vertex};
use flp_plan::Plan;

use super::picture::{Colour, Layer, Point, Shapes};
use super::view::View;

const BLOCKED: Colour = Colour(0x323943);
/// What lies outside the largest component, or beyond the reach of every site.
const DROPPED: Colour = Colour(0xd9dce0);
/// The share of the picture that a network's lines should cover.
const INKED: f32 = 0.06;
/// The edges of a denser network would hide it, so its vertices are drawn as points.
const MOST_EDGES_PER_VERTEX: usize = 10;

/// `colours` has the colour of each site.
pub(super) fn draw(plan: &Plan, view: &View<'_>, colours: &[Colour]) -> Vec<Layer> {
    let input = plan.costs().input();
    let dotted = dotted_clients(plan, view);
    let paleness = if dotted.is_some() { 0.5 } else { 0.0 };
    // Whole areas need less colour than lines and dots do.
    let paleness = paleness + if input.grid().is_some() { 0.25 } else { 0.0 };
    let pale: Vec<_> = colours.iter().map(|colour| colour.paler(paleness)).collect();
    let uncovered = Colour::UNCOVERED.paler(paleness.max(0.3));
    let colour = |vertex| match plan.covers(vertex) {
        Some(false) => uncovered,
        _ => plan.site_of(vertex).map_or(DROPPED, |site| pale[site]),
    };
    let mut layers = match (input.grid(), drawn_graph(plan)) {
        (Some(grid), _) => cells(grid, view, colour),
        (_, Some(graph)) => edges(graph, view, colour),
        _ => {
            let radius = (view.spacing(input.vertex_count()) * 0.2).clamp(0.8, 5.0);
            let points = Vertex::all(input.vertex_count());
            discs(points.filter_map(|v| Some((colour(v), view.vertex(v)?, radius))), view)
        }
    };
    if let Some(rows) = dotted {
        let heaviest = plan.clients().map(|client| client.weight).fold(0.0, f64::max);
        let largest = (view.spacing(rows) * 0.16).clamp(1.0, 8.0);
        let clients = plan.clients().filter_map(|client| {
            let radius = largest * ((client.weight / heaviest).sqrt() as f32).max(0.4);
            let colour = match client.covered {
                Some(false) => Colour::UNCOVERED,
                _ => client.site.map_or(DROPPED, |site| colours[site]),
            };
            Some((colour, view.place(client.vertex(), client.position())?, radius))
        });
        layers.extend(discs(clients, view));
    }
    layers
}

fn drawn_graph(plan: &Plan) -> Option<&Graph> {
    let graph = plan.costs().input().graph();
    graph.filter(|graph| graph.edge_count() <= MOST_EDGES_PER_VERTEX * graph.vertex_count())
}

/// The number of clients, if they get dots. Those that cover the whole ground are told by its colour.
pub(super) fn dotted_clients(plan: &Plan, view: &View<'_>) -> Option<usize> {
    let rows = plan.problem().client_list()?.rows().len();
    let has_ground = plan.costs().input().grid().is_some() || drawn_graph(plan).is_some();
    (!has_ground || view.spacing(rows) > 10.0).then_some(rows)
}

/// A box for each run of cells that share a colour. A map with more cells than there are pixels is
/// sampled.
fn cells(grid: &Grid, view: &View<'_>, colour: impl Fn(Vertex) -> Colour) -> Vec<Layer> {
    let (map, step) = (grid.map(), (1.0 / view.scale).max(1.0));
    let [width, height] = [map.width(), map.height()].map(f64::from);
    let edge = |x: usize, y: usize| {
        let cells = [(x as f64 * step).min(width), (y as f64 * step).min(height)];
        view.pixel(cells).map(|pixel| (pixel - 0.01).ceil())
    };
    let [columns, rows] = [width, height].map(|cells| (cells / step).ceil() as usize);
    let mut boxes = Bins::new();
    boxes.add(BLOCKED, [edge(0, 0), edge(columns, rows)]);
    let vertices =
        |from| Vertex::all(grid.vertex_count()).skip(from).map_while(|v| grid.position(v));
    let (mut line, mut next) = (Vec::new(), 0);
    for row in 0..rows {
        let y = (row as f64 * step) as u32;
        line.clear();
        line.extend((0..map.width()).map(|x| if map.is_free(x, y) { DROPPED } else { BLOCKED }));
        for (x, vertex_y) in vertices(next).take_while(|&(_, vertex_y)| vertex_y <= y) {
            if vertex_y == y {
                line[x as usize] = colour(Vertex::new(next as u32));
            }
            next += 1;
        }
        let sample = |column| line[((column as f64 * step) as usize).min(line.len() - 1)];
        let sampled: Vec<_> = (0..columns).map(sample).collect();
        let mut left = 0;
        for run in sampled.chunk_by(|a, b| a == b) {
            if run[0] != BLOCKED {
                boxes.add(run[0], [edge(left, row), edge(left + run.len(), row + 1)]);
            }
            left += run.len();
        }
    }
    boxes.into_layers(Shapes::Boxes)
}

/// An edge between two sites' areas changes colour halfway.
fn edges(graph: &Graph, view: &View<'_>, colour: impl Fn(Vertex) -> Colour) -> Vec<Layer> {
    let placed =
        || graph.edges().filter_map(|(a, b, _)| Some((a, b, view.vertex(a)?, view.vertex(b)?)));
    let span = |from: Point, to: Point| (from[0] - to[0]).hypot(from[1] - to[1]);
    let length: f64 = placed().map(|(.., from, to)| f64::from(span(from, to))).sum();
    let width = (INKED * view.area() / length as f32).clamp(1.0, 3.0);
    let (mut lines, mut taken) = (Bins::new(), Taken::new(view));
    for (a, b, from, to) in placed() {
        let middle = [0, 1].map(|axis| from[axis].midpoint(to[axis]));
        if span(from, to) < 1.5 && !taken.claim(middle) {
            continue;
        }
        let [first, second] = [a, b].map(&colour);
        if first == second {
            lines.add(first, [from, to]);
        } else {
            lines.add(first, [from, middle]);
            lines.add(second, [middle, to]);
        }
    }
    lines.into_layers(|ends| Shapes::Lines { width, ends })
}

/// Dots, each given by its colour, centre and radius.
fn discs(dots: impl Iterator<Item = (Colour, Point, f32)>, view: &View<'_>) -> Vec<Layer> {
    let (mut discs, mut taken) = (Bins::new(), Taken::new(view));
    for (colour, centre, radius) in dots {
        if radius > 1.0 || taken.claim(centre) {
            discs.add(colour, (centre, radius));
        }
    }
    discs.into_layers(Shapes::Discs)
}

/// Shapes sorted by colour, with the colours in the order in which they first came.
struct Bins<T>(Vec<(Colour, Vec<T>)>);

impl<T> Bins<T> {
    fn new() -> Self {
        Self(Vec::new())
    }

    fn add(&mut self, colour: Colour, shape: T) {
        match self.0.iter_mut().find(|(other, _)| *other == colour) {
            Some((_, shapes)) => shapes.push(shape),
            None => self.0.push((colour, vec![shape])),
        }
    }

    fn into_layers(self, wrap: impl Fn(Vec<T>) -> Shapes) -> Vec<Layer> {
        self.0.into_iter().map(|(colour, shapes)| Layer { colour, shapes: wrap(shapes) }).collect()
    }
}

/// The pixels that have a shape of their own size already. Another there would add nothing.
struct Taken {
    width: usize,
    pixels: Vec<bool>,
}

impl Taken {
    fn new(view: &View<'_>) -> Self {
        let [width, height] = view.size.map(|pixels| pixels as usize);
        Self { width, pixels: vec![false; width * height] }
    }

    fn claim(&mut self, [x, y]: Point) -> bool {
        !std::mem::replace(&mut self.pixels[y as usize * self.width + x as usize], true)
    }
}
