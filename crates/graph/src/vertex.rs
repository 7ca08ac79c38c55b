use std::fmt;

/// A vertex of a space. The vertices of a space are numbered from 0 without gaps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Vertex(pub(crate) u32);

impl Vertex {
    /// The vertex with this number.
    #[inline]
    pub const fn new(number: u32) -> Self {
        Self(number)
    }

    /// Its position in any slice that has one entry per vertex.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The vertices of a space that has `count` of them, in order.
    pub fn all(count: usize) -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator + Clone {
        (0..u32::try_from(count).unwrap_or(u32::MAX)).map(Self)
    }
}

impl fmt::Display for Vertex {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
