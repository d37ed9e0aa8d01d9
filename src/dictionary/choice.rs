//! Which of the patterns that start at one position count, and which of those is reported.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

use super::patterns::{NO_PATTERN, Patterns, filled};
use crate::engine::MatchKind;
use crate::text::words::WordRule;
use crate::word::operations;

/// For each pattern, the best of its prefixes that end so far before it does that the text cannot affect them. With
/// these tables a choice takes constant time. Each is empty unless an option needs it.
#[derive(Clone)]
pub(super) struct Choice {
    pub(super) words: Option<WordRule>,
    longest_within: Vec<u32>,
    first_within: Vec<u32>,
}

/// The pattern of `rank` and those that start it, by falling length.
fn prefixes(patterns: &Patterns, rank: u32) -> impl Iterator<Item = u32> {
    let valid = |rank: u32| Some(rank).filter(|&rank| rank != NO_PATTERN);
    core::iter::successors(valid(rank), move |&rank| valid(patterns.shorter(rank)))
}

impl Choice {
    pub(super) fn new(
        patterns: &Patterns,
        kind: MatchKind,
        words: Option<WordRule>,
    ) -> Result<Choice, TryReserveError> {
        let table = |needed: bool| filled(if needed { patterns.count() } else { 0 }, NO_PATTERN);
        let mut longest_within = table(words.is_some())?;
        let mut first_within = table(kind == MatchKind::LeftmostFirst)?;
        for rank in 0..longest_within.len().max(first_within.len()) {
            let pattern = patterns.get(rank as u32);
            let passing = || {
                prefixes(patterns, rank as u32).filter(|&prefix| {
                    let end = patterns.len(prefix);
                    words.as_ref().is_none_or(|words| {
                        end + words.look_ahead() <= pattern.len() && words.may_end(pattern, end)
                    })
                })
            };
            if let Some(entry) = longest_within.get_mut(rank) {
                *entry = passing().next().unwrap_or(NO_PATTERN);
            }
            if let Some(entry) = first_within.get_mut(rank) {
                *entry = passing().min_by_key(|&prefix| patterns.index(prefix)).unwrap_or(NO_PATTERN);
            }
        }
        Ok(Choice { words, longest_within, first_within })
    }

    /// Whether the pattern of `rank` is what gets reported wherever it is the longest.
    pub(super) fn always_takes(&self, rank: u32) -> bool {
        self.words.is_none() && self.first_within.get(rank as usize).is_none_or(|&first| first == rank)
    }

    /// Whether a match may start at `at`.
    #[inline(always)]
    pub(super) fn may_start(&self, text: &[u8], at: usize) -> bool {
        self.words.as_ref().is_none_or(|words| words.may_start(text, at))
    }

    /// The pattern to report, given the `longest` that starts `text`. With `apart`, the match kind applies.
    #[inline(always)]
    pub(super) fn choose(&self, patterns: &Patterns, longest: u32, text: &[u8], apart: bool) -> u32 {
        let first = apart && !self.first_within.is_empty();
        match (longest, &self.words) {
            (NO_PATTERN, _) => NO_PATTERN,
            (_, Some(words)) => self.choose_word(words, patterns, longest, text, first),
            _ if first => self.first_within[longest as usize],
            _ => longest,
        }
    }

    fn choose_word(
        &self,
        words: &WordRule,
        patterns: &Patterns,
        longest: u32,
        text: &[u8],
        first: bool,
    ) -> u32 {
        operations::count(1);
        let within = if first { &self.first_within } else { &self.longest_within }[longest as usize];
        let mut best = within;
        // Whether these prefixes end a word depends on the text after the longest.
        for rank in prefixes(patterns, longest) {
            let len = patterns.len(rank);
            if len + words.look_ahead() <= patterns.len(longest) {
                break;
            }
            if !words.may_end(text, len) {
                continue;
            }
            if !first {
                return rank;
            }
            if best == NO_PATTERN || patterns.index(rank) < patterns.index(best) {
                best = rank;
            }
        }
        best
    }

    pub(super) fn memory_usage(&self) -> usize {
        4 * (self.longest_within.len() + self.first_within.len())
    }
}
