//! Tells which patterns occur at all.

use alloc::vec;
use alloc::vec::Vec;

use super::Query;
use crate::engine::{Joints, Strategy};

/// The patterns seen so far.
struct Seen {
    /// A bit for each pattern.
    bits: Vec<u64>,
    missing: usize,
}

impl Seen {
    fn contains(&self, index: usize) -> bool {
        self.bits[index / 64] >> (index % 64) & 1 == 1
    }

    /// Returns whether the pattern is new.
    fn insert(&mut self, index: usize) -> bool {
        let is_new = !self.contains(index);
        self.bits[index / 64] |= 1 << (index % 64);
        self.missing -= usize::from(is_new);
        is_new
    }
}

impl Query {
    /// A pattern's index, and those of the equal literals for which its matches stand.
    pub(super) fn with_duplicates(&self, index: usize) -> impl Iterator<Item = usize> {
        [index].into_iter().chain(self.engine.duplicates(index))
    }

    /// Reports the index of each pattern that occurs once, until `report` returns false.
    pub(super) fn for_each_occurring(&self, haystack: &[u8], report: &mut dyn FnMut(usize) -> bool) {
        let mut seen = Seen { bits: vec![0; self.len.div_ceil(64)], missing: self.len };
        let mut note = |index: usize| {
            let goes_on = seen.contains(index)
                || self.with_duplicates(index).all(|equal| !seen.insert(equal) || report(equal));
            goes_on && seen.missing > 0
        };
        self.engine.occurring(haystack, Joints::default(), &mut note);
    }

    /// The indices of all patterns that occur, in rising order. Matches may overlap, and equal patterns all count.
    ///
    /// ```
    /// let query = packmatch::query::Query::new(["she", "he", "his", "he"])?;
    /// assert_eq!(query.patterns_in(b"ushers"), [0, 1, 3]);
    /// # Ok::<(), packmatch::query::Error>(())
    /// ```
    pub fn patterns_in(&self, haystack: &[u8]) -> Vec<usize> {
        let mut indices = Vec::new();
        self.for_each_occurring(haystack, &mut |index| {
            indices.push(index);
            true
        });
        indices.sort_unstable();
        indices
    }
}
