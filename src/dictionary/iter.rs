//! The three kinds of match, from the longest pattern at each position.

use alloc::boxed::Box;
use core::iter::FusedIterator;
use core::ops::Range;

use super::patterns::{Hit, NO_PATTERN};
use super::scanner::{Reported, Scanner};
use super::tables::Tables;
use super::{Dictionary, Finders, Match};
use crate::memmem::Finder;
use crate::search::Cursor;
use {super::first::may_match_in, crate::simd::BLOCK};

/// The search of a dictionary that has one pattern.
#[derive(Clone, Debug)]
struct SingleSearch {
    cursor: Cursor,
    /// Where the cursor's text begins.
    origin: usize,
}

impl SingleSearch {
    /// The next match that starts before `end`.
    fn next(&mut self, finder: &Finder, text: &[u8], end: usize, kind: Reported) -> Option<Match> {
        let needle = finder.needle();
        let text = text.get(self.origin..text.len().min(end + needle.len() - 1))?;
        let offset = match kind {
            Reported::NonOverlapping => self.cursor.next::<false, false>(&finder.plan, needle, text),
            _ => self.cursor.next::<false, true>(&finder.plan, needle, text),
        };
        Some(Match::new(0, self.origin + offset?, needle.len()))
    }
}

/// The state of an iteration. Every call must be given the same dictionary and text.
#[derive(Clone, Debug)]
pub(crate) struct Walk {
    kind: Reported,
    /// The positions at which further matches may start.
    pub(super) starts: Range<usize>,
    scanner: Scanner,
    single: Option<Box<SingleSearch>>,
    /// A shorter pattern still to be reported at the last match's start.
    shorter: u32,
}

impl Walk {
    #[inline(always)]
    pub(crate) fn new(starts: Range<usize>, kind: Reported) -> Walk {
        Walk { kind, scanner: Scanner::new(starts.clone(), kind), starts, single: None, shorter: NO_PATTERN }
    }

    #[inline(always)]
    pub(crate) fn next(&mut self, dictionary: &Dictionary, text: &[u8]) -> Option<Match> {
        match &dictionary.method {
            Finders::None => None,
            Finders::One(finder) => self.next_of_one(finder, text),
            Finders::Many(tables) => {
                let hit = match self.kind {
                    Reported::All => self.next_of_all(tables, text)?,
                    _ => self.scanner.next(tables, text)?,
                };
                self.starts.start = self.kind.next_start(hit);
                Some(tables.to_match(hit))
            }
        }
    }

    fn next_of_one(&mut self, finder: &Finder, text: &[u8]) -> Option<Match> {
        let begin = || Box::new(SingleSearch { cursor: Cursor::new(), origin: self.starts.start });
        let found = self.single.get_or_insert_with(begin).next(finder, text, self.starts.end, self.kind)?;
        self.starts.start = if self.kind == Reported::NonOverlapping { found.end } else { found.start + 1 };
        Some(found)
    }

    /// The next shorter pattern at the last match's start, or else the longest at the next start.
    fn next_of_all(&mut self, tables: &Tables, text: &[u8]) -> Option<Hit> {
        let patterns = &tables.patterns;
        let hit = match self.shorter {
            NO_PATTERN => self.scanner.next(tables, text)?,
            rank => patterns.hit(self.starts.start - 1, rank),
        };
        self.shorter =
            tables.choice.choose(patterns, patterns.shorter(hit.rank()), &text[hit.start()..], false);
        Some(hit)
    }
}

impl Dictionary {
    /// Reports the matches that begin in `starts`, until `report` returns false. It suits a caller that will take
    /// them all.
    #[inline]
    pub(crate) fn for_each(
        &self,
        text: &[u8],
        starts: Range<usize>,
        kind: Reported,
        mut report: impl FnMut(Match) -> bool,
    ) {
        let mut walk = match &self.method {
            // A walk would allocate its cursor.
            Finders::One(finder) => {
                let mut search = SingleSearch { cursor: Cursor::new(), origin: starts.start };
                while search.next(finder, text, starts.end, kind).is_some_and(&mut report) {}
                return;
            }
            // A few starts seldom have a match, which takes less time to see than a walk does to set up.
            Finders::Many(tables)
                if starts.len() <= 2 * BLOCK && !may_match_in(tables, text, starts.clone()) =>
            {
                return;
            }
            _ => Walk::new(starts, kind),
        };
        walk.scanner.make_eager();
        while walk.next(self, text).is_some_and(&mut report) {}
    }
}

/// The matches of a [`Dictionary`] in a slice.
#[derive(Clone, Debug)]
pub struct FindIter<'d, 'h> {
    dictionary: &'d Dictionary,
    haystack: &'h [u8],
    walk: Walk,
}

impl<'d, 'h> FindIter<'d, 'h> {
    #[inline(always)]
    pub(crate) fn new(
        dictionary: &'d Dictionary,
        haystack: &'h [u8],
        starts: Range<usize>,
        kind: Reported,
    ) -> Self {
        FindIter { dictionary, haystack, walk: Walk::new(starts, kind) }
    }

    /// The next match, if it has been found already. It takes so little code that a caller's loop can hold it.
    #[inline(always)]
    pub(crate) fn next_in_batch(&mut self) -> Option<Match> {
        let Finders::Many(tables) = &self.dictionary.method else { return None };
        if self.walk.kind != Reported::NonOverlapping {
            return None;
        }
        let hit = self.walk.scanner.next_in_batch()?;
        self.walk.starts.start = hit.end;
        Some(tables.to_match(hit))
    }
}

impl Iterator for FindIter<'_, '_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        self.walk.next(self.dictionary, self.haystack)
    }
}

impl FusedIterator for FindIter<'_, '_> {}
