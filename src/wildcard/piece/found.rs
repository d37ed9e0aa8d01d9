//! What the search for one piece returns.

/// The leftmost start of a piece, and the first and the preferred end that go with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found<Offset = usize> {
    pub(crate) start: Offset,
    pub(crate) earliest_end: Offset,
    pub(crate) end: Offset,
}

impl<Offset> Found<Offset> {
    pub(crate) fn map<Other>(self, offset: impl Fn(Offset) -> Other) -> Found<Other> {
        Found { start: offset(self.start), earliest_end: offset(self.earliest_end), end: offset(self.end) }
    }
}
