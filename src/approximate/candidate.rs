//! What a filter hands to the verifier: a place where a pattern may nearly occur.

/// A pattern, and a diagonal near which it may match.
#[derive(Clone, Copy, Default)]
pub(super) struct Candidate {
    pub(super) pattern: u32,
    /// A position in the block less a position in the pattern: where a match without gaps would start.
    pub(super) diagonal: i32,
}
