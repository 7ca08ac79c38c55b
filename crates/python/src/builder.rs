pub(crate) trait Builder: Sized {
    /// Calls a builder's method with each value that the call has for it.
    fn with<T>(self, method: fn(Self, T) -> Self, values: impl IntoIterator<Item = T>) -> Self {
        values.into_iter().fold(self, method)
    }
}

impl<B> Builder for B {}
