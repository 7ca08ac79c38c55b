use flp_graph::{Space, Vertex};

use crate::searches::Searches;
use crate::{Error, Model, Options};

/// What every step of one call needs.
pub(crate) struct Context<'a> {
    pub(crate) searches: Searches<'a>,
    pub(crate) model: &'a Model<'a>,
    pub(crate) options: &'a Options<'a>,
    /// Per vertex, whether a site that is free to move may go there.
    pub(crate) may_open: Vec<bool>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        space: &'a dyn Space,
        model: &'a Model<'a>,
        start: &[Vertex],
        options: &'a Options<'a>,
    ) -> Result<Self, Error> {
        let may_open = model.check(space.vertex_count(), start)?;
        Ok(Self { searches: Searches::new(space), model, options, may_open })
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.may_open.len()
    }

    pub(crate) fn stopped(&self) -> bool {
        self.options.stop.is_some_and(|stop| stop())
    }
}
