//! Tells which patterns occur at all.

use alloc::vec;
use alloc::vec::Vec;

use super::{Engine, FindIter, Query};
use crate::dictionary::Dictionary;

/// The patterns seen so far.
struct Seen {
    /// A bit for each pattern.
    bits: Vec<u64>,
    missing: usize,
}

impl Seen {
    /// Returns whether the pattern is new.
    fn insert(&mut self, index: usize) -> bool {
        let is_new = self.bits[index / 64] >> (index % 64) & 1 == 0;
        self.bits[index / 64] |= 1 << (index % 64);
        self.missing -= usize::from(is_new);
        is_new
    }
}

impl Query {
    /// The dictionary that knows which literals are equal.
    pub(super) fn dictionary(&self) -> Option<&Dictionary> {
        match &self.engine {
            Engine::Dictionary(dictionary) => Some(dictionary),
            Engine::Caseless(caseless) => Some(caseless.folded()),
            _ => None,
        }
    }

    /// The indices of all patterns that occur, in rising order. Matches may overlap, and equal patterns all count.
    ///
    /// ```
    /// let query = packmatch::query::Query::new(["she", "he", "his", "he"])?;
    /// assert_eq!(query.patterns_in(b"ushers"), [0, 1, 3]);
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    pub fn patterns_in(&self, haystack: &[u8]) -> Vec<usize> {
        let mut seen = Seen { bits: vec![0; self.len.div_ceil(64)], missing: self.len };
        let mut note = |index: usize| {
            if seen.insert(index)
                && let Some(dictionary) = self.dictionary()
            {
                dictionary.duplicates_of(index).for_each(|duplicate| _ = seen.insert(duplicate));
            }
            seen.missing > 0
        };
        match &self.engine {
            Engine::Wildcards(set) if !self.filters_matches() => set.occurring(haystack, &mut note),
            _ => _ = FindIter::new(self, haystack, 0, true).all(|found| note(found.pattern())),
        }
        let mut indices = Vec::with_capacity(self.len - seen.missing);
        for (place, mut word) in seen.bits.into_iter().enumerate() {
            while word != 0 {
                indices.push(64 * place + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
        indices
    }
}
