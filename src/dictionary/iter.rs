//! The three kinds of match, from the longest pattern at each position.

use alloc::boxed::Box;
use core::iter::FusedIterator;
use core::ops::Range;

use super::patterns::NO_PATTERN;
use super::scanner::Scanner;
use super::{Dictionary, Match, Method};
use crate::search::Cursor;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Apart,
    /// The match that `Apart` would report at each position, if it got there.
    #[cfg(feature = "parallel")]
    Preferred,
    Longest,
    All,
}

/// The state of an iteration. Every call must be given the same dictionary and text.
#[derive(Clone, Debug)]
pub(crate) struct Walk {
    kind: Kind,
    /// The positions at which further matches may start.
    pub(super) starts: Range<usize>,
    scanner: Scanner,
    /// For a dictionary of one pattern: the search, and where its text begins.
    single: Option<Box<(Cursor, usize)>>,
    /// A shorter pattern still to be reported at the last match's start.
    shorter: u32,
}

impl Walk {
    #[inline(always)]
    pub(crate) fn new(starts: Range<usize>, kind: Kind) -> Walk {
        Walk {
            kind,
            starts,
            scanner: Scanner::new(kind != Kind::Longest && kind != Kind::All, false),
            single: None,
            shorter: NO_PATTERN,
        }
    }

    #[inline]
    pub(crate) fn next(&mut self, dictionary: &Dictionary, text: &[u8]) -> Option<Match> {
        let Range { start: from, end } = self.starts;
        let found = match &dictionary.method {
            Method::None => return None,
            Method::One(finder) => {
                let (cursor, origin) =
                    &mut **self.single.get_or_insert_with(|| Box::new((Cursor::new(), from)));
                let text = text.get(*origin..text.len().min(end + finder.needle().len() - 1))?;
                let found = match self.kind {
                    Kind::Apart => cursor.next::<false, false>(&finder.plan, finder.needle(), text),
                    _ => cursor.next::<false, true>(&finder.plan, finder.needle(), text),
                };
                Match::new(0, *origin + found?, finder.needle().len())
            }
            Method::Many(tables) => {
                let (start, rank) = match self.shorter {
                    NO_PATTERN => self.scanner.next(tables, text, from..end)?,
                    shorter => (from - 1, shorter),
                };
                let patterns = &tables.patterns;
                if self.kind == Kind::All {
                    self.shorter =
                        tables.choice.choose(patterns, patterns.shorter(rank), &text[start..], false);
                }
                Match::new(patterns.index(rank), start, patterns.len(rank))
            }
        };
        self.starts.start = if self.kind == Kind::Apart { found.end } else { found.start + 1 };
        Some(found)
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
        kind: Kind,
    ) -> Self {
        FindIter { dictionary, haystack, walk: Walk::new(starts, kind) }
    }
}

impl Iterator for FindIter<'_, '_> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        self.walk.next(self.dictionary, self.haystack)
    }
}

impl FusedIterator for FindIter<'_, '_> {}
