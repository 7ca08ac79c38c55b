//! The sites, their labels where there are few, and the worst-served client.

use flp_graph_io::Coordinates;
use flp_plan::{Plan, Site};

use super::font::Font;
use super::picture::{Colour, Picture, Point, Shapes};
use super::view::View;
use crate::text::{length, rounded, stated_position, worst_served};

const MOST_LABELS: usize = 40;
/// A longer number is a database's key, such as an OpenStreetMap node's, and tells a reader nothing.
const LONGEST_NUMBER: usize = 6;
const CROSS_SIZE: f32 = 9.0;
const LABEL_SIZE: f32 = 18.0;
const LABEL_HEIGHT: f32 = 26.0;
const LABEL_PADDING: f32 = 9.0;
const LABEL_WIDTH: f32 = 260.0;

/// A top-left and a bottom-right corner.
type Area = [Point; 2];

pub(super) fn draw(
    picture: &mut Picture,
    plan: &Plan,
    view: &View<'_>,
    colours: &[Colour],
    font: &Font,
) {
    let count = plan.sites().len();
    let radius = (view.spacing(count) * 0.07).clamp(2.0, 11.0);
    let sites = plan.sites().iter().zip(colours);
    let sites = sites.filter_map(|(site, &colour)| {
        Some((site, colour, view.place(site.vertex, site.position)?))
    });
    for (site, colour, centre) in sites.clone() {
        marker(picture, centre, radius, colour, site.existing);
    }
    let worst = worst_served(plan).and_then(|client| {
        let text = format!("worst served: {}", length(client.distance, plan));
        Some((text, view.place(client.vertex(), client.position())?, CROSS_SIZE))
    });
    worst.iter().for_each(|&(_, centre, _)| cross(picture, centre));
    let labelled = sites.filter(|_| count <= MOST_LABELS);
    let labelled = labelled.map(|(site, _, centre)| (label_text(site, plan), centre, radius));
    let labels: Vec<_> = worst.into_iter().chain(labelled).collect();
    let mut covered: Vec<_> =
        labels.iter().map(|&(_, centre, size)| square(centre, size)).collect();
    for (text, centre, radius) in labels {
        let text = font.shortened(&text, LABEL_SIZE, LABEL_WIDTH);
        let is_clear = |area: &Area| {
            let inside =
                |axis: usize| area[0][axis] > 0.0 && area[1][axis] < view.size[axis] as f32;
            inside(0) && inside(1) && !covered.iter().any(|other| overlap(area, other))
        };
        let size = [font.width(&text, LABEL_SIZE) + 2.0 * LABEL_PADDING, LABEL_HEIGHT];
        let places = around(centre, radius + 4.0, size);
        if let Some(area) = places.into_iter().find(is_clear) {
            label(picture, text, area);
            covered.push(area);
        }
    }
}

/// What people call a site, or else an id that they can look up, or else its coordinates.
fn label_text(site: &Site, plan: &Plan) -> String {
    let is_key = plan.costs().input().graph().is_some()
        && site.id.len() > LONGEST_NUMBER
        && !site.id.contains(char::is_alphabetic);
    let is_row_number = site.name.as_ref() == Some(&site.id);
    match (&site.label, stated_position(site, plan).filter(|_| is_key || is_row_number)) {
        (Some(label), _) => label.clone(),
        (None, None) => site.id.clone(),
        (None, Some([x, y])) => match plan.problem().coordinates() {
            Some(Coordinates::LonLat) => format!("{x:.4}, {y:.4}"),
            _ => format!("{}, {}", rounded(x), rounded(y)),
        },
    }
}

/// Text on a white tag with round ends.
fn label(picture: &mut Picture, text: String, [[left, top], [right, _]]: Area) {
    let (y, cap) = (top + LABEL_HEIGHT / 2.0, LABEL_HEIGHT / 2.0);
    for (colour, width) in
        [(Colour::GREY.paler(0.5), LABEL_HEIGHT), (Colour::WHITE, LABEL_HEIGHT - 2.0)]
    {
        picture
            .mark(colour, Shapes::Lines { width, ends: vec![[[left + cap, y], [right - cap, y]]] });
    }
    picture.write(text, [left + LABEL_PADDING, y], LABEL_SIZE, Colour::INK);
}

/// A new site is round and an existing one square. The rings show on any ground.
pub(super) fn marker(
    picture: &mut Picture,
    centre: Point,
    radius: f32,
    fill: Colour,
    existing: bool,
) {
    for (colour, share) in [(Colour::WHITE, 1.22), (Colour::INK, 1.0), (fill, 0.64)] {
        let shapes = match existing {
            true => Shapes::Boxes(vec![square(centre.map(f32::round), (radius * share).round())]),
            false => Shapes::Discs(vec![(centre, radius * share)]),
        };
        picture.mark(colour, shapes);
    }
}

/// Marks the worst-served client.
fn cross(picture: &mut Picture, centre: Point) {
    let [[left, top], [right, bottom]] = square(centre, CROSS_SIZE);
    for (colour, width) in [(Colour::WHITE, 9.0), (Colour::INK, 4.5)] {
        let ends = vec![[[left, top], [right, bottom]], [[left, bottom], [right, top]]];
        picture.mark(colour, Shapes::Lines { width, ends });
    }
}

/// Where a label may go: right, left, above, below, and then the corners.
fn around([x, y]: Point, gap: f32, [width, height]: [f32; 2]) -> [Area; 8] {
    let (left, middle, right) = (x - gap - width, x - width / 2.0, x + gap);
    let (above, level, below) = (y - gap - height, y - height / 2.0, y + gap);
    let sides = [[right, level], [left, level], [middle, above], [middle, below]];
    let corners = [[right, above], [right, below], [left, above], [left, below]];
    std::array::from_fn(|place| {
        let [x, y] = [sides, corners].as_flattened()[place];
        [[x, y], [x + width, y + height]]
    })
}

fn square(centre: Point, reach: f32) -> Area {
    [centre.map(|at| at - reach), centre.map(|at| at + reach)]
}

fn overlap(a: &Area, b: &Area) -> bool {
    (0..2).all(|axis| a[0][axis] < b[1][axis] && b[0][axis] < a[1][axis])
}
