//! Finds patterns in any case, by folding the text a chunk at a time and searching that for the folded patterns.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use super::case_rules::CaseRules;
use super::cases::{Cases, Form};
use super::copy::{Folded, Rules};
use super::few::{Few, MOST_PATTERNS};
use super::single::Single;
use super::spelling::{Outcome, Spelling};
use crate::dictionary::{Dictionary, DictionaryBuilder, Error, Match, Reported, Walk};
use crate::drive::replace::replace_all;
use crate::engine::Config;
use crate::engine::list::PatternList;
use crate::text::utf8::{CHAR_LEN, complete_len, continues_char};
use crate::text::words::{LOOK_AHEAD, LOOK_BEHIND};

/// The number of starts decided at once doubles from the first length to the longest, so that a near match is
/// found soon.
const FIRST_CHUNK_LEN: usize = 256;
const LONGEST_CHUNK_LEN: usize = 32 << 10;

/// One pattern or many, found whatever their case. Among patterns that differ only in case, the first is reported.
#[derive(Clone)]
pub struct Caseless {
    /// The dictionary of the folded patterns.
    pub(super) folded: Dictionary,
    rules: Box<CaseRules>,
    single: Option<Single>,
    few: Option<Box<Few>>,
    longest_len: usize,
}

impl DictionaryBuilder {
    /// [`Caseless::new`] with these options.
    ///
    /// # Errors
    ///
    /// If a pattern is not UTF-8, or as for [`build`](Self::build).
    pub fn build_caseless<P: AsRef<[u8]>>(
        &self,
        patterns: impl IntoIterator<Item = P>,
    ) -> Result<Caseless, Error> {
        Caseless::build(&PatternList::of(patterns, true)?, &self.config)
    }
}

impl Caseless {
    pub(crate) fn build(patterns: &PatternList, config: &Config) -> Result<Caseless, Error> {
        let mut cases = Cases::default();
        let mut longest_len = 0;
        let mut first_patterns = Vec::new();
        let mut all_folded = PatternList::default();
        for (index, mut rest) in patterns.iter().enumerate() {
            let mut folded = Vec::new();
            let mut len = 0;
            if rest.is_empty() {
                return Err(Error::EmptyPattern { index });
            }
            while !rest.is_empty() {
                let form = Form::first_of(rest).ok_or(Error::NotUtf8 { index })?;
                let forms = cases.of(form);
                folded.extend(forms[0].bytes());
                len += forms[forms.len() - 1].bytes().len();
                rest = &rest[form.bytes().len()..];
            }
            longest_len = longest_len.max(len);
            first_patterns
                .extend((index < MOST_PATTERNS && folded.len() <= LONGEST_CHUNK_LEN).then(|| folded.clone()));
            all_folded.push(&folded)?;
        }
        let folded =
            Dictionary::build(all_folded, &Config { exact: config.exact.folding(true), ..config.clone() })?;
        let isa = config.exact.isa;
        let spellings: Vec<Spelling> =
            first_patterns.iter().map_while(|pattern| Spelling::new(pattern, &mut cases)).collect();
        let (single, few) = match &spellings[..] {
            spelt if spelt.len() < folded.len().max(1) => (None, None),
            [one] => (Single::new(one.clone(), isa, config.words()), None),
            _ => (None, Few::new(spellings, isa, config.kind, config.words()).map(Box::new)),
        };
        Ok(Caseless { folded, rules: CaseRules::new(&cases, isa).into(), single, few, longest_len })
    }

    /// Prepares `patterns`, which are UTF-8. [`DictionaryBuilder::build_caseless`] has options.
    ///
    /// # Errors
    ///
    /// If a pattern is not UTF-8, or as for [`Dictionary::new`].
    pub fn new<P: AsRef<[u8]>>(patterns: impl IntoIterator<Item = P>) -> Result<Caseless, Error> {
        DictionaryBuilder::new().build_caseless(patterns)
    }

    /// The most bytes that a match can have.
    pub fn longest_len(&self) -> usize {
        self.longest_len
    }

    /// About the bytes of heap memory in use.
    pub(crate) fn memory_usage(&self) -> usize {
        let spelt_len = if self.single.is_some() || self.few.is_some() { self.folded.total_len() } else { 0 };
        let few = self.few.as_deref().map_or(0, size_of_val);
        self.folded.memory_usage() + self.rules.memory_usage() + few + spelt_len * size_of::<[Form; 4]>()
    }

    /// As [`Dictionary::may_outgrow`].
    pub(crate) fn may_outgrow(&self, text: &[u8], starts: Range<usize>) -> bool {
        let folded = self.rules.folded(text, starts.start..complete_len(text).max(starts.end));
        self.folded.may_outgrow(folded.bytes(text), 0..folded.offset_of(starts.end))
    }

    /// Whether any pattern occurs.
    pub fn is_match(&self, haystack: &[u8]) -> bool {
        self.find(haystack).is_some()
    }

    /// The first match of [`find_iter`](Self::find_iter).
    pub fn find(&self, haystack: &[u8]) -> Option<Match> {
        self.find_from(haystack, 0)
    }

    pub(super) fn find_from(&self, haystack: &[u8], from: usize) -> Option<Match> {
        let rest = &haystack[from..];
        if self.single.is_none() && rest.len() <= FIRST_CHUNK_LEN && rest.is_ascii() {
            return self.folded.find_from(haystack, from);
        }
        FindIter::new(self, haystack, from, Reported::NonOverlapping).next()
    }

    /// Non-overlapping matches, as [`Dictionary::find_iter`] chooses them.
    pub fn find_iter<'c, 'h>(&'c self, haystack: &'h [u8]) -> FindIter<'c, 'h> {
        FindIter::new(self, haystack, 0, Reported::NonOverlapping)
    }

    /// For each position at which a pattern starts, in rising order, the longest one.
    pub fn longest_iter<'c, 'h>(&'c self, haystack: &'h [u8]) -> FindIter<'c, 'h> {
        FindIter::new(self, haystack, 0, Reported::Longest)
    }

    /// All matches, by rising start and then by falling length.
    pub fn find_overlapping_iter<'c, 'h>(&'c self, haystack: &'h [u8]) -> FindIter<'c, 'h> {
        FindIter::new(self, haystack, 0, Reported::All)
    }

    /// As [`Dictionary::replace_all`].
    ///
    /// # Errors
    ///
    /// If there is not one replacement for each pattern, or memory cannot be reserved.
    pub fn replace_all(&self, haystack: &[u8], replacements: &[impl AsRef<[u8]>]) -> Result<Vec<u8>, Error> {
        replace_all(haystack, self.find_iter(haystack), self.folded.len(), replacements)
    }
}

impl fmt::Debug for Caseless {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Caseless").field("len", &self.folded.len()).finish_non_exhaustive()
    }
}

/// The matches of a [`Caseless`].
#[derive(Clone, Debug)]
pub struct FindIter<'c, 'h> {
    caseless: &'c Caseless,
    haystack: &'h [u8],
    kind: Reported,
    /// The least start of a match that the current chunk does not hold.
    from: usize,
    /// The characters that the searches without folding have verified beyond their budget.
    debt: usize,
    chunk_len: usize,
    /// The dictionary's search of the current chunk.
    walk: Option<Walk>,
    chunk: Folded,
}

impl<'c, 'h> FindIter<'c, 'h> {
    pub(crate) fn new(caseless: &'c Caseless, haystack: &'h [u8], from: usize, kind: Reported) -> Self {
        let chunk = Folded::default();
        FindIter { caseless, haystack, kind, from, debt: 0, chunk_len: FIRST_CHUNK_LEN, walk: None, chunk }
    }

    fn fold_chunk(&mut self) {
        let text = self.haystack;
        let Caseless { rules, longest_len, .. } = self.caseless;
        let char_start = |at: usize| {
            let continues = text[at..].iter().take(CHAR_LEN - 1).take_while(|&&byte| continues_char(byte));
            at + continues.count()
        };
        let end = char_start(text.len().min(self.from + self.chunk_len.max(4 * longest_len)));
        let with_context =
            self.from.saturating_sub(LOOK_BEHIND)..text.len().min(end + longest_len + LOOK_AHEAD);
        rules.fold(text, with_context, &mut self.chunk);
        self.walk = Some(Walk::new(self.chunk.offset_of(self.from)..self.chunk.offset_of(end), self.kind));
        self.from = end;
        self.debt = 0;
        self.chunk_len = LONGEST_CHUNK_LEN.min(2 * self.chunk_len);
    }
}

impl Iterator for FindIter<'_, '_> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        let (pattern, span) = loop {
            if let Some(walk) = &mut self.walk {
                if let Some(found) = walk.next(&self.caseless.folded, self.chunk.bytes(self.haystack)) {
                    break (found.pattern(), self.chunk.map_from(found.start()).span(found.range()));
                }
                self.walk = None;
            }
            let outcome = match self.caseless {
                Caseless { single: Some(single), .. } => {
                    single.find(self.haystack, self.from, &mut self.debt)
                }
                Caseless { few: Some(few), .. } if self.kind == Reported::NonOverlapping => {
                    few.find(self.haystack, self.from, &mut self.debt)
                }
                _ => Outcome::GaveUp(self.from),
            };
            match outcome {
                Outcome::Found { pattern, span } => {
                    if self.kind == Reported::NonOverlapping {
                        self.debt = self.debt.saturating_sub(span.len());
                    }
                    break (pattern, span);
                }
                Outcome::GaveUp(from) => {
                    if from - self.from > self.chunk_len {
                        self.chunk_len = FIRST_CHUNK_LEN;
                    }
                    self.from = from;
                }
                Outcome::None => self.from = self.haystack.len(),
            }
            if self.from == self.haystack.len() {
                return None;
            }
            self.fold_chunk();
        };
        self.from =
            self.from.max(if self.kind == Reported::NonOverlapping { span.end } else { span.start + 1 });
        Some(Match::from_span(pattern, span))
    }
}

impl FusedIterator for FindIter<'_, '_> {}
