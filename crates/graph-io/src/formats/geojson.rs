//! GeoJSON as an input: lines make a network, and a file without lines is a point set.

use std::fmt::Write;
use std::ops::Range;

use super::content::Content;
use super::crs;
use super::features::{Feature, Features};
use super::points::Points;
use crate::Position;
use crate::context::Context;
use crate::direction::Direction;
use crate::error::{Result, counted, error, quoted};
use crate::network::Network;
use crate::text::columns::normalise;

pub(super) fn parse(text: &str, context: &mut Context<'_>) -> Result<Content> {
    let features = Features::find(text)?;
    let geographic = features.crs.as_deref().is_none_or(crs::is_geographic);
    let mut lines = Lines { cost: context.options.cost.as_deref(), ..Lines::default() };
    (lines.network.geographic, lines.network.crs) = (geographic, features.crs.clone());
    let mut skipped = 0;
    features.for_each(|feature| {
        let shapes = feature.shapes()?;
        skipped += usize::from(shapes.lines.is_empty());
        lines.add(feature, &shapes.lines)
    })?;

    let (content, kept) = if lines.network.edge_count() > 0 || lines.cost.is_some() {
        (Content::Network(lines.finish()?), "lines")
    } else {
        let mut points = Points::new(text.len(), geographic);
        (points.crs, skipped) = (features.crs.clone(), 0);
        features.for_each(|feature| {
            let places = feature.shapes()?.points;
            skipped += usize::from(places.is_empty());
            let id = feature.id().filter(|_| places.len() == 1);
            places.iter().try_for_each(|&place| points.add(id.as_deref(), place, None))
        })?;
        (Content::Points(points), "points")
    };
    if skipped > 0 {
        context.warn(format_args!(
            "skipped {} with no {kept}",
            counted(skipped, "feature", "features")
        ));
    }
    Ok(content)
}

/// A network whose every coordinate is a vertex, so that lines join wherever they share one.
#[derive(Default)]
struct Lines<'a> {
    network: Network,
    cost: Option<&'a str>,
    /// Per feature, its edges and the cost that they share.
    costs: Vec<(Range<usize>, f64)>,
}

impl Lines<'_> {
    fn add(&mut self, feature: &Feature, lines: &[Vec<Position>]) -> Result<()> {
        let network = &mut self.network;
        let direction = feature.property(&["directed"]).map(|it| Direction::of_directed(&it));
        let one_way = || feature.property(&["oneway"]).map(|it| Direction::of_one_way(&it));
        let direction = direction.or_else(one_way).unwrap_or(Direction::Both);
        let first_edge = network.edge_count();
        let mut name = String::new();
        for line in lines {
            let mut previous = None;
            for &position in line {
                name.clear();
                let _ = write!(name, "{},{}", position.x, position.y);
                let vertex = network.names.intern(&name)?;
                network.place(vertex, position)?;
                if let Some(previous) = previous.replace(vertex) {
                    network.add_edge(previous, vertex, 0.0, direction);
                }
            }
        }
        if let Some(title) = self.cost.filter(|_| !lines.is_empty()) {
            let cost = feature.amount(&[title, &normalise(title)], "cost")?;
            let cost =
                cost.ok_or_else(|| error!(Invalid, "a line has no property {}", quoted(title)))?;
            self.costs.push((first_edge..network.edge_count(), cost));
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Network> {
        self.network.measure_edges()?;
        for (edges, cost) in self.costs {
            let edges = &mut self.network.edges[edges];
            let length: f64 = edges.iter().map(|edge| edge.2).sum();
            if length > 0.0 {
                edges.iter_mut().for_each(|edge| edge.2 = edge.2 / length * cost);
            }
        }
        Ok(self.network)
    }
}
