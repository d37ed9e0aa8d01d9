//! The options of all engines. Each public builder holds one [`Config`], and sets the part that it offers.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::{ExactOptions, Match};
use crate::text::words::WordRule;

/// Which pattern a search without overlaps reports, where several start at the leftmost position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatchKind {
    /// The longest: `sam` and `samwise` on `samwise` give `samwise`.
    #[default]
    LeftmostLongest,
    /// The one given first, as in a regex's alternation: `sam` and `samwise` on `samwise` give `sam`.
    LeftmostFirst,
}

impl MatchKind {
    /// The one of `matches` that a search without overlaps reports first.
    pub(crate) fn preferred(self, matches: impl IntoIterator<Item = Match>) -> Option<Match> {
        matches.into_iter().min_by_key(|found| {
            let precedence = if self == MatchKind::LeftmostFirst { found.pattern() } else { 0 };
            (found.start(), precedence, Reverse(found.end()), found.pattern())
        })
    }
}

/// By how much a match may differ from its pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Distance {
    /// Up to so many places differ, and the length is the pattern's (Hamming's distance).
    Mismatches(usize),
    /// Up to so many substitutions, insertions and deletions in all (Levenshtein's distance).
    Edits(usize),
}

impl Distance {
    /// The same kind of distance, with so many errors.
    pub(crate) fn with_errors(self, errors: usize) -> Distance {
        if self.slack() > 0 { Distance::Edits(errors) } else { Distance::Mismatches(errors) }
    }

    pub(crate) fn errors(self) -> usize {
        let (Distance::Mismatches(errors) | Distance::Edits(errors)) = self;
        errors
    }

    /// By how much a match's length may differ from its pattern's.
    pub(crate) fn slack(self) -> usize {
        if let Distance::Edits(errors) = self { errors } else { 0 }
    }
}

/// The bytes that the user has made a letter stand for.
#[derive(Clone, Debug)]
pub(crate) struct LetterSet {
    pub(crate) letter: u8,
    pub(crate) members: Vec<u8>,
}

/// The builders' methods of the same names say what these mean.
#[derive(Clone, Debug, Default)]
pub(crate) struct Config {
    pub(crate) exact: ExactOptions,
    pub(crate) ignores_case: bool,
    pub(crate) counts_characters: bool,
    pub(crate) kind: MatchKind,
    pub(crate) whole_words: bool,
    pub(crate) word_rule: WordRule,
    pub(crate) within_lines: bool,
    pub(crate) distance: Option<Distance>,
    pub(crate) sets: Vec<LetterSet>,
    pub(crate) swaps: bool,
    /// 0 if every pattern gets the whole distance.
    pub(crate) letters_per_error: usize,
    pub(crate) exact_ends: [usize; 2],
    /// Whether an approximate search holds fewer matches at once, at some cost in time where they are dense.
    pub(crate) saves_memory: bool,
}

impl Config {
    /// A search for plain bytes, as one engine asks of another.
    pub(crate) fn plain(exact: ExactOptions) -> Config {
        Config { exact, ..Config::default() }
    }

    /// The names of two options that have no meaning together, if there are any.
    pub(crate) fn conflict(&self) -> Option<(&'static str, &'static str)> {
        match self.distance {
            Some(_) if self.kind == MatchKind::LeftmostFirst => {
                Some(("distance", "MatchKind::LeftmostFirst"))
            }
            None | Some(Distance::Mismatches(_)) if self.swaps => {
                Some(("swaps", "a search without Distance::Edits"))
            }
            None if !self.sets.is_empty() => Some(("letter_set", "a search without distance")),
            _ => None,
        }
    }

    /// The rule that a match must pass, if only whole words count.
    pub(crate) fn words(&self) -> Option<WordRule> {
        self.whole_words.then(|| self.word_rule.clone())
    }

    pub(crate) fn folds_ascii(&self) -> bool {
        self.ignores_case || self.exact.fold
    }

    pub(crate) fn add_letter_set(&mut self, letter: u8, members: &[u8]) {
        self.sets.push(LetterSet { letter, members: members.into() });
    }

    /// The most errors that a pattern of `len` letters may have, unless it would match everywhere.
    pub(crate) fn errors_for(&self, len: usize, distance: Distance) -> Option<usize> {
        let errors = match self.letters_per_error {
            0 => Some(distance.errors()).filter(|&errors| errors < len)?,
            letters => distance.errors().min(len / letters).min(len.checked_sub(1)?),
        };
        Some(errors.min(len.saturating_sub(self.exact_ends[0]).saturating_sub(self.exact_ends[1])))
    }
}
