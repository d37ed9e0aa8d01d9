//! Verification: from a candidate to the longest pattern that starts there.

mod direct;
mod hashed;
mod lone_bytes;

use alloc::collections::TryReserveError;

use super::choice::Choice;
use super::patterns::{Hit, Patterns};
pub(super) use direct::Direct;
pub(super) use hashed::Hashed;
pub(super) use lone_bytes::LoneBytes;

/// A way from the start of a text to the patterns that it may begin with.
pub(super) trait Verify {
    /// What to report at `start`, if that can be told with a few instructions and no branch.
    #[inline(always)]
    fn glance(&self, _text: &[u8], _start: usize) -> Option<Hit> {
        None
    }

    /// The rank of the longest pattern that starts `text`, or `NO_PATTERN`. Adds its steps to `work`.
    fn longest(&self, patterns: &Patterns, text: &[u8], work: &mut usize) -> u32;
}

#[derive(Clone)]
#[expect(clippy::large_enum_variant, reason = "a box would put one more load before every match")]
pub(super) enum Index {
    Direct(Direct),
    Hashed(Hashed),
}

impl Index {
    pub(super) fn new(
        patterns: &Patterns,
        choice: &Choice,
        shortest_len: usize,
    ) -> Result<Index, TryReserveError> {
        match Direct::new(patterns, choice) {
            Some(direct) => Ok(Index::Direct(direct)),
            None => Hashed::new(patterns, shortest_len).map(Index::Hashed),
        }
    }

    /// About the cycles that an iterator takes for a candidate.
    pub(super) fn candidate_cost(&self) -> f32 {
        match self {
            Index::Direct(_) => 22.0,
            Index::Hashed(_) => 26.0,
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        match self {
            Index::Direct(index) => index.memory_usage(),
            Index::Hashed(index) => index.memory_usage(),
        }
    }
}
