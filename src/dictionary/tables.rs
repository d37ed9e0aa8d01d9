//! Everything that is prepared for several patterns.

use alloc::boxed::Box;
use alloc::collections::TryReserveError;
use alloc::sync::Arc;
use core::sync::atomic::{AtomicUsize, Ordering};
use std::sync::OnceLock;

use super::Match;
use super::MatchKind;
use super::automaton::Automaton;
use super::choice::Choice;
use super::filter::Filter;
use super::index::{Index, LoneBytes, Verify};
use super::patterns::{Hit, NO_PATTERN, Patterns};
use crate::engine::ExactOptions;
use crate::engine::list::PatternList;
use crate::simd::Isa;
use crate::text::words::WordRule;

/// Patterns of up to so many bytes in all have their automaton from the start.
const EAGER_LEN: usize = 16 << 10;

/// About what building the automaton costs for each byte of the patterns, in steps of verification.
pub(super) const BUILD_STEPS: usize = 16;

/// The automaton, which a dictionary's clones share.
struct Fallback {
    /// It holds `None` if there was no memory for the automaton.
    automaton: OnceLock<Option<Automaton>>,
    /// The steps that verification has lost for want of the automaton.
    lost_steps: AtomicUsize,
}

#[derive(Clone)]
pub(super) struct Tables {
    pub(super) isa: Isa,
    pub(super) patterns: Patterns,
    pub(super) choice: Choice,
    pub(super) filter: Filter,
    pub(super) index: Index,
    fallback: Arc<Fallback>,
    /// `None` if no byte alone decides a match.
    pub(super) lone_bytes: Option<Box<LoneBytes>>,
    shortest_len: usize,
    pub(super) longest_len: usize,
}

impl Tables {
    pub(super) fn new(
        given: PatternList,
        options: ExactOptions,
        kind: MatchKind,
        words: Option<WordRule>,
    ) -> Result<Tables, TryReserveError> {
        let isa = options.isa;
        let patterns = Patterns::new(&given, options.fold)?;
        drop(given);
        let lens = || patterns.iter().map(<[u8]>::len);
        let shortest_len = lens().min().unwrap_or(1);
        let longest_len = lens().max().unwrap_or(1);
        let automaton = match patterns.total_len() {
            ..=EAGER_LEN => OnceLock::from(Some(Automaton::new(&patterns)?)),
            _ => OnceLock::new(),
        };
        let choice = Choice::new(&patterns, kind, words)?;
        let index = Index::new(&patterns, &choice, shortest_len)?;
        Ok(Tables {
            lone_bytes: (shortest_len == 1 && choice.words.is_none()).then(|| LoneBytes::new(&patterns)),
            isa,
            choice,
            filter: Filter::new(&patterns, isa, index.candidate_cost()),
            index,
            fallback: Arc::new(Fallback { automaton, lost_steps: AtomicUsize::new(0) }),
            shortest_len,
            longest_len,
            patterns,
        })
    }

    /// The automaton is the largest and slowest part to build, and ordinary text never needs it. So it waits until
    /// verification has lost as many steps as it costs. Without memory for it, verification goes on.
    pub(super) fn automaton(&self, lost: usize) -> Option<&Automaton> {
        let Fallback { automaton, lost_steps } = &*self.fallback;
        let price = self.patterns.total_len().saturating_mul(BUILD_STEPS).min(usize::MAX / 2);
        if automaton.get().is_none() && lost_steps.fetch_add(lost, Ordering::Relaxed) < price {
            return None;
        }
        automaton.get_or_init(|| Automaton::new(&self.patterns).ok()).as_ref()
    }

    /// No pattern fits into `text` from here on.
    #[inline(always)]
    pub(super) fn end_of_starts(&self, text: &[u8]) -> usize {
        (text.len() + 1).saturating_sub(self.shortest_len)
    }

    /// What to report at `start`. With `apart`, the match kind applies. Adds its steps to `work`.
    #[inline(always)]
    pub(super) fn examine(
        &self,
        index: &impl Verify,
        text: &[u8],
        start: usize,
        apart: bool,
        work: &mut usize,
    ) -> Hit {
        if !self.choice.may_start(text, start) {
            return Hit::NONE;
        }
        let rest = &text[start..];
        let longest = index.longest(&self.patterns, rest, work);
        if longest == NO_PATTERN {
            return Hit::NONE;
        }
        self.patterns.hit(start, self.choice.choose(&self.patterns, longest, rest, apart))
    }

    /// The match at `start`, if its first byte alone decides it.
    #[inline(always)]
    pub(super) fn lone_byte_at(&self, text: &[u8], start: usize) -> Option<Hit> {
        Some(self.lone_bytes.as_ref()?.hit(text, start)).filter(|hit| hit.is_match())
    }

    /// The patterns, if each is one byte that is a match by itself.
    #[inline(always)]
    pub(super) fn only_bytes(&self) -> Option<&LoneBytes> {
        self.lone_bytes.as_deref().filter(|_| self.longest_len == 1)
    }

    #[inline(always)]
    pub(super) fn to_match(&self, hit: Hit) -> Match {
        Match { pattern: self.patterns.index(hit.rank()), start: hit.start(), end: hit.end }
    }

    pub(super) fn memory_usage(&self) -> usize {
        let Tables { patterns, choice, filter, index, fallback, .. } = self;
        let parts =
            [patterns.memory_usage(), choice.memory_usage(), filter.memory_usage(), index.memory_usage()];
        let automaton = fallback.automaton.get().and_then(Option::as_ref).map_or(0, Automaton::memory_usage);
        size_of::<Tables>()
            + self.lone_bytes.as_deref().map_or(0, size_of_val)
            + size_of_val(&**fallback)
            + automaton
            + parts.iter().sum::<usize>()
    }
}
