//! The contract of an engine. An engine honours spans, lines and words itself, since a filter that ran afterwards could
//! not ask for the second-best match.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Match, MatchKind};
use crate::text::Context;
use crate::text::words::{self, WordRule};

/// What a search is asked for. All of the haystack bears on the edges of words and lines.
pub(crate) struct Input<'h> {
    pub(crate) haystack: &'h [u8],
    /// Where matches may start. An engine may go on beyond the end.
    pub(crate) starts: Range<usize>,
    pub(crate) overlapping: bool,
    pub(crate) joints: Joints<'h>,
}

/// A bit for each offset at which no match may start or end, such as that between the two `s` of a folded `ß`.
///
/// An engine of literals may ignore them. Its overlapping matches are all that there are, so its caller can choose again.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Joints<'h>(pub(crate) &'h [u64]);

impl Joints<'_> {
    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(crate) fn contains(self, offset: usize) -> bool {
        self.0.get(offset / 64).is_some_and(|word| word >> (offset % 64) & 1 == 1)
    }
}

impl<'h> Input<'h> {
    /// The matches from `from` on, the empty one at the haystack's end included.
    #[inline]
    pub(crate) fn new(haystack: &'h [u8], from: usize, overlapping: bool) -> Input<'h> {
        Input { haystack, starts: from..haystack.len() + 1, overlapping, joints: Joints::default() }
    }
}

/// Takes a match and its *place*, the latest point from which a search would still report it. Returns whether to go on.
pub(crate) type Take<'a> = &'a mut dyn FnMut(Match, usize) -> bool;

/// What holds for all of an engine's matches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Profile {
    /// The most bytes of a match, if there is a bound.
    pub(crate) longest_len: Option<usize>,
    /// The text that can bear on a match, as if a pattern without a bound were empty.
    pub(crate) context: Context,
    pub(crate) kind: MatchKind,
    /// Whether lengths in an alignment count characters.
    pub(crate) counts_characters: bool,
    /// Whether the characters beside a match can bear on it.
    pub(crate) sees_neighbours: bool,
    /// The bytes before a start that a stream must keep, where a summary of their last word would not do.
    pub(crate) kept_before: usize,
}

impl Profile {
    /// For exact matches of bytes, which may have to be whole words.
    #[inline]
    pub(crate) fn of_literals(longest_len: usize, kind: MatchKind, words: Option<&WordRule>) -> Profile {
        let context = words::context(longest_len, words);
        Profile {
            longest_len: Some(longest_len),
            context,
            kind,
            counts_characters: false,
            sees_neighbours: words.is_some(),
            kept_before: 0,
        }
    }
}

/// An engine. The provided methods suit literals.
pub(crate) trait Strategy {
    fn profile(&self) -> Profile;

    /// About the bytes of heap memory in use.
    fn heap_len(&self) -> usize;

    /// Gives `take` the matches by rising start, and then by falling length.
    fn search(&self, input: Input, take: Take);

    /// The first match that lies inside `span`, which lies in the haystack.
    fn find_in(&self, haystack: &[u8], span: Range<usize>) -> Option<Match>;

    /// Whether `text` holds all that decides if `found` is among the overlapping matches.
    fn is_settled(&self, text: &[u8], found: Match) -> bool;

    /// Whether a search without overlaps reports `found` next, however `text` goes on. All matches that start before
    /// `undecided` are known. In doubt, it says no.
    fn is_final(&self, text: &[u8], undecided: usize, found: Match) -> bool;

    /// The starts before this offset are decided, however `text` goes on. `after` is that of the engine's context.
    #[inline]
    fn decided_len(&self, text: &[u8], after: usize) -> usize {
        text.len().saturating_sub(after)
    }

    /// The later patterns that equal the one at `index`, if its matches stand for theirs.
    fn duplicates(&self, _index: usize) -> Vec<usize> {
        Vec::new()
    }

    /// The match that starts at 0.
    fn find_prefix(&self, haystack: &[u8]) -> Option<Match> {
        self.find_in(haystack, 0..haystack.len()).filter(|found| found.start() == 0)
    }

    /// Gives `take` the match of each pattern that can match all of `haystack`, by rising pattern, until it returns false.
    fn whole_matches(&self, haystack: &[u8], take: &mut dyn FnMut(Match) -> bool) {
        let Profile { longest_len, kind, .. } = self.profile();
        if longest_len < Some(haystack.len()) {
            return;
        }
        let mut longest = self.find_prefix(haystack);
        if longest.is_some() && kind == MatchKind::LeftmostFirst {
            self.search(Input::new(haystack, 0, true), &mut |found, _| longest.replace(found).is_none());
        }
        if let Some(whole) = longest.filter(|found| found.end() == haystack.len())
            && take(whole)
        {
            self.duplicates(whole.pattern())
                .into_iter()
                .all(|index| take(Match::new(index, whole.range(), 0)));
        }
    }

    /// Gives `take` each pattern that occurs, but for duplicates, until it returns false. One may come many times.
    fn occurring(&self, haystack: &[u8], joints: Joints, take: &mut dyn FnMut(usize) -> bool) {
        self.search(Input { joints, ..Input::new(haystack, 0, true) }, &mut |found, _| take(found.pattern()));
    }

    /// For [`find_in`](Self::find_in): `first` if it ends by `end`, or else the best match from its start on that does.
    fn first_ending_by(&self, text: &[u8], first: Match, end: usize) -> Option<Match> {
        if first.end() <= end {
            return Some(first);
        }
        let mut fitting = Vec::new();
        self.search(Input::new(text, first.start(), true), &mut |found, _| {
            fitting.extend(Some(found).filter(|found| found.end() <= end));
            fitting.first().is_none_or(|earliest: &Match| found.start() == earliest.start())
        });
        self.profile().kind.preferred(fitting)
    }
}
