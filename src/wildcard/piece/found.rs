//! What the search for one piece returns.

/// The leftmost start of a piece, and the first and the preferred end that go with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found<Offset = usize> {
    pub(crate) start: Offset,
    pub(crate) earliest_end: Offset,
    pub(crate) end: Offset,
}

impl Found {
    pub(crate) fn map(self, offset: impl Fn(usize) -> u64) -> Found<u64> {
        Found { start: offset(self.start), earliest_end: offset(self.earliest_end), end: offset(self.end) }
    }
}
