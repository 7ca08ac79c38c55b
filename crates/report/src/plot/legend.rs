//! The title above the drawing, and the key and scale below it.

use flp_plan::{Objective, Plan};

use super::font::Font;
use super::ground::dotted_clients;
use super::markers::marker;
use super::picture::{Colour, Picture, Shapes};
use super::view::{MARGIN, View};
use crate::sources;
use crate::text::{cost_meaning, counted, covered_share, length, method_name, percent, rounded};

const TITLE_SIZE: f32 = 26.0;
pub(super) const NOTE_SIZE: f32 = 17.0;
const LONGEST_SCALE: f64 = 160.0;

pub(super) fn draw(picture: &mut Picture, plan: &Plan, view: &View<'_>, font: &Font) {
    let [width, height] = view.size.map(|pixels| pixels as f32);
    heading(picture, titles(plan), font);

    let (mut x, y) = (MARGIN + 8.0, height - 34.0);
    for (existing, name) in [(false, "site"), (true, "existing site")] {
        if plan.sites().iter().any(|site| site.existing == existing) {
            marker(picture, [x, y], 8.0, Colour::WHITE, existing);
            picture.write(name.to_owned(), [x + 16.0, y], NOTE_SIZE, Colour::GREY);
            x += font.width(name, NOTE_SIZE) + 44.0;
        }
    }
    if dotted_clients(plan, view).is_some() {
        picture.mark(Colour::INK, Shapes::Discs(vec![([x, y], 5.0)]));
        let name = if plan.problem().is_meeting() { "agent" } else { "client, sized by weight" };
        picture.write(name.to_owned(), [x + 13.0, y], NOTE_SIZE, Colour::GREY);
        x += font.width(name, NOTE_SIZE) + 41.0;
    }
    if covered_share(plan).is_some_and(|share| share < 1.0) {
        picture
            .mark(Colour::UNCOVERED, Shapes::Boxes(vec![[[x - 6.0, y - 6.0], [x + 6.0, y + 6.0]]]));
        picture.write("not covered".to_owned(), [x + 14.0, y], NOTE_SIZE, Colour::GREY);
    }
    if let Some(metres_per_pixel) = view.metres_per_pixel() {
        let metres = round_down(LONGEST_SCALE * metres_per_pixel);
        let text = match metres < 1000.0 {
            true => format!("{} m", rounded(metres)),
            false => format!("{} km", rounded(metres / 1000.0)),
        };
        let (right, left) = (width - MARGIN, width - MARGIN - (metres / metres_per_pixel) as f32);
        let tick = |x| [[x, y - 5.0], [x, y + 5.0]];
        let ends = vec![[[left, y], [right, y]], tick(left), tick(right)];
        picture.mark(Colour::GREY, Shapes::Lines { width: 2.0, ends });
        let start = left - 10.0 - font.width(&text, NOTE_SIZE);
        picture.write(text, [start, y], NOTE_SIZE, Colour::GREY);
    }
}

pub(super) fn heading(picture: &mut Picture, (title, subtitle): (String, String), font: &Font) {
    for (text, y, size, colour) in
        [(title, 37.0, TITLE_SIZE, Colour::INK), (subtitle, 68.0, NOTE_SIZE, Colour::GREY)]
    {
        let text = font.shortened(&text, size, picture.size[0] as f32 - 2.0 * MARGIN);
        picture.write(text, [MARGIN, y], size, colour);
    }
}

fn titles(plan: &Plan) -> (String, String) {
    let file = sources::name(plan.costs().path());
    let (sites, clients) = (counted(plan.sites().len(), "site"), plan.clients().count());
    let title = match (plan.problem().is_meeting(), covered_share(plan).zip(plan.radius())) {
        (true, _) => format!("A meeting place for {}", counted(clients, "agent")),
        (_, Some((share, radius))) => {
            format!(
                "{sites}, with {} of the weight within {}",
                percent(share),
                length(radius, plan)
            )
        }
        _ => format!("{sites} for {}", counted(clients, "client")),
    };
    let what = if plan.objective() == Objective::Median { "cost" } else { cost_meaning(plan) };
    let (cost, status) = (rounded(plan.cost()), plan.status().name());
    (title, format!("{file} · {what} {cost} · {} · {status}", method_name(plan)))
}

/// The greatest of 1, 2, 5, 10, 20 and so on that is at most `length`.
pub(super) fn round_down(length: f64) -> f64 {
    let power = 10f64.powf(length.log10().floor());
    [5.0, 2.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|&round| round <= length)
        .unwrap_or(power)
}
