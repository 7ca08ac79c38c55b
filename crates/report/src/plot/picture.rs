/// Pixels from the left and from the top.
pub(super) type Point = [f32; 2];

/// Layers of shapes on white, from the bottom up.
pub(super) struct Picture {
    pub(super) size: [u32; 2],
    /// The input, which may take a great many shapes.
    pub(super) ground: Vec<Layer>,
    /// The sites and all text.
    pub(super) marks: Vec<Layer>,
}

pub(super) struct Layer {
    pub(super) colour: Colour,
    pub(super) shapes: Shapes,
}

pub(super) enum Shapes {
    /// Each by its top-left and bottom-right corners, and drawn with sharp edges.
    Boxes(Vec<[Point; 2]>),
    /// With round ends.
    Lines { width: f32, ends: Vec<[Point; 2]> },
    /// Each by its centre and radius.
    Discs(Vec<(Point, f32)>),
    /// One line of text, from the left end of its baseline.
    Text { text: String, start: Point, size: f32 },
}

/// Red, green and blue, a byte each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Colour(pub(super) u32);

impl Picture {
    pub(super) fn new(size: [u32; 2], ground: Vec<Layer>) -> Self {
        Self { size, ground, marks: Vec::new() }
    }

    pub(super) fn mark(&mut self, colour: Colour, shapes: Shapes) {
        self.marks.push(Layer { colour, shapes });
    }

    /// Marks text that starts at `x` and whose middle is level with `y`.
    pub(super) fn write(&mut self, text: String, [x, y]: Point, size: f32, colour: Colour) {
        self.mark(colour, Shapes::Text { text, start: [x, y + 0.36 * size], size });
    }

    pub(super) fn layers(&self) -> impl Iterator<Item = &Layer> {
        self.ground.iter().chain(&self.marks)
    }
}

impl Shapes {
    pub(super) fn count(&self) -> usize {
        match self {
            Self::Boxes(ends) | Self::Lines { ends, .. } => ends.len(),
            Self::Discs(discs) => discs.len(),
            Self::Text { .. } => 1,
        }
    }
}

impl Colour {
    pub(super) const WHITE: Self = Self(0xffffff);
    pub(super) const INK: Self = Self(0x1d232b);
    pub(super) const GREY: Self = Self(0x66707c);
    /// What is not covered. No site has this colour.
    pub(super) const UNCOVERED: Self = Self(0x8b939d);

    pub(super) fn channels(self) -> [u8; 3] {
        let [_, red, green, blue] = self.0.to_be_bytes();
        [red, green, blue]
    }

    /// This colour mixed with a share of white.
    pub(super) fn paler(self, share: f32) -> Self {
        let mix = |channel: u8| channel + (f32::from(255 - channel) * share) as u8;
        let [red, green, blue] = self.channels().map(mix);
        Self(u32::from_be_bytes([0, red, green, blue]))
    }
}
