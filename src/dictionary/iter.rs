//! The three kinds of match, from the longest pattern at each position.

use alloc::boxed::Box;
use core::iter::FusedIterator;
use core::ops::Range;

use super::automaton::NO_PATTERN;
use super::scanner::Scanner;
use super::{Dictionary, Match, Method};
use crate::search::Cursor;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Apart,
    Longest,
    All,
}

/// The state of an iteration. Every call must be given the same dictionary and text.
#[derive(Clone, Debug)]
pub(super) struct Walk {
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
    pub(super) fn new(starts: Range<usize>, kind: Kind) -> Walk {
        Walk { kind, starts, scanner: Scanner::default(), single: None, shorter: NO_PATTERN }
    }

    #[inline]
    pub(super) fn next(&mut self, dictionary: &Dictionary, text: &[u8]) -> Option<Match> {
        let Range { start: from, end } = self.starts;
        let (start, pattern) = match &dictionary.method {
            Method::None => return None,
            Method::One(finder) => {
                let (cursor, origin) =
                    &mut **self.single.get_or_insert_with(|| Box::new((Cursor::new(), from)));
                let text = text.get(*origin..text.len().min(end + finder.needle().len() - 1))?;
                let found = match self.kind {
                    Kind::Apart => cursor.next::<false, false>(&finder.plan, finder.needle(), text),
                    _ => cursor.next::<false, true>(&finder.plan, finder.needle(), text),
                };
                (*origin + found?, 0)
            }
            Method::Many(engine) => {
                let (start, pattern) = match self.shorter {
                    NO_PATTERN => self.scanner.next(engine, dictionary.longest_len, text, from, end)?,
                    shorter => (from - 1, shorter),
                };
                if self.kind == Kind::All {
                    self.shorter = engine.automaton.shorter(pattern);
                }
                (start, pattern)
            }
        };
        let found = dictionary.match_at(start, pattern);
        self.starts.start = if self.kind == Kind::Apart { found.end } else { start + 1 };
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
    pub(super) fn new(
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
