//! The plot of quality against time.

use std::collections::BTreeSet;

use anyhow::Result;
use plotters::prelude::*;

use crate::report::Point;

/// From Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 4] =
    [RGBColor(230, 159, 0), RGBColor(204, 121, 167), RGBColor(0, 114, 178), RGBColor(0, 158, 115)];

/// An SVG picture with a dot per run and a colour per tool.
pub(crate) fn draw(points: &[&Point]) -> Result<String> {
    let extent = |figure: fn(&Point) -> f64| {
        let values = || points.iter().map(|point| figure(point));
        (values().fold(f64::INFINITY, f64::min), values().fold(0.0, f64::max))
    };
    let ((fastest, slowest), (best, worst)) = (extent(|p| p.seconds), extent(|p| p.excess));
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (800, 480)).into_drawing_area();
        area.fill(&WHITE)?;
        let seconds = (fastest / 1.5..slowest * 1.5).log_scale();
        let mut chart = ChartBuilder::on(&area)
            .caption("Large maps and roads: a dot per input and K", ("sans-serif", 20))
            .margin(15)
            .x_label_area_size(45)
            .y_label_area_size(55)
            .build_cartesian_2d(seconds, best.min(0.0) - 0.5..worst * 1.3 + 0.5)?;
        (chart.configure_mesh())
            .max_light_lines(0)
            .label_style(("sans-serif", 15))
            .x_labels(40)
            .x_label_formatter(&|&seconds| tick_label(seconds))
            .x_desc("seconds")
            .y_desc("cost above the best known, %")
            .draw()?;
        let tools: BTreeSet<_> = points.iter().map(|point| &point.tool).collect();
        for (tool, colour) in tools.into_iter().zip(COLOURS.iter().cycle()) {
            let runs = points.iter().filter(|point| &point.tool == tool);
            let style = colour.mix(0.85).filled();
            (chart
                .draw_series(runs.map(|run| Circle::new((run.seconds, run.excess), 5, style)))?)
            .label(tool)
            .legend(move |(x, y)| Circle::new((x + 10, y), 5, style));
        }
        (chart.configure_series_labels())
            .position(SeriesLabelPosition::UpperLeft)
            .label_font(("sans-serif", 15))
            .background_style(WHITE.mix(0.8))
            .draw()?;
        area.present()?;
    }
    Ok(svg)
}

/// On a logarithmic axis, the labels of the other ticks would run into each other.
fn tick_label(seconds: f64) -> String {
    let has_room = format!("{seconds:.0e}").starts_with(['1', '2', '5']);
    if has_room { (seconds as f32).to_string() } else { String::new() }
}
