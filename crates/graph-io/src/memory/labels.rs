//! What the vertices of an input in memory are called.

use std::fmt::Display;

use crate::error::{Result, error};
use crate::names::{Names, Texts};

/// The user's labels, or without any, the numbers from 0.
#[derive(Clone, Debug, Default)]
pub(super) struct Labels(Option<Texts>);

impl Labels {
    pub(super) fn new(labels: impl IntoIterator<Item = impl Display>) -> Self {
        Self(Some(Texts::displayed(labels.into_iter().map(Some))))
    }

    /// The names of `count` things, which messages call `what`.
    pub(super) fn into_names(self, count: usize, what: &str) -> Result<Names> {
        let Some(labels) = self.0 else { return Names::counting(0..count) };
        check_count(labels.len(), "labels", count, what)?;
        let mut names = Names::for_bytes(labels.bytes() + 4 * count);
        (0..count).try_for_each(|index| names.add_new(labels.get(index), what).map(drop))?;
        Ok(names)
    }
}

/// Fails unless there is one of the `items` for each of the `things`.
pub(super) fn check_count(found: usize, items: &str, count: usize, things: &str) -> Result<()> {
    match found == count {
        true => Ok(()),
        false => {
            Err(error!(Invalid, "there are {found} {items} for {count} {things}: give one each"))
        }
    }
}
