//! One literal as an engine. As a whole word too, the core finds it sooner than a dictionary would.

use core::ops::Range;

use crate::engine::{Input, Match, MatchKind, Profile, Strategy, Take};
use crate::memmem::Finder;
use crate::search::Cursor;
use crate::text::words::{self, WordRule};

/// Up to this length of haystack, a new search for each match is over before an iterator is set up.
pub(crate) const SHORT_LEN: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub(crate) finder: Finder<'static>,
    pub(crate) words: Option<WordRule>,
}

impl Literal {
    /// The first occurrence from `from` on, whatever its neighbours are.
    #[inline(always)]
    pub(crate) fn occurrence_from(&self, haystack: &[u8], from: usize) -> Option<Match> {
        Some(Match::of_len(from + self.finder.find(&haystack[from..])?, self.finder.needle().len()))
    }
}

impl Strategy for Literal {
    fn profile(&self) -> Profile {
        Profile::of_literals(self.finder.needle().len(), MatchKind::LeftmostLongest, self.words.as_ref())
    }

    fn heap_len(&self) -> usize {
        self.finder.needle().len()
    }

    fn search(&self, Input { haystack, starts, overlapping, .. }: Input, take: Take) {
        let mut from = starts.start;
        if overlapping || self.words.is_some() {
            Occurrences::new(self, haystack, from, overlapping).all(|found| take(found, found.start()));
        } else if haystack.len() - from <= SHORT_LEN {
            while let Some(found) =
                self.occurrence_from(haystack, from).filter(|&found| take(found, found.start()))
            {
                from = found.end();
            }
        } else {
            let mut search = LiteralSearch::<false>::new(&self.finder, haystack, from);
            while search.next().is_some_and(|found| take(found, found.start())) {}
        }
    }

    fn find_in(&self, haystack: &[u8], span: Range<usize>) -> Option<Match> {
        let text = words::up_to_edge(haystack, span.end, self.words.as_ref());
        let first = match self.words {
            None => self.occurrence_from(text, span.start),
            Some(_) => Occurrences::new(self, text, span.start, false).next(),
        };
        first.filter(|found| found.end() <= span.end)
    }

    fn is_settled(&self, text: &[u8], found: Match) -> bool {
        words::is_end_known(text, found.end(), self.words.as_ref())
    }

    fn is_final(&self, text: &[u8], _: usize, found: Match) -> bool {
        self.is_settled(text, found)
    }
}

/// Goes through all occurrences, and yields those that the options allow.
#[derive(Clone, Debug)]
pub(crate) struct Occurrences<'q, 'h> {
    search: LiteralSearch<'q, 'h, true>,
    words: Option<&'q WordRule>,
    haystack: &'h [u8],
    overlapping: bool,
    /// An occurrence that starts earlier overlaps the last match.
    next_start: usize,
}

impl<'q, 'h> Occurrences<'q, 'h> {
    #[inline(always)]
    pub(crate) fn new(literal: &'q Literal, haystack: &'h [u8], from: usize, overlapping: bool) -> Self {
        let search = LiteralSearch::new(&literal.finder, haystack, from);
        Occurrences { search, words: literal.words.as_ref(), haystack, overlapping, next_start: 0 }
    }

    /// The number of matches left, if it can be had without taking each.
    pub(crate) fn quick_count(&mut self) -> Option<usize> {
        (self.overlapping && self.words.is_none()).then(|| self.search.count())
    }
}

impl Iterator for Occurrences<'_, '_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        loop {
            let found = self.search.next()?;
            let is_word = |rule: &WordRule| rule.is_whole_word(self.haystack, found.start(), found.end());
            if found.start() >= self.next_start && self.words.is_none_or(is_word) {
                self.next_start = if self.overlapping { 0 } else { found.end() };
                return Some(found);
            }
        }
    }
}

/// Like the iterators of `memmem`, without their code for starting with no finder.
#[derive(Clone, Debug)]
pub(crate) struct LiteralSearch<'q, 'h, const OVERLAPPING: bool> {
    finder: &'q Finder<'static>,
    /// The haystack from `origin` on.
    haystack: &'h [u8],
    origin: usize,
    cursor: Cursor,
}

impl<'q, 'h, const OVERLAPPING: bool> LiteralSearch<'q, 'h, OVERLAPPING> {
    #[inline(always)]
    pub(crate) fn new(finder: &'q Finder<'static>, haystack: &'h [u8], origin: usize) -> Self {
        LiteralSearch { finder, haystack: &haystack[origin..], origin, cursor: Cursor::new() }
    }

    #[inline(always)]
    pub(crate) fn next(&mut self) -> Option<Match> {
        let start = if self.cursor.has_match() { self.cursor.take() } else { self.advance()? };
        Some(Match::of_len(self.origin + start, self.finder.needle().len()))
    }

    /// Searches for the next match. Being out of line leaves a caller's loop small.
    #[inline(never)]
    fn advance(&mut self) -> Option<usize> {
        self.cursor.next::<false, OVERLAPPING>(&self.finder.plan, self.finder.needle(), self.haystack)
    }

    /// The number of matches left.
    #[inline]
    pub(crate) fn count(&mut self) -> usize {
        self.cursor.tally::<false, OVERLAPPING>(&self.finder.plan, self.finder.needle(), self.haystack).count
    }
}
