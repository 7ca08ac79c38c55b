//! The curve of a sweep.

use flp_plan::{Objective, Plan};

use super::font::Font;
use super::legend::{NOTE_SIZE, heading, round_down};
use super::picture::{Colour, Picture, Point, Shapes};
use super::view::MARGIN;
use crate::sources;
use crate::text::{cost_meaning, length, method_name, rounded};

const SIZE: [u32; 2] = [1100, 720];
const TOP: f32 = 112.0;
const BOTTOM: f32 = 630.0;
const CURVE: Colour = Colour(0x2f7ed8);

/// About so many steps are marked on each axis, or up to two and a half times as many.
const STEPS: [f64; 2] = [9.0, 4.0];

pub(super) fn draw(plans: &[Plan], font: &Font) -> Picture {
    let mut picture = Picture::new(SIZE, Vec::new());
    let (Some(first), Some(last)) = (plans.first(), plans.last()) else { return picture };
    let is_cover = first.objective() == Objective::Cover;
    let shown = |plan: &Plan, cost: f64| match is_cover {
        true => 100.0 * (1.0 - cost / plan.total_weight()),
        false => cost,
    };
    let count = |plan: &Plan| plan.sites().len() as f64;
    let costs: Vec<_> = plans.iter().map(|it| [count(it), shown(it, it.cost())]).collect();
    let bounds = plans.iter().filter_map(|it| Some([count(it), shown(it, it.lower_bound()?)]));
    let bounds: Vec<_> = bounds.collect();
    heading(&mut picture, titles(first, !bounds.is_empty()), font);

    let highest = costs.iter().chain(&bounds).map(|point| point[1]).fold(0.0, f64::max);
    let step = round_down(if highest > 0.0 { highest / STEPS[1] } else { 1.0 });
    let rows = (highest / step).ceil().max(1.0);
    let label = |value: f64| rounded(value) + if is_cover { "%" } else { "" };
    let levels = (0..=rows as u32).map(|row| f64::from(row) * step);
    let widest = levels.clone().map(|it| font.width(&label(it), NOTE_SIZE)).fold(0.0, f32::max);
    let (left, right) = (MARGIN + widest + 14.0, SIZE[0] as f32 - MARGIN);
    let span = count(last) - count(first);
    let pixel = |[sites, value]: [f64; 2]| -> Point {
        let across = ((sites - count(first) + 0.5) / (span + 1.0)) as f32;
        [left + across * (right - left), BOTTOM - (value / (rows * step)) as f32 * (BOTTOM - TOP)]
    };

    for level in levels {
        let (y, text) = (pixel([0.0, level])[1].round(), label(level));
        picture.mark(Colour::GREY.paler(0.75), Shapes::Boxes(vec![[[left, y], [right, y + 1.0]]]));
        let start = left - 12.0 - font.width(&text, NOTE_SIZE);
        picture.write(text, [start, y], NOTE_SIZE, Colour::GREY);
    }
    let mut centred = |text: String, [x, y]: Point| {
        let start = x - font.width(&text, NOTE_SIZE) / 2.0;
        picture.write(text, [start, y], NOTE_SIZE, Colour::GREY);
    };
    let every = round_down((span / STEPS[0]).max(1.0)) as usize;
    for sites in (first.sites().len()..=last.sites().len()).filter(|sites| sites % every == 0) {
        centred(sites.to_string(), [pixel([sites as f64, 0.0])[0], BOTTOM + 22.0]);
    }
    centred("number of sites".to_owned(), [left.midpoint(right), BOTTOM + 56.0]);

    for (points, colour, width) in [(bounds, Colour::GREY, 1.5), (costs, CURVE, 3.0)] {
        let points: Vec<Point> = points.into_iter().map(pixel).collect();
        let ends = points.windows(2).map(|pair| [pair[0], pair[1]]).collect();
        picture.mark(colour, Shapes::Lines { width, ends });
        picture.mark(colour, Shapes::Discs(points.iter().map(|&at| (at, 1.6 * width)).collect()));
    }
    picture
}

fn titles(plan: &Plan, has_bounds: bool) -> (String, String) {
    let title = match plan.radius() {
        Some(radius) if plan.objective() == Objective::Cover => {
            format!("The weight within {} of a site", length(radius, plan))
        }
        _ => format!("The {}", cost_meaning(plan)),
    };
    let bounds = if has_bounds { " · in grey, what no plan can beat" } else { "" };
    (title, format!("{} · {}{bounds}", sources::name(plan.costs().path()), method_name(plan)))
}
