use std::io;

use tiny_skia::{Path, PathBuilder, Transform};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

use super::picture::Point;
use crate::text::printable;

/// DejaVu Sans, which is built in so that a picture needs no system font.
pub(super) struct Font(Face<'static>);

impl Font {
    pub(super) fn new() -> io::Result<Self> {
        Face::parse(dejavu::sans::regular(), 0).map(Self).map_err(io::Error::other)
    }

    pub(super) fn width(&self, text: &str, size: f32) -> f32 {
        self.glyphs(text).map(|(_, advance)| advance).sum::<f32>() * self.pixels_per_unit(size)
    }

    /// The printable form of `text`, cut with an ellipsis to fit in `width`.
    pub(super) fn shortened(&self, text: &str, size: f32, width: f32) -> String {
        let mut text = printable(text);
        let cuts = text.char_indices().map(|(end, _)| end).chain([text.len()]);
        let fitting = cuts.take_while(|&end| self.width(&text[..end], size) <= width).last();
        if let Some(end) = fitting.filter(|&end| end < text.len()) {
            text.replace_range(end.., "…");
        }
        text
    }

    /// The outline of `text`; `None` if it is blank.
    pub(super) fn outline(&self, text: &str, [x, y]: Point, size: f32) -> Option<Path> {
        let mut pen = Pen { path: PathBuilder::new(), left: 0.0 };
        for (glyph, advance) in self.glyphs(text) {
            self.0.outline_glyph(glyph, &mut pen);
            pen.left += advance;
        }
        let scale = self.pixels_per_unit(size);
        pen.path.finish()?.transform(Transform::from_row(scale, 0.0, 0.0, -scale, x, y))
    }

    fn glyphs(&self, text: &str) -> impl Iterator<Item = (GlyphId, f32)> {
        let glyphs =
            text.chars().map(|character| self.0.glyph_index(character).unwrap_or_default());
        glyphs.map(|glyph| (glyph, self.0.glyph_hor_advance(glyph).unwrap_or(0).into()))
    }

    fn pixels_per_unit(&self, size: f32) -> f32 {
        size / f32::from(self.0.units_per_em())
    }
}

/// Collects glyphs side by side, in the font's units.
struct Pen {
    path: PathBuilder,
    left: f32,
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.left + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.left + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.left + x1, y1, self.left + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path.cubic_to(self.left + x1, y1, self.left + x2, y2, self.left + x, y);
    }

    fn close(&mut self) {
        self.path.close();
    }
}
