//! What a filter hands to the verifier: a place where a pattern may nearly occur.

/// A pattern, and a diagonal near which it may match.
#[derive(Clone, Copy, Default)]
pub(super) struct Candidate {
    pub(super) pattern: u32,
    /// A position in the block less a position in the pattern: where a match without gaps would start.
    pub(super) diagonal: i32,
}

impl Candidate {
    /// Orders candidates by pattern, and then by diagonal.
    pub(super) fn key(&self) -> i64 {
        (i64::from(self.pattern) << 32) + i64::from(self.diagonal)
    }
}
