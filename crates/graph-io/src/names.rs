use std::borrow::Cow;
use std::fmt::{Display, Write};
use std::hash::BuildHasher;
use std::ops::Range;

use flp_graph::Vertex;
use hashbrown::{DefaultHashBuilder, HashTable};
use unicode_normalization::UnicodeNormalization;

use crate::error::{Result, error, quoted};
use crate::limits;
use crate::text::number;

/// Distinct ids, numbered in the order in which they first came.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    texts: Texts,
    /// Most files count their vertices. Here an id below `direct_limit` finds its number plus 1,
    /// with no hashing and no scattered reads.
    direct: Vec<u32>,
    direct_limit: usize,
    hashed: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl Names {
    /// Names for a file of this size, which bounds the memory that a large id can claim.
    pub(crate) fn for_bytes(file_size: usize) -> Self {
        Self { direct_limit: file_size / 4, ..Self::default() }
    }

    /// The names 1 to `count`.
    pub(crate) fn from_one(count: usize) -> Result<Self> {
        Self::counting(1..count + 1)
    }

    pub(crate) fn counting(numbers: Range<usize>) -> Result<Self> {
        limits::check("vertices", numbers.len() as u64, limits::VERTICES)?;
        let mut names = Self { direct_limit: numbers.end, ..Self::default() };
        let mut name = String::new();
        for number in numbers {
            name.clear();
            let _ = write!(name, "{number}");
            names.intern(&name)?;
        }
        Ok(names)
    }

    pub(crate) fn len(&self) -> usize {
        self.texts.len()
    }

    /// Whether every id is a small whole number, in its usual spelling.
    pub(crate) fn are_counted(&self) -> bool {
        self.hashed.is_empty()
    }

    pub(crate) fn get(&self, vertex: Vertex) -> Option<&str> {
        (vertex.index() < self.len()).then(|| self.texts.get(vertex.index()))
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &str> {
        (0..self.len()).map(|index| self.texts.get(index))
    }

    #[inline]
    pub(crate) fn find(&self, name: &str) -> Option<Vertex> {
        let number = match self.direct_slot(name) {
            Some(slot) => self.direct.get(slot)?.checked_sub(1)?,
            None => {
                let name = composed(name);
                let matches = |&number: &u32| composed(self.texts.get(number as usize)) == name;
                *self.hashed.find(self.hasher.hash_one(&name), matches)?
            }
        };
        Some(Vertex::new(number))
    }

    /// The vertex of this name, which is added if it is new.
    #[inline]
    pub(crate) fn intern(&mut self, name: &str) -> Result<Vertex> {
        self.find(name).map_or_else(|| self.add(name), Ok)
    }

    /// Adds a name that must be new. `what` are the things so named.
    pub(crate) fn add_new(&mut self, name: &str, what: &str) -> Result<Vertex> {
        match self.find(name) {
            None => self.add(name),
            Some(_) => {
                Err(error!(Invalid, "two {what} have the id {}: give each its own", quoted(name)))
            }
        }
    }

    fn add(&mut self, name: &str) -> Result<Vertex> {
        if name.is_empty() {
            return Err(error!(Invalid, "a vertex has an empty id"));
        }
        limits::check("bytes in one id", name.len() as u64, limits::NAME_BYTES)?;
        limits::check("vertices", self.len() as u64 + 1, limits::VERTICES)?;
        let number = self.len() as u32;
        self.texts.push(name);
        if let Some(slot) = self.direct_slot(name) {
            self.direct.resize(self.direct.len().max(slot + 1), 0);
            self.direct[slot] = number + 1;
        } else {
            let hash =
                |&number: &u32| self.hasher.hash_one(composed(self.texts.get(number as usize)));
            self.hashed.insert_unique(hash(&number), number, hash);
        }
        Ok(Vertex::new(number))
    }

    #[inline]
    fn direct_slot(&self, name: &str) -> Option<usize> {
        // 007 and +7 are other names than 7.
        let canonical = name == "0" || !name.starts_with('0');
        let slot = usize::try_from(number::digits(name)?).ok()?;
        (canonical && slot < self.direct_limit).then_some(slot)
    }
}

/// An é may be one character or two, depending on the program that wrote it.
#[inline]
fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect() }
}

/// Many short strings in one allocation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Texts {
    joined: String,
    ends: Vec<usize>,
}

impl Texts {
    /// `None` becomes an empty text.
    pub(crate) fn displayed(values: impl IntoIterator<Item = Option<impl Display>>) -> Self {
        let mut texts = Self::default();
        for value in values {
            if let Some(value) = value {
                let _ = write!(texts.joined, "{value}");
            }
            texts.ends.push(texts.joined.len());
        }
        texts
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.joined.len()
    }

    pub(crate) fn push(&mut self, text: &str) {
        self.joined.push_str(text);
        self.ends.push(self.joined.len());
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.joined[start..self.ends[index]]
    }
}
