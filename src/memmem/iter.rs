//! Iterators over matches.

use core::iter::FusedIterator;

use super::needle::Needle;
use super::{Finder, FinderRev};
use crate::search::{Cursor, Outcome, Plan, Tally, run_unplanned};

/// An iterator's state. The order of the fields lets a new search be written with a few aligned stores.
#[derive(Clone, Debug)]
#[repr(C)]
struct Search {
    plan: Plan,
    cursor: Cursor,
}

impl Search {
    #[inline(always)]
    fn new(plan: Plan) -> Search {
        Search { plan, cursor: Cursor::new() }
    }
}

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
            /// Without a finder, the search is set up only once there is a match, which most short haystacks lack.
            search: Option<Search>,
        }

        impl<'h, 'n> $name<'h, 'n> {
            #[inline(always)]
            pub(super) fn new(haystack: &'h [u8], finder: $finder<'n>) -> Self {
                $name { haystack, needle: finder.needle, search: Some(Search::new(finder.plan)) }
            }

            /// Sets up the search, given the `outcome` of a quick one from the start.
            #[inline(never)]
            fn begin(&mut self, outcome: Outcome) -> bool {
                self.search = Some(Search::new(Plan::unprepared(self.needle.bytes(), $reverse)));
                self.resume(outcome)
            }

            /// Looks for more matches. Being out of line leaves a caller's loop small enough to be inlined in turn.
            #[inline(never)]
            fn advance(&mut self) -> bool {
                let Some(Search { plan, cursor }) = &mut self.search else {
                    let outcome = run_unplanned(self.needle.bytes(), self.haystack, $reverse);
                    if outcome == Outcome::ABSENT {
                        self.haystack = &self.haystack[..0];
                        return false;
                    }
                    return self.begin(outcome);
                };
                let outcome = cursor.search_quickly::<$reverse>(plan, self.needle.bytes(), self.haystack);
                outcome.is_some_and(|outcome| self.resume(outcome))
            }

            /// Acts on a quick search's `outcome`. Being out of line spares a search without a match from
            /// saving registers.
            #[inline(never)]
            fn resume(&mut self, outcome: Outcome) -> bool {
                let Some(Search { plan, cursor }) = &mut self.search else { return false };
                cursor.resume::<$overlapping>(plan, self.needle.bytes(), self.haystack, outcome)
            }

            /// Whether there is another match, which the cursor then holds.
            #[inline(always)]
            fn has_match(&mut self) -> bool {
                self.search.as_ref().is_some_and(|search| search.cursor.has_match()) || self.advance()
            }

            /// Counts the matches left.
            #[inline]
            pub(crate) fn tally(mut self) -> Tally {
                match (self.has_match(), &mut self.search) {
                    (true, Some(Search { plan, cursor })) => {
                        cursor.tally::<$reverse, $overlapping>(plan, self.needle.bytes(), self.haystack)
                    }
                    _ => Tally { count: 0, last: None },
                }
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
                $name { haystack: self.haystack, needle: self.needle.into_owned(), search: self.search }
            }
        }

        impl Iterator for $name<'_, '_> {
            type Item = usize;

            #[inline(always)]
            fn next(&mut self) -> Option<usize> {
                if !self.has_match() {
                    return None;
                }
                let pos = self.search.as_mut()?.cursor.take();
                Some(if $reverse { self.haystack.len() - self.needle.bytes().len() - pos } else { pos })
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                let needle = self.needle.bytes();
                let pos = self.search.as_ref().map_or(0, |search| search.cursor.pos::<$overlapping>(needle));
                let positions = (self.haystack.len() + 1).saturating_sub(pos).saturating_sub(needle.len());
                match needle.len() {
                    0 => (positions, Some(positions)),
                    len => (0, Some(positions.div_ceil(if $overlapping { 1 } else { len }))),
                }
            }

            #[inline]
            fn count(self) -> usize {
                self.tally().count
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
        FindIter { haystack, needle: Needle::Borrowed(needle), search: None }
    }
}

impl<'h, 'n> FindRevIter<'h, 'n> {
    #[inline(always)]
    pub(super) fn without_finder(haystack: &'h [u8], needle: &'n [u8]) -> Self {
        FindRevIter { haystack, needle: Needle::Borrowed(needle), search: None }
    }
}
