//! A picture as an SVG document.

use std::io::{self, Write};

use base64::prelude::{BASE64_STANDARD, Engine};

use super::font::Font;
use super::picture::{Layer, Picture, Shapes};
use super::raster;

const NAMESPACES: &str =
    r#"xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#;
const STYLE: &str = r#"font-family="DejaVu Sans,Verdana,sans-serif" stroke-linecap="round""#;

/// Layers with more shapes than this become one image, which keeps the file small and quick to open.
const MOST_SHAPES: usize = 30_000;

pub(super) fn write(out: &mut dyn Write, picture: &Picture, font: &Font) -> io::Result<()> {
    let [width, height] = picture.size;
    let size = format!(r#"width="{width}" height="{height}""#);
    writeln!(out, r#"<svg {NAMESPACES} {size} viewBox="0 0 {width} {height}" {STYLE}>"#)?;
    writeln!(out, r#"<rect {size} fill="white"/>"#)?;
    let is_large = |layers: &[Layer]| {
        layers.iter().map(|layer| layer.shapes.count()).sum::<usize>() > MOST_SHAPES
    };
    let flattened = match (is_large(&picture.ground), is_large(&picture.marks)) {
        (_, true) => picture.layers().count(),
        (true, false) => picture.ground.len(),
        (false, false) => 0,
    };
    if flattened > 0 {
        let mut image = Vec::new();
        raster::write(&mut image, picture.size, picture.layers().take(flattened), font)?;
        let image = BASE64_STANDARD.encode(image);
        writeln!(out, r#"<image {size} xlink:href="data:image/png;base64,{image}"/>"#)?;
    }
    picture.layers().skip(flattened).try_for_each(|layer| write_layer(out, layer))?;
    writeln!(out, "</svg>")
}

fn write_layer(out: &mut dyn Write, layer: &Layer) -> io::Result<()> {
    let colour = format!("#{:06x}", layer.colour.0);
    match &layer.shapes {
        Shapes::Boxes(boxes) => {
            write!(out, r#"<path fill="{colour}" shape-rendering="crispEdges" d=""#)?;
            for [[left, top], [right, bottom]] in boxes {
                write!(out, "M{left} {top}H{right}V{bottom}H{left}z")?;
            }
            writeln!(out, r#""/>"#)
        }
        Shapes::Lines { width, ends } => {
            write!(out, r#"<path fill="none" stroke="{colour}" stroke-width="{width:.1}" d=""#)?;
            for [[x, y], [to_x, to_y]] in ends {
                write!(out, "M{x:.1} {y:.1} {to_x:.1} {to_y:.1}")?;
            }
            writeln!(out, r#""/>"#)
        }
        Shapes::Discs(discs) => {
            write!(out, r#"<g fill="{colour}">"#)?;
            for ([x, y], radius) in discs {
                write!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"/>"#)?;
            }
            writeln!(out, "</g>")
        }
        Shapes::Text { text, start: [x, y], size } => {
            let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            write!(out, r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}" fill="{colour}">"#)?;
            writeln!(out, "{text}</text>")
        }
    }
}
