//! Layers as a PNG image.

use std::io::{self, Write};

use tiny_skia::{
    Color, ColorU8, FillRule, LineCap, Paint, Path, PathBuilder, Pixmap, Stroke, Transform,
};

use super::font::Font;
use super::picture::{Colour, Layer, Point, Shapes};

/// How many shapes make one path. Filling takes more than linear time in a path's size.
const BATCH: usize = 256;

pub(super) fn write<'a>(
    out: &mut dyn Write,
    [width, height]: [u32; 2],
    layers: impl IntoIterator<Item = &'a Layer>,
    font: &Font,
) -> io::Result<()> {
    let pixmap = Pixmap::new(width, height);
    let mut canvas = Canvas(pixmap.ok_or_else(|| io::Error::other("the picture has no area"))?);
    canvas.0.fill(Color::WHITE);
    layers.into_iter().for_each(|layer| canvas.draw(layer, font));

    let pixels = canvas.0.pixels().iter();
    let opaque: Vec<_> = pixels.flat_map(|it| [it.red(), it.green(), it.blue()]).collect();
    let mut encoder = png::Encoder::new(out, width, height);
    encoder.set_color(png::ColorType::Rgb);
    // Flat colours compress best as they are.
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&opaque)?;
    Ok(writer.finish()?)
}

struct Canvas(Pixmap);

impl Canvas {
    fn draw(&mut self, Layer { colour, shapes }: &Layer, font: &Font) {
        match shapes {
            Shapes::Boxes(boxes) => boxes.iter().for_each(|&area| self.fill_box(area, *colour)),
            Shapes::Lines { width, ends } => {
                let line = |path: &mut PathBuilder, &[[x, y], [to_x, to_y]]: &[Point; 2]| {
                    path.move_to(x, y);
                    path.line_to(to_x, to_y);
                };
                paths(ends, line).for_each(|path| self.stroke(&path, *width, *colour));
            }
            Shapes::Discs(discs) => {
                // A round dot of a pixel or two looks no different, and takes ten times as long.
                let (specks, discs): (Vec<_>, Vec<_>) =
                    discs.iter().partition(|(_, radius)| *radius <= 1.0);
                for (centre, _) in specks {
                    self.fill_box([centre.map(|at| at - 1.0), centre.map(|at| at + 1.0)], *colour);
                }
                let disc = |path: &mut PathBuilder, &([x, y], radius): &(Point, f32)| {
                    path.push_circle(x, y, radius);
                };
                paths(&discs, disc).for_each(|path| self.fill(&path, *colour));
            }
            Shapes::Text { text, start, size } => {
                if let Some(outline) = font.outline(text, *start, *size) {
                    self.fill(&outline, *colour);
                }
            }
        }
    }

    fn fill_box(&mut self, corners: [Point; 2], colour: Colour) {
        let (width, height) = (self.0.width() as usize, self.0.height() as usize);
        let clip = |[x, y]: Point| [(x as usize).min(width), (y as usize).min(height)];
        let [[left, top], [right, bottom]] = corners.map(clip);
        let [red, green, blue] = colour.channels();
        let pixel = ColorU8::from_rgba(red, green, blue, u8::MAX).premultiply();
        for row in top..bottom {
            self.0.pixels_mut()[row * width..][left..right].fill(pixel);
        }
    }

    fn fill(&mut self, path: &Path, colour: Colour) {
        self.0.fill_path(path, &paint(colour), FillRule::Winding, Transform::identity(), None);
    }

    fn stroke(&mut self, path: &Path, width: f32, colour: Colour) {
        let stroke = Stroke { width, line_cap: LineCap::Round, ..Stroke::default() };
        self.0.stroke_path(path, &paint(colour), &stroke, Transform::identity(), None);
    }
}

fn paths<T>(shapes: &[T], add: impl Fn(&mut PathBuilder, &T)) -> impl Iterator<Item = Path> {
    shapes.chunks(BATCH).filter_map(move |batch| {
        let mut path = PathBuilder::new();
        batch.iter().for_each(|shape| add(&mut path, shape));
        path.finish()
    })
}

fn paint(colour: Colour) -> Paint<'static> {
    let ([red, green, blue], mut paint) = (colour.channels(), Paint::default());
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}
