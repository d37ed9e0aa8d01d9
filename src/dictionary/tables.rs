//! Everything that is prepared for several patterns, and the search for a first match.

use alloc::collections::TryReserveError;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering};
use std::sync::OnceLock;

use super::Joined;
use super::automaton::Automaton;
use super::choice::{Choice, MatchKind};
use super::filter::Filter;
use super::index::Index;
use super::patterns::{NO_PATTERN, Patterns, filled};
use super::scanner::{MOST_DEBT, Scanner};
use crate::search::Options;
use crate::simd::{BLOCK, Engine, Simd, dispatch, vectorized};

/// Patterns of up to so many bytes in all have their automaton from the start.
const EAGER_LEN: usize = 16 << 10;

/// About what building the automaton costs for each of those bytes, in steps of verification.
pub(super) const BUILD_STEPS: usize = 16;

/// A first match is sought block by block this far, which needs no set-up.
const NEAR: usize = 4 * BLOCK;

#[derive(Clone)]
pub(super) struct Tables {
    pub(super) engine: Engine,
    pub(super) patterns: Patterns,
    pub(super) choice: Choice,
    pub(super) filter: Filter,
    pub(super) index: Index,
    /// The automaton, and the steps that verification has lost for want of it.
    fallback: Arc<(OnceLock<Option<Automaton>>, AtomicUsize)>,
    /// For each byte, the rank of the pattern that is this byte alone and starts no other. Lexers mostly find such
    /// ones. It is empty if there can be none.
    lone_bytes: Vec<u32>,
    shortest_len: usize,
    pub(super) longest_len: usize,
}

impl Tables {
    pub(super) fn new(
        given: Joined,
        options: Options,
        kind: MatchKind,
        whole_words: bool,
    ) -> Result<Tables, TryReserveError> {
        let (engine, patterns) = (options.engine(), Patterns::new(&given, options.fold())?);
        drop(given);
        let lens = || patterns.iter().map(<[u8]>::len);
        let (shortest_len, longest_len) = (lens().min().unwrap_or(1), lens().max().unwrap_or(1));
        let automaton = match patterns.total_len() {
            ..=EAGER_LEN => OnceLock::from(Some(Automaton::new(&patterns)?)),
            _ => OnceLock::new(),
        };
        let mut lone_bytes = filled(if shortest_len == 1 && !whole_words { 256 } else { 0 }, NO_PATTERN)?;
        for (rank, pattern) in (0..).zip(patterns.iter()).take_while(|_| shortest_len == 1 && !whole_words) {
            let other_case = if patterns.fold { pattern[0].to_ascii_uppercase() } else { pattern[0] };
            for byte in [pattern[0], other_case] {
                lone_bytes[usize::from(byte)] = if pattern.len() == 1 { rank } else { NO_PATTERN };
            }
        }
        Ok(Tables {
            lone_bytes,
            engine,
            choice: Choice::new(&patterns, kind, whole_words)?,
            filter: Filter::new(&patterns, engine),
            index: Index::new(&patterns, shortest_len)?,
            fallback: Arc::new((automaton, AtomicUsize::new(0))),
            shortest_len,
            longest_len,
            patterns,
        })
    }

    /// It is the largest and slowest part to build, and ordinary text never needs it. So it waits until
    /// verification has lost as many steps as it costs. Without memory for it, verification goes on.
    pub(super) fn automaton(&self, lost: usize) -> Option<&Automaton> {
        let (automaton, all_lost) = &*self.fallback;
        let price = self.patterns.total_len().saturating_mul(BUILD_STEPS).min(usize::MAX / 2);
        if automaton.get().is_none() && all_lost.fetch_add(lost, Ordering::Relaxed) < price {
            return None;
        }
        automaton.get_or_init(|| Automaton::new(&self.patterns).ok()).as_ref()
    }

    /// No pattern fits into `text` from here on.
    #[inline(always)]
    pub(super) fn end_of_starts(&self, text: &[u8]) -> usize {
        (text.len() + 1).saturating_sub(self.shortest_len)
    }

    /// The start and the rank of the first match.
    #[inline]
    pub(super) fn first(&self, text: &[u8]) -> Option<(usize, u32)> {
        dispatch!(self.engine, v => vectorized!(Tables::first_nearby; v, self, text))
    }

    #[inline(always)]
    fn first_nearby<V: Simd>(v: V, this: &Tables, text: &[u8]) -> Option<(usize, u32)> {
        let Tables { patterns, choice, filter, index, .. } = this;
        let (end, mut base, mut work) = (this.end_of_starts(text), 0, 0);
        while base < end {
            if base == NEAR {
                return this.first_from(text, base);
            }
            let mut mask = filter.test_one(v, &text[base..], end - base);
            while mask != 0 {
                let at = base + mask.trailing_zeros() as usize;
                mask &= mask - 1;
                let rest = &text[at..];
                if let Some(&rank) =
                    this.lone_bytes.get(usize::from(rest[0])).filter(|&&rank| rank != NO_PATTERN)
                {
                    return Some((at, rank));
                }
                let Some(probe) = index.probe(patterns, rest).filter(|_| choice.may_start(text, at)) else {
                    continue;
                };
                match choice.choose(patterns, index.longest(patterns, rest, probe, &mut work), rest, true) {
                    NO_PATTERN if work > MOST_DEBT => return this.first_from(text, at + 1),
                    NO_PATTERN => {}
                    rank => return Some((at, rank)),
                }
            }
            base += BLOCK;
        }
        None
    }

    #[inline(never)]
    fn first_from(&self, text: &[u8], from: usize) -> Option<(usize, u32)> {
        Scanner::new(true, true).next(self, text, from..text.len())
    }

    pub(super) fn memory_usage(&self) -> usize {
        let Tables { patterns, choice, filter, index, fallback, .. } = self;
        let parts =
            [patterns.memory_usage(), choice.memory_usage(), filter.memory_usage(), index.memory_usage()];
        let automaton = fallback.0.get().and_then(Option::as_ref).map_or(0, Automaton::memory_usage);
        size_of::<Tables>()
            + size_of_val(&self.lone_bytes[..])
            + size_of_val(&**fallback)
            + automaton
            + parts.iter().sum::<usize>()
    }
}
