//! Iterators over matches.

use core::iter::FusedIterator;

use super::needle::Needle;
use super::{Finder, FinderRev};
use crate::search::{Cursor, Outcome, Plan, Tally, run_unplanned};

macro_rules! match_iterator {
    ($(#[$doc:meta])* $name:ident, $finder:ident, reverse: $reverse:literal, overlapping: $overlapping:literal) => {
        $(#[$doc])*
        ///
        /// `'h` is the lifetime of the haystack, and `'n` that of the needle.
        #[derive(Clone, Debug)]
        #[repr(C)]
        pub struct $name<'h, 'n> {
            haystack: &'h [u8],
            needle: Needle<'n>,
            /// Without a finder, a plan is made only once there is a match, which most short haystacks lack.
            plan: Option<Plan>,
            cursor: Cursor,
        }

        impl<'h, 'n> $name<'h, 'n> {
            #[inline(always)]
            pub(super) fn new(haystack: &'h [u8], finder: $finder<'n>) -> Self {
                $name { haystack, needle: finder.needle, plan: Some(finder.plan), cursor: Cursor::new() }
            }

            /// Makes a plan, and acts on the `outcome` of a quick search from the start.
            #[inline(never)]
            fn begin(&mut self, outcome: Outcome) -> Option<usize> {
                let needle = self.needle.bytes();
                let plan = self.plan.insert(Plan::unprepared(needle, $reverse));
                self.cursor.resume::<$overlapping>(plan, needle, self.haystack, outcome)
            }

            /// Searches for the next match. Being out of line leaves a caller's loop small enough to be inlined in turn.
            #[inline(never)]
            fn advance(&mut self) -> Option<usize> {
                let Some(plan) = &self.plan else {
                    let outcome = run_unplanned(self.needle.bytes(), self.haystack, $reverse);
                    if outcome == Outcome::ABSENT {
                        self.haystack = &self.haystack[..0];
                        return None;
                    }
                    return self.begin(outcome);
                };
                let outcome = self.cursor.search_quickly::<$reverse>(plan, self.needle.bytes(), self.haystack)?;
                self.cursor.resume::<$overlapping>(plan, self.needle.bytes(), self.haystack, outcome)
            }

            /// The next match's position, which counts from the end at which the search begins.
            #[inline(always)]
            fn next_position(&mut self) -> Option<usize> {
                if self.cursor.has_match() { Some(self.cursor.take()) } else { self.advance() }
            }

            /// Counts the matches left.
            #[inline]
            pub(crate) fn tally(mut self) -> Tally {
                let (Some(first), Some(plan)) = (self.next_position(), &self.plan) else {
                    return Tally { count: 0, last: None };
                };
                let rest = self.cursor.tally::<$reverse, $overlapping>(plan, self.needle.bytes(), self.haystack);
                Tally { count: 1 + rest.count, last: rest.last.or(Some(first)) }
            }

            /// Makes the iterator own its needle, copying it if it was borrowed.
            ///
            /// ```
            /// use packmatch::memmem;
            ///
            /// let forward = memmem::find_iter(b"banana", &"na".to_owned()).into_owned();
            /// let reverse = memmem::rfind_iter(b"banana", &"na".to_owned()).into_owned();
            /// assert!(forward.eq([2, 4]) && reverse.eq([4, 2]));
            /// ```
            #[cfg(feature = "alloc")]
            #[inline]
            pub fn into_owned(self) -> $name<'h, 'static> {
                $name { haystack: self.haystack, needle: self.needle.into_owned(), plan: self.plan, cursor: self.cursor }
            }
        }

        impl Iterator for $name<'_, '_> {
            type Item = usize;

            #[inline(always)]
            fn next(&mut self) -> Option<usize> {
                let pos = self.next_position()?;
                Some(if $reverse { self.haystack.len() - self.needle.bytes().len() - pos } else { pos })
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                let needle = self.needle.bytes();
                let pos = self.cursor.pos::<$overlapping>(needle);
                let positions = (self.haystack.len() + 1).saturating_sub(pos).saturating_sub(needle.len());
                match needle.len() {
                    0 => (positions, Some(positions)),
                    len => (0, Some(positions.div_ceil(if $overlapping { 1 } else { len }))),
                }
            }

            #[inline]
            fn count(self) -> usize {
                let needle = self.needle.bytes();
                let pos = self.cursor.pos::<$overlapping>(needle);
                let by_wssm = self.plan.as_ref().and_then(|plan| plan.count_by_wssm(needle, self.haystack, pos, $overlapping));
                match by_wssm {
                    Some(count) => count,
                    None => self.tally().count,
                }
            }
        }

        impl FusedIterator for $name<'_, '_> {}
    };
}

match_iterator! {
    /// The offsets of non-overlapping matches, in rising order.
    FindIter, Finder, reverse: false, overlapping: false
}

match_iterator! {
    /// The offsets of all matches, in rising order.
    FindOverlappingIter, Finder, reverse: false, overlapping: true
}

match_iterator! {
    /// The offsets of non-overlapping matches, in falling order.
    FindRevIter, FinderRev, reverse: true, overlapping: false
}

impl<'h, 'n> FindIter<'h, 'n> {
    #[inline(always)]
    pub(super) fn without_finder(haystack: &'h [u8], needle: &'n [u8]) -> Self {
        FindIter { haystack, needle: Needle::Borrowed(needle), plan: None, cursor: Cursor::new() }
    }
}

impl<'h, 'n> FindRevIter<'h, 'n> {
    #[inline(always)]
    pub(super) fn without_finder(haystack: &'h [u8], needle: &'n [u8]) -> Self {
        FindRevIter { haystack, needle: Needle::Borrowed(needle), plan: None, cursor: Cursor::new() }
    }
}
