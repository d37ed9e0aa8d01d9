//! Iterators over matches.

use core::iter::FusedIterator;

use super::{Finder, FinderRev};
use crate::search::{Cursor, Outcome};

macro_rules! match_iterator {
    ($(#[$doc:meta])* $name:ident, $finder:ident, reverse: $reverse:literal, overlapping: $overlapping:literal) => {
        $(#[$doc])*
        ///
        /// `'h` is the lifetime of the haystack, and `'n` that of the needle.
        #[derive(Clone, Debug)]
        #[repr(C)]
        pub struct $name<'h, 'n> {
            haystack: &'h [u8],
            finder: $finder<'n>,
            cursor: Cursor,
        }

        impl<'h, 'n> $name<'h, 'n> {
            #[inline(always)]
            pub(super) fn new(haystack: &'h [u8], finder: $finder<'n>) -> Self {
                $name { haystack, finder, cursor: Cursor::new() }
            }

            /// Being out of line, it leaves a caller's loop small enough to be inlined in turn.
            #[inline(never)]
            fn advance(&mut self) -> bool {
                let outcome = self.cursor.search_quickly::<$reverse>(&self.finder.plan, self.finder.needle(), self.haystack);
                outcome.is_some_and(|outcome| self.go_on(outcome))
            }

            /// Being apart, it spares a search without a match from saving registers.
            #[inline(never)]
            fn go_on(&mut self, outcome: Outcome) -> bool {
                self.cursor.go_on::<$overlapping>(&self.finder.plan, self.finder.needle(), self.haystack, outcome)
            }

            /// Makes the iterator own its needle, copying it if it was borrowed.
            #[cfg(feature = "alloc")]
            #[inline]
            pub fn into_owned(self) -> $name<'h, 'static> {
                $name { haystack: self.haystack, finder: self.finder.into_owned(), cursor: self.cursor }
            }
        }

        impl Iterator for $name<'_, '_> {
            type Item = usize;

            #[inline(always)]
            fn next(&mut self) -> Option<usize> {
                let pos = (self.cursor.has_match() || self.advance()).then(|| self.cursor.take())?;
                Some(if $reverse { self.haystack.len() - self.finder.needle().len() - pos } else { pos })
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                let needle_len = self.finder.needle().len();
                let pos = self.cursor.pos::<$overlapping>(self.finder.needle());
                let positions = (self.haystack.len() + 1).saturating_sub(pos).saturating_sub(needle_len);
                match needle_len {
                    0 => (positions, Some(positions)),
                    _ => (0, Some(positions.div_ceil(if $overlapping { 1 } else { needle_len }))),
                }
            }

            #[inline]
            fn count(mut self) -> usize {
                self.cursor.tally::<$reverse, $overlapping>(&self.finder.plan, self.finder.needle(), self.haystack).0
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

#[cfg(feature = "parallel")]
impl FindIter<'_, '_> {
    /// The number of matches left, and the last of them.
    pub(crate) fn tally(mut self) -> (usize, Option<usize>) {
        self.cursor.tally::<false, false>(&self.finder.plan, self.finder.needle(), self.haystack)
    }
}
