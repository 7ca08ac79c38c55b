/// How [`improve`](crate::improve) searches.
#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    pub(crate) seed: u64,
    pub(crate) extra_effort: u32,
    pub(crate) is_rough: bool,
    pub(crate) stop: Option<&'a (dyn Fn() -> bool + Sync)>,
}

impl<'a> Options<'a> {
    /// One seed gives one answer on any number of threads, unless the search is stopped.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Each level above 0, up to a limit, about doubles the time and the size of the table.
    #[must_use]
    pub fn extra_effort(self, level: u32) -> Self {
        Self { extra_effort: level, ..self }
    }

    /// Whether to spare the fine work, because [`polish`](crate::polish) or
    /// [`regroup`](crate::regroup) follows.
    #[must_use]
    pub fn rough(self, is_rough: bool) -> Self {
        Self { is_rough, ..self }
    }

    /// Returns the best sites so far soon after `stop` first returns true.
    #[must_use]
    pub fn stop_if(self, stop: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { stop: Some(stop), ..self }
    }
}
